//! The way back, from any point of a write. It can be repeated, and it overwrites only what the write put there.

use std::path::Path;
use std::{fs, io};

use jrefactor_problems::{Failure, Problem, ProblemCode, Severity, with_slashes};
use jrefactor_project::state::digest;
use jrefactor_project::{Revision, Version};

use super::entry::{Entry, NewFile, OldFile, Record};
use super::journal::Journal;
use super::steps::{self, Step, changed, read};

/// The name under which an old file is prepared, beside its place.
const RESTORING: &str = ".jrefactor-restoring.tmp";

/// How much of a write is on the disk.
#[derive(Default)]
struct Progress<'a> {
    /// What would take back the part that is there.
    reversal: Vec<Revision>,
    /// Whether some path is as it was before the write.
    is_partial: bool,
    /// The paths that are neither as before the write nor as after it.
    edited: Vec<(&'a Path, &'a Record)>,
}

impl<'a> Progress<'a> {
    fn of(root: &Path, entry: &'a Entry) -> Result<Progress<'a>, Failure> {
        let mut progress = Progress::default();
        for record in &entry.files {
            let (old, new) = (record.old.as_ref(), record.new.as_ref());
            let mut reversal = Revision { old: None, new: None };
            let left = old.filter(|_| !record.is_in_place()).map(|old| &old.path);
            for path in new.map(|new| &new.path).into_iter().chain(left) {
                let (old, new) = (old.filter(|old| old.path == *path), new.filter(|new| new.path == *path));
                let is_there = record.is_in_place() || is_taken(root, path)?;
                let found = if is_there { read(root, path)? } else { None };
                if has_link(root, path) {
                    progress.edited.push((path, record));
                } else if found.as_ref() == old.map(|old| &old.bytes) {
                    progress.is_partial = true;
                } else if found.as_deref().map(digest).as_ref() == new.map(|new| &new.sha256) {
                    let version = |bytes| Version { path: path.clone(), bytes };
                    reversal.old = found.map(version).or(reversal.old);
                    reversal.new = old.map(|old| version(old.bytes.clone())).or(reversal.new);
                } else {
                    progress.edited.push((path, record));
                }
            }
            progress.reversal.extend((reversal.old.is_some() || reversal.new.is_some()).then_some(reversal));
        }
        Ok(progress)
    }
}

/// The revisions that undo a finished write, as far as nothing else has. Refuses if one of its files has been edited.
pub(super) fn reversal(root: &Path, entry: &Entry) -> Result<Vec<Revision>, Failure> {
    let Progress { reversal, edited, .. } = Progress::of(root, entry)?;
    let refusal = |(path, _): &(&Path, _)| {
        changed(path, "since the write, so nothing is undone")
            .hint("take that edit back, and run `jrefactor undo` again")
    };
    if edited.is_empty() { Ok(reversal) } else { Err(Failure::refused(edited.iter().map(refusal).collect())) }
}

/// If all of a pending write is in place, a warning for each of its files that has been edited since.
pub(super) fn reasons_to_keep(root: &Path, entry: &Entry, journal: &Journal) -> Result<Vec<Problem>, Failure> {
    if entry.new_files().any(|new| root.join(&new.staged).exists()) {
        return Ok(Vec::new());
    }
    let Progress { is_partial: false, edited, .. } = Progress::of(root, entry)? else { return Ok(Vec::new()) };
    let reason = |(path, record): (&Path, &Record)| {
        let problem = changed(path, "since an unverified write, so all of that write stays");
        let warning = Problem { code: ProblemCode::WriteKept, severity: Severity::Warning, ..problem };
        match &record.old {
            Some(old) => with_copy(warning, old, journal),
            None => Ok(warning),
        }
    };
    edited.into_iter().map(reason).collect()
}

fn with_copy(warning: Problem, old: &OldFile, journal: &Journal) -> Result<Problem, Failure> {
    Ok(warning.hint(format!("its text from before the run is in {}", with_slashes(&journal.keep(old)?))))
}

/// Restores what the entry replaced. Gives a warning for each file that someone else has changed, which stays.
pub(super) fn take_back(root: &Path, entry: &Entry, journal: &Journal) -> Result<Vec<Problem>, Failure> {
    let mut warnings = Vec::new();
    for new in entry.new_files() {
        remove_if_there(&root.join(&new.staged)).map_err(|cause| Failure::io("remove", &new.staged, cause))?;
    }
    for new in entry.files.iter().filter(|record| !record.is_in_place()).filter_map(|record| record.new.as_ref()) {
        warnings.extend(remove_new(root, new)?);
    }
    for folder in entry.new_folders.iter().rev() {
        // A folder in which someone has put a file stays.
        let _ = fs::remove_dir(root.join(folder));
    }
    for (folder, ownership) in entry.old_folders.iter().filter(|(folder, _)| !has_link(root, folder)) {
        Step::MakeFolder(folder, Some(ownership)).run(root)?;
    }
    for record in &entry.files {
        if let Some(old) = &record.old {
            warnings.extend(restore_old(root, record, old, journal)?);
        }
    }
    Step::Flush(entry).run(root).map(|()| warnings)
}

fn remove_new(root: &Path, new: &NewFile) -> Result<Option<Problem>, Failure> {
    if !is_taken(root, &new.path)? {
        return Ok(None);
    }
    if has_link(root, &new.path) || read(root, &new.path)?.is_none_or(|bytes| digest(&bytes) != new.sha256) {
        return Ok(Some(left_alone(&new.path)));
    }
    fs::remove_file(root.join(&new.path)).map(|()| None).map_err(|cause| Failure::io("remove", &new.path, cause))
}

fn restore_old(root: &Path, record: &Record, old: &OldFile, journal: &Journal) -> Result<Option<Problem>, Failure> {
    let is_ours = match read(root, &old.path)? {
        Some(bytes) if bytes == old.bytes => return Ok(None),
        Some(bytes) => record.is_in_place() && record.new.as_ref().is_some_and(|new| new.sha256 == digest(&bytes)),
        // A file that keeps its path is replaced in one step, so we never leave it missing.
        None => !record.is_in_place(),
    };
    if !is_ours || has_link(root, &old.path) {
        return with_copy(left_alone(&old.path), old, journal).map(Some);
    }
    let path = root.join(&old.path);
    let prepared = path.with_file_name(RESTORING);
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| remove_if_there(&prepared))
        .and_then(|()| steps::create(&prepared, &old.bytes, Some(&old.ownership)))
        .and_then(|()| fs::rename(&prepared, &path))
        .map(|()| None)
        .map_err(|cause| Failure::io("restore", &old.path, cause))
}

fn left_alone(path: &Path) -> Problem {
    Problem { severity: Severity::Warning, ..changed(path, "meanwhile, and is left as it is") }
}

/// Whether there is a file at the path, with each of its names spelled just so.
fn is_taken(root: &Path, path: &Path) -> Result<bool, Failure> {
    Ok(steps::existing_part(root, path)? == path)
}

/// The journal's paths had no links in them. One that has appeared since could lead anywhere.
fn has_link(root: &Path, path: &Path) -> bool {
    path.ancestors().any(|part| root.join(part).is_symlink())
}

fn remove_if_there(path: &Path) -> io::Result<()> {
    // Looking first lets a write to a read-only disk be taken back, where removing fails even for a missing file.
    match path.symlink_metadata() {
        Err(cause) if steps::is_absence(&cause) => Ok(()),
        _ => fs::remove_file(path),
    }
}
