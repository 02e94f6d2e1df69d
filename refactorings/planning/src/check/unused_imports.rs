//! The imports that edits leave unused, or make redundant.

use jrefactor_java::{Field, Node, NodeRef};
use jrefactor_semantics::{Declaration, Program};
use rustc_hash::FxHashSet;

use super::imports::{Import, imported_name, imports_singly, package_of, simple_name};
use crate::plan::Plan;

/// Removes the imports that were used before the edits, or that the edits added, and that nothing uses now.
pub(super) fn remove(plan: &mut Plan<'_, '_>) {
    let program = plan.program();
    let edited = plan
        .files()
        .filter(|(_, state)| !state.is_deleted)
        .map(|(file, state)| (program.sources().ast(file).filter(|_| !state.is_created()), &state.ast));
    let mut needless = Vec::new();
    for (old, new) in edited.map(|(old, new)| (old.map(|old| old.root()), new.root())) {
        let unused = unused_imports(plan, old, new);
        needless.extend(newly_redundant(plan, old, new).into_iter().filter(|it| !unused.contains(it)));
        needless.extend(unused);
    }
    needless.into_iter().for_each(|import| plan.delete(import));
}

fn newly_redundant(plan: &Plan<'_, '_>, old: Option<Node<'_>>, new: Node<'_>) -> Vec<NodeRef> {
    let is_untouched = |field: Field| new.slot(field).is_none_or(Node::is_unedited);
    if is_untouched(Field::Package) && is_untouched(Field::Imports) {
        return Vec::new();
    }
    let before: Vec<NodeRef> = old.into_iter().flat_map(redundant).collect();
    redundant(new).filter(|&it| plan.origin(it).is_none_or(|origin| !before.contains(&origin))).collect()
}

/// The imports from a file's own package, and those that repeat another.
fn redundant(unit: Node<'_>) -> impl Iterator<Item = NodeRef> {
    let (package, mut seen) = (package_of(unit), FxHashSet::default());
    let is_redundant = move |&node: &Node<'_>| {
        let import = Import::of(node);
        import.is_from(&package) || !seen.insert(import)
    };
    unit.list(Field::Imports).filter(is_redundant).map(NodeRef::from)
}

fn unused_imports<'p>(plan: &Plan<'_, 'p>, old: Option<Node<'p>>, new: Node<'_>) -> Vec<NodeRef> {
    if new.list(Field::Imports).len() == 0 {
        return Vec::new();
    }
    let mut lost: Vec<Node<'p>> = old.map(|old| disturbed_references(old, new)).unwrap_or_default();
    let is_new = |&import: &Node<'_>| plan.origin(import).is_none_or(|origin| origin.file != new.file());
    let added = new.list(Field::Imports).filter(is_new).map(imported_name);
    let used = names_in_use(new, &lost.iter().map(|node| node.name()).chain(added).collect());
    lost.retain(|node| !used.contains(node.name()));
    let is_unused = |&import: &Node<'_>| match (
        imported_name(import),
        plan.origin(import).filter(|origin| origin.file == new.file()),
    ) {
        ("", Some(origin)) => {
            plan.program().node(origin).is_some_and(|before| is_left_unused(plan, before, &lost, new))
        }
        ("", None) => false,
        (name, Some(_)) => lost.iter().any(|node| node.name() == name),
        (name, None) => !used.contains(name),
    };
    new.list(Field::Imports).filter(is_unused).map(NodeRef::from).collect()
}

/// The old file's references by simple name, less those in subtrees that the new file still has, unedited.
fn disturbed_references<'p>(old: Node<'p>, new: Node<'_>) -> Vec<Node<'p>> {
    let mut kept = FxHashSet::default();
    let mut nodes = new.descendants();
    while let Some(node) = nodes.next() {
        if node.is_unedited() {
            kept.insert(node.id());
            nodes.skip_children();
        }
    }
    let mut disturbed = Vec::new();
    let mut nodes = old.descendants();
    while let Some(node) = nodes.next() {
        if kept.contains(&node.id()) || node.kind().is_import() {
            nodes.skip_children();
        } else if simple_name(node).is_some() {
            disturbed.push(node);
        }
    }
    disturbed
}

/// Those of some simple names that a file uses outside its imports.
fn names_in_use<'a>(unit: Node<'a>, names: &FxHashSet<&str>) -> FxHashSet<&'a str> {
    let mut used = FxHashSet::default();
    if names.is_empty() {
        return used;
    }
    let mut nodes = unit.descendants_towards(unit.ast().leaves_among(names));
    while let Some(node) = nodes.next() {
        if node.kind().is_import() {
            nodes.skip_children();
        }
        used.extend(simple_name(node));
    }
    used
}

/// Whether an import on demand gave a name that the file has lost, and can give none that it has.
fn is_left_unused<'p>(plan: &Plan<'_, 'p>, import: Node<'p>, lost: &[Node<'p>], new: Node<'_>) -> bool {
    let program = plan.program();
    let Some(source) = import.get(Field::Path).filter(|_| !lost.is_empty()).and_then(|path| program.referent(path))
    else {
        return false;
    };
    let came_from_it = |node: Node<'p>| gives(program, source, node);
    let may_come_from_it = |node: Node<'_>| match plan.origin(node).and_then(|origin| program.node(origin)) {
        Some(old) if old.file() == new.file() => came_from_it(old),
        _ => has_name(program, source, node.name()),
    };
    lost.iter().copied().any(came_from_it) && !simple_references(new).any(may_come_from_it)
}

fn has_name<'p>(program: &Program<'p>, source: Declaration<'p>, name: &str) -> bool {
    match source {
        Declaration::Package(package) => program.class_named(&format!("{package}.{name}")).is_some(),
        Declaration::Class(class) => program.class_and_ancestors(class).any(|owner| {
            program.declared_field(owner, name).is_some()
                || program.declared_class(owner, name).is_some()
                || !program.declared_methods_named(owner, name).is_empty()
        }),
        _ => true,
    }
}

/// Whether an old reference has its meaning from an import of all that is in `source`.
fn gives<'p>(program: &Program<'p>, source: Declaration<'p>, reference: Node<'p>) -> bool {
    has_name(program, source, reference.name())
        && !imports_singly(reference.ast().root(), reference.name())
        && program.resolve(reference).is_some_and(|found| {
            found.map_or(true, |binding| {
                binding.through.is_none()
                    && !matches!(binding.declaration, Declaration::Local(_) | Declaration::TypeParameter(_))
            })
        })
}

/// The references by simple name outside a file's imports.
fn simple_references(unit: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let parts = unit.get(Field::Package).into_iter().chain(unit.list(Field::Members));
    parts.flat_map(Node::descendants).filter(|&node| simple_name(node).is_some())
}
