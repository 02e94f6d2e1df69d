//! The `jrefactor` command: it reads options, calls the engine, and prints diffs and messages.
//!
//! This library is internal. It exists for the command and its tests, and may change in any release.

pub mod cli;
pub mod commands;
mod lsp;
mod mcp;
mod record;
pub mod review;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Parser;
use jrefactor_engine::recipe::usage_failure;

use crate::cli::{Cli, Format};

/// Runs a command line, of which the first word is the program's name.
pub fn run(words: Vec<OsString>) -> ExitCode {
    let (format, result) = match Cli::try_parse_from(&words) {
        Ok(cli) => (cli.options.format, jrefactor_engine::contain_panics(|| record::run(&cli, &words))),
        Err(error) if error.use_stderr() && asks_for_json(&words) => (Format::Json, Err(usage_failure(&error))),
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
