//! Questions about a project, which change nothing.

mod bindings;
pub(crate) mod find;
mod occurrences;
mod outline;
mod references;
pub(crate) mod target_texts;

pub use bindings::bindings;
pub use find::{Found, Matches, find};
use jrefactor_java::{Document, FileId};
use jrefactor_problems::{Problem, ProblemCode};
use jrefactor_project::Snapshot;
pub use occurrences::{Occurrence, occurrences};
pub use outline::{OutlineItem, outline};
pub use references::{References, references};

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
