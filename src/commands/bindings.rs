//! `jrefactor bindings`: what each name refers to.

use std::path::PathBuf;

use crate::cli::Options;
use crate::problem::{Failure, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Files and folders [default: the whole project]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

pub fn run(_options: &Options, _arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("`bindings` is not available"))
}
