//! Wraps, joins and aligns the lines that a change has touched, and no others. It runs on text that has been read back.

mod alignment;
mod columns;
mod doc_comments;
mod layout;
mod marks;
mod page;
mod phrase;
#[cfg(test)]
mod tests;
mod touched;

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use crate::document::Document;
use crate::draft::Draft;
use crate::habits::{LineHabits, LineRules, Surroundings};
use crate::print::Source;
use crate::rebuild::read_back;
pub(crate) use layout::afresh;
pub(crate) use marks::{are_short, operands};
use page::Change;
pub(crate) use page::Page;
pub(crate) use phrase::Phrase;
use touched::Round;

/// Each round lays out what is in the lambdas that the one before has moved. Nobody nests more of them.
const MOST_ROUNDS: usize = 8;

/// Wraps the files of one draft.
pub struct Wrapper<'a> {
    draft: &'a Draft<'a>,
    surroundings: Surroundings<'a>,
}

impl<'a> Wrapper<'a> {
    pub fn new(draft: &'a Draft<'a>) -> Self {
        let first = draft.files().next().map(|(_, file)| file.model());
        Wrapper { draft, surroundings: Surroundings::of(draft.documents(), first) }
    }

    /// A file that the draft has rebuilt, laid out anew, if any of its lines has to change. It is parsed again only then.
    pub fn apply(&self, printed: &Document, rules: LineRules) -> Option<Document> {
        let (documents, file) = (self.draft.documents(), self.draft.file(printed.ast().file())?);
        let tab_width = rules.tab_width();
        let model = Page { source: Source(documents.document(file.model())?), tab_width };
        let habits = LineHabits::new(model, rules, &self.surroundings);
        let (mut result, mut done) = (None, FxHashSet::default());
        for _ in 0..MOST_ROUNDS {
            let page = Page { source: Source(result.as_ref().unwrap_or(printed)), tab_width };
            let (done, changes, fences) = (&mut done, Vec::new(), OnceCell::new());
            let mut round =
                Round { page, file, documents, habits: &habits, done, changes, fences, moves_bodies: false };
            round.walk();
            let Round { changes, moves_bodies, .. } = round;
            result = changed(page, changes).or(result);
            if !moves_bodies {
                break;
            }
        }
        let page = Page { source: Source(result.as_ref().unwrap_or(printed)), tab_width };
        changed(page, columns::realign(model, page)).or(result)
    }
}

/// A file with changes to its layout. If they altered its AST or the words of a comment, a long line is the lesser evil.
fn changed(page: Page<'_>, changes: Vec<Change>) -> Option<Document> {
    if changes.is_empty() {
        return None;
    }
    let document = page.source.0;
    let result = read_back(document.ast(), &page.with(changes)).ok().filter(|it| has_same_comments(document, it));
    debug_assert!(result.is_some(), "wrapping must change only white space");
    result
}

fn has_same_comments(one: &Document, other: &Document) -> bool {
    let is_same = |one: &str, other: &str| {
        let is_word = |word: &&str| *word != "*";
        one == other || one.split_ascii_whitespace().filter(is_word).eq(other.split_ascii_whitespace().filter(is_word))
    };
    one.comments().count() == other.comments().count()
        && one.comments().zip(other.comments()).all(|(old, new)| is_same(&one.text()[old], &other.text()[new]))
}
