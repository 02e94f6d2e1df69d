//! `jrefactor mcp`.

use jrefactor_problems::{Failure, Status};

use crate::cli::Options;

pub fn serve(_: &Options) -> Result<Status, Failure> {
    Err(Failure::usage("not built yet"))
}
