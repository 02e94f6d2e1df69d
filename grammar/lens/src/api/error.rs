//! The one error type of the stable interface.

use std::fmt;
use std::ops::Range;

use crate::error::{EditError, PutError, TextError, show_path};

/// What is wrong, and where. It displays as `3:14: cause` for a text, and as `at [2,0]: cause` for a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    place: Place,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Place {
    Nowhere,
    Text { span: Range<usize>, line: usize, column: usize },
    Term(Vec<usize>),
}

impl Error {
    /// The cause, without the place. Its wording may change.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The bytes at fault, if the call that failed was given a text.
    pub fn span(&self) -> Option<Range<usize>> {
        if let Place::Text { span, .. } = &self.place { Some(span.clone()) } else { None }
    }

    /// The subterm at fault: of the term that the call was given, or for `put`, of the view.
    pub fn path(&self) -> Option<&[usize]> {
        if let Place::Term(path) = &self.place { Some(path) } else { None }
    }

    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error { message: message.into(), place: Place::Nowhere }
    }

    pub(crate) fn in_term(path: Vec<usize>, message: String) -> Self {
        Error { message, place: Place::Term(path) }
    }

    pub(crate) fn in_text(text: &str, TextError { span, message }: TextError) -> Self {
        let before = text.get(..span.start).unwrap_or(text);
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Error { message, place: Place::Text { span, line, column } }
    }

    pub(crate) fn of_put(error: PutError) -> Self {
        Error::in_term(error.path, error.message)
    }

    pub(crate) fn of_edit(error: EditError) -> Self {
        Error::new(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Place::Nowhere => formatter.write_str(&self.message),
            Place::Text { line, column, .. } => write!(formatter, "{line}:{column}: {}", self.message),
            Place::Term(path) => write!(formatter, "at {}: {}", show_path(path), self.message),
        }
    }
}

impl std::error::Error for Error {}
