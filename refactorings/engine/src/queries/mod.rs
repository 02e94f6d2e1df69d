//! Questions about a project, which change nothing.

mod bindings;

pub use bindings::bindings;
use jrefactor_catalog::Targets;
use jrefactor_java::{Document, Draft, FileId, Node};
use jrefactor_planning::uses;
use jrefactor_problems::{Failure, Place, Problem, ProblemCode};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Arena, Program};

use crate::places::{located, place_of};
use crate::targets::Finder;

pub struct References {
    /// In the order of their paths and lines.
    pub places: Vec<Place>,
    /// A warning for each name that may be a use too.
    pub doubts: Vec<Problem>,
}

/// The uses of the declaration that a target names.
pub fn references(project: &Snapshot, target: &str) -> Result<References, Failure> {
    project.with_guesses_checked(|| find_references(project, target))
}

fn find_references(project: &Snapshot, target: &str) -> Result<References, Failure> {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let target = Finder { project, program: &program }.target(target);
    let target = target.map_err(|problem| located(project, &Draft::new(project), problem))?;
    let uses = uses::find(&program, &[target.declaration]);
    let place = |&node: &Node<'_>| place_of(project, node);
    let mut places: Vec<Place> =
        uses.code.iter().chain(&uses.static_imports).chain(&uses.docs).filter_map(place).collect();
    places.sort_by(|one, other| (&one.path, one.line, one.column).cmp(&(&other.path, other.line, other.column)));
    let doubt =
        |at: Place| Problem::warning(ProblemCode::UnknownReference, at, "cannot tell whether this is a use too");
    Ok(References { places, doubts: uses.doubtful.iter().filter_map(place).map(doubt).collect() })
}

/// A problem for each file that does not parse, or for which a lens law does not hold.
pub fn check_laws(project: &Snapshot) -> Vec<Problem> {
    jrefactor_workers::map(project.java_files(), 2, |&file| check(project, file).err()).into_iter().flatten().collect()
}

/// The project keeps nothing of the file, so that memory does not grow with the number of files.
fn check(project: &Snapshot, file: FileId) -> Result<(), Problem> {
    let document =
        Document::parse_shared(file, &project.read_once(file)?).map_err(|error| project.syntax_error(file, &error))?;
    document
        .check_laws()
        .map_err(|error| Problem::error(ProblemCode::LensLaw, error.message).at(project.place(file, 0..0)))
}
