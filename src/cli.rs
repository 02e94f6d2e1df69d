//! The command line: its commands, and the options that all of them take.

use jrefactor_problems::ProblemCode;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::commands::{ast, batch, bindings, check, completions, edit, lens, references, reprint};
use crate::problem::{Failure, Problem};
use crate::project::encoding::Encoding;
use crate::request::Refactoring;

/// The newest version of Java that is understood.
pub const NEWEST_RELEASE: u32 = 25;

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
    Refactoring(Refactoring),
    /// Run a recipe of refactorings on one project or many
    Batch(batch::Arguments),
    /// Take back the last --write, and then the one before
    #[command(after_help = "Example:\n  jrefactor undo --stat")]
    Undo,
    /// Show what was found: modules, source roots, classpath, JDK, and what is missing
    #[command(after_help = "Example:\n  jrefactor project -C services/billing")]
    Project,
    /// List every use of a declaration
    References(references::Arguments),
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
    /// Exit with 4 when a preview is not empty
    #[arg(long, global = true)]
    pub exit_code: bool,
    /// With --write: run CMD in the project afterwards, and take the change back if it fails
    #[arg(long, global = true, value_name = "CMD")]
    pub verify: Option<String>,
    /// Go on despite problems with these codes, which become warnings
    #[arg(long, global = true, value_name = "CODE,...", value_delimiter = ',')]
    pub allow: Vec<String>,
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

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "The project")]
pub struct ProjectOptions {
    /// The project's folder, to which paths in targets and messages are relative [default: .]
    #[arg(short = 'C', global = true, value_name = "DIR")]
    pub dir: Option<PathBuf>,
    /// Jars and class folders; `lib/*` and @FILE too [default: CLASSPATH, and what the build files say]
    #[arg(long, global = true, value_name = "PATH")]
    pub classpath: Option<OsString>,
    /// The JDK whose class library is read [default: JAVA_HOME, then the javac or java on PATH]
    #[arg(long, global = true, value_name = "DIR")]
    pub jdk: Option<PathBuf>,
    /// The Java version of the sources, from 8 to 25 [default: what the build files say]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u32).range(8..=NEWEST_RELEASE as i64))]
    pub release: Option<u32>,
    /// Look for sources in this folder alone; may be repeated
    #[arg(long = "source-root", global = true, value_name = "DIR")]
    pub source_roots: Vec<PathBuf>,
    /// Leave out what matches, written as in .gitignore; may be repeated
    #[arg(long = "exclude", global = true, value_name = "GLOB")]
    pub excludes: Vec<String>,
    /// For sources that are not UTF-8 [default: what the build files say]
    #[arg(long, global = true, value_name = "NAME", value_parser = Encoding::named)]
    pub encoding: Option<Encoding>,
}

impl ProjectOptions {
    /// The project's folder: absolute, and through no link.
    pub fn root(&self) -> Result<PathBuf, Failure> {
        let dir = self.dir.as_deref().unwrap_or(".".as_ref());
        let root = dunce::canonicalize(dir).map_err(|cause| Failure::io("open the project", dir, cause))?;
        if root.is_dir() { Ok(root) } else { Err(Failure::io("open the project", dir, "it is not a folder")) }
    }
}

impl From<clap::Error> for Failure {
    fn from(error: clap::Error) -> Failure {
        let text = error.render().to_string();
        let mut paragraphs =
            text.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
        let problem =
            Problem::error(ProblemCode::Usage, paragraphs.next().unwrap_or_default().trim_start_matches("error: "));
        let hint = paragraphs.find_map(|paragraph| paragraph.strip_prefix("tip: ").map(String::from));
        Failure::bad_input(Problem { hint, ..problem })
    }
}
