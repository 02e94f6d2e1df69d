//! `jrefactor undo`: takes back the last write.

use crate::cli::Options;
use crate::problem::{Failure, Status};
use crate::review::Report;
use crate::write::Writer;

pub fn run(options: &Options) -> Result<Status, Failure> {
    let root = options.project.root()?;
    let writer = Writer::lock(&root)?;
    let mut report = Report { problems: writer.recover()?, is_applied: true, ..Report::default() };
    // Taking back an interrupted write is the undo that the user came for.
    if report.problems.is_empty() {
        report.describe(&root, &writer.undo()?);
    }
    report.show(options)
}
