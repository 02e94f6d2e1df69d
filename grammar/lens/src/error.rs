//! What can go wrong, and where.

use std::fmt;
use std::ops::Range;

use crate::tree::NodeId;

/// A fault in a text: a lens program, a term, links or a script.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TextError {
    /// The bytes at fault.
    pub span: Range<usize>,
    /// The cause.
    pub message: String,
}

impl TextError {
    pub(crate) fn new(span: &Range<usize>, message: impl Into<String>) -> Self {
        TextError { span: span.clone(), message: message.into() }
    }
}

impl fmt::Display for TextError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for TextError {}

/// Why `get` or `put` has no result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PutError {
    /// The place at fault: in the source for `get`, in the view for `put`.
    pub path: Vec<usize>,
    /// The cause.
    pub message: String,
    /// The link at fault, as a node of the view and a position among its links.
    pub(crate) link: Option<(NodeId, usize)>,
}

impl PutError {
    pub(crate) fn new(path: Vec<usize>, message: String) -> Self {
        PutError { path, message, link: None }
    }
}

impl fmt::Display for PutError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "at {}: {}", show_path(&self.path), self.message)
    }
}

impl std::error::Error for PutError {}

pub(crate) fn show_path(path: &[usize]) -> String {
    format!("[{}]", path.iter().map(usize::to_string).collect::<Vec<String>>().join(","))
}

/// Why an edit cannot be made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The node is not a list, or not an item of one.
    NotAList,
    /// The index lies beyond the end of the list.
    NoSuchIndex,
    /// One of the two nodes lies within the other.
    Nested,
}

impl fmt::Display for EditError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            EditError::NotAList => "there is no list at that place",
            EditError::NoSuchIndex => "the index lies beyond the end of the list",
            EditError::Nested => "one of the two places lies within the other",
        })
    }
}

impl std::error::Error for EditError {}
