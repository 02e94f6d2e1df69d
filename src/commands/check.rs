//! `jrefactor check`: the lens laws on real files.

use std::path::PathBuf;

use jrefactor_java::{Document, FileId};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Sources;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::parallel::map_on_all_cores;
use crate::problem::{Failure, Problem, Status};
use crate::project::Project;
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor check src")]
pub struct Arguments {
    /// Files and folders [default: the whole project]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = Project::of_paths(&options.project, &arguments.paths)?;
    let files = project.files();
    let problems: Vec<Problem> =
        map_on_all_cores(&files, 2, |&file| check(&project, file).err()).into_iter().flatten().collect();
    if options.format == Format::Json {
        let listed: Vec<_> = problems.iter().map(review::problem_as_json).collect();
        review::print(format!(
            "{}\n",
            json!({"version": 1, "checked": files.len(), "failed": problems.len(), "problems": listed})
        ))?;
    } else {
        review::show_problems(&problems);
        review::print(format!("{} files, {} failed\n", files.len(), problems.len()))?;
    }
    Ok(if problems.is_empty() { Status::Success } else { Status::Refused })
}

/// The project keeps nothing of the file, so that memory does not grow with the number of files.
fn check(project: &Project, file: FileId) -> Result<(), Problem> {
    let document = Document::parse_shared(file, &project.read_once(file)?.into())
        .map_err(|error| project.syntax_error(file, &error))?;
    document
        .check_laws()
        .map_err(|error| Problem::error(ProblemCode::LensLaw, error.message).at(project.place(file, 0..0)))
}
