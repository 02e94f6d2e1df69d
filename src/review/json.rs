//! `--format json`.

use jrefactor_engine::queries::Occurrence;
use jrefactor_problems::{Label, Place, Problem, Severity, with_slashes};
use serde_json::{Map, Value, json};

use super::{FileDiff, Report};

const VERSION: u32 = 1;

/// `dir` is given in a batch.
pub fn report_as_json(report: &Report, dir: Option<&str>, with_diffs: bool) -> Value {
    let mut object = json!({"version": VERSION});
    if let Some(dir) = dir {
        object["dir"] = dir.into();
    }
    object["status"] = report.verdict().into();
    if let Some(patch) = &report.patch {
        object["patch"] = with_slashes(patch).into();
    }
    object["files"] = report.files.iter().map(|it| file(it, with_diffs)).collect();
    let (notes, problems): (Vec<_>, Vec<_>) = report.problems.iter().partition(|it| it.severity == Severity::Note);
    object["problems"] = problems.into_iter().map(problem_as_json).collect();
    object["notes"] = notes.into_iter().map(problem_as_json).collect();
    object
}

/// The answer to a query: its own keys, between the version and the problems.
pub fn answer_as_json<const N: usize>(parts: [(&str, Value); N], problems: &[Problem]) -> Value {
    let mut object = json!({"version": VERSION});
    for (key, value) in parts {
        object[key] = value;
    }
    object["problems"] = problems.iter().map(problem_as_json).collect();
    object
}

/// A use or a match: its place, its source line, and its member or null.
pub fn occurrence_as_json(occurrence: &Occurrence) -> Value {
    let mut object: Value = place(&occurrence.place).collect();
    object["source"] = occurrence.source.as_str().into();
    object["member"] = occurrence.member.as_deref().into();
    object
}

fn file(file: &FileDiff, with_diff: bool) -> Value {
    let mut object = json!({"path": file.path, "change": file.change});
    if let Some(from) = &file.from {
        object["from"] = from.as_str().into();
    }
    object["added"] = file.added.into();
    object["removed"] = file.removed.into();
    if with_diff {
        object["diff"] = file.readable().into();
    }
    object
}

/// A problem, with its first place in line and all its places under `places`. It holds no other object.
pub fn problem_as_json(problem: &Problem) -> Value {
    let severity = match problem.severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        _ => "error",
    };
    let mut object = Map::new();
    object.insert("severity".into(), severity.into());
    object.insert("code".into(), problem.code.name().into());
    object.insert("message".into(), problem.message.as_str().into());
    object.insert("allowable".into(), (problem.severity == Severity::Risk).into());
    object.extend(problem.hint.as_deref().map(|hint| ("hint".into(), hint.into())));
    if let Some(first) = problem.labels.first() {
        object.extend(place(&first.place));
        object.insert("places".into(), problem.labels.iter().map(label).collect());
    }
    object.into()
}

fn label(label: &Label) -> Value {
    let Place { path, line, column, .. } = &label.place;
    let separator = if label.message.is_empty() { "" } else { ": " };
    format!("{path}:{line}:{column}{separator}{}", label.message).into()
}

fn place(place: &Place) -> impl Iterator<Item = (String, Value)> {
    let numbers = [
        ("line", place.line),
        ("column", place.column),
        ("end_line", place.end_line),
        ("end_column", place.end_column),
    ];
    let path = ("path".into(), place.path.as_str().into());
    std::iter::once(path).chain(numbers.map(|(name, number)| (name.into(), number.into())))
}
