//! `jrefactor find`.

use jrefactor_problems::{Failure, Status};

use crate::cli::Options;

#[derive(Debug, clap::Args)]
pub struct Arguments {}

pub fn run(_: &Options, _: &Arguments) -> Result<Status, Failure> {
    Err(Failure::usage("not built yet"))
}
