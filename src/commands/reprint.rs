//! `jrefactor reprint`: a file after `get` and `put`.

use std::path::PathBuf;

use jrefactor_problems::{Failure, Problem, ProblemCode, Status};
use jrefactor_project::Snapshot;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor reprint src/Car.java --no-links")]
pub struct Arguments {
    /// A Java file
    pub file: PathBuf,
    /// Build the source from the syntax tree alone
    #[arg(long)]
    pub no_links: bool,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (project, file) = Snapshot::of_file(&options.project, &arguments.file)?;
    let document = project.whole_document(file).map_err(Failure::bad_input)?;
    let text = if arguments.no_links { document.reprint_without_links() } else { document.reprint() };
    let text = text.map_err(|error| {
        Failure::internal(Problem::error(ProblemCode::LensLaw, error.message).at(project.place(file, 0..0)))
    })?;
    match options.format {
        Format::Json => review::print(format!("{}\n", json!({"version": 1, "text": text})))?,
        Format::Diff => review::print(project.encode(file, &text))?,
    }
    Ok(Status::Success)
}
