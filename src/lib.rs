//! The `jrefactor` command: options, finding files and jars, targets, diffs, messages and writing.
//!
//! This library is internal. It exists for the command, its tests and its fuzz targets, and may change in any release.

pub mod build;
pub mod change;
pub mod cli;
pub mod commands;
pub mod library;
pub mod limits;
pub mod lines;
pub mod parallel;
pub mod problem;
pub mod project;
pub mod recipe;
pub mod refactor;
pub mod request;
pub mod review;
pub mod write;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Format};
use crate::problem::Failure;

/// Runs a command line, of which the first word is the program's name.
pub fn run(words: Vec<OsString>) -> ExitCode {
    let (format, result) = match Cli::try_parse_from(&words) {
        Ok(cli) => (cli.options.format, commands::contain_panics(|| commands::run(&cli))),
        Err(error) if error.use_stderr() && asks_for_json(&words) => (Format::Json, Err(Failure::from(error))),
        Err(error) => {
            let _ = error.print();
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    ExitCode::from(result.unwrap_or_else(|failure| review::show_failure(failure, format)) as u8)
}

/// Looks at the bare words, for a command line that cannot be parsed.
fn asks_for_json(words: &[OsString]) -> bool {
    words.iter().any(|word| word == "--format=json") || words.windows(2).any(|pair| pair == ["--format", "json"])
}
