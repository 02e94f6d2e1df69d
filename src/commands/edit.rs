//! `jrefactor edit`: runs an edit script.

use std::path::PathBuf;

use jrefactor_engine::Work;
use jrefactor_problems::{Failure, Status, with_slashes};

use super::refactoring::preview_or_write;
use crate::cli::Options;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor edit rename.script --write")]
pub struct Arguments {
    /// The script's file; - is stdin
    pub script: PathBuf,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (name, text) = (with_slashes(&arguments.script), super::read_text(&arguments.script)?);
    preview_or_write(options, Work::Script { name: &name, text: &text })
}
