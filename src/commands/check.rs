//! `jrefactor check`: the lens laws on real files.

use std::path::PathBuf;

use jrefactor_engine::queries;
use jrefactor_problems::{Failure, Status};
use jrefactor_project::Snapshot;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor check src")]
pub struct Arguments {
    /// Files and folders [default: the whole project]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = Snapshot::of_paths(&options.project, &arguments.paths)?;
    let (files, problems) = (project.java_files(), queries::check_laws(&project));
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
