//! Reading each build file once, and keeping account of those that cannot be used.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use jrefactor_problems::{Problem, ProblemCode, Severity, with_slashes};
use rustc_hash::FxHashMap;

/// What was made of each file.
pub(super) struct Cache<T>(Mutex<FxHashMap<PathBuf, Option<Arc<T>>>>);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Cache(Mutex::default())
    }
}

impl<T> Cache<T> {
    /// The lock is not held while `load` runs, which may use the cache itself.
    pub fn get(&self, path: &Path, load: impl FnOnce() -> Option<T>) -> Option<Arc<T>> {
        if let Some(known) = self.0.lock().ok()?.get(path) {
            return known.clone();
        }
        let loaded = load().map(Arc::new);
        self.0.lock().ok()?.entry(path.into()).or_insert(loaded).clone()
    }
}

/// What was wrong with the build files that were read.
#[derive(Default)]
pub(super) struct Notes(Mutex<Vec<Problem>>);

impl Notes {
    pub fn add(&self, file: &Path, fault: impl std::fmt::Display) {
        let message = format!("{}: {fault}", with_slashes(file));
        let problem = Problem::new(Severity::Warning, ProblemCode::UnreadableBuildFile, message);
        let mut notes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !notes.contains(&problem) {
            notes.push(problem);
        }
    }

    /// In an order that does not depend on which thread came first.
    pub fn all(&self) -> Vec<Problem> {
        let mut notes = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        notes.sort_by(|one, other| one.message.cmp(&other.message));
        notes
    }

    /// The text of a build file.
    pub fn read(&self, file: &Path) -> Option<String> {
        crate::encoding::read_text(file).inspect_err(|cause| self.add(file, cause)).ok()
    }

    /// The same for a file that need not exist.
    pub fn read_if_present(&self, file: &Path) -> String {
        file.is_file().then(|| self.read(file)).flatten().unwrap_or_default()
    }

    pub fn parse<T>(&self, file: &Path, parse: impl FnOnce(&str) -> Result<T, String>) -> Option<T> {
        parse(&self.read(file)?).inspect_err(|fault| self.add(file, fault)).ok()
    }
}
