//! All files or none.
//!
//! A write first puts the old bytes into a journal entry, which is *pending* until every file is in place and verified.
//! Whoever finds a pending entry that no process is working on takes it back. `undo` is a write like any other, of the
//! old bytes, so it too changes all files or none.

mod entry;
mod journal;
mod locks;
mod ownership;
mod restore;
mod signals;
mod steps;
#[cfg(test)]
mod tests;
mod verify;

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity, with_slashes};
use jrefactor_project::{Revision, state};

use self::entry::Entry;
use self::journal::Journal;
use self::signals::Postponement;
use self::verify::VERIFYING;

/// Is told what became of a write that a signal cut short. The signal then takes its course, and may end the process.
pub type OnSignal = fn(&[Problem]);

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
            locks::lock(state, root, on_wait).map_err(|cause| Failure::io("keep the undo journal in", state, cause))?;
        Ok(Writer { root: root.into(), journal: Journal::of(state, root), _locks: locks })
    }

    /// Takes back an interrupted write, or finishes an interrupted undo, if there is one. Gives warnings that say so.
    fn recover(&self) -> Result<Vec<Problem>, Failure> {
        let Some(entry) = self.journal.pending()? else { return Ok(Vec::new()) };
        let interrupted = |text| Problem::new(Severity::Warning, ProblemCode::InterruptedWrite, text);
        let finished = "an earlier `undo` was interrupted; it is finished";
        if entry.undoes.is_some_and(|number| !self.journal.has(number)) {
            return self.journal.commit(&entry).map(|()| vec![interrupted(finished)]);
        }
        let warnings = self.take_back(&entry)?;
        if is_kept(&warnings) {
            return Ok(warnings);
        }
        let text = match entry.undoes.map(|_| self.undo()) {
            None => "an earlier run was interrupted; its change is taken back",
            Some(Ok(_)) => finished,
            Some(Err(_)) => "an earlier `undo` was interrupted and cannot be finished; nothing is undone",
        };
        Ok([vec![interrupted(text)], warnings].concat())
    }

    /// Writes the revisions, and keeps them if the shell command `verify` then succeeds.
    pub fn write(&self, revisions: &[Revision], verify: Option<&str>, on_signal: OnSignal) -> Result<(), Failure> {
        if revisions.is_empty() {
            return Ok(());
        }
        self.carry_out(&Entry::plan(&self.root, revisions)?, revisions, verify, on_signal)
    }

    /// Takes back the last write, and gives what that did.
    pub fn undo(&self) -> Result<Vec<Revision>, Failure> {
        let nothing = |message: String| Problem::error(ProblemCode::NothingToUndo, message);
        let Some((number, entry)) = self.journal.last()? else {
            let message = format!("there is no change to take back in {}", with_slashes(&self.root));
            return Err(Failure::bad_input(nothing(message)));
        };
        let revisions = restore::reversal(&self.root, &entry)?;
        if revisions.is_empty() {
            self.journal.forget(number)?;
            let problem = nothing("the files are already as they were before the last write".into());
            return Err(Failure::bad_input(problem.hint("run `jrefactor undo` again for the write before that")));
        }
        let reverse = Entry::plan(&self.root, &revisions)?.undoing(number, &entry);
        self.carry_out(&reverse, &revisions, None, |_| {}).map(|()| revisions)
    }

    fn carry_out(
        &self,
        entry: &Entry,
        revisions: &[Revision],
        verify: Option<&str>,
        on_signal: OnSignal,
    ) -> Result<(), Failure> {
        let postponement = Postponement::begin();
        self.journal.begin(entry)?;
        let written = steps::plan(entry, revisions)
            .iter()
            .try_for_each(|step| unless_signalled().and_then(|()| step.run(&self.root)))
            .and_then(|()| verify.map_or(Ok(()), |command| verify::run(command, &self.root, &postponement)));
        let Err(mut failure) = unless_signalled().and(written).and_then(|()| self.journal.commit(entry)) else {
            return Ok(());
        };
        match self.take_back(entry) {
            Ok(warnings) => {
                if let Some(cause) = failure.problems.first_mut().filter(|_| verify.is_some() && !is_kept(&warnings)) {
                    cause.message.push_str(", so the change is taken back");
                }
                failure.problems.extend(warnings);
            }
            Err(worse) => failure = Failure { problems: [failure.problems, worse.problems].concat(), ..worse },
        }
        if signals::has_come() {
            on_signal(&failure.problems);
        }
        Err(failure)
    }

    /// Ends the pending entry. If someone has built on it, it stays whole: half of it would be a broken program.
    fn take_back(&self, entry: &Entry) -> Result<Vec<Problem>, Failure> {
        let reasons = restore::reasons_to_keep(&self.root, entry, &self.journal)?;
        if !reasons.is_empty() {
            return self.journal.commit(entry).map(|()| reasons);
        }
        let warnings = restore::take_back(&self.root, entry, &self.journal).map_err(|mut failure| {
            let hint = "the project is half changed; once the cause is gone, any jrefactor command there restores it";
            failure.problems = failure.problems.into_iter().map(|problem| problem.hint(hint)).collect();
            failure
        })?;
        self.journal.abandon().map(|()| warnings)
    }
}

fn is_kept(warnings: &[Problem]) -> bool {
    warnings.iter().any(|warning| warning.code == ProblemCode::WriteKept)
}

fn unless_signalled() -> Result<(), Failure> {
    match signals::has_come() {
        true => {
            Err(Failure::refused(vec![Problem::error(ProblemCode::InterruptedWrite, "a signal stopped the write")]))
        }
        false => Ok(()),
    }
}

/// A file's permissions, in Unix's bits on every system.
pub fn mode_of(metadata: &Metadata) -> u32 {
    #[cfg(unix)]
    return std::os::unix::fs::MetadataExt::mode(metadata) & 0o7777;
    #[cfg(not(unix))]
    return if metadata.permissions().readonly() { 0o444 } else { 0o644 };
}
