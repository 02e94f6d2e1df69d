//! `jrefactor find`: the code that matches a pattern.

use jrefactor_engine::queries::{self, Found, Matches, Occurrence};
use jrefactor_problems::{Failure, Place, Problem, Status};
use jrefactor_project::Snapshot;
use serde_json::Value;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor find '$c.size() == 0' --where '$c: java.util.Collection'")]
pub struct Arguments {
    /// An expression, statements or an annotation, in which $name is one node and $$$name a run of them
    #[arg(allow_hyphen_values = true)]
    pub pattern: String,
    /// Bound the type of a hole, as in '$c: java.util.Collection'; may be repeated
    #[arg(long = "where", value_name = "HOLE: TYPE")]
    pub bounds: Vec<String>,
    /// A file or folder to search; may be repeated [default: the whole project]
    #[arg(long = "in", value_name = "PATH")]
    pub paths: Vec<String>,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = Snapshot::open(&options.project)?;
    let matches = queries::find(&project, &arguments.pattern, &arguments.bounds, &arguments.paths)?;
    if options.format == Format::Json {
        review::print_json(&as_json(&project, &matches))?;
    } else {
        review::print(matches.found.iter().map(as_line).collect::<String>())?;
        review::show_problems(&problems(&project, &matches));
    }
    let status = if project.unusable_files().is_empty() { Status::Success } else { Status::BadInput };
    // The process is about to end, which frees the syntax trees faster than dropping them does.
    std::mem::forget(project);
    Ok(status)
}

pub fn as_json(project: &Snapshot, matches: &Matches) -> Value {
    let object = |(occurrence, found): (&Occurrence, &Found)| {
        let mut object = review::occurrence_as_json(occurrence);
        object["text"] = found.text.as_str().into();
        object
    };
    let objects = matches.occurrences(project).iter().zip(&matches.found).map(object).collect();
    review::answer_as_json([("matches", objects)], &problems(project, matches))
}

fn as_line(found: &Found) -> String {
    let Place { path, line, column, .. } = &found.place;
    format!("{}\n", review::printable(&format!("{path}:{line}:{column}: {}", found.text)))
}

fn problems(project: &Snapshot, matches: &Matches) -> Vec<Problem> {
    [project.unusable_files(), matches.doubts.clone(), project.listing_problems()].concat()
}
