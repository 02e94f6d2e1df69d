//! What every command that changes code goes through: ask the engine, then preview or write.

use jrefactor_catalog::Command;
use jrefactor_engine::write::{self, Writer};
use jrefactor_engine::{Request, Work, contain_panics};
use jrefactor_problems::{Failure, Status};
use jrefactor_project::Snapshot;

use crate::cli::Options;
use crate::review::{self, Report, progress};

pub fn run(options: &Options, refactoring: &Command) -> Result<Status, Failure> {
    preview_or_write(options, Work::Recipe(&[refactoring.clone().into()]))
}

/// Changes the one project of a command, and shows the result.
pub(super) fn preview_or_write(options: &Options, work: Work<'_>) -> Result<Status, Failure> {
    // The process is about to end, which frees the syntax trees faster than dropping them does.
    progress::during(|| change_project(options, work, || {}, std::mem::forget)).show(options)
}

/// Does the work, and writes its result if the options say so. `dispose` gets the project once it is no longer needed.
pub(super) fn change_project(options: &Options, work: Work<'_>, after_step: fn(), dispose: fn(Snapshot)) -> Report {
    let mut report = Report::default();
    let result = contain_panics(|| {
        let root = options.project.root()?;
        let writer;
        (writer, report.problems) = match options.write {
            true => Writer::begin(&root, review::say_waiting).map(|(writer, warnings)| (Some(writer), warnings))?,
            false => (None, write::settle(&root, review::say_waiting)?),
        };
        let request =
            Request { work, options: &options.step, explain: options.explain, formatter: options.formatter.as_deref() };
        let answer = request.run_watched(Snapshot::open(&options.project)?, after_step);
        report.problems.extend(answer.warnings);
        report.script = answer.script;
        let revisions = answer.result.inspect(|revisions| report.describe(&answer.snapshot, revisions));
        dispose(answer.snapshot);
        let revisions = revisions?;
        report.is_unchanged = may_skip(options, work) && revisions.is_empty();
        if let Some(writer) = writer {
            if options.verify.is_some() {
                progress::end();
            }
            writer.write(&revisions, options.verify.as_deref(), review::show_problems)?;
            report.is_applied = true;
        }
        Ok(())
    });
    if let Err(failure) = result {
        report.fail(failure);
    }
    report
}

/// Whether the user expects that there may be nothing to do.
pub fn may_skip(options: &Options, work: Work<'_>) -> bool {
    let steps = if let Work::Recipe(steps) = work { steps } else { &[] };
    options.step.skip_missing || steps.iter().any(|step| step.options.skip_missing)
}
