//! Proves that no comment is lost. It reads the old files, the edits and the parsed results, and so does not rely on what
//! the printer believes it wrote.

mod docs;
mod prose;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::ast::{Ast, FileId};
use crate::document::Document;
use crate::draft::Draft;
use crate::print::{Excuses, Source};
use crate::rebuild::RebuildError;
use docs::Survivors;

#[derive(Clone, Copy)]
struct Comment<'a> {
    file: FileId,
    text: &'a str,
}

impl<'a> Comment<'a> {
    fn at(document: &'a Document, span: Range<usize>) -> Self {
        Comment { file: document.ast().file(), text: &document.text()[span] }
    }

    fn failure(self, what: &str) -> RebuildError {
        let opening: Vec<&str> = self.text.split_whitespace().take(12).collect();
        RebuildError { file: Some(self.file), message: format!("{what}: {}", opening.join(" ")) }
    }
}

/// What one new file holds, and what the edits say that it must hold.
#[derive(Default)]
pub(crate) struct Inventory<'a> {
    /// Its comments, but for doc comments with edits, which are checked already.
    found: Vec<&'a str>,
    /// Each copy of a doc comment without edits. One of `///` lines counts as its lines.
    wanted: Vec<Comment<'a>>,
    survivors: Survivors,
}

impl<'a> Inventory<'a> {
    /// `result` is parsed from `text`, and has the same AST as `edited`.
    pub(crate) fn take(
        draft: &Draft<'a>,
        edited: &Ast,
        result: &Document,
        text: &'a str,
    ) -> Result<Inventory<'a>, RebuildError> {
        let (mut inventory, mut checked) = (Inventory::default(), Vec::new());
        for (declaration, doc) in docs::slots(edited, Some(edited)) {
            inventory.survivors.add_declaration(draft, declaration);
            let Some(old) = docs::Region::of(doc, draft.documents()).filter(|old| !old.span().is_empty()) else {
                continue;
            };
            inventory.survivors.add_doc(old);
            if doc.is_unedited() {
                let lines = Source(old.document).comments_in(old.span());
                inventory.wanted.extend(lines.map(|line| Comment::at(old.document, line)));
            } else {
                let new = prose::find(doc, draft.documents(), result);
                checked.push(new.ok_or_else(|| old.comment().failure("a doc comment would lose its wording"))?);
            }
        }
        inventory.found = outside(result, checked).map(|span| &text[span]).collect();
        Ok(inventory)
    }
}

pub(crate) fn check(
    draft: &Draft<'_>,
    sources: &[&Document],
    results: Vec<Inventory<'_>>,
    excuses: &Excuses,
) -> Result<(), RebuildError> {
    let mut all = Inventory::default();
    for result in results {
        all.found.extend(result.found);
        all.wanted.extend(result.wanted);
        all.survivors.extend(result.survivors);
    }
    for source in sources {
        let edited = draft.file(source.ast().file()).filter(|state| !state.is_deleted).map(|state| &state.ast);
        let ordinary = outside(source, all.survivors.check_docs(source, edited)?);
        let needed = ordinary.filter(|span| !excuses.contains(&(source.ast().file(), span.start)));
        all.wanted.extend(needed.map(|span| Comment::at(source, span)));
    }
    first_missing(all.wanted, &all.found).map_or(Ok(()), |lost| Err(lost.failure("a comment would be lost")))
}

/// The comments of a file that are no part of these doc comments.
fn outside(document: &Document, mut docs: Vec<Range<usize>>) -> impl Iterator<Item = Range<usize>> {
    docs.sort_unstable_by_key(|doc| doc.start);
    document.comments().filter(move |comment| {
        let next = docs.partition_point(|doc| doc.end <= comment.start);
        docs.get(next).is_none_or(|doc| comment.start < doc.start)
    })
}

/// Layout does not count. Nearly all comments keep theirs, so it is stripped only from those without an exact match.
fn first_missing<'a>(mut wanted: Vec<Comment<'a>>, found: &[&str]) -> Option<Comment<'a>> {
    let mut exact: FxHashMap<&str, usize> = FxHashMap::default();
    found.iter().for_each(|text| *exact.entry(text).or_default() += 1);
    wanted.retain(|comment| !take_one(exact.get_mut(comment.text)));
    let mut shifted: FxHashMap<String, usize> = FxHashMap::default();
    for (text, count) in exact.into_iter().filter(|&(_, count)| count > 0) {
        *shifted.entry(without_layout(text)).or_default() += count;
    }
    wanted.into_iter().find(|comment| !take_one(shifted.get_mut(&without_layout(comment.text))))
}

fn take_one(count: Option<&mut usize>) -> bool {
    count.filter(|count| **count > 0).map(|count| *count -= 1).is_some()
}

fn without_layout(text: &str) -> String {
    text.split_ascii_whitespace().collect()
}
