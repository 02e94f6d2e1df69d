//! The refactorings. Each reads a program that does not change, and puts edits or problems into a [`Plan`]. None sees
//! source text or the disk.
//!
//! What keeps them safe is shared: [`Plan::finish`] compares the facts of the program before and after the edits,
//! repairs what it can, and reports the rest. A refactoring adds only what is its own, such as the order of effects.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

pub mod change_signature;
mod check;
pub mod encapsulate_field;
pub mod extract_constant;
pub mod extract_interface;
pub mod extract_method;
pub mod extract_superclass;
pub mod extract_variable;
pub mod inline_constant;
pub mod inline_local;
pub mod inline_method;
pub mod move_instance_method;
pub mod move_static_members;
pub mod move_types;
mod plan;
mod problem;
pub mod pull_up;
pub mod push_down;
pub mod rename;
mod selection;
pub mod steps;
pub mod uses;
mod workers;

pub use check::{Checking, Finished};
pub use plan::{Meaning, Plan, Promise};
pub use problem::{Planned, Problem, Severity};
pub use selection::Selection;
