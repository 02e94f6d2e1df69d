//! What every command that changes code goes through: plan in memory, then preview or write.

use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Sources;

use crate::change::Outcome;
use crate::cli::Options;
use crate::problem::{Failure, Problem, Severity, Status, with_slashes};
use crate::project::Project;
use crate::refactor;
use crate::request::Refactoring;
use crate::review::Report;
use crate::write::{self, Writer};

pub fn run(options: &Options, request: &Refactoring) -> Result<Status, Failure> {
    preview_or_write(options, |project, report| {
        let outcome = refactor::run(project, request, options.explain)?;
        accept(project, outcome, &options.allow, report)
    })
}

/// Changes the one project of a command, and shows the result.
pub(super) fn preview_or_write(
    options: &Options,
    change: impl FnOnce(&mut Project, &mut Report) -> Result<(), Failure>,
) -> Result<Status, Failure> {
    let mut project = None;
    let report = change_project(options, &mut project, change);
    // The process is about to end, which frees the syntax trees faster than dropping them does.
    std::mem::forget(project);
    report.show(options)
}

/// Opens the project into `slot`, lets `change` work on it in memory, and writes the result if the options say so.
pub(super) fn change_project(
    options: &Options,
    slot: &mut Option<Project>,
    change: impl FnOnce(&mut Project, &mut Report) -> Result<(), Failure>,
) -> Report {
    let mut report = Report::default();
    let result = super::contain_panics(|| {
        let root = options.project.root()?;
        report.problems = write::settle(&root)?;
        // The lock comes before the reading, so that of two runs the second builds on the first.
        let writer = options.write.then(|| Writer::lock(&root)).transpose()?;
        report.problems.extend(writer.as_ref().map(Writer::recover).transpose()?.unwrap_or_default());
        let project = slot.insert(Project::open(&options.project)?);
        let changed = change(project, &mut report);
        report.problems.extend(project.library_problems());
        changed.map_err(|failure| with_what_is_missing(project, failure))?;
        let revisions = project.revisions()?;
        report.describe(&root, &revisions);
        if let Some(writer) = writer {
            writer.write(&revisions, options.verify.as_deref())?;
            report.is_applied = true;
        }
        Ok(())
    });
    if let Err(failure) = result {
        report.fail(failure);
    }
    report
}

/// What the machine lacks may explain a failure. It has no bearing on a change that was shown to be safe.
fn with_what_is_missing(project: &Project, mut failure: Failure) -> Failure {
    if failure
        .problems
        .iter()
        .any(|problem| matches!(problem.code, ProblemCode::UnknownReference | ProblemCode::UnknownType))
    {
        failure.problems.extend(super::project::no_jdk(project).into_iter().chain(project.build_problems()));
    }
    if let Some(problem) = failure.problems.first_mut().filter(|_| project.files().is_empty()) {
        problem.hint = Some(format!("there is no Java file in {}", with_slashes(project.root())));
    }
    failure
}

/// Takes an outcome into the project, unless it has an error that is not allowed.
pub(super) fn accept(
    project: &mut Project,
    outcome: Outcome,
    allowed: &[String],
    report: &mut Report,
) -> Result<(), Failure> {
    let weighed = outcome.problems.into_iter().map(|problem| weigh(problem, allowed));
    let (errors, warnings): (Vec<_>, Vec<_>) = weighed.partition(|problem| problem.severity == Severity::Error);
    if !errors.is_empty() {
        return Err(Failure::refused(errors));
    }
    project.apply(outcome.changes)?;
    report.problems.extend(warnings);
    report.script.push_str(&outcome.script.unwrap_or_default());
    Ok(())
}

fn weigh(problem: Problem, allowed: &[String]) -> Problem {
    if problem.severity == Severity::Warning || allowed.iter().any(|code| code == problem.code.name()) {
        return Problem { severity: Severity::Warning, ..problem };
    }
    let way_out = format!("`--allow {}` goes on regardless", problem.code);
    let hint = match &problem.hint {
        Some(hint) if hint.contains("--allow") => hint.clone(),
        Some(hint) => format!("{hint}; {way_out}"),
        None => way_out,
    };
    problem.with_hint(hint)
}
