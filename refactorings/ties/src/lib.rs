//! What relies on a declaration without the compiler knowing: serialization, native code, frameworks, other files.
//!
//! It reads the [`Delta`] of a change, so it needs to know nothing of the refactoring that made it.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod annotations;
mod companions;
mod consequences;
mod default_methods;
mod launching;
mod mentions;
mod object_streams;
mod round_trips;
mod serialization;
mod services;
mod strings;

use jrefactor_planning::{Delta, Problem};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};

pub use crate::consequences::Consequences;

/// What a change does to the ties, and what must be done about that.
pub fn consequences(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>) -> Consequences {
    let mut found = Consequences::default();
    found.report(serialization::problems(snapshot, delta));
    found.report(round_trips::problems(delta));
    found.report(default_methods::problems(delta));
    found.report(launching::problems(snapshot, delta));
    found.report(annotations::problems(delta));
    services::follow(snapshot, delta, &mut found);
    // Guesses come last, and pass over the words whose meaning is known by then.
    let names = mentions::old_names(delta);
    found.report(names.iter().filter_map(|name| strings::problem(delta.old, name, &found)).collect::<Vec<Problem>>());
    found.report(mentions::problems(snapshot, &names, &found));
    found.report(companions::problems(snapshot, delta));
    found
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
