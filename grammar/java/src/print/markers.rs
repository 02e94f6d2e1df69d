//! Comments that speak to a tool: about their line, about a region, or about the file.

use std::ops::Range;

use super::source::Source;

/// How the two comments of a pair begin, in lower case and without blanks.
const FENCES: [[&str; 2]; 16] = [
    ["@formatter:off", "@formatter:on"],
    ["spotless:off", "spotless:on"],
    ["prettier-ignore-start", "prettier-ignore-end"],
    ["checkstyle:off", "checkstyle:on"],
    ["checkstyle.off", "checkstyle.on"],
    ["checkstyleoff", "checkstyleon"],
    ["checkstyle:stop", "checkstyle:resume"],
    ["csoff", "cson"],
    ["cpd-off", "cpd-on"],
    ["begingenerated", "endgenerated"],
    ["region", "endregion"],
    ["#region", "#endregion"],
    ["<editor-fold", "</editor-fold"],
    ["tag::", "end::"],
    ["@start", "@end"],
    ["[start", "[end"],
];

/// So many of those, at the start, are for formatters.
const FORMATTER_FENCES: usize = 3;

/// Words that switch a check off for the line that they end.
const SUPPRESSIONS: [&str; 7] =
    ["NOSONAR", "NOPMD", "NOLINT", "NOCS", "SUPPRESS CHECKSTYLE", "CHECKSTYLE IGNORE THIS LINE", "nosemgrep"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LineMarker {
    /// `$NON-NLS-1$`, about the string literals of the line.
    Literals,
    /// `NOSONAR`, about anything on it.
    Suppression,
}

impl LineMarker {
    pub fn of(comment: &str) -> Option<LineMarker> {
        let words = comment.strip_prefix("//")?;
        match words.contains("$NON-NLS-") {
            true => Some(LineMarker::Literals),
            false => SUPPRESSIONS.iter().any(|it| words.contains(it)).then_some(LineMarker::Suppression),
        }
    }

    /// Whether it may be about this part of its line. A bare name or type gives a tool nothing to object to.
    pub fn may_concern(self, code: &str) -> bool {
        let computes = || code.contains(['(', '+', '*', '/', '%', '!']) && code.contains(char::is_alphanumeric);
        code.contains('"')
            || (self == LineMarker::Suppression && (computes() || code.starts_with(|it: char| it.is_ascii_digit())))
    }
}

/// Which pair a comment is of, and whether it opens the region.
fn fence(comment: &str) -> Option<(usize, bool)> {
    let letters = comment.trim_start_matches(['/', '*']).bytes().filter(|byte| !byte.is_ascii_whitespace());
    let begins = |word: &&str| letters.clone().map(|it| it.to_ascii_lowercase()).take(word.len()).eq(word.bytes());
    FENCES.iter().enumerate().find_map(|(pair, words)| Some((pair, words.iter().position(begins)? == 0)))
}

impl Source<'_> {
    /// Whether a comment in a range speaks to a tool about its line.
    pub(crate) fn has_line_marker(self, range: Range<usize>) -> bool {
        self.comments_in(range).any(|comment| LineMarker::of(&self.text()[comment]).is_some())
    }

    /// The stretches in which a comment has switched formatters off.
    pub(crate) fn unformatted(self) -> Vec<Range<usize>> {
        let (end, mut stretches) = (self.text().len(), Vec::<Range<usize>>::new());
        for comment in self.0.comments() {
            let switch = fence(&self.text()[comment.clone()]).filter(|&(pair, _)| pair < FORMATTER_FENCES);
            match (switch, stretches.last_mut().filter(|last| last.end == end)) {
                (Some((_, true)), None) => stretches.push(comment.start..end),
                (Some((_, false)), Some(open)) => open.end = comment.start,
                _ => {}
            }
        }
        stretches
    }

    /// The start of the other comment, if this is one of a pair that fences a region.
    pub(super) fn partner(self, comment: &Range<usize>) -> Option<usize> {
        let (pair, opens) = fence(&self.text()[comment.clone()])?;
        let mut depth = 1_usize;
        let ends_region = |other: &Range<usize>| {
            if let Some((_, direction)) = fence(&self.text()[other.clone()]).filter(|it| it.0 == pair) {
                depth = if direction == opens { depth + 1 } else { depth - 1 };
            }
            depth == 0
        };
        let partner = match opens {
            true => self.comments_in(comment.end..usize::MAX).find(ends_region),
            false => self.comments_in(0..comment.start).rfind(ends_region),
        };
        partner.map(|it| it.start)
    }

    pub(super) fn closes_region(self, comment: &Range<usize>) -> bool {
        self.partner(comment).is_some_and(|opener| opener < comment.start)
    }
}

/// Whether a text begins with the line by which a shell runs a Java file.
pub(super) fn is_script_line(text: &str) -> bool {
    text.starts_with("//") && ["usr/bin/", "bin/"].iter().any(|it| text.trim_start_matches('/').starts_with(it))
}

pub(super) fn is_licence(comments: &str) -> bool {
    let words = comments.to_lowercase();
    ["copyright", "licensed ", "spdx-license"].iter().any(|it| words.contains(it))
}
