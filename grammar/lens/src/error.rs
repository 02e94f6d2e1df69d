//! What can go wrong, and where.

use std::fmt;
use std::ops::Range;

/// A fault in a text: a lens program or a term.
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
}

impl fmt::Display for PutError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let steps: Vec<String> = self.path.iter().map(usize::to_string).collect();
        write!(formatter, "at [{}]: {}", steps.join(","), self.message)
    }
}

impl std::error::Error for PutError {}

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
