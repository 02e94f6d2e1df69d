//! How control and values move through a body: definite assignment (JLS 16), effectively final variables (4.12.4), and
//! what a piece of code shares with the code around it.
//!
//! Each question is a search in the [`graph::Graph`] of one member. Whether a statement can complete normally is in
//! `completion`, and what it throws in `exceptions`.

mod assignment;
mod builder;
pub(crate) mod completion;
mod exceptions;
mod expressions;
mod graph;
mod member;
mod sharing;
mod statements;

use jrefactor_java::{Field, Kind, Node};

pub(crate) use self::assignment::Misuse;
pub(crate) use self::member::MemberFlow;
pub use self::sharing::{SharedVariable, jumps_out_of};

/// The innermost method, constructor, field, initialiser, enum constant or member type that is or holds the node.
pub fn enclosing_member(node: Node<'_>) -> Option<Node<'_>> {
    let mut around = std::iter::once(node).chain(node.ancestors());
    around.find(|it| !it.is(Kind::List) && matches!(it.role(), Some(Field::Members | Field::Constants)))
}
