//! A literal transcription of "Retentive Lenses", as the oracle for the engine. It shares no code with the engine, and
//! takes quadratic time: links are sets of patterns and paths, divided anew at each node.

pub mod edits;
mod program;
mod semantics;
mod tree;

pub use program::{Program, Types};
pub use semantics::{Link, Links, compose};
pub use tree::{Path, Tree};
