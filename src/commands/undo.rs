//! `jrefactor undo`: takes back the last write.

use jrefactor_engine::write::Writer;
use jrefactor_problems::{Failure, ProblemCode, Status};
use jrefactor_project::Snapshot;

use crate::cli::Options;
use crate::review::{self, Report, progress};

pub fn run(options: &Options) -> Result<Status, Failure> {
    progress::during(|| take_back(options))?.show(options)
}

pub fn take_back(options: &Options) -> Result<Report, Failure> {
    let root = options.project.root()?;
    let (writer, problems) = Writer::begin(&root, review::say_waiting)?;
    let mut report = Report { problems, is_applied: true, ..Report::default() };
    // Taking back an interrupted write is the undo that the user came for.
    if report.problems.iter().all(|problem| problem.code != ProblemCode::InterruptedWrite) {
        // It only tells the encodings, and a project that cannot be listed must not stand in the way.
        let project = Snapshot::open(&options.project).or_else(|_| Snapshot::without_files(&options.project))?;
        report.describe(&project, &writer.undo()?);
    }
    Ok(report)
}
