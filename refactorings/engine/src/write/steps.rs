//! The way forward: small steps, after any of which the journal's entry leads back.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode, with_slashes};
use jrefactor_project::Revision;
use serde::{Deserialize, Serialize};

use super::journal::{Entry, NewFile, OldFile};

pub(super) enum Step<'a> {
    /// Writes new bytes to a temporary file.
    Stage { new: &'a NewFile, bytes: &'a [u8], like: Option<&'a OldFile> },
    /// Removes a file, and the folders that this leaves empty.
    Remove(&'a OldFile),
    /// Moves a staged file to its place.
    Place { new: &'a NewFile, over: Option<&'a OldFile> },
}

/// Staging comes first, so that a full disk is met before any file has changed. Removing comes before placing, so that
/// `Foo.java` can become `FOO.java` on a disk that takes them for one name.
pub(super) fn plan<'a>(entry: &'a Entry, revisions: &'a [Revision]) -> Vec<Step<'a>> {
    let records = entry.files.iter();
    let stage = records.clone().zip(revisions).filter_map(|(record, revision)| {
        Some(Step::Stage { new: record.new.as_ref()?, bytes: &revision.new.as_ref()?.bytes, like: record.old.as_ref() })
    });
    let remove = records
        .clone()
        .filter(|record| !record.is_in_place())
        .filter_map(|record| record.old.as_ref().map(Step::Remove));
    let place = records.filter_map(|record| {
        Some(Step::Place { new: record.new.as_ref()?, over: record.old.as_ref().filter(|_| record.is_in_place()) })
    });
    stage.chain(remove).chain(place).collect()
}

impl Step<'_> {
    pub fn run(&self, root: &Path) -> Result<(), Failure> {
        match *self {
            Step::Stage { new, bytes, like } => create(&root.join(&new.staged), bytes, like.map(|old| old.ownership))
                .map_err(|cause| Failure::io("write", &new.path, cause)),
            Step::Remove(old) => {
                expect(root, &old.path, Some(&old.bytes))?;
                fs::remove_file(root.join(&old.path)).map_err(|cause| Failure::io("remove", &old.path, cause))?;
                let mut folders = old.path.ancestors().skip(1).filter(|folder| !folder.as_os_str().is_empty());
                let _ = folders.try_for_each(|folder| fs::remove_dir(root.join(folder)));
                Ok(())
            }
            Step::Place { new, over } => {
                expect(root, &new.path, over.map(|old| old.bytes.as_slice()))?;
                move_into_place(&root.join(&new.staged), &root.join(&new.path))
                    .map_err(|cause| Failure::io("write", &new.path, cause))
            }
        }
    }
}

/// What a file that replaces another takes over from it.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Ownership {
    mode: u32,
    /// The user and the group, where the system has them.
    owner: Option<(u32, u32)>,
}

impl Ownership {
    pub fn of(metadata: &Metadata) -> Ownership {
        #[cfg(unix)]
        let owner =
            Some((std::os::unix::fs::MetadataExt::uid(metadata), std::os::unix::fs::MetadataExt::gid(metadata)));
        #[cfg(not(unix))]
        let owner = None;
        Ownership { mode: super::mode_of(metadata), owner }
    }

    #[cfg(unix)]
    fn give_to(self, file: &File) -> io::Result<()> {
        // Only the superuser may give a file away; anyone else keeps at least the group, where that is allowed.
        let (user, group) = self.owner.unzip();
        let _ = std::os::unix::fs::fchown(file, user, group).or_else(|_| std::os::unix::fs::fchown(file, None, group));
        file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(self.mode))
    }

    #[cfg(not(unix))]
    fn give_to(self, file: &File) -> io::Result<()> {
        let mut permissions = file.metadata()?.permissions();
        permissions.set_readonly(self.mode & 0o200 == 0);
        file.set_permissions(permissions)
    }
}

/// Creates a file that must not exist yet, so that no link in its place is followed.
pub(super) fn create(path: &Path, bytes: &[u8], ownership: Option<Ownership>) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    ownership.map_or(Ok(()), |ownership| ownership.give_to(&file))?;
    file.write_all(bytes)?;
    file.sync_data()
}

pub(super) fn move_into_place(from: &Path, to: &Path) -> io::Result<()> {
    to.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::rename(from, to)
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
    matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory)
}

/// The bytes of a file, or `None` if there is none.
pub(super) fn read(root: &Path, path: &Path) -> Result<Option<Vec<u8>>, Failure> {
    match fs::read(root.join(path)) {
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
