//! `jrefactor references`: the uses of a declaration.

use jrefactor_engine::queries::{self, References};
use jrefactor_problems::{Failure, Status};
use jrefactor_project::Snapshot;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor references 'Vehicle.fuel(int)'")]
pub struct Arguments {
    /// A name, or a place such as src/Car.java:12:9
    pub target: String,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = Snapshot::open(&options.project)?;
    let References { places, doubts } = queries::references(&project, &arguments.target)?;
    let lines = places.iter().map(|place| format!("{}:{}:{}", place.path, place.line, place.column));
    let unusable = project.unusable_files();
    let status = if unusable.is_empty() { Status::Success } else { Status::BadInput };
    let problems = [unusable, doubts, Vec::from_iter(project.recording_problem())].concat();
    if options.format == Format::Json {
        let problems: Vec<_> = problems.iter().map(review::problem_as_json).collect();
        review::print(format!(
            "{}\n",
            json!({"version": 1, "references": lines.collect::<Vec<String>>(), "problems": problems})
        ))?;
    } else {
        review::print(lines.map(|line| format!("{}\n", review::printable(&line))).collect::<String>())?;
        review::show_problems(&problems);
    }
    Ok(status)
}
