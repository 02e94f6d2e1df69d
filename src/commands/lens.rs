//! `jrefactor lens`: the lens language on any data.

use crate::cli::Options;
use crate::problem::{Failure, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// check, get or put, with its arguments
    pub words: Vec<String>,
}

pub fn run(_options: &Options, _arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("`lens` is not available"))
}
