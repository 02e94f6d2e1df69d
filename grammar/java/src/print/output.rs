//! The text being written, and a record of where its parts came from.

use std::ops::Range;

use retentive_lens::NodeId;

use super::shift::{Depth, Move, Shift};
use super::small_bodies::SmallBody;
use super::source::{BLANKS, LINE_ENDS, Source, indent_of, last_line_start};
use crate::ast::FileId;
use crate::habits::Style;

/// A stretch of an old file that is in the new text.
#[derive(Clone, Debug)]
pub(super) struct Copied {
    pub file: FileId,
    pub range: Range<usize>,
    /// Its start and end in the new text.
    pub at: usize,
    pub end: usize,
}

/// A statement, member or import in the new text.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub origin: Option<(FileId, NodeId)>,
    /// Without the comments above it, and with those that trail it.
    pub range: Range<usize>,
}

/// A member that came from elsewhere.
#[derive(Clone, Debug)]
pub(super) struct MovedMember {
    pub origin: (FileId, NodeId),
    /// With its comments.
    pub range: Range<usize>,
    /// Its old text, without comments and white space.
    pub code: String,
}

/// The place of an old item or list that the new text lacks.
#[derive(Clone, Debug)]
pub(super) struct Grave {
    pub file: FileId,
    pub range: Range<usize>,
    pub site: Site,
}

#[derive(Clone, Debug)]
pub(super) enum Site {
    /// What took its place.
    Replaced(Range<usize>),
    /// The end of the line before it, and the indentation that it had.
    Empty(usize, String),
}

/// A new file, not yet given the comments that lost their places.
#[derive(Default)]
pub(crate) struct Printed {
    pub text: String,
    pub(super) style: Style,
    pub(super) copies: Vec<Copied>,
    pub(super) items: Vec<Item>,
    pub(super) graves: Vec<Grave>,
    pub(super) moved_members: Vec<MovedMember>,
    pub(super) small_bodies: Vec<SmallBody>,
    /// The methods and calls that were made from nothing, by name.
    pub(super) new_methods: Vec<(String, Range<usize>)>,
    pub(super) new_calls: Vec<(String, usize)>,
}

pub(super) struct Output<'a> {
    pub printed: Printed,
    line_start: usize,
    wants_space: bool,
    /// Where in an old file the text so far ends, if nothing was added since.
    last_copy: Option<(Source<'a>, usize)>,
    /// Old text that has been printed ahead of its turn.
    skipped: Option<(FileId, Range<usize>)>,
}

impl<'a> Output<'a> {
    pub fn new(style: Style, header: &str) -> Self {
        let printed = Printed { text: header.to_owned(), style, ..Printed::default() };
        Output { printed, line_start: last_line_start(header), wants_space: false, last_copy: None, skipped: None }
    }

    #[inline]
    pub fn position(&self) -> usize {
        self.printed.text.len()
    }

    #[inline]
    pub fn line_start(&self) -> usize {
        self.line_start
    }

    /// The indentation of the line that starts at a position.
    pub fn indent_at(&self, line_start: usize) -> String {
        indent_of(self.printed.text.get(line_start..).unwrap_or("")).to_owned()
    }

    pub fn indent(&self) -> String {
        self.indent_at(self.line_start)
    }

    pub fn unit(&self) -> &str {
        self.printed.style.unit.as_deref().unwrap_or("    ")
    }

    pub fn is_at_line_start(&self) -> bool {
        self.printed.text[self.line_start..].trim_start_matches('\u{feff}').trim_start_matches(BLANKS).is_empty()
    }

    /// Asks for a space before the next text, unless there is white space on either side or it is a `;`.
    pub fn space(&mut self) {
        self.wants_space = true;
    }

    /// Ends the line, leaves some blank, and indents the next.
    pub fn new_line(&mut self, blank_lines: usize, indent: &str) {
        if self.last_copy.is_none_or(|(source, end)| !source.ends_in_line_comment(end)) {
            self.trim_blanks();
        }
        self.printed.text.push_str(&self.printed.style.line_ending.repeat(blank_lines + 1));
        (self.line_start, self.wants_space, self.last_copy) = (self.position(), false, None);
        self.printed.text.push_str(indent);
    }

    /// Sets the indentation of a line that has nothing else yet.
    pub fn set_indent(&mut self, indent: &str) {
        if self.is_at_line_start() && self.line_start > 0 {
            self.printed.text.truncate(self.line_start);
            self.printed.text.push_str(indent);
        }
    }

    fn trim_blanks(&mut self) {
        self.printed.text.truncate(self.printed.text.trim_end_matches(BLANKS).len().max(self.line_start));
    }

    /// Takes back the white space, line breaks too, that was just copied after a token.
    pub fn trim_white_space(&mut self) {
        let Some((source, end)) = self.last_copy else { return };
        let token_end = source.text()[..end].trim_ascii_end().len();
        if source.comments_in(0..end).next_back().is_none_or(|comment| comment.end < token_end) {
            self.printed.text.truncate(self.printed.text.trim_ascii_end().len());
            self.line_start = last_line_start(&self.printed.text);
        }
    }

    /// Writes new text.
    pub fn write(&mut self, text: &str) {
        if text.starts_with(';') && self.end_before_comment() {
            return self.write(&text[1..]);
        }
        if text.is_empty() {
            return;
        }
        self.join(text);
        self.last_copy = None;
        self.append(&text.replace('\n', self.printed.style.line_ending));
    }

    /// Leaves this text out if it is the next to be copied.
    pub fn skip(&mut self, source: Source<'a>, range: Range<usize>) {
        self.skipped = Some((source.file(), range));
    }

