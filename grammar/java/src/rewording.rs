//! Replaces names in the prose of comments. It runs on text that is known to hold every comment.

use std::ops::Range;

use crate::doc_names;
use crate::document::Document;
use crate::draft::{Draft, DraftFile};
use crate::generated::Kind;
use crate::rebuild::{RebuildError, read_back};

/// The text with the new names, and its parsed form, if a comment has an old one. `document` was printed from `file`. The
/// AST is checked to be as it was, and each comment to be there still.
pub(crate) fn apply(
    draft: &Draft<'_>,
    file: &DraftFile,
    document: &Document,
) -> Result<Option<(String, Document)>, RebuildError> {
    let mut changes = doc_names::stale(draft, file, document);
    changes.extend(in_prose(document, draft.rewordings()));
    if changes.is_empty() {
        return Ok(None);
    }
    changes.sort_by_key(|(range, _)| range.start);
    let (text, mut result, mut copied) = (document.text(), String::new(), 0);
    for (range, new) in changes {
        if range.start >= copied {
            result.extend([&text[copied..range.start], new]);
            copied = range.end;
        }
    }
    result.push_str(&text[copied..]);
    let reworded = read_back(document.ast(), &result)?;
    if reworded.comments().count() != document.comments().count() {
        let message = "a comment would be lost by a new name in it".to_owned();
        return Err(RebuildError { file: Some(document.ast().file()), message });
    }
    Ok(Some((result, reworded)))
}

/// The places of the old names, each with the new one. They may overlap.
fn in_prose<'a>(document: &Document, names: &'a [(String, String)]) -> Vec<(Range<usize>, &'a str)> {
    let mut changes = Vec::new();
    if names.is_empty() {
        return changes;
    }
    let (text, references) = (document.text(), references(document));
    for comment in document.comments() {
        for at in text[comment.clone()].char_indices().map(|(at, _)| comment.start + at) {
            let found = names.iter().filter(|(old, _)| is_name_at(&text[comment.clone()], at - comment.start, old));
            let Some((old, new)) = found.max_by_key(|(old, _)| old.len()) else { continue };
            let next = references.partition_point(|it| it.end <= at);
            if references.get(next).is_none_or(|it| at + old.len() <= it.start) {
                changes.push((at..at + old.len(), new.as_str()));
            }
        }
    }
    changes
}

/// The names in the references of doc comments, in order. What they mean is known, so they are no prose.
fn references(document: &Document) -> Vec<Range<usize>> {
    let parts = document.ast().nodes_of(Kind::is_reference).flat_map(|it| it.descendants());
    let mut spans: Vec<_> = parts.filter(|it| it.is(Kind::Text)).filter_map(|it| document.span(it.id())).collect();
    spans.sort_unstable_by_key(|span| span.start);
    spans
}

fn is_name_at(comment: &str, at: usize, name: &str) -> bool {
    let is_part = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    let (before, Some(after)) = (&comment[..at], comment[at..].strip_prefix(name)) else { return false };
    // As in `@param`, `</code>`, `&lt;` and `<a href=`.
    let is_markup = name.starts_with(char::is_lowercase)
        && (before.ends_with('@')
            || before.ends_with("</")
            || (before.ends_with('<') && is_in_tag(after))
            || (before.ends_with('&') && after.starts_with(';'))
            || after.starts_with("=\""));
    let continues_path = name.contains('.') && before.strip_suffix('.').is_some_and(|it| it.ends_with(is_part));
    !before.ends_with(is_part)
        && !before.ends_with('\\')
        && !after.starts_with(is_part)
        && !is_markup
        && !continues_path
}

/// Whether this can follow the name of an HTML element.
fn is_in_tag(after: &str) -> bool {
    let attribute = after.strip_prefix(' ').map(|it| it.trim_start_matches(char::is_alphabetic));
    after.starts_with(['>', '/']) || attribute.is_some_and(|it| it.starts_with('='))
}
