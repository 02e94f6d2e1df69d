//! What a refactoring does to files.

use std::path::PathBuf;

use jrefactor_java::Document;

/// One file after a refactoring. Paths are relative to the project.
#[derive(Debug)]
pub struct Change {
    /// `None` for a file that is created.
    pub old_path: Option<PathBuf>,
    /// `None` for a file that is deleted.
    pub new_path: Option<PathBuf>,
    /// The whole new text, decoded; empty for a file that is deleted.
    pub text: String,
    /// The text parsed, if that is at hand.
    pub document: Option<Document>,
}

/// A file's place and bytes at one time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Version {
    /// Relative to the project, and through no symbolic link.
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

/// One file as it is on disk and as it should be, after any number of refactorings. One side may be absent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    pub old: Option<Version>,
    pub new: Option<Version>,
}

impl Revision {
    /// The new version, or the old one of a file that is deleted.
    pub fn latest(&self) -> &Version {
        self.new.as_ref().or(self.old.as_ref()).expect("a revision has at least one side")
    }

    /// The old version of a file that is renamed.
    pub fn renamed_from(&self) -> Option<&Version> {
        self.old.as_ref().filter(|old| old.path != self.latest().path)
    }
}
