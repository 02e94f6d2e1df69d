//! `--formatter`: the project's own formatter has the last word on the Java files that change.

use std::io::{self, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use jrefactor_java::{Document, FileId, alteration};
use jrefactor_problems::{Failure, Problem, ProblemCode};
use jrefactor_project::{Change, Snapshot};
use jrefactor_semantics::Sources;

use crate::shell;

const PATIENCE: Duration = Duration::from_secs(60);

/// No layout makes a file so many times as long, so a command that prints more is not going to stop.
const MOST_GROWTH: u64 = 100;

/// The project with each changed Java file formatted.
pub fn apply(snapshot: &Snapshot, command: &str) -> Result<Snapshot, Failure> {
    let (files, mut changes) = (snapshot.changed_java_files(), Vec::new());
    // In small rounds, so that a formatter that hangs is not waited for once for every file.
    for round in files.chunks(thread::available_parallelism().map_or(1, usize::from)) {
        for change in jrefactor_workers::map(round, 1, |&file| format(snapshot, file, command)) {
            changes.push(change.map_err(|problem| Failure::refused(vec![problem]))?);
        }
    }
    snapshot.apply(changes)
}

fn format(snapshot: &Snapshot, file: FileId, command: &str) -> Result<Change, Problem> {
    let failure = |what: String, span| {
        let problem = Problem::error(ProblemCode::FormatterFailed, format!("the formatter `{command}` {what}"));
        problem.at(snapshot.place(file, span)).hint("it must read a Java file on stdin, and print it on stdout")
    };
    let before = snapshot.document(file)?;
    // Formatters stumble over a byte order mark.
    let (mark, code) = before.text().split_at(before.text().len() - before.text().trim_start_matches('\u{feff}').len());
    let mut shell = shell::command(command);
    shell.current_dir(snapshot.root()).env("JREFACTOR_FILE", snapshot.path(file));
    let printed = run(shell, code, PATIENCE).map_err(|cause| failure(format!("failed: {cause}"), 0..0))?;
    let text = format!("{mark}{printed}");
    let after = Document::parse(file, &text).map_err(|error| failure(format!("printed no Java: {error}"), 0..0))?;
    let package = snapshot.package_of(file).unwrap_or_default();
    if let Some(found) = alteration(before, &after, &|name| !snapshot.files_declaring(package, name).is_empty()) {
        return Err(failure(format!("would {}", found.what), found.span));
    }
    let path = Some(snapshot.path(file).to_path_buf());
    Ok(Change { old_path: path.clone(), new_path: path, text, document: None })
}

fn run(mut shell: Command, code: &str, patience: Duration) -> io::Result<String> {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut shell, 0);
    let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let deadline = Instant::now() + patience;
    let printed = exchange(&mut child, code.to_owned(), patience)
        .and_then(|text| await_success(&mut child, deadline).map(|()| text));
    if printed.is_err() {
        stop(&mut child);
    }
    printed
}

/// Each pipe has a thread, since a formatter may print before it has read all, or do neither.
fn exchange(child: &mut Child, code: String, patience: Duration) -> io::Result<String> {
    let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    let (sender, receiver) = mpsc::channel();
    let mut output = output.take(code.len() as u64 * MOST_GROWTH + 4096);
    thread::spawn(move || input.write_all(code.as_bytes()));
    thread::spawn(move || {
        let mut text = String::new();
        let read = output.read_to_string(&mut text);
        let is_endless = output.limit() == 0;
        sender.send(if is_endless { Err(io::Error::other("it prints without end")) } else { read.map(|_| text) })
    });
    receiver.recv_timeout(patience).map_err(|_| no_answer())?
}

fn await_success(child: &mut Child, deadline: Instant) -> io::Result<()> {
    while Instant::now() < deadline {
        match child.try_wait()? {
            Some(status) if status.success() => return Ok(()),
            Some(status) => return Err(io::Error::other(status.to_string())),
            None => thread::sleep(Duration::from_millis(1)),
        }
    }
    Err(no_answer())
}

fn no_answer() -> io::Error {
    io::Error::other("no answer within a minute")
}

/// Ends the shell with all that it started, unless it has ended by itself.
fn stop(child: &mut Child) {
    if matches!(child.try_wait(), Ok(None)) {
        // SAFETY: The call touches no memory, and the group is still that of the child.
        #[cfg(unix)]
        unsafe {
            libc::killpg(child.id() as libc::pid_t, libc::SIGKILL)
        };
        let _ = child.kill().and_then(|()| child.wait());
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn one_that_never_ends_is_given_up() {
        // The first does not answer, and the second answers but stays.
        for command in ["sleep 600", "cat; exec >&-; sleep 600"] {
            let outcome = run(shell::command(command), "class A {}", Duration::from_millis(50));
            assert_eq!(outcome.unwrap_err().to_string(), no_answer().to_string(), "{command}");
        }
        assert_eq!(run(shell::command("cat"), "class A {}", PATIENCE).unwrap(), "class A {}");
    }
}
