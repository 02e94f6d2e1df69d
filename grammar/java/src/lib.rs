//! Java's abstract syntax, edits to it, and the way from an edited AST back to text. It knows nothing of names or types.
//!
//! A [`Document`] is a parsed file. A [`Draft`] takes edits to the ASTs of several; [`Draft::rebuild`] gives their text
//! through the lens in `java.lens`, and checks that it reads back as the edited AST.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod ast;
mod code;
mod comment_check;
mod deferred;
mod doc_names;
mod document;
mod draft;
mod generated;
mod habits;
mod leaves;
mod lens;
mod node;
mod print;
mod rebuild;
mod reformatting;
mod rewording;
mod round_trip;
mod variables;
mod wrapping;

pub use ast::{Ast, FileId, NodeRef};
pub use code::Code;
pub use deferred::Moment;
pub use document::Document;
pub use draft::{Documents, Draft, DraftFile, Location, Numbering, Place, ScriptError};
pub use generated::{BinaryOperator, Field, Kind, PrimitiveKeyword, Syntax, UnaryOperator};
pub use habits::{Habit, Habits, LineLimit, LineRules, is_jdk_root};
pub use jrefactor_parser::{SyntaxError, identifier_value, is_identifier, may_be_spelt_otherwise, token_spans};
pub use node::{Children, Descendants, Node};
pub use rebuild::RebuildError;
pub use reformatting::{Alteration, alteration};
pub use retentive_lens::NodeId;
pub use variables::{is_assigned, is_reassigned};
pub use wrapping::Wrapper;

/// Runs one level of a recursive walk, on a new stack segment if the current one is nearly full.
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 8 << 20, step)
}
