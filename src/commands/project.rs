//! `jrefactor project`: what was found, and why.

use crate::cli::Options;
use crate::problem::{Failure, Status};

pub fn run(_options: &Options) -> Result<Status, Failure> {
    Err(Failure::usage("`project` is not available"))
}
