//! Retentive lenses: bidirectional tree transformations that keep what links point at.
//!
//! A [`Program`] relates source types to view types by rules such as `Neg _ r ~ Sub (Num 0) r`, and each relation
//! gives a [`RetentiveLens`]. Its `get` turns a source [`Term`] into a [`LinkedView`]: the view, and links from its
//! regions to those of the source. Edits keep the links up to date, and `put` builds a source for the edited view in
//! which every linked region survives.
//!
//! ```
//! use retentive_lens::{Program, Term};
//!
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let program = Program::parse(&std::fs::read_to_string("examples/arithmetic/arithmetic.lens")?)?;
//! let lens = program.lens_named("Expr <---> Arith")?;
//!
//! // 1 + -2, with a note on the sum and one on the negation.
//! let source: Term = r#"Plus "sum" (FromT "" (Lit "" 1)) (Neg "debt" (Lit "" 2))"#.parse()?;
//! let mut view = lens.get(&source)?;
//! assert_eq!(view.term().to_string(), "Add (Num 1) (Sub (Num 0) (Num 2))");
//! assert_eq!(view.put()?, source);
//!
//! view.swap(&[0], &[1])?;
//! view.replace(&[0, 1, 0], &Term::Int(5))?;
//! assert_eq!(view.term().to_string(), "Add (Sub (Num 0) (Num 5)) (Num 1)");
//!
//! // The negation has moved with its note, and has not become a subtraction from zero.
//! assert_eq!(
//!     view.put()?.to_string(),
//!     r#"Plus "sum" (FromT "" (Neg "debt" (Lit "" 5))) (Paren "" (FromT "" (Lit "" 1)))"#
//! );
//! # Ok(())
//! # }
//! ```
//!
//! Every lens obeys three laws, and a call on which they could not hold returns an [`Error`]:
//!
//! - **Hippocraticness:** `put` of an unedited view gives the source back.
//! - **Correctness:** `get` of what `put` returns gives the view that was put.
//! - **Retentiveness:** every linked region is in what `put` returns, still linked to the same place in the view.

#![warn(missing_docs)]

mod api;
mod check;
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
mod tree;
mod typing;
mod view;

pub use api::{Error, LinkedView, Program, RetentiveLens, Term};

// The engine itself, which works on node ids and trusts its caller. It is internal to jrefactor, and may change in
// any release.
#[doc(hidden)]
pub use {
    error::{EditError, PutError, TextError},
    laws::LawError,
    lens::{Constructor, FieldType, LeafConversion, Lens, Relation, Side},
    put::PutMode,
    rebuilt::Rebuilt,
    syntax::strings,
    template::{Count, Repetition, Template},
    tree::{Alarm, Forest, MOST_BRANCHES, NodeId, SourceId, SourceNode, Tag, Tree},
    view::{Link, View},
};

/// Runs one level of a recursive walk, on a new stack segment if the current one is nearly full.
fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 << 10, 8 << 20, step)
}
