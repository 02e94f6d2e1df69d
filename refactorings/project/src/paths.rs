//! From the paths that a user gives to files.

use std::path::{Component, Path, PathBuf};

use jrefactor_java::FileId;
use jrefactor_problems::{Failure, Problem, ProblemCode, with_slashes};

use crate::Snapshot;
use crate::file::File;

impl Snapshot {
    /// The file at a path that the user gave: relative to the project, or absolute.
    pub fn file_at(&self, path: &Path) -> Result<FileId, Problem> {
        let found =
            self.files_at(path, |file, wanted| file.path.file_name() == wanted.file_name() && file.path == wanted);
        found.first().copied().ok_or_else(|| self.no_such_file(path))
    }

    /// The files at or below paths that the user gave; all files if there are none.
    pub fn files_below(&self, paths: &[PathBuf]) -> Result<Vec<FileId>, Failure> {
        if paths.is_empty() {
            return Ok(self.ids().collect());
        }
        let mut files = Vec::new();
        for path in paths {
            let below = self.files_at(path, |file, wanted| file.path.starts_with(wanted));
            if below.is_empty() {
                return Err(self.no_such_file(path).into());
            }
            files.extend(below);
        }
        files.sort_unstable_by_key(|file| file.0);
        files.dedup();
        Ok(files)
    }

    /// Tries the path as it is written, and then the place that it leads to.
    fn files_at(&self, path: &Path, matches: impl Fn(&File, &Path) -> bool) -> Vec<FileId> {
        let matching = |path: &Path| {
            let wanted = relative_to(self.root(), path);
            self.ids().filter(|&file| matches(self.file(file), &wanted)).collect::<Vec<_>>()
        };
        let written = matching(path);
        if !written.is_empty() {
            return written;
        }
        dunce::canonicalize(self.root().join(path)).map(|real| matching(&real)).unwrap_or_default()
    }

    pub(crate) fn no_such_file(&self, path: &Path) -> Problem {
        let problem = Problem::bad_request(
            ProblemCode::NoSuchFile,
            format!("the project has no Java file {}", with_slashes(path)),
        );
        let wanted = relative_to(self.root(), path);
        let namesake = self.ids().find(|&file| self.path(file).file_name() == path.file_name());
        match (self.skipped().iter().find(|(skipped, _)| wanted.starts_with(skipped)), namesake) {
            (Some((skipped, reason)), _) => problem.hint(format!("{} is left out: {reason}", with_slashes(skipped))),
            (None, Some(file)) => problem.hint(format!("did you mean {}?", self.shown_path(file))),
            (None, None) => problem.hint(format!("paths are relative to {}", with_slashes(self.root()))),
        }
    }
}

/// Where paths lead: relative to the project if that is inside it, and absolute otherwise.
pub(crate) fn real_paths(root: &Path, paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let real_path = |path: &PathBuf| {
        let real = dunce::canonicalize(root.join(path)).map_err(|cause| Failure::io("open", path, cause))?;
        Ok(real.strip_prefix(root).unwrap_or(&real).to_path_buf())
    };
    paths.iter().map(real_path).collect()
}

/// A path without `.`, and relative to `root` if it lies below it.
pub(crate) fn relative_to(root: &Path, path: &Path) -> PathBuf {
    path.strip_prefix(root).unwrap_or(path).components().filter(|part| *part != Component::CurDir).collect()
}
