//! Errors and warnings as data. It knows nothing of Java, and prints nothing.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod codes;
mod failure;
mod lines;
mod place;
mod problem;
mod wording;

pub use codes::{Allow, Entry, ProblemCode, SECTIONS};
pub use failure::{Failure, Status};
pub use lines::{LineIndex, Lines};
pub use place::{Excerpt, Place};
pub use problem::{Label, Problem, ProblemAt, Severity};
pub use wording::{counted, some_paths, with_slashes};
