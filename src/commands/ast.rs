//! `jrefactor ast`: a file's abstract syntax.

use std::fmt::Write;
use std::path::PathBuf;

use jrefactor_engine::script;
use jrefactor_java::{Kind, Node};
use jrefactor_problems::{Failure, Lines, Status};
use jrefactor_project::Snapshot;
use serde_json::json;

use crate::cli::{Format, Options};
use crate::review;

#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  jrefactor ast src/Car.java")]
pub struct Arguments {
    /// A Java file
    pub file: PathBuf,
    /// Also print the links to the concrete syntax
    #[arg(long)]
    pub links: bool,
}

/// Prints the head of an edit script for the file, and then a line for each node.
pub fn run(options: &Options, arguments: &Arguments) -> Result<Status, Failure> {
    let (project, file) = Snapshot::of_file(&options.project, &arguments.file)?;
    let document = project.whole_document(file).map_err(Failure::bad_input)?;
    let lines = Lines::new(document.text());
    let mut text = script::head(&project, &[file]);
    let mut path: Vec<Node<'_>> = Vec::new();
    for node in document.ast().root().descendants() {
        while path.pop_if(|last| Some(*last) != node.container()).is_some() {}
        path.push(node);
        let steps: Vec<String> = path[1..].iter().map(|step| step.index().to_string()).collect();
        let _ = write!(text, "{}:[{}] {}", file.0, steps.join(","), label(node));
        for span in document.spans(node.id()).filter(|_| arguments.links) {
            let ((line, column), (end_line, end_column)) = (lines.position(span.start), lines.position(span.end));
            let _ = write!(text, " ~ {line}:{column}-{end_line}:{end_column}");
        }
        text.push('\n');
    }
    match options.format {
        Format::Json => review::print(format!("{}\n", json!({"version": 1, "text": text})))?,
        Format::Diff => review::print(text)?,
    }
    Ok(Status::Success)
}

/// The field that a node is, if it is not an item, and then its constructor or value.
fn label(node: Node<'_>) -> String {
    let field =
        node.role().filter(|_| node.container() == node.parent()).map(|field| format!("{field:?}: ").to_lowercase());
    let value = match node.kind() {
        Kind::List if !node.is_empty() => format!("list of {}", node.len()),
        Kind::List | Kind::Text | Kind::Symbol => node.ast().show(node.id()),
        kind => format!("{kind:?}"),
    };
    field.unwrap_or_default() + &value
}
