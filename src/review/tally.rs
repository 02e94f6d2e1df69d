//! The closing table of a batch.

use std::collections::BTreeMap;
use std::fmt::Write;

use jrefactor_engine::recipe::Step;
use jrefactor_problems::{Place, Problem, Status, counted};

use super::{Report, printable, say};
use crate::cli::Options;

/// So many projects are named for each outcome. All of them were reported above the table.
const NAMES_SHOWN: usize = 10;

/// How the projects of a batch ended.
#[derive(Default)]
pub struct Tally<'a> {
    steps: &'a [Step],
    rows: BTreeMap<&'static str, Row>,
    /// A line for each project that a line of the recipe has stopped.
    stops: String,
    highest: Option<Status>,
}

#[derive(Default)]
struct Row {
    projects: usize,
    files: usize,
    names: Vec<String>,
}

impl<'a> Tally<'a> {
    pub fn new(steps: &'a [Step]) -> Self {
        Tally { steps, ..Tally::default() }
    }

    pub fn count(&mut self, dir: &str, report: &Report, options: &Options) {
        self.highest = self.highest.max(Some(report.status(options)));
        let outcome = if report.failure > Some(Status::Refused) { "failed" } else { report.verdict() };
        let row = self.rows.entry(outcome).or_default();
        row.projects += 1;
        row.files += report.files.len();
        let error = report.problems.iter().find(|problem| problem.is_error());
        if let Some(error) = error.filter(|_| row.names.len() < NAMES_SHOWN) {
            row.names.push(format!("{} ({})", printable(dir), error.code));
        }
        if let Some(Place { path, line, excerpt, .. }) = error.and_then(|error| self.line_blamed_by(error)) {
            let stop = format!("{dir} stopped at {path}:{line}: {}", excerpt.text.trim());
            let _ = writeln!(self.stops, "{}", printable(&stop));
        }
    }

    fn line_blamed_by(&self, error: &Problem) -> Option<&'a Place> {
        let last = &error.labels.last()?.place;
        self.steps.iter().filter_map(|step| step.place.as_ref()).find(|&place| place == last)
    }

    /// The highest exit status.
    pub fn status(&self) -> Status {
        self.highest.unwrap_or(Status::Success)
    }

    /// Prints the table on stderr.
    pub fn show(&self) {
        let mut text = format!("\n{}", self.stops);
        for outcome in ["applied", "previewed", "unchanged", "refused", "failed"] {
            let Some(row) = self.rows.get(outcome) else { continue };
            let details = match row.names.len() {
                0 => counted(row.files, "file"),
                named if named < row.projects => format!("{}, and {} more", row.names.join(", "), row.projects - named),
                _ => row.names.join(", "),
            };
            let _ = writeln!(text, "{outcome:<9} {:>5}  {details}", row.projects);
        }
        say(&text);
    }
}
