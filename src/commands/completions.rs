//! `jrefactor completions`: a script that teaches a shell the commands and options.

use clap::CommandFactory;
use clap_complete::Shell;
use jrefactor_problems::{Failure, Status};

use crate::cli::Cli;
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(jrefactor completions bash)")]
pub struct Arguments {
    pub shell: Shell,
}

pub fn run(arguments: &Arguments) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "jrefactor", &mut script);
    review::print(script)?;
    Ok(Status::Success)
}
