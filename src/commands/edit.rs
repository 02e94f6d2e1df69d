//! `jrefactor edit`: runs an edit script.

use std::path::PathBuf;

use crate::change::Outcome;
use crate::cli::Options;
use crate::problem::{Failure, Status};
use crate::project::Project;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The script's file; - is stdin
    pub script: PathBuf,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let script = super::read_text(&arguments.script)?;
    super::refactoring::preview_or_write(options, |project| run_script(project, &script))
}

fn run_script(_project: &Project, _script: &str) -> Result<Outcome, Failure> {
    Err(Failure::usage("`edit` is not available"))
}
