//! From a request to checked changes.

use crate::change::Outcome;
use crate::problem::Failure;
use crate::project::Project;
use crate::request::Refactoring;

/// Runs one refactoring. With `explain`, the outcome holds its edit script.
pub fn run(_project: &Project, _refactoring: &Refactoring, _explain: bool) -> Result<Outcome, Failure> {
    Err(Failure::usage("refactorings are not available"))
}
