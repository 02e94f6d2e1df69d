//! `put` after `get` on one file, with its links and without.

use retentive_lens::{PutMode, View};

use crate::ast::FileId;
use crate::document::Document;
use crate::draft::Documents;
use crate::habits::Style;
use crate::lens::LENS;
use crate::print::{self, Bodies};
use crate::rebuild::{RebuildError, read_back};

impl Documents for Document {
    fn document(&self, file: FileId) -> Option<&Document> {
        (file == self.ast().file()).then_some(self)
    }

    fn unused_file(&self) -> FileId {
        FileId(self.ast().file().0 + 1)
    }
}

impl Document {
    fn failure(&self, message: impl ToString) -> RebuildError {
        RebuildError { file: Some(self.ast().file()), message: message.to_string() }
    }

    /// The text that `put` rebuilds, region by region, from the AST and all its links, with the lens laws checked.
    pub fn reprint(&self) -> Result<String, RebuildError> {
        let rebuilt = LENS.check_round_trip(LENS.first_relation(), &self.cst.tree, &self.ast().view);
        Ok(print::print(
            &rebuilt.map_err(|error| self.failure(error))?,
            None,
            self,
            Style::default(),
            &Bodies::default(),
        )
        .text)
    }

    /// Checks the lens laws on this file, and that the rebuilt text is the file's own.
    pub fn check_laws(&self) -> Result<(), RebuildError> {
        let text = self.reprint()?;
        if text == self.text() {
            return Ok(());
        }
        let same = text.lines().zip(self.text().lines()).take_while(|(new, old)| new == old).count();
        Err(self.failure(format!("the rebuilt text differs from line {} on", same + 1)))
    }

    /// The text that `put` builds from the AST alone.
    pub fn reprint_without_links(&self) -> Result<String, RebuildError> {
        let view = View::from(self.ast().tree().clone());
        let rebuilt = LENS.put(LENS.first_relation(), &self.cst.tree, &view, PutMode::Strict);
        let text = print::print(
            &rebuilt.map_err(|error| self.failure(error))?,
            None,
            self,
            Style::default(),
            &Bodies::default(),
        )
        .text;
        read_back(self.ast(), &text)?;
        Ok(text)
    }
}
