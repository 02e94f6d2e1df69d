//! The files that are not Java.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use jrefactor_java::FileId;
use rustc_hash::FxHashSet;

use crate::Snapshot;

impl Snapshot {
    /// The files that are not Java.
    pub fn other_files(&self) -> impl Iterator<Item = FileId> {
        self.all_ids().filter(|&file| !self.file(file).is_java)
    }

    pub(crate) fn all_ids(&self) -> impl Iterator<Item = FileId> {
        (0..).zip(self.files.iter()).filter(|(_, file)| file.exists()).map(|(id, _)| FileId(id))
    }

    /// The files other than Java in a package's folders, among the sources or the `resources`.
    pub fn resources_in(&self, package: &str) -> Vec<&Path> {
        let names: PathBuf = package.split('.').collect();
        let source_folders = LazyCell::new(|| self.ids().map(|it| self.file(it).folder()).collect::<FxHashSet<_>>());
        let is_in_package = |path: &&Path| {
            let Some(folder) = path.parent().filter(|it| !package.is_empty() && it.ends_with(&names)) else {
                return false;
            };
            folder.ends_with(Path::new("resources").join(&names)) || source_folders.contains(folder)
        };
        self.other_files().map(|file| self.path(file)).filter(is_in_package).collect()
    }
}
