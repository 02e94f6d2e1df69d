//! Keeps the comments at the ends of lines in the column that they share.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::page::{Change, Page};
use crate::print::line_breaks;

/// Comments that are more lines apart than this are not in one column.
const REACH: usize = 3;

pub(super) fn realign(old: Page<'_>, new: Page<'_>) -> Vec<Change> {
    if !old.source.0.comments().any(|comment| is_padded(old, &comment)) {
        return Vec::new();
    }
    let mut survivors: FxHashMap<&str, VecDeque<Range<usize>>> = FxHashMap::default();
    for comment in line_ends(new) {
        survivors.entry(with_blanks(new, &comment)).or_default().push_back(comment);
    }
    let mut changes = Vec::new();
    let comments: Vec<Range<usize>> = line_ends(old).collect();
    for column in
        comments.chunk_by(|one, next| are_near(old, one, next) && old.column(one.start) == old.column(next.start))
    {
        let survivor = |it: &Range<usize>| Some((it.clone(), survivors.get_mut(with_blanks(old, it))?.pop_front()?));
        let pairs: Vec<(Range<usize>, Range<usize>)> = column.iter().filter_map(survivor).collect();
        if column.iter().any(|comment| is_padded(old, comment)) {
            for run in pairs.chunk_by(|one, next| are_near(new, &one.1, &next.1)) {
                changes.extend(line_up(old, new, run));
            }
        }
    }
    changes
}

/// The comments that end their line, and begin on it.
fn line_ends(page: Page<'_>) -> impl Iterator<Item = Range<usize>> {
    let comments = page.source.0.comments();
    comments.filter(move |it| page.source.ends_line(it.end) && page.line(it.start).end >= it.end)
}

fn with_blanks<'a>(page: Page<'a>, comment: &Range<usize>) -> &'a str {
    &page.text()[page.blanks_before(comment.start).start..comment.end]
}

fn is_padded(page: Page<'_>, comment: &Range<usize>) -> bool {
    let before = &page.text()[..comment.start];
    (before.ends_with("  ") || before.ends_with('\t')) && !page.source.starts_line(comment.start)
}

fn are_near(page: Page<'_>, one: &Range<usize>, next: &Range<usize>) -> bool {
    page.text().get(one.end..next.start).is_some_and(|between| line_breaks(between) <= REACH)
}

/// Each pair is a comment in the old text and in the new. Those on lines that have not changed decide the column.
fn line_up(old: Page<'_>, new: Page<'_>, pairs: &[(Range<usize>, Range<usize>)]) -> Vec<Change> {
    let (old_column, first) = (old.column(pairs[0].0.start), new.column(pairs[0].1.start));
    if pairs.iter().all(|(_, comment)| new.column(comment.start) == first) {
        return Vec::new();
    }
    let is_same = |(was, is): &&(Range<usize>, Range<usize>)| {
        old.text()[old.line(was.start)].trim_ascii() == new.text()[new.line(is.start)].trim_ascii()
    };
    let code_end = |comment: &Range<usize>| new.column(new.blanks_before(comment.start).start);
    let in_place = pairs.iter().map(|(_, it)| new.column(it.start)).find(|&column| column == old_column);
    let column = in_place.or_else(|| pairs.iter().find(is_same).map(|(_, it)| new.column(it.start)));
    let column = column.unwrap_or_else(|| pairs.iter().map(|(_, it)| code_end(it) + 1).fold(old_column, usize::max));
    let strays = pairs.iter().map(|(_, it)| it).filter(|it| new.column(it.start) != column);
    let pad = |comment: &Range<usize>| {
        let (blanks, end) = (new.blanks_before(comment.start), code_end(comment));
        let padding = match new.text()[blanks.clone()].ends_with('\t') {
            true => "\t".repeat((column / new.tab_width).saturating_sub(end / new.tab_width).max(1)),
            false => " ".repeat(column.saturating_sub(end).max(1)),
        };
        Change::Replace(blanks, padding)
    };
    strays.filter(|it| !new.source.starts_line(it.start)).map(pad).collect()
}
