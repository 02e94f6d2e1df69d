//! How a request ends.

use std::fmt::Display;
use std::path::Path;

use crate::{Problem, ProblemCode, Severity, with_slashes};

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

/// Why a command did nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub status: Status,
    pub problems: Vec<Problem>,
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Failure {
        Failure::because_of(vec![problem])
    }
}

impl Failure {
    /// A bad request if one of the errors says so, and else a refusal.
    pub fn because_of(problems: Vec<Problem>) -> Failure {
        let is_bad = problems.iter().any(|problem| problem.severity == Severity::BadRequest);
        Failure { status: if is_bad { Status::BadInput } else { Status::Refused }, problems }
    }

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
