//! Retentive lenses, derived from rules that relate a source type to a view type.
//!
//! [`Lens::get`] turns a source into a [`View`]: a term, and links from its regions to those of the source. Edits keep
//! the links up to date, and [`Lens::put`] builds a source for the edited view in which every linked region survives.

#![warn(missing_docs)]

mod compile;
mod edit;
mod error;
mod get;
mod guard;
mod laws;
mod lens;
mod put;
mod rebuilt;
mod rule;
mod syntax;
mod template;
mod term;
mod tree;
mod view;

pub use error::{EditError, PutError, TextError};
pub use laws::LawError;
pub use lens::{Constructor, FieldType, LeafConversion, Lens, Relation, Side};
pub use put::PutMode;
pub use rebuilt::Rebuilt;
pub use template::{Count, Repetition, Template};
pub use tree::{Forest, NodeId, SourceId, SourceNode, Tag, Tree};
pub use view::{Link, View};

/// Runs one level of a recursive walk, on a new stack segment if the current one is nearly full.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 << 10, 8 << 20, step)
}
