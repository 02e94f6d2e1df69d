//! `jrefactor references`: the uses of a declaration.

use jrefactor_engine::queries::{self, References};
use jrefactor_problems::{Failure, Place, Problem, Status};
use jrefactor_project::Snapshot;
use serde_json::Value;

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
    let references = queries::references(&project, &arguments.target)?;
    if options.format == Format::Json {
        review::print_json(&as_json(&project, &references))?;
    } else {
        let lines = references.places.iter().map(|place| format!("{}\n", review::printable(&position(place))));
        review::print(lines.collect::<String>())?;
        review::show_problems(&problems(&project, &references));
    }
    Ok(if project.unusable_files().is_empty() { Status::Success } else { Status::BadInput })
}

pub fn as_json(project: &Snapshot, references: &References) -> Value {
    let positions = references.places.iter().map(position).collect();
    let uses = references.uses(project).iter().map(review::occurrence_as_json).collect();
    review::answer_as_json([("references", positions), ("uses", uses)], &problems(project, references))
}

fn position(place: &Place) -> String {
    format!("{}:{}:{}", place.path, place.line, place.column)
}

fn problems(project: &Snapshot, references: &References) -> Vec<Problem> {
    [project.unusable_files(), references.doubts.clone(), project.listing_problems()].concat()
}
