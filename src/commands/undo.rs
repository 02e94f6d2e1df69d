//! `jrefactor undo`: takes back the last write.

use jrefactor_engine::write::Writer;
use jrefactor_problems::{Failure, ProblemCode, Status};

use crate::cli::Options;
use crate::review::{self, Report};

pub fn run(options: &Options) -> Result<Status, Failure> {
    let root = options.project.root()?;
    let (writer, problems) = Writer::begin(&root, review::say_waiting)?;
    let mut report = Report { problems, is_applied: true, ..Report::default() };
    // Taking back an interrupted write is the undo that the user came for.
    if report.problems.iter().all(|problem| problem.code != ProblemCode::InterruptedWrite) {
        report.describe(&root, &writer.undo()?);
    }
    report.show(options)
}
