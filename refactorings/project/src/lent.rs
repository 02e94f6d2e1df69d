//! Source files that stand in for a library's classes while a recipe changes them. They exist only in memory.

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use jrefactor_java::FileId;
use jrefactor_problems::Failure;

use crate::{Change, Snapshot};

/// Their source root, as messages show it.
const ROOT: &str = "<library>";

/// Whether a path is that of a lent file.
pub fn is_lent(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().starts_with(ROOT.as_bytes())
}

/// The path of a lent file in a dotted package.
pub fn path(package: &str, stem: &str) -> PathBuf {
    let folder: PathBuf = std::iter::once(ROOT).chain(package.split('.').filter(|name| !name.is_empty())).collect();
    folder.join(format!("{stem}.java"))
}

impl Snapshot {
    /// The project with more lent files, given by their paths and texts.
    pub fn lend(&self, files: Vec<(PathBuf, String)>) -> Result<Snapshot, Failure> {
        if files.is_empty() {
            return Ok(self.for_request());
        }
        self.setting.libraries.has_lent.store(true, Ordering::Relaxed);
        let creation = |(path, text)| Change { old_path: None, new_path: Some(path), text, document: None };
        self.apply(files.into_iter().map(creation).collect())
    }

    /// The project without some lent files, whose class files thus count again.
    pub fn take_back(&self, files: &[FileId]) -> Result<Snapshot, Failure> {
        let deletion = |&file: &FileId| Change {
            old_path: Some(self.path(file).into()),
            new_path: None,
            text: String::new(),
            document: None,
        };
        self.apply(files.iter().map(deletion).collect())
    }

    pub(crate) fn is_lent_file(&self, file: FileId) -> bool {
        self.files.get(file.0 as usize).is_some_and(|file| is_lent(&file.path))
    }

    pub(crate) fn all_lent_files(&self) -> Vec<FileId> {
        let may_have_some = self.setting.libraries.has_lent.load(Ordering::Relaxed);
        if may_have_some { self.ids().filter(|&file| self.is_lent_file(file)).collect() } else { Vec::new() }
    }
}
