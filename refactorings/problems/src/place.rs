//! Places in files, as users see them.

use std::ops::Range;

use crate::Lines;

/// A stretch of a file. The end is the position just after its last character.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    /// Relative to the project, with slashes.
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub end_line: usize,
    pub end_column: usize,
    /// The first line, to draw the problem on.
    pub excerpt: Excerpt,
}

/// A line of source, or the part of a long one that matters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Excerpt {
    pub text: String,
    pub first_column: usize,
}

impl Place {
    /// The place of a range of bytes in a text.
    pub fn new(path: impl Into<String>, lines: &Lines, span: Range<usize>) -> Place {
        const SHOWN_COLUMNS: usize = 160;
        let (line, column) = lines.position(span.start);
        let (end_line, end_column) = lines.position(span.end);
        let skipped = if column > SHOWN_COLUMNS * 3 / 4 { column - SHOWN_COLUMNS / 2 } else { 0 };
        let text = lines
            .rest_of_line(line, span.start, column - 1 - skipped)
            .unwrap_or_default()
            .chars()
            .take(SHOWN_COLUMNS)
            .collect();
        let excerpt = Excerpt { text, first_column: skipped + 1 };
        Place { path: path.into(), line, column, end_line, end_column, excerpt }
    }
}
