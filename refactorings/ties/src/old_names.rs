//! A name that changes, where no compiler sees it: in strings, and in files that are not Java.

use jrefactor_java::{Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Sources, Visibility};

use super::companions::{Owner, Part};
use super::stored_names::StoredName;
use crate::problem::Problem;
use crate::project::Project;

const PLACES_SHOWN: usize = 10;

/// A name that a refactoring takes away.
pub(super) struct OldName {
    name: String,
    /// The declaration, if only reflection in its own file is likely to know it.
    confined_to: Option<NodeRef>,
    stored: Option<StoredName>,
    owner: Option<Owner>,
}

impl OldName {
    /// `None` for a name that only the compiler ever sees.
    pub fn of(declaration: Declaration<'_>) -> Option<OldName> {
        let is_private = declaration.modifiers().is_some_and(|modifiers| modifiers.visibility == Visibility::Private);
        let is_kept =
            !matches!(declaration, Declaration::Local(_) | Declaration::Label(_) | Declaration::TypeParameter(_));
        is_kept.then(|| OldName {
            name: declaration.name().to_owned(),
            confined_to: declaration.node().filter(|_| is_private).map(NodeRef::from),
            stored: StoredName::of(declaration),
            owner: Owner::renamed(declaration),
        })
    }

    /// The name with its package, which is all that changes when a type moves.
    pub fn qualified(class: Class<'_>) -> Option<OldName> {
        let name = class.qualified_name().filter(|name| name.contains('.'))?;
        let (stored, owner) = (StoredName::of(Declaration::Class(class)), Owner::class(class, Part::Package));
        Some(OldName { name, confined_to: None, stored, owner })
    }
}

pub(super) fn problems(project: &Project, names: &[OldName]) -> Vec<Problem> {
    let words: Vec<&str> = names.iter().map(|old| old.name.as_str()).collect();
    let outside = if words.is_empty() { Vec::new() } else { project.mentions_outside_java(&words) };
    let stored = names.iter().filter_map(|old| old.stored.as_ref()?.problem(project));
    let left = names.iter().flat_map(|old| &old.owner).flat_map(|owner| owner.problems(project));
    stored.chain(names.iter().filter_map(|old| in_strings(project, old))).chain(outside).chain(left).collect()
}

fn in_strings(project: &Project, old: &OldName) -> Option<Problem> {
    let last_word = old.name.rsplit('.').next()?;
    let files = old.confined_to.map_or_else(|| project.files_mentioning(&[last_word]), |node| vec![node.file]);
    let is_literal = |node: &Node<'_>| {
        node.is(Kind::StringLiteral) && node.child(0).is_some_and(|text| names_it(text.text(), &old.name))
    };
    let literals =
        files.into_iter().filter_map(|file| project.ast(file)).flat_map(|ast| ast.nodes().filter(is_literal));
    let places: Vec<_> = literals.take(PLACES_SHOWN).filter_map(|literal| project.place_of(literal.into())).collect();
    let problem = Problem::warning(
        ProblemCode::NameInString,
        format!("`{}` appears in a string, which is not changed", old.name),
    );
    let problem = problem.with_hint("if reflection or a framework reads it, change it by hand");
    (!places.is_empty()).then(|| places.into_iter().fold(problem, Problem::at))
}

/// Whether a literal has the name as a whole word.
fn names_it(literal: &str, name: &str) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    literal.contains(name)
        && literal
            .match_indices(name)
            .any(|(at, _)| !literal[..at].ends_with(is_word) && !literal[at + name.len()..].starts_with(is_word))
}
