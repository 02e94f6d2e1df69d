//! The record of one write, from which it can be taken back.
//!
//! It is stored as the line `jrefactor journal 2`, a line with the SHA-256 of all that follows, a line of JSON, and then
//! the old bytes of the files, end to end. Version 1 has no checksum, and fewer keys.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use jrefactor_problems::Failure;
use jrefactor_project::{Revision, Version, state};
use serde::{Deserialize, Serialize};

use super::ownership::Ownership;
use super::steps;

const VERSION_1: &[u8] = b"jrefactor journal 1\n";
const VERSION_2: &[u8] = b"jrefactor journal 2\n";

/// One write. Its paths are relative to the project.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub files: Vec<Record>,
    /// The folders that the write makes, each after its parent.
    pub new_folders: Vec<PathBuf>,
    /// The folders that it removes if they are left empty.
    #[serde(default)]
    pub old_folders: BTreeMap<PathBuf, Ownership>,
    /// The number of the entry that this write undoes.
    pub undoes: Option<u64>,
    /// What the files and folders that it brings back were like.
    #[serde(skip)]
    pub restored: BTreeMap<PathBuf, Ownership>,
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
        let left = files.iter().filter(|record| !record.is_in_place()).filter_map(|record| record.old.as_ref());
        let left: BTreeSet<_> = left.flat_map(|old| old.path.ancestors().skip(1)).collect();
        let old_folders = (left.into_iter().filter(|folder| *folder != Path::new("")))
            .map(|folder| Ok((folder.into(), ownership_of(root, folder)?)))
            .collect::<Result<_, Failure>>()?;
        let new_folders = new_folders.into_iter().collect();
        let entry = Entry { files, new_folders, old_folders, undoes: None, restored: BTreeMap::new() };
        if let Some(path) = entry.paths().find(|path| path.to_str().is_none()) {
            return Err(Failure::io("write", path, "its path is not Unicode; `git apply` takes the preview"));
        }
        Ok(entry)
    }

    /// Makes this the write that undoes another: it removes only the folders which that one made.
    pub fn undoing(mut self, number: u64, undone: &Entry) -> Entry {
        let made: BTreeSet<_> = undone.new_folders.iter().collect();
        self.old_folders.retain(|folder, _| made.contains(folder));
        let files = undone.old_files().map(|old| (old.path.clone(), old.ownership.clone()));
        Entry { undoes: Some(number), restored: files.chain(undone.old_folders.clone()).collect(), ..self }
    }

    pub fn parse(bytes: &[u8]) -> Option<Entry> {
        let body = bytes.strip_prefix(VERSION_1).or_else(|| {
            let (checksum, body) = split_line(bytes.strip_prefix(VERSION_2)?)?;
            (checksum == state::digest(body).as_bytes()).then_some(body)
        })?;
        let (header, mut rest) = split_line(body)?;
        let mut entry: Entry = serde_json::from_slice(header).ok()?;
        for old in entry.files.iter_mut().filter_map(|record| record.old.as_mut()) {
            old.bytes = rest.split_off(..old.size)?.to_vec();
        }
        let stays_inside = |path: &PathBuf| path.components().all(|part| matches!(part, Component::Normal(_)));
        (rest.is_empty() && entry.paths().all(stays_inside)).then_some(entry)
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        let new = self.new_files().flat_map(|new| [&new.path, &new.staged]);
        self.old_files().map(|old| &old.path).chain(new).chain(&self.new_folders).chain(self.old_folders.keys())
    }

    pub fn old_files(&self) -> impl Iterator<Item = &OldFile> {
        self.files.iter().filter_map(|record| record.old.as_ref())
    }

    pub fn new_files(&self) -> impl Iterator<Item = &NewFile> {
        self.files.iter().filter_map(|record| record.new.as_ref())
    }

    pub fn save(&self, path: &Path) -> io::Result<()> {
        let mut body = serde_json::to_vec(self)?;
        body.push(b'\n');
        self.old_files().for_each(|old| body.extend_from_slice(&old.bytes));
        let mut file = File::create(path)?;
        [VERSION_2, state::digest(&body).as_bytes(), b"\n", &body].iter().try_for_each(|part| file.write_all(part))?;
        file.sync_all()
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
        Ok(OldFile {
            path: old.path.clone(),
            ownership: ownership_of(root, &old.path)?,
            size: old.bytes.len(),
            bytes: old.bytes.clone(),
        })
    }
}

fn split_line(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    memchr::memchr(b'\n', bytes).map(|end| (&bytes[..end], &bytes[end + 1..]))
}

fn ownership_of(root: &Path, path: &Path) -> Result<Ownership, Failure> {
    Ownership::of(&root.join(path)).map_err(|cause| Failure::io("read", path, cause))
}
