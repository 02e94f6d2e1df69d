//! The stable interface: terms and paths on the outside, the engine's trees and node ids within.

mod composition;
mod edits;
mod error;
mod linked_view;
mod links;
mod program;
mod reader;
mod retentive_lens;
mod script;
mod term;

pub use error::Error;
pub use linked_view::LinkedView;
pub use program::Program;
pub use retentive_lens::RetentiveLens;
pub use term::Term;
