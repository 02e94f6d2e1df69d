//! What can go wrong, as data. The `review` module renders it.

use jrefactor_problems::ProblemCode;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Component, Path};

use crate::lines::Lines;

/// How a command ended; the value is the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Refused = 1,
    BadInput = 2,
    InternalError = 3,
    /// A preview that is not empty, under `--exit-code`.
    WouldChange = 4,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A stretch of a file. The end is the position just after its last character.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Relative to the project, with slashes.
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// The first line, to draw the problem on.
    pub excerpt: Excerpt,
}

/// A line of source, or the part of a long one that matters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Excerpt {
    pub text: String,
    pub first_column: usize,
}

impl Place {
    /// The place of a range of bytes in a text.
    pub fn new(path: impl Into<String>, lines: &Lines, span: Range<usize>) -> Place {
        const SHOWN_COLUMNS: usize = 160;
        let (line, column) = lines.position(span.start);
        let (end_line, end_column) = lines.position(span.end);
        let skipped = if column > SHOWN_COLUMNS * 3 / 4 { column - SHOWN_COLUMNS / 2 } else { 0 };
        let text = lines.line(line).unwrap_or_default().chars().skip(skipped).take(SHOWN_COLUMNS).collect();
        let excerpt = Excerpt { text, first_column: skipped + 1 };
        Place { path: path.into(), line, column, end_line, end_column, excerpt }
    }
}

/// A place that a problem points to, and what it has to do with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub place: Place,
    /// May be empty.
    pub message: String,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub severity: Severity,
    /// Stable, and listed in the manual.
    pub code: ProblemCode,
    pub message: String,
    pub hint: Option<String>,
    /// The first is the problem's own place.
    pub labels: Vec<Label>,
}

impl Problem {
    pub fn error(code: ProblemCode, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Error, code, message: message.into(), hint: None, labels: Vec::new() }
    }

    pub fn warning(code: ProblemCode, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Warning, ..Problem::error(code, message) }
    }

    /// Adds a place.
    pub fn at(self, place: Place) -> Problem {
        self.labelled(place, "")
    }

    /// Adds a place, with a few words on its part in the problem.
    pub fn labelled(mut self, place: Place, message: impl Into<String>) -> Problem {
        self.labels.push(Label { place, message: message.into() });
        self
    }

    /// Says what to do about it.
    pub fn with_hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }
}

/// Why a command did nothing.
#[derive(Clone, Debug)]
pub struct Failure {
    pub status: Status,
    pub problems: Vec<Problem>,
}

impl Failure {
    /// The change is not safe, or does not fit its target.
    pub fn refused(problems: Vec<Problem>) -> Failure {
        Failure { status: Status::Refused, problems }
    }

    /// The request or an input is at fault.
    pub fn bad_input(problem: Problem) -> Failure {
        Failure { status: Status::BadInput, problems: vec![problem] }
    }

    /// The tool is at fault.
    pub fn internal(problem: Problem) -> Failure {
        Failure { status: Status::InternalError, problems: vec![problem] }
    }

    /// The options or arguments make no sense.
    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::bad_input(Problem::error(ProblemCode::Usage, message))
    }

    /// A file or folder cannot be used; `action` is a verb, such as "read".
    pub fn io(action: &str, path: &Path, cause: impl Display) -> Failure {
        Failure::bad_input(Problem::error(ProblemCode::Io, format!("cannot {action} {}: {cause}", with_slashes(path))))
    }
}

/// A path as messages, diffs and JSON show it on every system.
pub fn with_slashes(path: &Path) -> String {
    let mut text = String::with_capacity(path.as_os_str().len());
    for component in path.components() {
        if component == Component::RootDir || !(text.is_empty() || text.ends_with('/')) {
            text.push('/');
        }
        if component != Component::RootDir {
            text.push_str(&component.as_os_str().to_string_lossy());
        }
    }
    text
}
