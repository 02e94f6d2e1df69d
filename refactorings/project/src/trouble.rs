//! What one request needed and could not use. Snapshots are shared, so each request keeps its own account.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use jrefactor_java::{FileId, Moment};
use jrefactor_problems::{Problem, ProblemCode, Severity, some_paths};
use rustc_hash::FxHashSet;

use crate::Snapshot;
use crate::guesses::Guess;
use crate::libraries::views::View;
use crate::walk::SPECIAL;

#[derive(Default)]
pub(crate) struct Trouble {
    files: Mutex<BTreeSet<FileId>>,
    warnings: Mutex<Vec<Problem>>,
    guesses: Mutex<FxHashSet<Guess>>,
    has_used_classpath: AtomicBool,
    /// The names of those that were found on the classpath.
    classes_read: Mutex<BTreeSet<String>>,
    pub view: View,
    start: Moment,
}

impl Trouble {
    pub fn note_file(&self, file: FileId) {
        locked(&self.files).insert(file);
    }

    pub fn warn(&self, problem: Problem) {
        let mut problems = locked(&self.warnings);
        if !problems.contains(&problem) {
            problems.push(problem);
        }
    }

    pub fn note_class_read(&self, binary_name: &str) {
        locked(&self.classes_read).insert(binary_name.into());
    }

    pub fn classes_read(&self) -> Vec<String> {
        locked(&self.classes_read).iter().cloned().collect()
    }

    pub fn note_guess(&self, guess: Guess) {
        locked(&self.guesses).insert(guess);
    }

    pub fn take_guesses(&self) -> FxHashSet<Guess> {
        std::mem::take(&mut locked(&self.guesses))
    }

    pub fn note_use_of_classpath(&self) {
        // Most calls only read, so that the cores do not fight over the flag.
        if !self.has_used_classpath.load(Ordering::Relaxed) {
            self.has_used_classpath.store(true, Ordering::Relaxed);
        }
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Snapshot {
    /// An error for each Java file that was needed so far, but could not be read or parsed.
    pub fn unusable_files(&self) -> Vec<Problem> {
        let files = locked(&self.trouble.files).clone();
        files.into_iter().filter_map(|file| self.document(file).err()).chain(self.faults_met()).collect()
    }

    /// Whether a file could be parsed, as far as it was needed.
    pub fn is_parsed(&self, file: FileId) -> bool {
        self.document(file).is_ok_and(|document| document.fault_met_since(self.trouble.start).is_none())
    }

    /// The syntax errors in the methods that were needed so far.
    fn faults_met(&self) -> impl Iterator<Item = Problem> {
        let start = self.trouble.start;
        self.ids().take_while(move |_| start != Moment::now()).filter_map(move |file| {
            let document = self.file(file).content.get()?.as_ref().ok()?.document.get()?.as_ref().ok()?;
            Some(self.syntax_error(file, document.fault_met_since(start)?))
        })
    }

    /// A warning for each library, build file or setting that was needed so far, but could not be read or is stale.
    pub fn library_problems(&self) -> Vec<Problem> {
        let is_used = self.trouble.has_used_classpath.load(Ordering::Relaxed);
        let unopened = if is_used { self.classpath().unopened() } else { &[] };
        let of_build = self.setting.build.get().map(|build| build.unreadable_files()).unwrap_or_default();
        [unopened, &of_build, &locked(&self.trouble.warnings), &self.listing_problems()].concat()
    }

    /// Warnings that the list of files may lack some: for a stale recorded build, and for pipes and devices.
    pub fn listing_problems(&self) -> Vec<Problem> {
        let special = self.skipped().iter().filter(|(_, reason)| *reason == SPECIAL);
        let paths: Vec<_> = special.map(|(path, _)| path).collect();
        let warning = (!paths.is_empty()).then(|| {
            let message = format!("named pipes and devices are passed over: {}", some_paths(&paths));
            Problem::new(Severity::Warning, ProblemCode::Io, message)
                .hint("`--exclude` leaves them out without a warning")
        });
        self.recording_problem().into_iter().chain(warning).collect()
    }
}
