//! The command line: its commands, and the options that all of them take.

use clap::{Args, Parser, Subcommand, ValueEnum};
use jrefactor_project::ProjectOptions;

use crate::commands::{ast, batch, bindings, check, completions, edit, find, lens, outline, references, reprint};

const GUIDE: &str = "\
Examples:
  jrefactor rename Vehicle.fuel refuel                      print a diff, write nothing
  jrefactor push-down Vehicle.fuel --into Car,Bus --write   apply a change
  jrefactor undo                                            take it back

Targets:
  Vehicle, com.acme.Vehicle       a type
  Vehicle.fuel, Vehicle.fuel(int) a field or method, or one overload
  Vehicle.fuel(int).litres        a parameter, local variable or type parameter
  com.acme                        a package
  src/Car.java:12:9               whatever the name at that place declares or refers to
  src/Car.java:12:9-14:20         a selection; src/Car.java:12-14 selects whole lines

Exit status:
  0 previewed or applied, 1 refused, 2 bad request or input, 3 a bug in this tool, 4 see --exit-code";

/// Java refactorings from a shell: no JVM, no build, and a diff that keeps every comment.
#[derive(Debug, Parser)]
#[command(name = "jrefactor", version, after_help = GUIDE, max_term_width = 120)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    #[command(flatten)]
    Refactoring(jrefactor_catalog::Command),
    /// Run a recipe of refactorings on one project or many
    Batch(batch::Arguments),
    /// Take back the last --write, and then the one before
    #[command(after_help = "Example:\n  jrefactor undo --stat")]
    Undo,
    /// Show what was found: modules, source roots, classpath, JDK, and what is missing
    #[command(after_help = "Example:\n  jrefactor project -C services/billing")]
    Project {
        /// First run the project's Maven or Gradle, and keep what it compiles for later commands
        #[arg(long)]
        from_build: bool,
    },
    /// List every use of a declaration
    References(references::Arguments),
    /// List the code that matches a pattern
    Find(find::Arguments),
    /// List the declarations of a type, file or package
    Outline(outline::Arguments),
    /// Serve an editor, by the Language Server Protocol on stdin and stdout
    Lsp,
    /// Serve a coding agent, by the Model Context Protocol on stdin and stdout
    Mcp,
    /// List what each name in the code refers to
    Bindings(bindings::Arguments),
    /// Parse files, and check that the lens laws hold for them
    Check(check::Arguments),
    /// Print a file after a round trip through its syntax tree
    Reprint(reprint::Arguments),
    /// Print a file's syntax tree, with the paths that edit scripts use
    Ast(ast::Arguments),
    /// Run an edit script, such as one that --explain printed
    Edit(edit::Arguments),
    /// Use the lens language on any data
    Lens(lens::Arguments),
    /// Print completions for a shell
    Completions(completions::Arguments),
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Review and writing")]
pub struct Options {
    /// Apply the change; without this, nothing on disk changes
    #[arg(short, long, global = true)]
    pub write: bool,
    /// How the result is printed
    #[arg(long, global = true, value_enum, default_value_t)]
    pub format: Format,
    /// List the files and line counts in place of the diff
    #[arg(long, global = true)]
    pub stat: bool,
    /// With --format json: leave each file's diff out
    #[arg(long, global = true)]
    pub no_diff: bool,
    /// Exit with 4 when a preview is not empty
    #[arg(long, global = true)]
    pub exit_code: bool,
    /// With --write: run CMD in the project afterwards, and take the change back if it fails
    #[arg(long, global = true, value_name = "CMD")]
    pub verify: Option<String>,
    /// With --write: append the refactoring to a recipe, with its targets by full name
    #[arg(long, global = true, value_name = "FILE")]
    pub record: Option<std::path::PathBuf>,
    /// Hand each changed Java file to CMD on stdin, and take what it prints
    #[arg(long, global = true, value_name = "CMD")]
    pub formatter: Option<String>,
    #[command(flatten)]
    pub step: jrefactor_engine::recipe::StepOptions,
    /// Also print the edit script, on stderr
    #[arg(long, global = true)]
    pub explain: bool,
    #[command(flatten)]
    pub project: ProjectOptions,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    #[default]
    Diff,
    Json,
}
