//! Files that are not in the encoding that is declared for them.

use jrefactor_java::FileId;
use jrefactor_problems::{Problem, ProblemCode, Severity, with_slashes};
use rustc_hash::FxHashMap;

use crate::encoding::{Encoding, beyond_ascii};
use crate::{Change, Snapshot};

const NAME_IT: &str = "name the encoding, as in `--encoding Cp1252` or `--encoding UTF-16`";

/// So many garbled files are named.
const FILES_SHOWN: usize = 3;

impl Snapshot {
    /// Where and how a file shows that it is not in its encoding.
    pub fn misfit(&self, file: FileId) -> Option<(usize, String)> {
        let content = self.content(file).ok()?;
        content.encoding.misfit(&content.text)
    }

    /// A syntax error at `start`, with the encoding as its cause or its likely cause.
    pub(crate) fn with_misfit(&self, file: FileId, problem: Problem, start: usize) -> Problem {
        match self.misfit(file) {
            None => problem,
            Some((at, message)) if at == start => Problem { message, ..problem }.hint(NAME_IT),
            Some((at, message)) => problem.and_at(self.place(file, at..at), message).hint(NAME_IT),
        }
    }

    /// A warning for the Java files read so far in which nothing can be found, for want of the right encoding.
    pub fn garbled_files(&self) -> Vec<Problem> {
        let read = self.ids().filter(|&file| self.file(file).content.get().is_some());
        let garbled = read.filter_map(|file| {
            let (at, how) = self.misfit(file).filter(|_| self.content(file).is_ok_and(|it| it.parse(file).is_err()))?;
            let message = format!("{} could not be searched: {how}", self.shown_path(file));
            let problem = Problem::new(Severity::Warning, ProblemCode::WrongEncoding, message);
            Some(problem.at(self.place(file, at..at)).hint(NAME_IT))
        });
        garbled.take(FILES_SHOWN).collect()
    }

    /// A risk for each file that would get a character whose bytes depend on an encoding that is in doubt.
    pub fn encoding_risks(&self, changes: &[Change]) -> Vec<Problem> {
        let unusual: Vec<&Change> = changes.iter().filter(|change| !change.text.is_ascii()).collect();
        if unusual.is_empty() {
            return Vec::new();
        }
        let by_path: FxHashMap<_, _> = self.all_ids().map(|file| (self.path(file).as_os_str(), file)).collect();
        let risk = |change: &Change| {
            let path = change.old_path.as_ref()?;
            let file = *by_path.get(path.as_os_str())?;
            let content = self.content(file).ok()?;
            let had = beyond_ascii(&content.text);
            let is_new = |letter: &char| !letter.is_ascii() && !had.contains(letter);
            let letter = change.text.chars().filter(is_new).find(|&it| crate::encoding::raw_byte(it).is_none())?;
            let (at, doubt) = match content.encoding {
                Encoding::Unknown => (0, "its declared encoding is not supported".into()),
                Encoding::Utf8 => self.misfit(file)?,
                _ => return None,
            };
            let message = format!("`{letter}` would be written to {} in UTF-8, but {doubt}", with_slashes(path));
            let problem = Problem::new(Severity::Risk, ProblemCode::WrongEncoding, message);
            Some(problem.at(self.place(file, at..at)).hint(NAME_IT))
        };
        unusual.into_iter().filter_map(risk).collect()
    }
}
