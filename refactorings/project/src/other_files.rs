//! The files that are not Java, and the Java that is left out.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;
use jrefactor_java::FileId;

use crate::Snapshot;
use crate::walk::IGNORED;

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
        let is_in_package = |path: &&Path| {
            let Some(folder) = path.parent().filter(|it| !package.is_empty() && it.ends_with(&names)) else {
                return false;
            };
            folder.ends_with(Path::new("resources").join(&names))
                || self.ids().any(|it| self.file(it).folder() == folder)
        };
        self.other_files().map(|file| self.path(file)).filter(is_in_package).collect()
    }

    /// The Java files that git ignores but that lie in a source root, where a compiler would find them.
    pub fn ignored_sources(&self) -> Vec<PathBuf> {
        let is_in_source_root = |path: &Path| {
            let folder = path.parent().unwrap_or(path);
            let neighbour = self.ids().find(|&file| self.path(file).starts_with(folder));
            neighbour.is_some_and(|file| folder.starts_with(self.source_root(file)))
        };
        let ignored = self.skipped().iter().filter(|(path, reason)| *reason == IGNORED && is_in_source_root(path));
        let entries =
            ignored.flat_map(|(path, _)| WalkBuilder::new(self.root().join(path)).standard_filters(false).build());
        let files = entries.flatten().filter(|entry| entry.file_type().is_some_and(|kind| kind.is_file()));
        let paths = files.filter_map(|entry| entry.path().strip_prefix(self.root()).ok().map(PathBuf::from));
        let mut sources: Vec<_> =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == "java")).collect();
        sources.sort();
        sources
    }
}
