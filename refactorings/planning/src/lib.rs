//! What all refactorings share: a [`Plan`] that takes their edits, steps to compose them from, and the check.
//!
//! [`Plan::check`] compares the facts of the program before and after the edits, repairs what it can, and reports the
//! rest. [`Plan::with_delta`] then tells what became of each declaration. Nothing here sees source text or the disk.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod check;
mod doubt;
pub mod patterns;
mod plan;
mod problem;
mod selection;
pub mod steps;
pub mod uses;

pub use check::delta::{Change, Delta, ParameterChange};
pub use check::rehearsal::Objection;
pub use check::{Checking, Finished};
pub use plan::{Meaning, Plan, Promise};
pub use problem::{Planned, Problem, Site};
pub use selection::Selection;

/// A thread must work out the JDK's classes for itself, which fewer files do not repay.
const FILES_PER_THREAD: usize = 8;

/// Work on more files than this is done in programs of its own, so that the plan's does not keep all that it found out.
const MOST_FILES_REMEMBERED: usize = 400;
