//! A name that a change takes away, in Java's strings.

use std::ops::Range;

use jrefactor_java::{Kind, Node};
use jrefactor_planning::Problem;
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::Program;

use crate::consequences::{Consequences, Text};
use crate::mentions::OldName;

const PLACES_SHOWN: usize = 10;

pub fn problem(program: &Program<'_>, old: &OldName, found: &Consequences) -> Option<Problem> {
    let (sources, last_word) = (program.sources(), old.name.rsplit('.').next()?);
    let files = old.confined_to.map_or_else(|| sources.files_mentioning(&[last_word]), |file| vec![file]);
    let is_literal = |node: &Node<'_>| {
        node.is(Kind::StringLiteral)
            && node.child(0).is_some_and(|text| {
                places_of(text.text(), &old.name).any(|span| !found.is_known(Text::Literal(text.into()), &span))
            })
    };
    let asts = files.into_iter().filter_map(|file| sources.ast(file));
    let literals: Vec<Node<'_>> = asts.flat_map(|ast| ast.nodes().filter(is_literal)).take(PLACES_SHOWN).collect();
    let message = format!("`{}` appears in a string, which is not changed", old.name);
    let problem = Problem::new(Severity::Warning, ProblemCode::NameInString, message);
    let problem = problem.hint("if reflection or a framework reads it, change it by hand");
    (!literals.is_empty()).then(|| literals.into_iter().fold(problem, Problem::at))
}

/// Where a literal has the name as a whole word.
fn places_of<'a>(literal: &'a str, name: &'a str) -> impl Iterator<Item = Range<usize>> + 'a {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let places = literal.match_indices(name).map(|(at, _)| at..at + name.len());
    places.filter(move |span| !literal[..span.start].ends_with(is_word) && !literal[span.end..].starts_with(is_word))
}