    /// Writes old text, its lines shifted.
    #[inline]
    pub fn copy(&mut self, source: Source<'a>, mut range: Range<usize>, shift: &Shift, depth: Depth) {
        if !range.is_empty()
            && let Some((file, skipped)) = self.skipped.take()
            && file == source.file()
            && skipped.start == range.start
        {
            self.skipped = (range.end < skipped.end).then_some((file, range.end..skipped.end));
            range.start = skipped.end;
        }
        if range.start >= range.end {
            return;
        }
        let text = &source.text()[range.clone()];
        let continues = self.last_copy.is_some_and(|(last, end)| end == range.start && std::ptr::eq(last.0, source.0));
        if !continues && text.starts_with(';') && self.end_before_comment() {
            return self.copy(source, range.start + 1..range.end, shift, depth);
        }
        if !continues || self.wants_space {
            self.join(text);
        }
        let at = self.position();
        match self.printed.copies.last_mut() {
            Some(last) if continues => last.range.end = range.end,
            _ => self.printed.copies.push(Copied { file: source.file(), range: range.clone(), at, end: at }),
        }
        self.last_copy = Some((source, range.end));
        match shift {
            Some(shift) => self.append_shifted(source, range, shift, depth),
            None => self.append(text),
        }
        if let Some(last) = self.printed.copies.last_mut() {
            last.end = self.printed.text.len();
        }
    }

    /// Puts a `;` ahead of the `//` comment that ends the text so far, if there is one after code. Returns whether it did.
    fn end_before_comment(&mut self) -> bool {
        let Some((source, end)) = self.last_copy else { return false };
        let Some(comment) = source.comments_in(0..end).next_back().filter(|it| source.ends_in_line_comment(it.end))
        else {
            return false;
        };
        let Some(before) =
            self.printed.text.trim_ascii_end().strip_suffix(source.text()[comment.clone()].trim_ascii_end())
        else {
            return false;
        };
        let (code, text_end) = (before.trim_end_matches(BLANKS), before.len() + comment.len());
        if !source.text()[comment.end..end].trim_ascii().is_empty()
            || code.ends_with(LINE_ENDS)
            || text_end > self.position()
        {
            return false;
        }
        let at = code.len();
        if matches!(self.printed.graves.last(), Some(Grave { site: Site::Empty(position, _), .. }) if *position > at) {
            return false;
        }
        self.printed.text.truncate(text_end);
        self.printed.text.insert(at, ';');
        (self.line_start, self.last_copy) = (last_line_start(&self.printed.text), Some((source, comment.end)));
        true
    }

    /// Keeps the text so far from running into the next.
    fn join(&mut self, next: &str) {
        let wants_space = std::mem::take(&mut self.wants_space);
        if self.last_copy.is_some_and(|(source, end)| source.ends_in_line_comment(end)) {
            if !next.trim_start_matches(BLANKS).starts_with(LINE_ENDS) {
                let deeper = if next.trim_start().starts_with([')', '}', '{']) { "" } else { self.unit() };
                self.new_line(0, &(self.indent() + deeper));
            }
            return;
        }
        let (Some(last), Some(first)) = (self.printed.text.chars().next_back(), next.chars().next()) else { return };
        let is_word = |character: char| character.is_alphanumeric() || matches!(character, '_' | '$' | '\\');
        let merges =
            (is_word(last) && is_word(first)) || matches!((last, first), ('+', '+') | ('-', '-') | ('/', '/' | '*'));
        if merges
            || (wants_space && !last.is_whitespace() && !first.is_whitespace() && first != ';' && last != '\u{feff}')
        {
            self.printed.text.push(' ');
        }
    }

    #[inline]
    fn append(&mut self, text: &str) {
        if let Some(at) = text.bytes().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
            self.line_start = self.position() + at + 1;
        }
        self.printed.text.push_str(text);
    }

    fn append_shifted(&mut self, source: Source<'a>, range: Range<usize>, shift: &Move, depth: Depth) {
        let text = source.text();
        let mut at = range.start;
        let mut text_block: Option<(Range<usize>, bool)> = None;
        while let Some(line_end) =
            memchr::memchr2(b'\n', b'\r', &text.as_bytes()[at..range.end]).map(|found| at + found)
        {
            self.printed.text.push_str(&text[at..line_end]);
            self.append(self.printed.style.line_ending);
            at = range.end.min(line_end + if text[line_end..].starts_with("\r\n") { 2 } else { 1 });
            let indent = indent_of(&text[at..range.end]);
            text_block =
                text_block.filter(|(block, _)| block.contains(&at)).or_else(|| text_block_at(source, at, &shift.old));
            if text[at + indent.len()..].starts_with(LINE_ENDS) {
                at += indent.len();
            } else if let Some((_, can_shift)) = text_block {
                // The same change to the start of every line keeps the value.
                if can_shift {
                    self.printed.text.push_str(&shift.new);
                    at += shift.old.len();
                }
            } else {
                self.printed.text.push_str(&shift.indent(indent, depth));
                at += indent.len();
            }
        }
        self.printed.text.push_str(&text[at..range.end]);
    }
}

/// The text block around a position, and whether all its lines begin with `margin`.
fn text_block_at(source: Source<'_>, position: usize, margin: &str) -> Option<(Range<usize>, bool)> {
    let blocks = &source.0.cst.text_blocks;
    let block = blocks.get(blocks.partition_point(|block| block.range().end <= position))?.range();
    let mut lines = source.text()[block.clone()].split(LINE_ENDS).skip(1);
    block.contains(&position).then(|| (block, lines.all(|line| line.starts_with(margin) || indent_of(line) == line)))
}
