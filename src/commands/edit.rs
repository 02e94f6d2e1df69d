//! `jrefactor edit`: runs an edit script.

use std::path::PathBuf;

use crate::cli::Options;
use crate::problem::{Failure, Status, with_slashes};
use crate::refactor::script;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The script's file; - is stdin
    pub script: PathBuf,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (name, text) = (with_slashes(&arguments.script), super::read_text(&arguments.script)?);
    super::refactoring::preview_or_write(options, |project| script::run(project, &name, &text))
}
