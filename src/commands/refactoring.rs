//! What every command that changes code goes through: plan in memory, then preview or write.

use crate::change::Outcome;
use crate::cli::Options;
use crate::problem::{Failure, Problem, Severity, Status};
use crate::project::Project;
use crate::refactor;
use crate::request::Refactoring;
use crate::review::Report;
use crate::write::{self, Writer};

pub fn run(options: &Options, request: &Refactoring) -> Result<Status, Failure> {
    preview_or_write(options, |project| refactor::run(project, request, options.explain))
}

/// Opens the project, asks `plan` for changes, and shows or applies them as the options say.
pub fn preview_or_write(
    options: &Options,
    plan: impl FnOnce(&Project) -> Result<Outcome, Failure>,
) -> Result<Status, Failure> {
    let mut project = None;
    let report = change_project(options, &mut project, |project, report| {
        let outcome = plan(project)?;
        accept(project, outcome, &options.allow, report)
    });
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
        // The lock comes before the reading, so that of two runs the second builds on the first.
        let writer = options.write.then(|| Writer::lock(&root)).transpose()?;
        report.problems = writer.as_ref().map_or_else(|| write::settle(&root), Writer::recover)?;
        let project = slot.insert(Project::open(&options.project)?);
        let changed = change(project, &mut report);
        report.problems.extend(project.library_problems());
        // What the build lacks may explain a refusal. It has no bearing on a change that was shown to be safe.
        if changed.as_ref().is_err_and(|failure| failure.status == Status::Refused) {
            report.problems.extend(project.build_problems());
        }
        changed?;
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

/// Takes an outcome into the project, unless it has an error that is not allowed.
pub(super) fn accept(
    project: &mut Project,
    outcome: Outcome,
    allowed: &[String],
    report: &mut Report,
) -> Result<(), Failure> {
    let problems: Vec<_> = outcome.problems.into_iter().map(|problem| weigh(problem, allowed)).collect();
    if problems.iter().any(|problem| problem.severity == Severity::Error) {
        return Err(Failure::refused(problems));
    }
    project.apply(outcome.changes)?;
    report.problems.extend(problems);
    report.script.push_str(&outcome.script.unwrap_or_default());
    Ok(())
}

fn weigh(problem: Problem, allowed: &[String]) -> Problem {
    if problem.severity == Severity::Warning || allowed.iter().any(|code| code == problem.code) {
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
