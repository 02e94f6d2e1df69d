//! The classes of libraries in which a method must change along with another.

use jrefactor_java::Kind;
use jrefactor_planning::steps::hierarchy::is_virtual;
use jrefactor_planning::uses;
use jrefactor_semantics::{Class, Declaration, Key, Method, Program, Sources};

use crate::targets::Finder;

/// The owner of a method, those of the methods that it overrides, and the classes through which these are inherited or
/// overridden. Any other class that a method of the family also serves is not lent, and so is a cause of refusal.
pub(super) fn owners<'p>(finder: Finder<'_, 'p>, method: Method<'p>, new_name: Option<&str>) -> Vec<Class<'p>> {
    let program = finder.program;
    if !is_virtual(method) {
        return vec![method.owner()];
    }
    let mut roots = program.overridden_methods(method);
    // A library cannot change the JDK.
    let is_of_library = program.is_foreign(method.owner()) && !is_in_jdk(finder, method.owner());
    roots.retain(|root| !is_of_library || !is_in_jdk(finder, root.owner()));
    let roots: Vec<Class<'p>> = roots.into_iter().chain([method]).map(Method::owner).collect();
    let mut heirs: Vec<Class<'p>> = roots.iter().flat_map(|&root| heirs_in_jar(finder, root)).collect();
    heirs.retain(|&heir| !program.declared_methods_named(heir, method.name()).is_empty());
    heirs.extend(classes_in_use(program, &Vec::from_iter([method.name()].into_iter().chain(new_name))));
    let lineages = heirs.into_iter().chain([method.owner()]).flat_map(|heir| program.class_and_ancestors(heir));
    let related = lineages.filter(|&class| roots.iter().any(|&root| program.is_subclass(class, root)));
    // The method may be about to merge with one that it inherits.
    let has_new_name = |&class: &Class<'p>| {
        program.is_foreign(method.owner())
            && new_name.is_some_and(|name| !program.declared_methods_named(class, name).is_empty())
    };
    related.chain(program.ancestors(method.owner()).iter().copied().find(has_new_name)).collect()
}

/// Whether a method may be overridden by a class that no lent file shows.
pub(super) fn has_unseen_overrider<'p>(finder: Finder<'_, 'p>, method: Method<'p>) -> bool {
    let (program, owner) = (finder.program, method.owner());
    let overrides = |heir: Class<'p>| program.implementation(heir, method).is_some_and(|it| it.node().is_none());
    let is_open = is_virtual(method) && !method.modifiers().is_final && !owner.modifiers().is_final;
    is_open && (is_in_jdk(finder, owner) || heirs_in_jar(finder, owner).into_iter().any(overrides))
}

fn heirs_in_jar<'p>(finder: Finder<'_, 'p>, class: Class<'p>) -> Vec<Class<'p>> {
    let name = finder.program.class_file_name(class).filter(|_| !class.modifiers().is_final);
    let heirs = name.map(|name| finder.project.library_subclasses(name)).unwrap_or_default();
    heirs.iter().map(|heir| finder.program.class_by_binary_name(heir)).collect()
}

fn is_in_jdk<'p>(finder: Finder<'_, 'p>, class: Class<'p>) -> bool {
    let name = finder.program.class_file_name(class);
    name.zip(finder.project.jdk()).is_some_and(|(name, jdk)| jdk.class_bytes(name, None).is_some())
}

/// The classes whose methods of these names the project declares or refers to. They may be of any jar, or of the JDK.
fn classes_in_use<'p>(program: &Program<'p>, names: &[&str]) -> Vec<Class<'p>> {
    let sources: &dyn Sources = program.sources();
    let keys: Vec<Key> = uses::search_files(program, &sources.files_mentioning(names), |program, unit| {
        let is_about_method =
            |kind| matches!(kind, Kind::Method | Kind::Call | Kind::MethodReference | Kind::MemberLink);
        let nodes = names.iter().flat_map(|name| unit.ast().nodes_named(name)).filter(|it| is_about_method(it.kind()));
        let methods = nodes.filter_map(|node| program.declared_by(node).or_else(|| program.referent(node)));
        methods.filter_map(|method| Some(method.owner()?.key())).collect()
    });
    let distinct: std::collections::HashSet<Key> = keys.into_iter().collect();
    let class = |key: &Key| match program.declaration(key)? {
        Declaration::Class(class) => Some(class),
        _ => None,
    };
    let mut classes: Vec<Class<'p>> = distinct.iter().filter_map(class).collect();
    classes.sort_by_cached_key(|class| class.qualified_name());
    classes
}
