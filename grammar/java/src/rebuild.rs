//! From a draft to new files, each checked to read back as its edited AST with no comment lost.

use std::fmt;
use std::sync::Arc;

use jrefactor_parser::SyntaxError;
use retentive_lens::PutMode;

use crate::ast::{Ast, FileId};
use crate::comment_check::{self, Inventory};
use crate::deferred::Moment;
use crate::document::Document;
use crate::draft::{Csts, Documents, Draft, DraftFile};
use crate::habits::Style;
use crate::lens::LENS;
use crate::print::{self, Bodies, Excuses, Printed, Source};
use crate::rewording;

/// Why a draft has no faithful text. Unless a user wrote its edits, that is a bug.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RebuildError {
    pub file: Option<FileId>,
    pub message: String,
}

impl fmt::Display for RebuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for RebuildError {}

impl Draft<'_> {
    /// The new text of each touched file that is not deleted.
    pub fn rebuild(&self) -> Result<Vec<String>, RebuildError> {
        Ok(self.rebuild_with(drop)?.into_iter().map(|(text, ())| text).collect())
    }

    /// As [`Draft::rebuild`], and with each text what `keep` takes from its parsed form.
    pub fn rebuild_with<T: Send>(&self, keep: impl Fn(Document) -> T + Sync) -> Result<Vec<(String, T)>, RebuildError> {
        if let Some(fault) = self.fault() {
            return Err(RebuildError { file: None, message: fault.to_owned() });
        }
        let documents = self.documents();
        let files: Vec<&DraftFile> = self.files().map(|(_, file)| file).filter(|file| !file.is_deleted).collect();
        let sources: Vec<&Document> = self.files().filter_map(|(file, _)| documents.document(file)).collect();
        let (outputs, excuses) = self.print_files(&files, &sources, Bodies::default())?;
        let printed: Vec<_> = files.iter().zip(&outputs).collect();
        let results = jrefactor_workers::map(&printed, 1, |(file, output)| {
            let result = read_back(&file.ast, &output.text)?;
            let inventory = Inventory::take(self, &file.ast, &result, &output.text)?;
            let (text, result) =
                rewording::apply(self, file, &result)?.map_or((None, result), |(text, it)| (Some(text), it));
            Ok((inventory, (text, keep(result))))
        });
        let (comments, kept): (_, Vec<(Option<String>, T)>) =
            results.into_iter().collect::<Result<_, RebuildError>>()?;
        comment_check::check(self, &sources, comments, &excuses)?;
        Ok(outputs.into_iter().zip(kept).map(|(output, (text, kept))| (text.unwrap_or(output.text), kept)).collect())
    }

    /// The files with all their comments, and the comments that may be missing. Cramped bodies take a second printing.
    fn print_files(
        &self,
        files: &[&DraftFile],
        sources: &[&Document],
        spread: Bodies,
    ) -> Result<(Vec<Printed>, Excuses), RebuildError> {
        let documents = self.documents();
        let outputs = jrefactor_workers::map(files, 1, |file| print_file(file, documents, &spread));
        let mut outputs = outputs.into_iter().collect::<Result<Vec<Printed>, RebuildError>>()?;
        let (excuses, cramped) = print::rehome(sources, &mut outputs, self.discarded_comments());
        if spread.is_empty() && !cramped.is_empty() {
            drop(outputs);
            return self.print_files(files, sources, cramped);
        }
        Ok((outputs, excuses))
    }
}

fn print_file(file: &DraftFile, documents: &dyn Documents, spread: &Bodies) -> Result<Printed, RebuildError> {
    let id = file.ast.file();
    let rebuilt = LENS
        .put(LENS.first_relation(), &Csts(documents), &file.ast.view, PutMode::Lenient)
        .map_err(|error| RebuildError { file: Some(id), message: format!("the edited code is not Java: {error}") })?;
    let model = documents.document(file.model()).map(Source);
    Ok(print::print(&rebuilt, Some(file), documents, model.map_or_else(Style::default, Style::of), spread))
}

/// Parses printed text, which must give the AST that it was printed from.
pub(crate) fn read_back(ast: &Ast, text: &str) -> Result<Document, RebuildError> {
    let fail = |message: String| RebuildError { file: Some(ast.file()), message };
    let excerpt = |text: &str, at: usize| {
        let line = text[..at].matches('\n').count();
        format!(
            "line {}, `{}`",
            line + 1,
            text.lines().nth(line).unwrap_or("").trim().chars().take(160).collect::<String>()
        )
    };
    let unparsed = |error: &SyntaxError| {
        fail(format!("the new text does not parse at {}: {error}", excerpt(text, error.span.start)))
    };
    let start = Moment::now();
    let document = Document::parse_lazily(ast.file(), &Arc::new(text.to_owned())).map_err(|error| unparsed(&error))?;
    let (wanted, found) = (ast.tree(), document.ast().tree());
    // The same text has the same tree.
    let are_same = |old, new| ast.verbatim(old).is_some_and(|text| document.ast().verbatim(new) == Some(text));
    let difference = wanted.difference_beyond(wanted.root(), found, found.root(), are_same);
    if let Some(error) = document.fault_met_since(start) {
        return Err(unparsed(error));
    }
    let Some((_, differing)) = difference else { return Ok(document) };
    let at = found.lineage(differing).find_map(|node| document.span(node)).map_or(0, |span| span.start);
    Err(fail(format!("the new text does not mean what the edits built at {}", excerpt(text, at))))
}
