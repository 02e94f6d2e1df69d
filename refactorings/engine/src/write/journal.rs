//! The entries of a project's writes.
//!
//! A project's journal is a folder. `pending` is the write in progress, and `1`, `2`, ... are the finished ones.

use std::path::{Path, PathBuf};
use std::{fs, io};

use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};
use jrefactor_project::{limits, state};

use super::entry::{Entry, OldFile};
use super::steps::flush_folder;

const NOTICES: &str = "unfinished";

/// So many writes can be undone in one project.
const ENTRIES_KEPT: u64 = 100;

/// The journal of one project.
pub(super) struct Journal {
    folder: PathBuf,
    root: PathBuf,
    /// A file that holds `root` while an entry may be pending, for runs in a folder within it or around it.
    notice: PathBuf,
}

impl Journal {
    pub fn of(state: &Path, root: &Path) -> Journal {
        let name = state::name_for(root);
        Journal {
            folder: state.join("journals").join(&name),
            root: root.into(),
            notice: state.join(NOTICES).join(name),
        }
    }

    /// The projects that may have a pending entry.
    pub fn unfinished(state: &Path) -> impl Iterator<Item = PathBuf> {
        let notices = fs::read_dir(state.join(NOTICES)).into_iter().flatten().flatten();
        notices
            .filter_map(|notice| String::from_utf8(limits::read_regular(&notice.path()).ok()?).ok())
            .map(PathBuf::from)
    }

    pub fn withdraw_notice(&self) {
        if !self.has_pending() {
            let _ = fs::remove_file(&self.notice);
        }
    }

    fn make_pending(&self, entry: &Path) -> io::Result<()> {
        self.notice.parent().map_or(Ok(()), state::create_private_folder)?;
        fs::write(&self.notice, self.root.as_os_str().as_encoded_bytes())?;
        fs::rename(entry, self.pending_path())
    }

    fn pending_path(&self) -> PathBuf {
        self.folder.join("pending")
    }

    pub fn has_pending(&self) -> bool {
        self.pending_path().exists()
    }

    pub fn pending(&self) -> Result<Option<Entry>, Failure> {
        self.has_pending().then(|| load(&self.pending_path())).transpose()
    }

    /// The newest finished entry, with its number.
    pub fn last(&self) -> Result<Option<(u64, Entry)>, Failure> {
        self.last_number()?.map(|number| Ok((number, load(&self.path_of(number))?))).transpose()
    }

    /// Makes an entry pending. It is on the disk, whole, before the project is touched.
    pub fn begin(&self, entry: &Entry) -> Result<(), Failure> {
        let draft = self.folder.join("draft");
        // A named pipe in the place of either would keep us waiting.
        [&draft, &self.notice].into_iter().filter(|path| !path.is_file()).for_each(|path| drop(fs::remove_file(path)));
        let saved = state::create_private_folder(&self.folder).and_then(|()| entry.save(&draft));
        saved.and_then(|()| self.make_pending(&draft)).map_err(|cause| {
            let _ = fs::remove_file(&draft);
            self.failure(cause)
        })?;
        flush_folder(&self.folder);
        Ok(())
    }

    /// Finishes the pending entry. One that undoes another leaves neither.
    pub fn commit(&self, entry: &Entry) -> Result<(), Failure> {
        if let Some(number) = entry.undoes {
            self.forget(number)?;
            // The undo is done once its entry is gone, and the next run clears away what is left.
            let _ = self.abandon();
            return Ok(());
        }
        let number = self.last_number()?.unwrap_or(0).saturating_add(1);
        fs::rename(self.pending_path(), self.path_of(number)).map_err(|cause| self.failure(cause))?;
        flush_folder(&self.folder);
        if number > ENTRIES_KEPT {
            let _ = self.forget(number - ENTRIES_KEPT);
        }
        Ok(())
    }

    fn path_of(&self, number: u64) -> PathBuf {
        self.folder.join(number.to_string())
    }

    pub fn has(&self, number: u64) -> bool {
        self.path_of(number).exists()
    }

    pub fn forget(&self, number: u64) -> Result<(), Failure> {
        if self.has(number) {
            fs::remove_file(self.path_of(number)).map_err(|cause| self.failure(cause))?;
            flush_folder(&self.folder);
        }
        Ok(())
    }

    /// Forgets the pending entry, which has been taken back.
    pub fn abandon(&self) -> Result<(), Failure> {
        fs::remove_file(self.pending_path()).map_err(|cause| self.failure(cause))
    }

    /// Keeps an old file that cannot go back to its place, and gives the copy's path.
    pub fn keep(&self, old: &OldFile) -> Result<PathBuf, Failure> {
        let folder = self.folder.join("kept").join(&state::digest(&old.bytes)[..16]);
        let copy = folder.join(old.path.file_name().unwrap_or_default());
        fs::create_dir_all(&folder).and_then(|()| fs::write(&copy, &old.bytes)).map_err(|cause| self.failure(cause))?;
        Ok(copy)
    }

    fn last_number(&self) -> Result<Option<u64>, Failure> {
        let entries = match fs::read_dir(&self.folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            entries => entries.map_err(|cause| self.failure(cause))?,
        };
        Ok(entries.iter().filter_map(|entry| entry.file_name().to_str()?.parse().ok()).max())
    }

    fn failure(&self, cause: io::Error) -> Failure {
        Failure::io("keep the undo journal in", &self.folder, cause)
    }
}

fn load(path: &Path) -> Result<Entry, Failure> {
    let bytes = limits::read_regular(path).map_err(|cause| Failure::io("read", path, cause))?;
    Entry::parse(&bytes).ok_or_else(|| {
        let message = format!("the journal entry {} is damaged, or from a newer jrefactor", with_slashes(path));
        Failure::bad_input(
            Problem::error(ProblemCode::BadJournal, message).hint("use the newer version, or delete the entry"),
        )
    })
}
