//! `--record`: appends a refactoring that was written to a recipe.

use std::ffi::OsString;
use std::fs::OpenOptions;
use std::io::Write;
use std::path::Path;

use clap::CommandFactory;
use jrefactor_engine::recipe::{Step, usage_failure};
use jrefactor_problems::{Failure, Status};
use jrefactor_project::Snapshot;

use crate::cli::{Cli, Command};
use crate::commands;

/// Runs a command, and records it if it says so. `words` are those that it was read from.
pub fn run(cli: &Cli, words: &[OsString]) -> Result<Status, Failure> {
    let Some(recipe) = &cli.options.record else { return commands::run(cli) };
    let (Command::Refactoring(refactoring), true) = (&cli.command, cli.options.write) else {
        return Err(Failure::usage("--record is for one refactoring with --write"));
    };
    // Whatever can go wrong with the recipe should do so before the project changes.
    let is_new = !recipe.exists();
    let earlier = if is_new { String::new() } else { commands::read_text(recipe)? };
    append(recipe, "")?;
    let status =
        record(cli, words, &Step { options: cli.options.step.clone(), ..refactoring.clone().into() }, recipe, &earlier);
    if is_new && status != Ok(Status::Success) {
        let _ = std::fs::remove_file(recipe);
    }
    status
}

fn record(cli: &Cli, words: &[OsString], step: &Step, recipe: &Path, earlier: &str) -> Result<Status, Failure> {
    let matches = Cli::command().try_get_matches_from(words).map_err(|error| usage_failure(&error))?;
    let line = jrefactor_engine::record::line(&Snapshot::open(&cli.options.project)?, step, &matches)?;
    let status = commands::run(cli)?;
    if status == Status::Success {
        let end = if earlier.contains("\r\n") { "\r\n" } else { "\n" };
        let start = if earlier.is_empty() || earlier.ends_with(['\n', '\r']) { "" } else { end };
        append(recipe, &format!("{start}{line}{end}"))?;
    }
    Ok(status)
}

fn append(path: &Path, text: &str) -> Result<(), Failure> {
    let file = OpenOptions::new().append(true).create(true).open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes())).map_err(|cause| Failure::io("write", path, cause))
}
