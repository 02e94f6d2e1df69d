//! A file's text measured in columns, and changes to its white space.

use std::ops::Range;

use crate::habits::Style;
use crate::print::{BLANKS, LINE_ENDS, Source};

#[derive(Clone, Copy)]
pub(crate) struct Page<'a> {
    pub source: Source<'a>,
    pub tab_width: usize,
}

#[derive(Debug)]
pub(crate) enum Change {
    Replace(Range<usize>, String),
    /// A line break in the place of some blanks, and the column at which the next line begins.
    Break(Range<usize>, usize),
    /// The lines that begin in a range move sideways.
    Shift(Range<usize>, isize),
}

impl Change {
    pub fn start(&self) -> usize {
        let (Change::Replace(range, _) | Change::Break(range, _) | Change::Shift(range, _)) = self;
        range.start
    }
}

impl<'a> Page<'a> {
    pub fn text(self) -> &'a str {
        self.source.text()
    }

    /// The column at which a text ends that begins a line.
    pub fn width(self, text: &str) -> usize {
        text.chars().fold(0, |column, character| match character {
            '\t' => column + self.tab_width - column % self.tab_width,
            '\u{feff}' => column,
            _ => column + 1,
        })
    }

    /// The line that a position is on, without its ending.
    pub fn line(self, position: usize) -> Range<usize> {
        let (before, after) = self.text().as_bytes().split_at(position);
        let start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |at| at + 1);
        start..position + memchr::memchr2(b'\n', b'\r', after).unwrap_or(after.len())
    }

    pub fn column(self, position: usize) -> usize {
        self.width(&self.text()[self.line(position).start..position])
    }

    pub fn indent(self, position: usize) -> usize {
        self.width(self.source.indent_at(position))
    }

    /// The blanks directly before a position.
    pub fn blanks_before(self, position: usize) -> Range<usize> {
        self.text()[..position].trim_end_matches(BLANKS).len()..position
    }

    /// The white space directly before a position. The blanks that end a `//` comment are part of that.
    pub fn gap_before(self, position: usize) -> Range<usize> {
        let comment_end = self.source.comments_in(0..position).next_back().map_or(0, |comment| comment.end);
        self.text()[..position].trim_ascii_end().len().max(comment_end).min(position)..position
    }

    /// The text with some changes. One that overlaps an earlier one is left out.
    pub fn with(self, changes: Vec<Change>) -> String {
        let style = Style::of(self.source);
        let has_tabs = style.unit.as_deref() == Some("\t");
        let mut edits = Vec::new();
        for change in changes {
            match change {
                Change::Replace(range, text) => edits.push((range, text.replace('\n', style.line_ending))),
                Change::Break(range, column) => {
                    let indent = self.indentation(self.source.indent_at(range.start), column, has_tabs);
                    edits.push((range, style.line_ending.to_owned() + &indent));
                }
                Change::Shift(range, distance) => edits.extend(self.margins(range).map(|margin| {
                    let old = &self.text()[margin.clone()];
                    (margin, self.indentation(old, self.width(old).saturating_add_signed(distance), has_tabs))
                })),
            }
        }
        edits.sort_by_key(|(range, _)| range.start);
        let (mut text, mut copied) = (String::with_capacity(self.text().len()), 0);
        for (range, new) in edits {
            if range.start >= copied {
                text.extend([&self.text()[copied..range.start], &new]);
                copied = range.end;
            }
        }
        text + &self.text()[copied..]
    }

    /// The indentation of each line that begins in a range, unless it is blank or in a text block.
    fn margins(self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (text, blocks) = (self.text(), &self.source.0.cst.text_blocks);
        let starts = text[range.clone()].match_indices(LINE_ENDS).map(move |(at, _)| range.start + at + 1);
        starts.filter_map(move |start| {
            let rest = text[start..].trim_start_matches(BLANKS);
            let block = blocks.get(blocks.partition_point(|block| block.range().end <= start));
            let stays = rest.starts_with(LINE_ENDS) || block.is_some_and(|block| block.range().start < start);
            (!stays).then(|| start..text.len() - rest.len())
        })
    }

    /// White space up to a column. It has as much of a model as fits, and tabs only where no space comes before.
    fn indentation(self, model: &str, column: usize, has_tabs: bool) -> String {
        let mut indent = model.to_owned();
        while self.width(&indent) > column {
            indent.pop();
        }
        let missing = column - self.width(&indent);
        let tabs = if has_tabs && !indent.ends_with(' ') { missing / self.tab_width } else { 0 };
        indent + &"\t".repeat(tabs) + &" ".repeat(missing - tabs * self.tab_width)
    }
}
