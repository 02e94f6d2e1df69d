//! Edit scripts.

use super::reader::{Reader, Written};
use super::{Error, LinkedView};
use crate::error::TextError;
use crate::syntax::lexer::Token;

impl LinkedView {
    /// Runs a script of one edit a line, each read against the view that the line before left:
    /// `replace PATH TERM`, `copy FROM TO`, `move FROM TO`, `swap A B`, `insert LIST INDEX TERM`, `delete LIST INDEX`.
    ///
    /// If a line fails, the view is as it was before the script.
    pub fn run_script(&mut self, script: &str) -> Result<(), Error> {
        let mut edited = self.clone();
        Reader::read(script, |reader| reader.each_line(|line| edited.run_line(line)))?;
        *self = edited;
        Ok(())
    }

    fn run_line(&mut self, line: &mut Reader<'_>) -> Result<(), TextError> {
        let start = line.start();
        let Some(&Token::Lower(name @ ("replace" | "copy" | "move" | "swap" | "insert" | "delete"))) = line.peek()
        else {
            return line.expected("`replace`, `copy`, `move`, `swap`, `insert` or `delete`");
        };
        line.advance()?;
        let path = line.path()?;
        let mut written: Option<Written> = None;
        let outcome = match name {
            "replace" => self.replace(&path, &written.insert(line.whole_term()?).term),
            "insert" => self.insert(&path, line.index()?, &written.insert(line.whole_term()?).term),
            "delete" => self.delete(&path, line.index()?),
            "copy" => self.copy(&path, &line.path()?),
            "move" => self.move_to(&path, &line.path()?),
            _ => self.swap(&path, &line.path()?),
        };
        outcome.map_err(|error| match written {
            Some(written) if error.path().is_some() => written.place(&error),
            _ => TextError::new(&line.span_from(start), error.message()),
        })
    }
}
