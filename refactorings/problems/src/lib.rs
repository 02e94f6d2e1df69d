//! Errors and warnings as data. It knows nothing of Java, and prints nothing.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod codes;

pub use codes::{Allow, Entry, ProblemCode, SECTIONS};
