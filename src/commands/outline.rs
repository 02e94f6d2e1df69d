//! `jrefactor outline`: declarations, each with the target that names it.

use jrefactor_engine::queries::{self, OutlineItem};
use jrefactor_problems::{Failure, Problem, Status};
use jrefactor_project::Snapshot;
use serde_json::{Value, json};

use crate::cli::{Format, Options};
use crate::review::{self, printable};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  jrefactor outline Vehicle\n  jrefactor outline com.acme --format json")]
pub struct Arguments {
    /// A type, a Java file or a package
    pub target: String,
}

pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let project = Snapshot::open(&options.project)?;
    let items = queries::outline(&project, &arguments.target)?;
    if options.format == Format::Json {
        review::print_json(&as_json(&project, &items))?;
    } else {
        review::print(items.iter().map(as_line).collect::<String>())?;
        review::show_problems(&problems(&project));
    }
    Ok(if project.unusable_files().is_empty() { Status::Success } else { Status::BadInput })
}

fn as_line(OutlineItem { kind, target, path, line, end_line, .. }: &OutlineItem) -> String {
    format!("{}:{line}-{end_line}: {kind} {}\n", printable(path), printable(target))
}

pub fn as_json(project: &Snapshot, items: &[OutlineItem]) -> Value {
    let item = |OutlineItem { kind, name, target, path, line, end_line }: &OutlineItem| -> Value {
        json!({"kind": kind, "name": name, "target": target, "path": path, "line": line, "end_line": end_line})
    };
    review::answer_as_json([("declarations", items.iter().map(item).collect())], &problems(project))
}

fn problems(project: &Snapshot) -> Vec<Problem> {
    [project.unusable_files(), project.listing_problems()].concat()
}
