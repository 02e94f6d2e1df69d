//! Runs a recipe or an edit script: all of it, or none.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use jrefactor_problems::{Failure, Lines, Problem, ProblemCode, Severity, with_slashes};
use jrefactor_project::{Revision, Snapshot};
use jrefactor_workers::Cancelled;

use crate::migration::Migration;
use crate::recipe::{Step, StepOptions};
use crate::refactor::Outcome;
use crate::script;

pub struct Request<'a> {
    pub work: Work<'a>,
    pub options: &'a StepOptions,
    /// Whether the answer has the edit script.
    pub explain: bool,
    /// A shell command. It is no option of a step, so that no recipe can run one.
    pub formatter: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub enum Work<'a> {
    /// Each step sees the result of the one before.
    Recipe(&'a [Step]),
    /// `name` is that of its file.
    Script { name: &'a str, text: &'a str },
}

pub struct Answer {
    /// What is to be done to the disk, or why nothing is.
    pub result: Result<Vec<Revision>, Failure>,
    /// Notes too.
    pub warnings: Vec<Problem>,
    pub script: String,
    /// The project after the last step that succeeded.
    pub snapshot: Snapshot,
}

impl Request<'_> {
    pub fn run(&self, snapshot: Snapshot) -> Answer {
        self.run_watched(snapshot, || {})
    }

    /// The same, with a call after each step of a recipe.
    pub fn run_watched(&self, snapshot: Snapshot, after_step: fn()) -> Answer {
        let mut answer = Answer { result: Ok(Vec::new()), warnings: Vec::new(), script: String::new(), snapshot };
        answer.warnings.extend(self.unknown_codes());
        answer.result = contain_panics(|| {
            let done = self.run_steps(&mut answer, after_step);
            answer.warn_of_libraries();
            done.map_err(|failure| with_what_is_missing(&answer.snapshot, failure))?;
            if let Some(command) = self.formatter {
                answer.snapshot = crate::formatter::apply(&answer.snapshot, command)?;
            }
            let revisions = answer.snapshot.revisions()?;
            answer.warnings.extend(answer.snapshot.ignored_arrivals(&revisions));
            Ok(revisions)
        });
        answer
    }

    /// Only warnings, since a script may allow a code that a later release has.
    fn unknown_codes(&self) -> Vec<Problem> {
        let steps = if let Work::Recipe(steps) = self.work { steps } else { &[] };
        let names =
            self.options.allow.iter().chain(steps.iter().flat_map(|step| &step.options.allow)).map(|name| name.trim());
        let unknown: BTreeSet<&str> = names.filter(|it| !it.is_empty() && ProblemCode::named(it).is_none()).collect();
        let warning = |name| {
            Problem::new(Severity::Warning, ProblemCode::Usage, format!("--allow: no problem has the code `{name}`"))
                .hint("a problem's code stands in brackets after `error`")
        };
        unknown.into_iter().map(warning).collect()
    }

    fn run_steps(&self, answer: &mut Answer, after_step: fn()) -> Result<(), Failure> {
        match self.work {
            Work::Recipe(steps) => Migration::new(steps, self.options, self.explain).run(answer, after_step),
            Work::Script { name, text } => {
                let lines = Lines::new(text);
                script::parts(&lines).into_iter().try_for_each(|part| {
                    let outcome = script::run(&answer.snapshot, name, &lines, part, self.options.line_width)?;
                    answer.accept(outcome, &self.options.allow)
                })
            }
        }
    }
}

impl Answer {
    /// Goes on to the project after an outcome, unless that has a risk that is not allowed.
    pub(crate) fn accept(&mut self, outcome: Outcome, allowed: &[String]) -> Result<(), Failure> {
        let doubts = self.snapshot.encoding_risks(&outcome.changes);
        let weighed = outcome.problems.into_iter().chain(doubts).map(|problem| weigh(problem, allowed));
        let (errors, warnings): (Vec<Problem>, Vec<Problem>) = weighed.partition(Problem::is_error);
        if !errors.is_empty() {
            return Err(Failure::refused(errors));
        }
        let next = self.snapshot.apply(outcome.changes)?;
        self.warn(warnings);
        self.script.push_str(&outcome.script.unwrap_or_default());
        self.go_on_with(next);
        Ok(())
    }

    pub(crate) fn go_on_with(&mut self, next: Snapshot) {
        self.warn_of_libraries();
        self.snapshot = next;
    }

    fn warn_of_libraries(&mut self) {
        self.warn(self.snapshot.library_problems());
    }

    /// What an earlier line of the recipe has said is not said again.
    fn warn(&mut self, mut problems: Vec<Problem>) {
        let known: std::collections::HashSet<&Problem> = self.warnings.iter().collect();
        problems.retain(|problem| !known.contains(problem));
        self.warnings.extend(problems);
    }
}

fn weigh(problem: Problem, allowed: &[String]) -> Problem {
    if !problem.is_error() {
        return problem;
    }
    if allowed.iter().any(|code| code.trim() == problem.code.name()) {
        return Problem { severity: Severity::Warning, ..problem };
    }
    let way_out = format!("`--allow {}` goes on regardless", problem.code);
    let hint = match &problem.hint {
        Some(hint) if hint.contains("--allow") => hint.clone(),
        Some(hint) => format!("{hint}; {way_out}"),
        None => way_out,
    };
    problem.hint(hint)
}

/// What the machine lacks may explain a failure. It has no bearing on a change that was shown to be safe.
fn with_what_is_missing(snapshot: &Snapshot, mut failure: Failure) -> Failure {
    let is_unknown = |it: &Problem| matches!(it.code, ProblemCode::UnknownReference | ProblemCode::UnknownType);
    if failure.problems.iter().any(is_unknown) {
        failure.problems.extend(snapshot.jdk_problem().into_iter().chain(snapshot.build_problems()));
        if snapshot.lacks_no_import() {
            failure.problems.iter_mut().for_each(Problem::withdraw_hint_at_classpath);
        }
    }
    if failure.problems.iter().any(|it| it.code == ProblemCode::NoSuchTarget) {
        failure.problems.extend(snapshot.garbled_files());
    }
    if let Some(problem) = failure.problems.first_mut().filter(|_| snapshot.java_files().is_empty()) {
        problem.hint = Some(format!("there is no Java file in {}", with_slashes(snapshot.root())));
    }
    failure
}

/// Turns a panic into a failure, so that it is reported like any other.
pub fn contain_panics<T>(work: impl FnOnce() -> Result<T, Failure>) -> Result<T, Failure> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        if panic.is::<Cancelled>() {
            resume_unwind(panic);
        }
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message = format!("jrefactor stopped: {}", cause.unwrap_or("no reason given"));
        Err(Failure::internal(Problem::error(ProblemCode::InternalError, message).hint("this is a bug in jrefactor")))
    })
}
