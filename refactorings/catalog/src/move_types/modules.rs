//! The `exports` and `opens` lines of the module that types move in.

use jrefactor_java::{Code, Field, FileId, Kind, Node, Place};
use jrefactor_semantics::{Program, dotted_name};

use super::types_of;
use crate::{Plan, Problem};

/// The `Module` that is declared in the file's source root.
pub fn module_of<'p>(program: &Program<'p>, file: FileId) -> Option<Node<'p>> {
    let sources = program.sources();
    let is_its_module =
        |&other: &FileId| sources.file_stem(other) == "module-info" && sources.distance(file, other) == 0;
    let unit = sources.ast(sources.files().into_iter().find(is_its_module)?)?.root();
    unit.list(Field::Members).find(|member| member.is(Kind::Module))
}

/// The dotted name in a module's declaration or in one of its directives.
pub fn path_of(node: Node<'_>) -> String {
    node.get(Field::Path).map(dotted_name).unwrap_or_default()
}

/// Keeps the types within reach of the modules that could reach them, and drops the lines of a package left empty.
pub fn follow<'p>(plan: &mut Plan<'_, 'p>, types: &[Node<'p>], package: &str) {
    let program = plan.program();
    let mut modules: Vec<Node<'p>> = types.iter().filter_map(|node| module_of(program, node.file())).collect();
    modules.sort_unstable_by_key(|module| module.file());
    modules.dedup();
    for module in modules {
        follow_directives(plan, module, Kind::Exports, types, package);
        follow_directives(plan, module, Kind::Opens, types, package);
    }
}

fn follow_directives<'p>(plan: &mut Plan<'_, 'p>, module: Node<'p>, kind: Kind, types: &[Node<'p>], package: &str) {
    let program = plan.program();
    let directives = || module.list(Field::Directives).filter(move |directive| directive.is(kind));
    let present = directives().find(|&directive| path_of(directive) == package);
    let mut model = present;
    for directive in directives() {
        let old = path_of(directive);
        let leaving: Vec<Node<'p>> = types.iter().copied().filter(|&node| program.package_of(node) == old).collect();
        if leaving.is_empty() {
            continue;
        }
        let is_needed = kind == Kind::Opens || leaving.iter().any(|node| node.has_modifier(Kind::Public));
        let is_emptied = is_left_empty(program, module, &old, types);
        if is_needed && model.is_none() {
            model = Some(directive);
            let line = if is_emptied {
                directive.into()
            } else {
                plan.insert(Place::After(directive.into()), Code::like(directive))
            };
            if let Some(path) = plan.node(line).and_then(|line| line.get(Field::Path)).map(Node::reference) {
                let name = plan.denoting(crate::Meaning::Any, Code::dotted_type(package));
                plan.replace(path, name);
            }
            continue;
        }
        if let Some(model) = model.filter(|&model| is_needed && !reaches_as_many(model, directive)) {
            let message = format!("`{package}` is available to fewer modules than `{old}`");
            plan.report(Problem::risk("module-access", model, message).and_at(directive, "the types come from here"));
        }
        if is_emptied {
            plan.delete(directive);
        }
    }
}

fn reaches_as_many(directive: Node<'_>, other: Node<'_>) -> bool {
    let (own, others) = (directive.list(Field::Modules), other.list(Field::Modules));
    own.len() == 0 || (others.len() > 0 && others.into_iter().all(|name| own.clone().any(|it| it.same_syntax(name))))
}

fn is_left_empty<'p>(program: &Program<'p>, module: Node<'p>, package: &str, leaving: &[Node<'p>]) -> bool {
    let sources = program.sources();
    let mut files =
        sources.files_in_package(package).into_iter().filter(|&it| sources.distance(module.file(), it) == 0);
    files.all(|file| sources.ast(file).is_some_and(|ast| types_of(ast.root()).all(|node| leaving.contains(&node))))
}
