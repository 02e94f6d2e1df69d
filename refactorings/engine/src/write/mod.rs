//! All files or none.
//!
//! A write first puts the old bytes into a journal entry, which is *pending* until every file is in place and verified.
//! Whoever finds a pending entry that no process is working on takes it back. `undo` makes the last entry pending again
//! and does the same, so there is one way back, and it can be interrupted and repeated.

mod journal;
mod restore;
mod state;
mod steps;
#[cfg(test)]
mod tests;

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity, with_slashes};
use jrefactor_project::Revision;

use self::journal::{Entry, Journal};

/// Tells the command of `--verify` which project is locked on its behalf.
const VERIFYING: &str = "JREFACTOR_VERIFYING";

/// Is told the folder in which another run is at work, before this one waits for it.
pub type OnWait = fn(&Path);

/// The right to write to one project.
pub struct Writer {
    root: PathBuf,
    journal: Journal,
    _locks: Vec<File>,
}

/// Takes back interrupted writes in the project, in a folder in it or in one around it. Gives warnings that say so.
pub fn settle(root: &Path, on_wait: OnWait) -> Result<Vec<Problem>, Failure> {
    let Some(state) = state::folder().ok().filter(|_| !is_being_verified(root)) else { return Ok(Vec::new()) };
    let others = Journal::unfinished(&state).filter(|other| other != root && overlap(root, other) && other.is_dir());
    let mut problems = Vec::new();
    for project in others.chain([root.into()]).filter(|project| Journal::of(&state, project).has_pending()) {
        problems.extend(Writer::lock_in(&state, &project, on_wait)?.recover()?);
    }
    Ok(problems)
}

fn overlap(one: &Path, other: &Path) -> bool {
    one.starts_with(other) || other.starts_with(one)
}

fn is_being_verified(root: &Path) -> bool {
    std::env::var_os(VERIFYING).is_some_and(|locked| overlap(root, locked.as_ref()))
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.journal.withdraw_notice();
    }
}

impl Writer {
    /// Waits until no other run writes to the project, to a folder in it or to one around it.
    fn lock(root: &Path, on_wait: OnWait) -> Result<Writer, Failure> {
        if is_being_verified(root) {
            return Err(Failure::usage("the command of --verify cannot write to the project that it verifies"));
        }
        Writer::lock_in(&state::folder()?, root, on_wait)
    }

    /// Takes the lock and takes back what was interrupted, with warnings that say so. Reading the project comes after
    /// this, so that of two runs the second builds on the first.
    pub fn begin(root: &Path, on_wait: OnWait) -> Result<(Writer, Vec<Problem>), Failure> {
        let (settled, writer) = (settle(root, on_wait)?, Writer::lock(root, on_wait)?);
        let recovered = writer.recover()?;
        Ok((writer, [settled, recovered].concat()))
    }

    fn lock_in(state: &Path, root: &Path, on_wait: OnWait) -> Result<Writer, Failure> {
        let locks =
            state::lock(state, root, on_wait).map_err(|cause| Failure::io("keep the undo journal in", state, cause))?;
        Ok(Writer { root: root.into(), journal: Journal::of(state, root), _locks: locks })
    }

    /// Takes back an interrupted write, if there is one. Gives warnings that say so.
    fn recover(&self) -> Result<Vec<Problem>, Failure> {
        let Some(entry) = self.journal.pending()? else { return Ok(Vec::new()) };
        let mut problems = vec![Problem::new(
            Severity::Warning,
            ProblemCode::InterruptedWrite,
            "an earlier run was interrupted; its change is taken back",
        )];
        problems.extend(self.take_back(&entry)?);
        Ok(problems)
    }

    /// Writes the revisions, and keeps them if the shell command `verify` then succeeds.
    pub fn write(&self, revisions: &[Revision], verify: Option<&str>) -> Result<(), Failure> {
        if revisions.is_empty() {
            return Ok(());
        }
        let entry = Entry::plan(&self.root, revisions)?;
        self.journal.begin(&entry)?;
        let written = steps::plan(&entry, revisions)
            .iter()
            .try_for_each(|step| step.run(&self.root))
            .and_then(|()| verify.map_or(Ok(()), |command| self.verify(command)))
            .and_then(|()| self.journal.commit());
        written.map_err(|mut failure| {
            match self.take_back(&entry) {
                Ok(warnings) => failure.problems.extend(warnings),
                Err(worse) => failure = Failure { problems: [failure.problems, worse.problems].concat(), ..worse },
            }
            failure
        })
    }

    /// Takes back the last write, and gives what that did.
    pub fn undo(&self) -> Result<Vec<Revision>, Failure> {
        let Some((number, entry)) = self.journal.last()? else {
            let message = format!("there is no change to take back in {}", with_slashes(&self.root));
            return Err(Failure::bad_input(Problem::error(ProblemCode::NothingToUndo, message)));
        };
        let revisions = restore::check_unchanged(&self.root, &entry)?;
        self.journal.reopen(number)?;
        self.take_back(&entry).map(|_| revisions)
    }

    fn take_back(&self, entry: &Entry) -> Result<Vec<Problem>, Failure> {
        let warnings = restore::take_back(&self.root, entry, &self.journal).map_err(|mut failure| {
            let hint = "the project is half changed; once the cause is gone, any jrefactor command there restores it";
            failure.problems = failure.problems.into_iter().map(|problem| problem.hint(hint)).collect();
            failure
        })?;
        self.journal.abandon().map(|()| warnings)
    }

    fn verify(&self, command: &str) -> Result<(), Failure> {
        let mut shell = shell(command);
        // Stdout is for the diff or the JSON alone.
        let ended =
            shell.current_dir(&self.root).env(VERIFYING, &self.root).stdin(Stdio::null()).stdout(io::stderr()).status();
        let cause = match ended {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => status.to_string(),
            Err(cause) => cause.to_string(),
        };
        let message = format!("`{command}` failed ({cause}), so the change is taken back");
        Err(Failure::refused(vec![Problem::error(ProblemCode::VerifyFailed, message)]))
    }
}

#[cfg(not(windows))]
fn shell(command: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(command);
    shell
}

#[cfg(windows)]
fn shell(command: &str) -> Command {
    use std::os::windows::process::CommandExt;
    let mut shell = Command::new("cmd");
    shell.raw_arg(format!("/S /C \"{command}\""));
    shell
}

/// A file's permissions, in Unix's bits on every system.
pub fn mode_of(metadata: &Metadata) -> u32 {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::mode(metadata) & 0o7777;
    #[cfg(not(unix))]
    return if metadata.permissions().readonly() { 0o444 } else { 0o644 };
}
