//! `jrefactor bindings`: what each name refers to.

use std::fmt::Write;
use std::path::PathBuf;

use jrefactor_engine::queries;
use jrefactor_problems::{Failure, Status};
use jrefactor_project::Snapshot;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor bindings src/Car.java")]
pub struct Arguments {
    /// Files and folders [default: the whole project]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = &Snapshot::open(&options.project)?;
    let files = project.files_below(&arguments.paths)?;
    let show = |path: &str| review::printable(path).into_owned();
    match options.format {
        Format::Diff => queries::bindings(project, &files, show, review::print)?,
        Format::Json => {
            let mut text = String::new();
            let _ = queries::bindings(project, &files, show, |listing| text.write_str(&listing));
            let pairs = text.lines().filter_map(|line| line.split_once('\t'));
            let bindings: Vec<_> = pairs.map(|(name, target)| json!({"name": name, "declaration": target})).collect();
            let problems: Vec<_> = project.unusable_files().iter().map(review::problem_as_json).collect();
            review::print(format!("{}\n", json!({"version": 1, "bindings": bindings, "problems": problems})))?;
        }
    }
    if options.format == Format::Diff {
        review::show_problems(&project.unusable_files());
    }
    Ok(if files.iter().all(|&file| project.is_parsed(file)) { Status::Success } else { Status::BadInput })
}
