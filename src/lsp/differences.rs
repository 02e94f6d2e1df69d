//! The small replacements that turn one text into another, so that an editor keeps its cursors, marks and folds.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

/// Bytes of the old text, and the bytes of the new one that take their place.
pub type Replacement = (Range<usize>, Range<usize>);

/// In order, and no two touch. None splits a word or a CRLF.
pub fn replacements(old: &str, new: &str) -> Vec<Replacement> {
    // Neovim has no place after the last line end, and would add an empty line for an edit there.
    let without = |end| old.strip_suffix(end).zip(new.strip_suffix(end));
    let (old, new) =
        without("\r\n").or_else(|| without("\n").filter(|(old, _)| !old.ends_with('\r'))).unwrap_or((old, new));
    let in_lines = compare(old, new, (0..old.len(), 0..new.len()), |text| text.split_inclusive('\n').collect());
    let mut all: Vec<Replacement> = Vec::new();
    for (from, to) in in_lines.into_iter().flat_map(|lines| compare(old, new, lines, words)) {
        match all.last_mut() {
            Some(last) if last.0.end == from.start => (last.0.end, last.1.end) = (from.end, to.end),
            _ => all.push((from, to)),
        }
    }
    all
}

fn compare(old: &str, new: &str, (from, to): Replacement, split: fn(&str) -> Vec<&str>) -> Vec<Replacement> {
    let (old_parts, new_parts) = (split(&old[from.clone()]), split(&new[to.clone()]));
    let (old_starts, new_starts) = (starts(&old_parts, from.start), starts(&new_parts, to.start));
    let bytes = |starts: &[usize], parts: Range<usize>| starts[parts.start]..starts[parts.end];
    let hunks = capture_diff_slices(Algorithm::Myers, &old_parts, &new_parts).into_iter();
    let changed = hunks.filter(|hunk| hunk.tag() != DiffTag::Equal);
    changed.map(|hunk| (bytes(&old_starts, hunk.old_range()), bytes(&new_starts, hunk.new_range()))).collect()
}

/// Where each part starts, and where the last one ends.
fn starts(parts: &[&str], first: usize) -> Vec<usize> {
    let ends = parts.iter().scan(first, |at, part| {
        *at += part.len();
        Some(*at)
    });
    std::iter::once(first).chain(ends).collect()
}

/// Names, runs of blanks, line ends and single signs.
fn words(mut text: &str) -> Vec<&str> {
    let is_in_name = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$';
    let is_blank = |letter: char| letter == ' ' || letter == '\t';
    let mut words = Vec::new();
    while let Some(first) = text.chars().next() {
        let rest = match first {
            _ if is_in_name(first) => text.trim_start_matches(is_in_name),
            _ if is_blank(first) => text.trim_start_matches(is_blank),
            _ => text.strip_prefix("\r\n").unwrap_or(&text[first.len_utf8()..]),
        };
        words.push(&text[..text.len() - rest.len()]);
        text = rest;
    }
    words
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::replacements;

    #[test]
    fn a_rename_replaces_the_names_alone() {
        let (old, new) = ("int fuel;\r\nint f() { return fuel; }\r\n", "int tank;\r\nint f() { return tank; }\r\n");
        let found: Vec<_> = replacements(old, new).into_iter().map(|(from, to)| (&old[from], &new[to])).collect();
        assert_eq!(found, [("fuel", "tank"), ("fuel", "tank")]);
    }

    #[test]
    fn new_last_lines_go_before_the_last_line_end() {
        assert_eq!(replacements("a\n", "a\nb\n"), [(1..1, 1..3)]);
    }

    proptest! {
        #[test]
        fn replacements_give_the_new_text(old in "([ab é😀;]|\r\n|\n|\r){0,30}", new in "([ab é😀;]|\r\n|\n|\r){0,30}") {
            let mut text = old.clone();
            for (from, to) in replacements(&old, &new).into_iter().rev() {
                let splits = |at: usize| old[..at].ends_with('\r') && old[at..].starts_with('\n');
                prop_assert!(!splits(from.start) && !splits(from.end));
                text.replace_range(from, &new[to]);
            }
            prop_assert_eq!(text, new);
        }
    }
}
