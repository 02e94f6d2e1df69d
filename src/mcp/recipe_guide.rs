//! The recipe language for an agent that has no manual. It is made from the help of the command line.

use std::collections::HashMap;
use std::fmt::Write;

use clap::{Arg, Args, Command, CommandFactory, Subcommand};
use jrefactor_engine::recipe::StepOptions;

use crate::cli::Cli;

const INTRODUCTION: &str = "\
Runs a recipe of Java refactorings in memory, checks the result, and writes nothing. It gives an `id` for \
`apply`, the `files` with their line counts, `problems`, and the `diff`.

A recipe has one refactoring a line, quoted as in a shell, and each line sees the result of the one before:
  rename Vehicle.fuel refuel
  change-signature 'Vehicle.refuel(int)' --name fill
  extract method src/Car.java:12-14 --name checkTyres
A refusal gives each problem's `code` and place. If one is `allowable` and you know better, add `--allow CODE` to that line.";

/// The most needed comes first, since some clients cut a long description.
pub(super) fn recipe_guide() -> String {
    let mut catalog = jrefactor_catalog::Command::augment_subcommands(Command::new("recipe"))
        .disable_help_flag(true)
        .disable_help_subcommand(true);
    catalog.build();
    let refactorings = leaves(&catalog, "");
    let names: Vec<_> = refactorings.iter().map(|(name, _)| name.as_str()).collect();
    let mut guide = format!("{INTRODUCTION}\n\n{}\n\nRefactorings: {}.\n", targets(), names.join(", "));

    guide += "\nOptions of any line:\n";
    let mut explained = HashMap::new();
    let mut common = StepOptions::augment_args(Command::new("line")).disable_help_flag(true);
    common.build();
    explain_arguments(&mut guide, &common, &mut explained);
    guide += "\nAn option that is not explained has the meaning that it was last given.\n";
    for (name, refactoring) in &refactorings {
        let usage: String = refactoring.get_arguments().filter(|it| !it.is_hide_set()).map(usage).collect();
        let _ = writeln!(guide, "\n{name}{usage}\n  {}", refactoring.get_about().unwrap_or_default());
        explain_arguments(&mut guide, refactoring, &mut explained);
        let help = refactoring.get_after_help().unwrap_or_default().to_string();
        for example in help.lines().filter_map(|line| line.trim().strip_prefix("jrefactor ")) {
            // One with options of the command line is no line of a recipe.
            if jrefactor_engine::recipe::parse("", example).is_ok() {
                let _ = writeln!(guide, "  Example: {example}");
            }
        }
    }
    guide
}

/// Each refactoring, with the words that lead to it.
fn leaves<'a>(command: &'a Command, words: &str) -> Vec<(String, &'a Command)> {
    if !command.has_subcommands() {
        return vec![(words.trim_start().into(), command)];
    }
    command.get_subcommands().flat_map(|inner| leaves(inner, &format!("{words} {}", inner.get_name()))).collect()
}

fn targets() -> String {
    let help = Cli::command().get_after_help().unwrap_or_default().to_string();
    help.split("\n\n").find(|paragraph| paragraph.starts_with("Targets")).unwrap_or_default().into()
}

fn usage(argument: &Arg) -> String {
    if argument.is_required_set() || argument.is_positional() {
        format!(" {argument}")
    } else {
        format!(" [{argument}]")
    }
}

/// `explained` has the last explanation of each argument, which is not repeated.
fn explain_arguments(guide: &mut String, command: &Command, explained: &mut HashMap<String, String>) {
    for argument in command.get_arguments().filter(|argument| !argument.is_hide_set()) {
        let values: Vec<_> = argument.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect();
        let values = if values.is_empty() { String::new() } else { format!(" ({})", values.join("|")) };
        let line = format!("  {argument}: {}{values}\n", argument.get_help().unwrap_or_default());
        if explained.insert(argument.to_string(), line.clone()).as_ref() != Some(&line) {
            *guide += &line;
        }
    }
}
