//! What the user sees: diffs on stdout, problems on stderr, or both as JSON.

mod diff;
mod highlight;
mod hunks;
mod json;
mod messages;
mod patches;
pub mod progress;
mod stat;
mod tally;

use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice};
use jrefactor_problems::{Failure, Problem, Status, with_slashes};
use jrefactor_project::{Revision, Snapshot, work_tree};

use crate::cli::{Format, Options};

pub use self::diff::FileDiff;
pub use self::json::{answer_as_json, occurrence_as_json, problem_as_json, report_as_json};
pub use self::messages::printable;
pub use self::patches::Patches;
pub use self::tally::Tally;

/// All that there is to say about one project.
#[derive(Debug, Default)]
pub struct Report {
    /// `None` if all went well.
    pub failure: Option<Status>,
    pub is_applied: bool,
    /// Whether there was nothing to do, as `--skip-missing` allows.
    pub is_unchanged: bool,
    pub files: Vec<FileDiff>,
    pub problems: Vec<Problem>,
    /// The edit scripts, under `--explain`.
    pub script: String,
    /// Where the diff is saved, under `batch --patches`.
    pub patch: Option<PathBuf>,
}

impl Report {
    /// Records the diffs of a project's files.
    pub fn describe(&mut self, project: &Snapshot, revisions: &[Revision]) {
        let root = project.root();
        let prefix = work_tree(root).and_then(|top| root.strip_prefix(top).ok()).unwrap_or("".as_ref());
        self.files = jrefactor_workers::map(revisions, 8, |revision| FileDiff {
            transcoded: diff::transcoded(revision, project).map(|it| FileDiff::new(&it, root, prefix).text),
            ..FileDiff::new(revision, root, prefix)
        });
    }

    /// Records that nothing is done, and why.
    pub fn fail(&mut self, failure: Failure) {
        self.failure = Some(failure.status);
        self.files.clear();
        self.script.clear();
        self.problems.extend(failure.problems);
    }

    /// The exit status.
    pub fn status(&self, options: &Options) -> Status {
        let would_change = options.exit_code && !self.is_applied && !self.files.is_empty();
        self.failure.unwrap_or(if would_change { Status::WouldChange } else { Status::Success })
    }

    /// The outcome in a word, as JSON has it.
    fn verdict(&self) -> &'static str {
        match self.failure {
            Some(Status::Refused) => "refused",
            Some(Status::InternalError) => "internal-error",
            Some(_) => "error",
            None if self.is_unchanged => "unchanged",
            None if self.is_applied => "applied",
            None => "previewed",
        }
    }

    /// Prints the report, and gives the exit status.
    pub fn show(&self, options: &Options) -> Result<Status, Failure> {
        self.print(None, options)?;
        Ok(self.status(options))
    }

    /// Prints the report on one of `count` projects.
    pub fn show_as_one_of(&self, count: usize, dir: &str, options: &Options) -> Result<(), Failure> {
        if count > 1 && options.format == Format::Diff {
            say(&messages::heading(dir, self.verdict()));
        }
        self.print(Some(dir), options)
    }

    /// After a script they are comments, so that stderr as a whole is a script.
    fn show_problems(&self) {
        let mark = if self.script.is_empty() { "" } else { "# " };
        for problem in &self.problems {
            say(&messages::render(problem).lines().map(|line| format!("{mark}{line}\n")).collect::<String>());
        }
    }

    fn print(&self, dir: Option<&str>, options: &Options) -> Result<(), Failure> {
        let _ = progress::aside(|| std::io::stderr().write_all(self.script.as_bytes()));
        let printed = match options.format {
            Format::Json => print_json(&report_as_json(self, dir, !options.no_diff)),
            Format::Diff => {
                let printed = print_files(&self.files, options.stat);
                self.show_problems();
                printed
            }
        };
        match printed {
            // A failure would tell a script that nothing was written.
            Err(failure) if self.is_applied => show_problems(&failure.problems),
            printed => return printed,
        }
        Ok(())
    }
}

fn print_files(files: &[FileDiff], as_stat: bool) -> Result<(), Failure> {
    let is_coloured = AutoStream::choice(&std::io::stdout()) != ColorChoice::Never;
    if as_stat {
        return print_styled(&stat::table(files));
    }
    // Without colours too, a file's bytes must not steer a terminal.
    if is_coloured || std::io::stdout().is_terminal() {
        return files.iter().try_for_each(|file| print_styled(&highlight::coloured(&file.readable())));
    }
    files.iter().try_for_each(|file| print(&file.text))
}

/// Writes to stdout. A reader that has gone away, as `head` does, is no failure.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    write_out(std::io::stdout().lock(), bytes.as_ref())
}

/// Writes a value to stdout, on one line.
pub fn print_json(value: &serde_json::Value) -> Result<(), Failure> {
    print(format!("{value}\n"))
}

/// Writes text to stdout, without its colours where they are not wanted.
fn print_styled(text: &str) -> Result<(), Failure> {
    write_out(anstream::stdout().lock(), text.as_bytes())
}

fn write_out(mut stdout: impl Write, bytes: &[u8]) -> Result<(), Failure> {
    match progress::aside(|| stdout.write_all(bytes).and_then(|()| stdout.flush())) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(Failure::io("write to", "stdout".as_ref(), cause)),
        _ => Ok(()),
    }
}

/// Writes text to stderr, without its colours where they are not wanted.
fn say(text: &str) {
    let _ = progress::aside(|| anstream::stderr().write_all(text.as_bytes()));
}

/// Draws problems on stderr.
pub fn show_problems(problems: &[Problem]) {
    for problem in problems {
        say(&messages::render(problem));
    }
}

/// Prints why a command did nothing, and gives the exit status.
pub fn show_failure(failure: Failure, format: Format) -> Status {
    let (status, mut report) = (failure.status, Report::default());
    report.fail(failure);
    if format == Format::Diff || print_json(&report_as_json(&report, None, false)).is_err() {
        show_problems(&report.problems);
    }
    status
}

/// Says on stderr that the tool waits for a lock.
pub fn say_waiting(folder: &Path) {
    say(&format!("waiting for another run in {}\n", printable(&with_slashes(folder))));
}
