//! `jrefactor references`: the uses of a declaration.

use crate::cli::Options;
use crate::problem::{Failure, Status};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// A name, or a place such as src/Car.java:12:9
    pub target: String,
}

pub fn run(_options: &Options, _arguments: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("`references` is not available"))
}
