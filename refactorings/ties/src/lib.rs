//! What relies on a declaration without the compiler knowing: serialization, native code, frameworks, other files.
//!
//! It reads the [`Delta`] of a change, so it needs to know nothing of the refactoring that made it.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod annotations;
mod companions;
mod launching;
mod mentions;
mod object_streams;
mod serialization;
mod strings;

use jrefactor_planning::{Delta, Problem};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};

/// The ties that a change would break, or might.
pub fn problems(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let names = mentions::old_names(delta);
    [
        serialization::problems(snapshot, delta),
        launching::problems(snapshot, delta),
        annotations::problems(delta),
        names.iter().filter_map(|name| strings::problem(delta.old, name)).collect(),
        mentions::problems(snapshot, &names),
        companions::problems(snapshot, delta),
    ]
    .concat()
}

/// Such as `java.util.Map$Entry`.
fn binary_name(class: Class<'_>) -> Option<String> {
    match class.nesting() {
        Nesting::Member => Some(format!("{}${}", binary_name(class.enclosing()?)?, class.name())),
        _ => class.qualified_name(),
    }
}

/// The class that a declaration is, and those within it, whose binary names change with its own.
fn classes_within<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Vec<Class<'p>> {
    let nodes =
        declaration.node().filter(|&node| is_type_declaration(node)).into_iter().flat_map(|it| it.descendants());
    nodes.filter(|&node| is_type_declaration(node)).filter_map(|node| program.class_of(node)).collect()
}
