//! The way back, from any point of a write. It can be repeated, and it overwrites only what the write put there.

use std::path::Path;
use std::{fs, io};

use jrefactor_problems::{Failure, Problem, Severity, with_slashes};
use jrefactor_project::{Revision, Version};

use super::journal::{Entry, Journal, NewFile, OldFile, Record};
use super::state::digest;
use super::steps::{self, changed, read};

/// The name under which an old file is prepared, beside its place.
const RESTORING: &str = ".jrefactor-restoring.tmp";

/// Refuses unless the project is just as the write left it. Gives the revisions that undo it.
pub(super) fn check_unchanged(root: &Path, entry: &Entry) -> Result<Vec<Revision>, Failure> {
    let (mut revisions, mut changed_paths) = (Vec::new(), Vec::new());
    for record in &entry.files {
        let mut written = None;
        if let Some(new) = &record.new {
            written = read(root, &new.path)?
                .filter(|bytes| digest(bytes) == new.sha256)
                .map(|bytes| Version { path: new.path.clone(), bytes });
            changed_paths.extend((written.is_none() || has_link(root, &new.path)).then_some(&new.path));
        }
        if let Some(old) = record.old.as_ref().filter(|_| !record.is_in_place()) {
            changed_paths.extend((is_taken(root, &old.path)? || has_link(root, &old.path)).then_some(&old.path));
        }
        let original = record.old.as_ref().map(|old| Version { path: old.path.clone(), bytes: old.bytes.clone() });
        revisions.push(Revision { old: written, new: original });
    }
    if changed_paths.is_empty() {
        return Ok(revisions);
    }
    Err(Failure::refused(
        changed_paths.into_iter().map(|path| changed(path, "since the write, so nothing is undone")).collect(),
    ))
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
    for record in &entry.files {
        if let Some(old) = &record.old {
            warnings.extend(restore_old(root, record, old, journal)?);
        }
    }
    Ok(warnings)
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
        let hint = format!("its text from before the run is in {}", with_slashes(&journal.keep(old)?));
        return Ok(Some(left_alone(&old.path).hint(hint)));
    }
    let path = root.join(&old.path);
    let prepared = path.with_file_name(RESTORING);
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| remove_if_there(&prepared))
        .and_then(|()| steps::create(&prepared, &old.bytes, Some(old.ownership)))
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
