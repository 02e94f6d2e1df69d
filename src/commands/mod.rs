//! One module for each command. A command prints its result, and returns a failure for the caller to print.

pub mod ast;
pub mod batch;
pub mod bindings;
pub mod check;
pub mod completions;
pub mod edit;
pub mod find;
pub mod lens;
pub mod outline;
pub mod project;
pub mod refactoring;
pub mod references;
pub mod reprint;
pub mod undo;

use std::path::Path;

use jrefactor_engine::write;
use jrefactor_problems::{Failure, Status};
use jrefactor_project::{encoding, limits};

use crate::cli::{Cli, Command, Options};
use crate::review::{self, progress::during};

pub fn run(cli: &Cli) -> Result<Status, Failure> {
    let options = &cli.options;
    if options.verify.is_some() && !options.write {
        return Err(Failure::usage("--verify checks a change on disk, so it needs --write"));
    }
    if options.verify.is_some()
        && !matches!(cli.command, Command::Refactoring(_) | Command::Batch(_) | Command::Edit(_))
    {
        return Err(Failure::usage("--verify is for the refactorings, `batch` and `edit`"));
    }
    match &cli.command {
        Command::Refactoring(request) => refactoring::run(options, request),
        Command::Batch(arguments) => batch::run(options, arguments),
        Command::Edit(arguments) => edit::run(options, arguments),
        Command::Undo => undo::run(options),
        Command::Project { from_build } => {
            let options = settled(options)?;
            if *from_build {
                jrefactor_project::record_build(&options.project)?;
            }
            during(|| project::run(options))
        }
        Command::References(arguments) => during(|| references::run(settled(options)?, arguments)),
        Command::Find(arguments) => during(|| find::run(settled(options)?, arguments)),
        Command::Outline(arguments) => during(|| outline::run(settled(options)?, arguments)),
        Command::Lsp => crate::lsp::serve(options),
        Command::Mcp => crate::mcp::serve(options),
        Command::Bindings(arguments) => during(|| bindings::run(settled(options)?, arguments)),
        Command::Check(arguments) => during(|| check::run(settled(options)?, arguments)),
        Command::Reprint(arguments) => reprint::run(settled(options)?, arguments),
        Command::Ast(arguments) => ast::run(settled(options)?, arguments),
        Command::Lens(arguments) => lens::run(options, arguments),
        Command::Completions(arguments) => completions::run(arguments),
    }
}

/// Even a command that only reads must not see half of an interrupted write.
fn settled(options: &Options) -> Result<&Options, Failure> {
    review::show_problems(&write::settle(&options.project.root()?, review::say_waiting)?);
    Ok(options)
}

/// Reads a recipe or script from a file, or from stdin for `-`. A byte order mark is dropped.
pub fn read_text(path: &Path) -> Result<String, Failure> {
    read_text_within(path, limits::TEXT_FILE)
}

fn read_text_within(path: &Path, limit: limits::SizeLimit) -> Result<String, Failure> {
    let bytes = if path == Path::new("-") { limit.read(std::io::stdin(), 0) } else { limit.read_file(path) };
    let bytes = bytes.map_err(|cause| Failure::io("read", path, cause))?;
    encoding::strict_text(bytes).map_err(|cause| Failure::io("read", path, cause))
}
