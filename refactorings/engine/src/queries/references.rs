//! The uses of a declaration.

use std::ops::Range;

use jrefactor_java::{Draft, Node, NodeRef};
use jrefactor_planning::uses;
use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Program};

use super::{Occurrence, occurrences};
use crate::places::{located, place_of, span_of};
use crate::targets::Finder;

pub struct References {
    /// In the order of their paths and lines.
    pub places: Vec<Place>,
    /// A warning for each name that may be a use too.
    pub doubts: Vec<Problem>,
    found: Vec<(NodeRef, Range<usize>)>,
}

impl References {
    /// The same places, each with its source line and member.
    pub fn uses(&self, project: &Snapshot) -> Vec<Occurrence> {
        occurrences(project, &self.found)
    }
}

/// The uses of the declaration that a target names.
pub fn references(project: &Snapshot, target: &str) -> Result<References, Failure> {
    project.with_guesses_checked(|| find_references(project, target))
}

fn find_references(project: &Snapshot, target: &str) -> Result<References, Failure> {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let target = Finder { project, program: &program }.declaration_anywhere(target);
    let target = target.map_err(|problem| located(project, &Draft::new(project), problem))?;
    let uses = uses::find(&program, &[target]);
    let nodes = uses.code.iter().chain(&uses.static_imports).chain(&uses.docs);
    let mut found: Vec<_> = nodes.filter_map(|&node| Some((node.reference(), span_of(project, node)?))).collect();
    found.sort_by_key(|(node, span)| (node.file.0, span.start));
    let mut places = Vec::new();
    for in_file in found.chunk_by(|(one, _), (next, _)| one.file == next.file) {
        let file = in_file[0].0.file;
        let (path, lines) = (project.shown_path(file), Lines::new(project.text(file)?));
        places.extend(in_file.iter().map(|(_, span)| Place::new(&path, &lines, span.clone())));
    }
    places.sort_by(|one, other| one.path.cmp(&other.path));
    let place = |&node: &Node<'_>| place_of(project, node);
    let doubt =
        |at: Place| Problem::warning(ProblemCode::UnknownReference, at, "cannot tell whether this is a use too");
    Ok(References { places, doubts: uses.doubtful.iter().filter_map(place).map(doubt).collect(), found })
}
