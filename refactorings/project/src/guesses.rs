//! In a large project, a lookup may take it that files lie in the folders of their packages. Each such guess is noted,
//! and is checked once that costs little.

use std::sync::atomic::Ordering;

use crate::Snapshot;

/// Something that was taken not to exist.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Guess {
    /// A top-level type of this package and name, in a file that was not looked at.
    Type(String, String),
    Package(String),
}

impl Snapshot {
    /// Does some work, and does it again without guesses if one was wrong.
    ///
    /// Work that succeeds within a few files is not checked, since that would read the whole project.
    pub fn with_guesses_checked<T, E>(&self, work: impl Fn() -> Result<T, E>) -> Result<T, E> {
        let result = work();
        let is_read = self.setting.searches.load(Ordering::Relaxed) > 0 || self.has_read_packages();
        if (result.is_ok() && !is_read) || !self.trouble.take_guesses().iter().any(|guess| self.is_wrong(guess)) {
            return result;
        }
        self.setting.has_misled.store(true, Ordering::Relaxed);
        work()
    }

    /// Whether lookups look at every file.
    pub(crate) fn is_thorough(&self) -> bool {
        self.is_small() || self.setting.has_misled.load(Ordering::Relaxed)
    }

    fn is_wrong(&self, guess: &Guess) -> bool {
        match guess {
            Guess::Type(package, name) => self.has_hidden_type(package, name),
            Guess::Package(package) => self.has_any_source_package(package),
        }
    }
}
