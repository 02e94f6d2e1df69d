//! `jrefactor ast`: a file's abstract syntax.

use std::path::PathBuf;

use crate::cli::Options;
use crate::problem::{Failure, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A Java file
    pub file: PathBuf,
    /// Also print the links to the concrete syntax
    #[arg(long)]
    pub links: bool,
}

pub fn run(_options: &Options, _arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("`ast` is not available"))
}
