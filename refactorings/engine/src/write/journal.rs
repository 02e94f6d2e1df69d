//! The record of each write, from which it can be taken back.
//!
//! A project's journal is a folder. `pending` is the write in progress, and `1`, `2`, ... are the finished ones. Each
//! has the line `jrefactor journal 1`, a line of JSON, and then the old bytes of the files, end to end.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};
use jrefactor_project::{Revision, Version};
use serde::{Deserialize, Serialize};

use super::state;
use super::steps::{self, Ownership};

const FIRST_LINE: &[u8] = b"jrefactor journal 1\n";

const NOTICES: &str = "unfinished";

/// So many writes can be undone in one project.
const ENTRIES_KEPT: u64 = 100;

/// One write. Its paths are relative to the project.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub files: Vec<Record>,
    /// The folders that the write makes, each after its parent.
    pub new_folders: Vec<PathBuf>,
}

/// What a write does to one file.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Record {
    pub old: Option<OldFile>,
    pub new: Option<NewFile>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct OldFile {
    pub path: PathBuf,
    #[serde(flatten)]
    pub ownership: Ownership,
    size: usize,
    #[serde(skip)]
    pub bytes: Vec<u8>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct NewFile {
    pub path: PathBuf,
    pub sha256: String,
    /// Where its bytes wait until all files are ready.
    pub staged: PathBuf,
}

impl Entry {
    /// Describes a write that has not begun.
    pub fn plan(root: &Path, revisions: &[Revision]) -> Result<Entry, Failure> {
        let mut new_folders = BTreeSet::new();
        let mut files = Vec::new();
        for (index, revision) in revisions.iter().enumerate() {
            let is_in_place = revision.old.is_some() && revision.renamed_from().is_none();
            let new = revision.new.as_ref().map(|new| -> Result<_, Failure> {
                let parent = new.path.parent().unwrap_or("".as_ref());
                let folder = if is_in_place { parent.into() } else { steps::existing_part(root, parent)? };
                new_folders.extend(parent.ancestors().take_while(|missing| *missing != folder).map(PathBuf::from));
                let staged = folder.join(format!(".jrefactor-{}-{index}.tmp", std::process::id()));
                Ok(NewFile { path: new.path.clone(), sha256: state::digest(&new.bytes), staged })
            });
            let old = revision.old.as_ref().map(|old| OldFile::plan(root, old));
            files.push(Record { old: old.transpose()?, new: new.transpose()? });
        }
        let entry = Entry { files, new_folders: new_folders.into_iter().collect() };
        if let Some(path) = entry.paths().find(|path| path.to_str().is_none()) {
            return Err(Failure::io("write", path, "its path is not Unicode; `git apply` takes the preview"));
        }
        Ok(entry)
    }

    fn parse(bytes: &[u8]) -> Option<Entry> {
        let rest = bytes.strip_prefix(FIRST_LINE)?;
        let (header, mut rest) = rest.split_at(memchr::memchr(b'\n', rest)? + 1);
        let mut entry: Entry = serde_json::from_slice(header).ok()?;
        for old in entry.files.iter_mut().filter_map(|record| record.old.as_mut()) {
            old.bytes = rest.split_off(..old.size)?.to_vec();
        }
        let stays_inside = |path: &PathBuf| path.components().all(|part| matches!(part, Component::Normal(_)));
        (rest.is_empty() && entry.paths().all(stays_inside)).then_some(entry)
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let new = self.new_files().flat_map(|new| [&new.path, &new.staged]);
        self.old_files().map(|old| &old.path).chain(new).chain(&self.new_folders)
    }

    pub fn old_files(&self) -> impl Iterator<Item = &OldFile> {
        self.files.iter().filter_map(|record| record.old.as_ref())
    }

    pub fn new_files(&self) -> impl Iterator<Item = &NewFile> {
        self.files.iter().filter_map(|record| record.new.as_ref())
    }

    fn save(&self, path: &Path) -> io::Result<()> {
        let mut file = io::BufWriter::new(File::create(path)?);
        file.write_all(FIRST_LINE)?;
        serde_json::to_writer(&mut file, self)?;
        file.write_all(b"\n")?;
        self.old_files().try_for_each(|old| file.write_all(&old.bytes))?;
        file.into_inner()?.sync_all()
    }
}

impl Record {
    /// Whether the file keeps its path.
    pub fn is_in_place(&self) -> bool {
        self.old.as_ref().map(|old| &old.path) == self.new.as_ref().map(|new| &new.path)
    }
}

impl OldFile {
    fn plan(root: &Path, old: &Version) -> Result<OldFile, Failure> {
        steps::expect(root, &old.path, Some(&old.bytes))?;
        let metadata = root.join(&old.path).metadata().map_err(|cause| Failure::io("read", &old.path, cause))?;
        Ok(OldFile {
            path: old.path.clone(),
            ownership: Ownership::of(&metadata),
            size: old.bytes.len(),
            bytes: old.bytes.clone(),
        })
    }
}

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
        notices.filter_map(|notice| fs::read_to_string(notice.path()).ok()).map(PathBuf::from)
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
        self.last_number()?.map(|number| Ok((number, load(&self.folder.join(number.to_string()))?))).transpose()
    }

    /// Makes an entry pending. It is on the disk, whole, before the project is touched.
    pub fn begin(&self, entry: &Entry) -> Result<(), Failure> {
        let draft = self.folder.join("draft");
        let saved = state::create_private_folder(&self.folder).and_then(|()| entry.save(&draft));
        saved.and_then(|()| self.make_pending(&draft)).map_err(|cause| {
            let _ = fs::remove_file(&draft);
            self.failure(cause)
        })?;
        // Not every system can flush a folder.
        let _ = File::open(&self.folder).and_then(|folder| folder.sync_all());
        Ok(())
    }

    /// Finishes the pending entry.
    pub fn commit(&self) -> Result<(), Failure> {
        let number = self.last_number()?.unwrap_or(0) + 1;
        fs::rename(self.pending_path(), self.folder.join(number.to_string())).map_err(|cause| self.failure(cause))?;
        if number > ENTRIES_KEPT {
            let _ = fs::remove_file(self.folder.join((number - ENTRIES_KEPT).to_string()));
        }
        Ok(())
    }

    /// Makes a finished entry pending again.
    pub fn reopen(&self, number: u64) -> Result<(), Failure> {
        self.make_pending(&self.folder.join(number.to_string())).map_err(|cause| self.failure(cause))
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
    let bytes = fs::read(path).map_err(|cause| Failure::io("read", path, cause))?;
    Entry::parse(&bytes).ok_or_else(|| {
        let message = format!("the journal entry {} is damaged, or from a newer jrefactor", with_slashes(path));
        Failure::bad_input(
            Problem::error(ProblemCode::BadJournal, message).hint("use the newer version, or delete the entry"),
        )
    })
}
