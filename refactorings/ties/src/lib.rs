//! What relies on a declaration without the compiler knowing: serialization, native code, frameworks, other files.
//!
//! It reads the [`Delta`] of a change, so it needs to know nothing of the refactoring that made it. The code knows kinds
//! of ties; which framework has which is in the [`Tables`].
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod annotated;
mod companions;
mod consequences;
mod default_methods;
mod frameworks;
mod launching;
mod mentions;
mod naming;
mod object_streams;
mod other_languages;
mod pinning;
mod properties;
mod renames;
mod round_trips;
mod search;
mod serialization;
mod services;
mod tables;
mod words;

use jrefactor_planning::{Change, Delta};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};
use rustc_hash::FxHashMap;

pub use crate::consequences::Consequences;
use crate::frameworks::aliases::Alias;
pub use crate::naming::paths;
use crate::renames::Renames;
use crate::search::Searches;
pub use crate::tables::Tables;

/// The search for the ties of one change.
struct Ties<'a, 'o, 'n> {
    snapshot: &'a Snapshot,
    delta: &'a Delta<'a, 'o, 'n>,
    /// The first change of each old declaration.
    changes: FxHashMap<Declaration<'o>, &'a Change<'o, 'n>>,
    old: &'a Program<'o>,
    new: &'a Program<'n>,
    tables: &'a Tables,
    renames: &'a Renames,
    keeps_outside_names: bool,
    aliases: Vec<Alias<'o, 'n>>,
    searches: Searches,
    found: Consequences,
}

/// What a change does to the ties, and what must be done about that.
pub fn consequences(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>, keeps_outside_names: bool) -> Consequences {
    let mut found = Consequences::default();
    found.report(serialization::problems(snapshot, delta));
    found.report(round_trips::problems(delta));
    found.report(default_methods::problems(delta));
    found.report(launching::problems(snapshot, delta));
    if !may_concern_frameworks(delta) {
        return found;
    }
    match Tables::of(snapshot) {
        Ok(ref tables) => {
            let (old, new, renames, aliases) = (delta.old, delta.new, &Renames::of(delta), Vec::new());
            let searches = Searches::default();
            let changes = delta.changes.iter().rev().filter_map(|change| Some((change.old?, change))).collect();
            Ties { snapshot, delta, changes, old, new, tables, renames, keeps_outside_names, aliases, searches, found }
                .find()
        }
        Err(problem) => {
            found.report([problem]);
            found
        }
    }
}

fn may_concern_frameworks(delta: &Delta<'_, '_, '_>) -> bool {
    let may_be_named = |change: &jrefactor_planning::ParameterChange<'_, '_>| {
        let method = change.method;
        change.is_displaced()
            || method.is_constructor()
            || method.is_abstract()
            || method.node().into_iter().chain([change.old]).any(|node| annotated::written_on(node).next().is_some())
    };
    !delta.changes.is_empty() || delta.parameters.iter().any(may_be_named) || !delta.inlined_calls.is_empty()
}

impl<'a, 'o, 'n> Ties<'a, 'o, 'n> {
    fn find(mut self) -> Consequences {
        self.pin_outside_names();
        self.keep_keys();
        self.keep_injections();
        self.check_frameworks();
        self.find_aliases();
        let hits = self.search();
        self.follow_services();
        self.follow_full_names();
        self.follow_in_java(&hits.literals);
        self.follow_in_files(&hits);
        self.settle_aliases(&hits);
        self.move_companions();
        self.check_other_languages(&hits);
        // Guesses come last, and pass over the words whose meaning is known by then.
        self.warn_of_mentions(&hits);
        self.found.note_replacements(self.snapshot, self.old);
        self.found
    }

    fn change_of(&self, old: Declaration<'o>) -> Option<&'a Change<'o, 'n>> {
        self.changes.get(&old).copied()
    }

    fn class_now(&self, class: Class<'o>) -> Option<Class<'n>> {
        self.delta.now(Declaration::Class(class)).into_iter().find_map(as_class)
    }
}

fn as_class(declaration: Declaration<'_>) -> Option<Class<'_>> {
    if let Declaration::Class(class) = declaration { Some(class) } else { None }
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
