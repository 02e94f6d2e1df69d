//! The text between two items of a vertical list.

use std::ops::Range;

use super::source::{LINE_ENDS, Source, last_line_start, line_breaks};

/// The end of a line and any blank lines after it.
#[derive(Clone, Debug)]
pub(super) struct Break {
    /// Up to the start of the next line that is not blank.
    pub range: Range<usize>,
    pub blank_lines: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Gap {
    pub whole: Range<usize>,
    /// What stands on the line before: the opening bracket and its comment.
    pub head: Range<usize>,
    /// `None` if the gap lies within one line.
    pub first_break: Option<Break>,
    /// Lines of comments that belong to no item, and the break after them.
    pub notes: Option<(Range<usize>, Break)>,
    /// What stands on the line after: indentation, and the closing bracket.
    pub tail: Range<usize>,
}

impl Gap {
    pub fn of(source: Source<'_>, whole: Range<usize>) -> Gap {
        let text = source.text();
        let outside_comments = |position: usize| {
            source.comments_in(whole.start..position).next_back().is_none_or(|last| last.end <= position)
        };
        let breaks = text[whole.clone()].match_indices(LINE_ENDS).map(|(at, _)| whole.start + at);
        let mut breaks = breaks.filter(|&position| outside_comments(position));
        let Some(first) = breaks.next() else {
            let head_end = whole.start + text[whole.clone()].trim_end_matches([' ', '\t', '}']).len();
            return Gap {
                head: whole.start..head_end,
                first_break: None,
                notes: None,
                tail: head_end..whole.end,
                whole,
            };
        };
        let tail_start = breaks.next_back().unwrap_or(first) + 1;
        let line_break =
            |range: Range<usize>| Break { blank_lines: line_breaks(&text[range.clone()]).saturating_sub(1), range };
        let middle = &text[first..tail_start];
        let notes_start = first + last_line_start(&middle[..middle.len() - middle.trim_ascii_start().len()]);
        let last_word = first + middle.trim_ascii_end().len();
        let notes_end = last_word + text[last_word..tail_start].find(LINE_ENDS).unwrap_or(0);
        let notes =
            (!middle.trim_ascii().is_empty()).then(|| (notes_start..notes_end, line_break(notes_end..tail_start)));
        Gap {
            head: whole.start..first,
            first_break: Some(line_break(first..notes_start)),
            notes,
            tail: tail_start..whole.end,
            whole,
        }
    }

    pub fn last_break(&self) -> Option<&Break> {
        self.notes.as_ref().map(|(_, after)| after).or(self.first_break.as_ref())
    }
}
