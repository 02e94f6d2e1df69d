//! `jrefactor edit`: runs an edit script.

use std::path::PathBuf;

use super::refactoring::{accept, preview_or_write};
use crate::cli::Options;
use crate::lines::Lines;
use crate::problem::{Failure, Status, with_slashes};
use crate::refactor::script;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor edit rename.script --write")]
pub struct Arguments {
    /// The script's file; - is stdin
    pub script: PathBuf,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (name, text) = (with_slashes(&arguments.script), super::read_text(&arguments.script)?);
    let lines = Lines::new(&text);
    preview_or_write(options, |project, report| {
        script::parts(&lines).into_iter().try_for_each(|part| {
            let outcome = script::run(project, &name, &lines, part)?;
            accept(project, outcome, &options.allow, report)
        })
    })
}
