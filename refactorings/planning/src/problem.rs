//! Why a refactoring is refused, as data. Messages use Java's words, and the command finds the lines and columns.

use jrefactor_java::NodeRef;
use jrefactor_problems::ProblemCode;

/// A refactoring ends early with the problem that leaves nothing more to look at. It reports any others to its plan.
pub type Planned<T = ()> = Result<T, Problem>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The request makes no sense, as with a new name that is no identifier.
    BadRequest,
    /// The result would be broken, or the target is of a kind that the refactoring does not fit.
    Refusal,
    /// A refusal for a risk that the user may know better, and may allow.
    Risk,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    pub severity: Severity,
    /// Stable, and listed in the manual.
    pub code: ProblemCode,
    pub message: String,
    /// The places involved, each with a few words on its part. The first is the problem's own.
    pub places: Vec<(NodeRef, String)>,
    /// What to do about it.
    pub hint: Option<String>,
}

impl Problem {
    /// A refusal. One at a declaration is shown at its name.
    pub fn refusal(code: ProblemCode, at: impl Into<NodeRef>, message: impl Into<String>) -> Problem {
        Problem {
            severity: Severity::Refusal,
            code,
            message: message.into(),
            places: vec![(at.into(), String::new())],
            hint: None,
        }
    }

    pub fn risk(code: ProblemCode, at: impl Into<NodeRef>, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Risk, ..Problem::refusal(code, at, message) }
    }

    pub fn warning(code: ProblemCode, at: impl Into<NodeRef>, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::Warning, ..Problem::refusal(code, at, message) }
    }

    pub fn bad_request(code: ProblemCode, message: impl Into<String>) -> Problem {
        Problem { severity: Severity::BadRequest, code, message: message.into(), places: Vec::new(), hint: None }
    }

    /// A refusal of a target that is not what the refactoring works on.
    pub fn wrong_target(at: impl Into<NodeRef>, message: impl Into<String>) -> Problem {
        Problem::refusal(ProblemCode::WrongTarget, at, message)
    }

    /// Adds a place.
    pub fn and_at(mut self, node: impl Into<NodeRef>, note: impl Into<String>) -> Problem {
        self.places.push((node.into(), note.into()));
        self
    }

    /// Adds a place, if there is one: a declaration in a library has none.
    pub fn and_maybe_at(self, node: Option<impl Into<NodeRef>>, note: impl Into<String>) -> Problem {
        match node {
            Some(node) => self.and_at(node, note),
            None => self,
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Problem {
        Problem { hint: Some(hint.into()), ..self }
    }

    /// The hint for whatever is not known because a class is missing.
    pub fn hint_at_classpath(self) -> Problem {
        self.hint("a type that it depends on is missing; give its jar with --classpath, and see `jrefactor project`")
    }

    /// Whether it stops the refactoring whatever the user allows.
    pub fn is_fatal(&self) -> bool {
        matches!(self.severity, Severity::BadRequest | Severity::Refusal)
    }
}
