//! `jrefactor undo`: takes back the last write.

use crate::cli::Options;
use crate::problem::{Failure, Status};
use crate::review::Report;
use crate::write::{self, Writer};

pub fn run(options: &Options) -> Result<Status, Failure> {
    let root = options.project.root()?;
    let (settled, writer) = (write::settle(&root)?, Writer::lock(&root)?);
    let mut report = Report { problems: [settled, writer.recover()?].concat(), is_applied: true, ..Report::default() };
    // Taking back an interrupted write is the undo that the user came for.
    if report.problems.is_empty() {
        report.describe(&root, &writer.undo()?);
    }
    report.show(options)
}
