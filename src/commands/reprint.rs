//! `jrefactor reprint`: a file after `get` and `put`.

use std::path::PathBuf;

use crate::cli::Options;
use crate::problem::{Failure, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A Java file
    pub file: PathBuf,
    /// Build the source from the syntax tree alone
    #[arg(long)]
    pub no_links: bool,
}

pub fn run(_options: &Options, _arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("`reprint` is not available"))
}
