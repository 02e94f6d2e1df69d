//! The way forward: small steps, after any of which the journal's entry leads back.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, with_slashes};
use jrefactor_project::{Revision, limits};

use super::entry::{Entry, NewFile, OldFile};
use super::ownership::Ownership;

pub(super) enum Step<'a> {
    /// Writes new bytes to a temporary file.
    Stage {
        new: &'a NewFile,
        bytes: &'a [u8],
        like: Option<&'a Ownership>,
    },
    Remove(&'a OldFile),
    /// Removes a folder if it is empty.
    RemoveFolder(&'a Path),
    MakeFolder(&'a Path, Option<&'a Ownership>),
    /// Moves a staged file to its place.
    Place {
        new: &'a NewFile,
        over: Option<&'a OldFile>,
    },
    Flush(&'a Entry),
}

/// Staging comes first, so that a full disk is met before any file has changed. Removing comes before placing, so that
/// `Foo.java` can become `FOO.java` on a disk that takes them for one name.
pub(super) fn plan<'a>(entry: &'a Entry, revisions: &'a [Revision]) -> Vec<Step<'a>> {
    let records = entry.files.iter();
    let stage = records.clone().zip(revisions).filter_map(|(record, revision)| {
        let new = record.new.as_ref()?;
        let like = entry.restored.get(&new.path).or(record.old.as_ref().map(|old| &old.ownership));
        Some(Step::Stage { new, bytes: &revision.new.as_ref()?.bytes, like })
    });
    let remove = records
        .clone()
        .filter(|record| !record.is_in_place())
        .filter_map(|record| record.old.as_ref().map(Step::Remove));
    let remove_folders = entry.old_folders.keys().rev().map(|folder| Step::RemoveFolder(folder));
    let make_folders = entry.new_folders.iter().map(|folder| Step::MakeFolder(folder, entry.restored.get(folder)));
    let place = records.filter_map(|record| {
        Some(Step::Place { new: record.new.as_ref()?, over: record.old.as_ref().filter(|_| record.is_in_place()) })
    });
    stage.chain(remove).chain(remove_folders).chain(make_folders).chain(place).chain([Step::Flush(entry)]).collect()
}

impl Step<'_> {
    pub fn run(&self, root: &Path) -> Result<(), Failure> {
        match *self {
            Step::Stage { new, bytes, like } => {
                create(&root.join(&new.staged), bytes, like).map_err(|cause| Failure::io("write", &new.path, cause))?;
            }
            Step::Remove(old) => {
                expect(root, &old.path, Some(&old.bytes))?;
                fs::remove_file(root.join(&old.path)).map_err(|cause| Failure::io("remove", &old.path, cause))?;
            }
            Step::RemoveFolder(folder) => drop(fs::remove_dir(root.join(folder))),
            Step::MakeFolder(folder, like) => {
                make_folder(&root.join(folder), like).map_err(|cause| Failure::io("create", folder, cause))?;
            }
            Step::Place { new, over } => {
                expect(root, &new.path, over.map(|old| old.bytes.as_slice()))?;
                fs::rename(root.join(&new.staged), root.join(&new.path))
                    .map_err(|cause| Failure::io("write", &new.path, cause))?;
            }
            // Otherwise a power cut could lose some of the renames of a write that the journal calls finished.
            Step::Flush(entry) => {
                let folders: BTreeSet<_> = entry.paths().filter_map(|path| path.parent()).collect();
                folders.into_iter().for_each(|folder| flush_folder(&root.join(folder)));
            }
        }
        Ok(())
    }
}

/// Creates a file that must not exist yet, so that no link in its place is followed.
pub(super) fn create(path: &Path, bytes: &[u8], like: Option<&Ownership>) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    like.map_or(Ok(()), |ownership| ownership.give_to(&file))?;
    file.write_all(bytes)?;
    file.sync_data()
}

/// A folder that is there already stays as it is.
fn make_folder(path: &Path, like: Option<&Ownership>) -> io::Result<()> {
    if path.is_dir() {
        return Ok(());
    }
    fs::create_dir(path)?;
    like.filter(|_| cfg!(unix)).map_or(Ok(()), |ownership| ownership.give_to(&File::open(path)?))
}

pub(super) fn flush_folder(path: &Path) {
    // Not every system can.
    let _ = File::open(path).and_then(|folder| folder.sync_all());
}

/// The longest start of `path` that exists in just this spelling.
pub(super) fn existing_part(root: &Path, path: &Path) -> Result<PathBuf, Failure> {
    let mut existing = PathBuf::new();
    for part in path.components() {
        if !exists_as_spelled(&root.join(&existing).join(part))? {
            break;
        }
        existing.push(part);
    }
    Ok(existing)
}

/// Whether the folder lists this very name. A disk that ignores case also opens files under other spellings.
fn exists_as_spelled(path: &Path) -> Result<bool, Failure> {
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { return Ok(true) };
    let is_listed = |_| {
        let mut names = fs::read_dir(folder)?.map(|entry| entry.map(|entry| entry.file_name() == name));
        names.find(|found| !matches!(found, Ok(false))).unwrap_or(Ok(false))
    };
    match path.symlink_metadata().and_then(is_listed) {
        Err(cause) if is_absence(&cause) => Ok(false),
        found => found.map_err(|cause| Failure::io("list", folder, cause)),
    }
}

/// Whether an error says that there is no such file, and not that this cannot be told.
pub(super) fn is_absence(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory | io::ErrorKind::InvalidFilename)
}

/// The bytes of a file, or `None` if there is none.
pub(super) fn read(root: &Path, path: &Path) -> Result<Option<Vec<u8>>, Failure> {
    match limits::read_regular(&root.join(path)) {
        Err(cause) if is_absence(&cause) => Ok(None),
        bytes => bytes.map(Some).map_err(|cause| Failure::io("read", path, cause)),
    }
}

/// Refuses unless the file has these bytes, or with `None` does not exist.
pub(super) fn expect(root: &Path, path: &Path, bytes: Option<&[u8]>) -> Result<(), Failure> {
    if read(root, path)?.as_deref() == bytes && !root.join(path).is_symlink() {
        return Ok(());
    }
    Err(Failure::refused(vec![changed(path, "since it was read").hint("run the command again")]))
}

pub(super) fn changed(path: &Path, when: &str) -> Problem {
    let path = with_slashes(path);
    Problem::error(ProblemCode::FileChanged, format!("{path} has changed {when}")).at(Place::new(
        path,
        &Lines::new(""),
        0..0,
    ))
}
