//! An error or a warning. Messages use Java's words.

use crate::{Place, ProblemCode};

const MISSING_JAR: &str =
    "a type that it depends on is missing; give its jar with --classpath, and see `jrefactor project`";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Severity {
    /// The request makes no sense, as with a new name that is no identifier.
    BadRequest,
    /// The result would be broken, or the target is of a kind that the refactoring does not fit.
    Refusal,
    /// A refusal for a risk that the user may know better, and may allow.
    Risk,
    Warning,
    /// Says why the diff has an edit that the user did not ask for.
    Note,
}

/// A place that a problem points to, and what it has to do with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label<At = Place> {
    pub place: At,
    /// May be empty.
    pub message: String,
}

/// A problem as users get it, at lines and columns.
pub type Problem = ProblemAt<Place>;

/// A problem with places of some kind. While a change is planned, those are nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProblemAt<At> {
    pub severity: Severity,
    pub code: ProblemCode,
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// The first is the problem's own place.
    pub labels: Vec<Label<At>>,
}

impl<At> ProblemAt<At> {
    /// A problem that has no place yet.
    pub fn new(severity: Severity, code: ProblemCode, message: impl Into<String>) -> Self {
        ProblemAt { severity, code, message: message.into(), hint: None, labels: Vec::new() }
    }

    /// An error that has no place yet, and that cannot be allowed.
    pub fn error(code: ProblemCode, message: impl Into<String>) -> Self {
        Self::new(Severity::Refusal, code, message)
    }

    pub fn bad_request(code: ProblemCode, message: impl Into<String>) -> Self {
        Self::new(Severity::BadRequest, code, message)
    }

    /// A refusal. One at a declaration is shown at its name.
    pub fn refusal(code: ProblemCode, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::error(code, message).at(at)
    }

    pub fn risk(code: ProblemCode, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::new(Severity::Risk, code, message).at(at)
    }

    pub fn warning(code: ProblemCode, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, message).at(at)
    }

    pub fn note(code: ProblemCode, at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, message).at(at)
    }

    /// A refusal of a target that is not what the refactoring works on.
    pub fn wrong_target(at: impl Into<At>, message: impl Into<String>) -> Self {
        Self::refusal(ProblemCode::WrongTarget, at, message)
    }

    /// Adds a place.
    pub fn at(self, place: impl Into<At>) -> Self {
        self.and_at(place, "")
    }

    /// Adds a place, with a few words on its part in the problem.
    pub fn and_at(mut self, place: impl Into<At>, message: impl Into<String>) -> Self {
        self.labels.push(Label { place: place.into(), message: message.into() });
        self
    }

    /// Adds a place, if there is one: a declaration in a library has none.
    pub fn and_maybe_at(self, place: Option<impl Into<At>>, message: impl Into<String>) -> Self {
        match place {
            Some(place) => self.and_at(place, message),
            None => self,
        }
    }

    /// Says what to do about it.
    pub fn hint(self, hint: impl Into<String>) -> Self {
        ProblemAt { hint: Some(hint.into()), ..self }
    }

    /// The hint for whatever is not known because a class is missing.
    pub fn hint_at_classpath(self) -> Self {
        let hint = self.hint.as_ref().map_or(MISSING_JAR.into(), |other| format!("{MISSING_JAR}; or {other}"));
        self.hint(hint)
    }

    /// For a project in which no import is unresolved, so that no jar is to blame.
    pub fn withdraw_hint_at_classpath(&mut self) {
        let other_cause = "the code there may not compile, or may use a class that is generated or not imported";
        self.hint = self.hint.take().map(|hint| hint.replace(MISSING_JAR, other_cause));
    }

    pub fn is_error(&self) -> bool {
        !matches!(self.severity, Severity::Warning | Severity::Note)
    }

    /// Whether it stops the change whatever the user allows.
    pub fn is_fatal(&self) -> bool {
        matches!(self.severity, Severity::BadRequest | Severity::Refusal)
    }

    /// The same problem with places of another kind. Those that have no counterpart are left out.
    pub fn map_places<To>(self, mut map: impl FnMut(At) -> Option<To>) -> ProblemAt<To> {
        let ProblemAt { severity, code, message, hint, labels } = self;
        let labels =
            labels.into_iter().filter_map(|Label { place, message }| Some(Label { place: map(place)?, message }));
        ProblemAt { severity, code, message, hint, labels: labels.collect() }
    }
}
