//! Subclasses, and families of methods that override one another.

use ::jrefactor_workers;
use jrefactor_java::{Field, FileId, Kind, Node};
use jrefactor_semantics::{Class, Method, Program, Visibility, head_name};
use jrefactor_workers::Queue;
use rustc_hash::FxHashSet;

/// All classes of the project below the given ones, anonymous ones too, the nearer first. Each level costs one search.
pub fn subclasses<'p>(program: &Program<'p>, classes: &[Class<'p>]) -> Vec<Class<'p>> {
    match *classes {
        [class] => program.subclasses_found_by(class, || search_below(program, classes)).to_vec(),
        _ => search_below(program, classes),
    }
}

fn search_below<'p>(program: &Program<'p>, classes: &[Class<'p>]) -> Vec<Class<'p>> {
    let mut seen: FxHashSet<Class<'p>> = classes.iter().copied().collect();
    let (mut found, mut level) = (Vec::new(), classes.to_vec());
    while !level.is_empty() {
        level = direct_subclasses(program, &level);
        level.retain(|&class| seen.insert(class));
        found.extend(&level);
    }
    found
}

fn direct_subclasses<'p>(program: &Program<'p>, classes: &[Class<'p>]) -> Vec<Class<'p>> {
    let open: Vec<Class<'p>> =
        classes.iter().copied().filter(|class| !class.is_anonymous() && !class.modifiers().is_final).collect();
    let is_confined =
        |class: &&Class<'p>| class.qualified_name().is_none() || class.modifiers().visibility == Visibility::Private;
    let wide: Vec<&str> = open.iter().filter(|class| !is_confined(class)).map(|class| class.name()).collect();
    let sources = program.sources();
    let mut files = if wide.is_empty() { Vec::new() } else { sources.files_mentioning(&wide) };
    files.extend(open.iter().filter_map(|class| class.node()).map(Node::file));
    files.sort_unstable();
    files.dedup();
    let names: FxHashSet<&str> = open.iter().map(|class| class.name()).collect();
    let candidates = |queue: &Queue<'_, FileId>| {
        let nodes = queue.take().filter_map(|&file| sources.ast(file)).flat_map(|ast| ast.classes_near(&names));
        nodes.filter(|&node| may_extend(node, &names)).map(Node::reference).collect()
    };
    let mut nodes = jrefactor_workers::share(&files, crate::FILES_PER_THREAD, candidates, candidates);
    nodes.sort_by_cached_key(|&node| program.node(node));
    let open: FxHashSet<Class<'p>> = open.into_iter().collect();
    let declared = nodes.into_iter().filter_map(|node| program.class_of(program.node(node)?));
    declared.filter(|&class| program.direct_superclasses(class).iter().any(|parent| open.contains(parent))).collect()
}

fn may_extend(node: Node<'_>, names: &FxHashSet<&str>) -> bool {
    let is_named = |written: Node<'_>| names.contains(head_name(written).name());
    match node.kind() {
        Kind::New => node.get(Field::Members).is_some() && node.get(Field::Type).is_some_and(is_named),
        Kind::EnumConstant => {
            node.get(Field::Members).is_some() && node.parent().is_some_and(|owner| names.contains(owner.name()))
        }
        Kind::Class | Kind::Interface | Kind::Enum | Kind::Record => {
            node.get(Field::Superclass).into_iter().chain(node.list(Field::Interfaces)).any(is_named)
        }
        _ => false,
    }
}

/// The methods that must keep one signature, `method` first: those that it overrides or that override it, and so on,
/// also where only a class that inherits two of them ties them. Some may be in libraries.
pub fn family<'p>(program: &Program<'p>, method: Method<'p>) -> Vec<Method<'p>> {
    let mut family = vec![method];
    if !is_virtual(method) {
        return family;
    }
    let mut members = FxHashSet::from_iter([method]);
    let mut searched: FxHashSet<Class<'p>> = FxHashSet::default();
    let mut classes: Vec<Class<'p>> = Vec::new();
    loop {
        // A library method ends the search: the family cannot be changed anyway.
        let owners = family.iter().map(|member| member.owner()).filter(|owner| owner.node().is_some());
        let owners: Vec<Class<'p>> = owners.filter(|&owner| searched.insert(owner)).collect();
        let below: Vec<Class<'p>> =
            subclasses(program, &owners).into_iter().filter(|&class| searched.insert(class)).collect();
        classes.extend(owners.into_iter().chain(below));
        let size = family.len();
        for &class in &classes {
            let relatives = relatives(program, class, method.name(), &members);
            members.extend(&relatives);
            family.extend(relatives);
        }
        if family.len() == size || family.iter().any(|member| member.owner().node().is_none()) {
            return family;
        }
    }
}

/// Whether calls of a method are dispatched on the receiver's class.
pub fn is_virtual(method: Method<'_>) -> bool {
    !method.is_static() && !method.is_constructor() && method.visibility() != Visibility::Private
}

/// The other methods that, seen from `class`, are one with a member of the family.
fn relatives<'p>(
    program: &Program<'p>,
    class: Class<'p>,
    name: &str,
    family: &FxHashSet<Method<'p>>,
) -> Vec<Method<'p>> {
    let namesakes = program.class_and_ancestors(class).flat_map(|owner| program.declared_methods_named(owner, name));
    let (known, others): (Vec<Method<'p>>, Vec<Method<'p>>) =
        namesakes.filter(|&&other| is_virtual(other)).partition(|other| family.contains(other));
    let site = program.this_type(class);
    let are_one = |one: Method<'p>, other: Method<'p>| {
        let are_both_abstract = one.is_abstract() && other.is_abstract() && one.owner() != other.owner();
        let is_member = |method: Method<'p>| {
            method.visibility() > Visibility::Package || method.owner().package() == class.package()
        };
        program.overrides_from(one, other, class)
            || program.overrides_from(other, one, class)
            || (are_both_abstract
                && is_member(one)
                && is_member(other)
                && program.is_override_equivalent(program.signature_in(site, one), program.signature_in(site, other)))
    };
    others.into_iter().filter(|&other| known.iter().any(|&member| are_one(member, other))).collect()
}
