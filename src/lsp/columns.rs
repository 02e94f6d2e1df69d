//! Between offsets in bytes and the protocol's positions.

use gen_lsp_types::{Position, Range};
use jrefactor_problems::{Lines, Place};
use jrefactor_project::encoding::raw_byte;

/// What a column counts.
#[derive(Clone, Copy, Debug, Default)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    pub fn named(name: &str) -> Option<Unit> {
        [Unit::Utf8, Unit::Utf16, Unit::Utf32].into_iter().find(|unit| unit.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Unit::Utf8 => "utf-8",
            Unit::Utf16 => "utf-16",
            Unit::Utf32 => "utf-32",
        }
    }

    /// An editor shows a byte that fits no character as one sign.
    fn width(self, letter: char) -> usize {
        match self {
            _ if raw_byte(letter).is_some() => 1,
            Unit::Utf8 => letter.len_utf8(),
            Unit::Utf16 => letter.len_utf16(),
            Unit::Utf32 => 1,
        }
    }
}

pub struct Columns<'a> {
    text: &'a str,
    lines: Lines<'a>,
    unit: Unit,
    counts_mark: bool,
}

impl<'a> Columns<'a> {
    /// Editors drop a byte order mark when they open a file, so it takes no column.
    pub fn of_file(text: &'a str, unit: Unit) -> Self {
        Columns { text, lines: Lines::new(text), unit, counts_mark: false }
    }

    /// A byte order mark that a client has sent is a character to that client.
    pub fn of_buffer(text: &'a str, unit: Unit) -> Self {
        Columns { counts_mark: true, ..Columns::of_file(text, unit) }
    }

    /// A position past the end of its line, or of the text, is that end.
    fn offset(&self, position: Position) -> usize {
        let Some(line) = self.line(position.line as usize + 1) else { return self.text.len() };
        let mut columns = 0;
        let is_past = |&(_, letter): &(usize, char)| {
            columns += self.unit.width(letter);
            columns > position.character as usize
        };
        self.text[line.clone()].char_indices().find(is_past).map_or(line.end, |(at, _)| line.start + at)
    }

    /// A selection may have been made backwards.
    pub fn span(&self, range: Range) -> std::ops::Range<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn range(&self, span: std::ops::Range<usize>) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn range_of(&self, place: &Place) -> Range {
        let offset = |line, column| self.lines.offset(line, column).unwrap_or(self.text.len());
        self.range(offset(place.line, place.column)..offset(place.end_line, place.end_column))
    }

    fn position(&self, offset: usize) -> Position {
        let (number, _) = self.lines.position(offset);
        let before = self.line(number).and_then(|line| self.text.get(line.start..offset)).unwrap_or_default();
        let character = before.chars().map(|letter| self.unit.width(letter)).sum::<usize>();
        Position { line: number as u32 - 1, character: character as u32 }
    }

    /// The bytes of a line, which counts from 1, without its end.
    fn line(&self, number: usize) -> Option<std::ops::Range<usize>> {
        let start = self.lines.offset(number, 1)?;
        let end = start + self.lines.line(number)?.len();
        Some(if number == 1 && self.counts_mark { 0..end } else { start..end })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(line: u32, character: u32) -> Position {
        Position { line, character }
    }

    #[test]
    fn each_unit_counts_an_emoji_its_own_way() {
        let text = "a\r\né😀b\rc";
        for (unit, column) in [(Unit::Utf8, 6), (Unit::Utf16, 3), (Unit::Utf32, 2)] {
            let (columns, offset) = (Columns::of_file(text, unit), text.find('b').unwrap());
            assert_eq!((columns.position(offset), columns.offset(at(1, column))), (at(1, column), offset));
            assert_eq!([columns.offset(at(0, 9)), columns.offset(at(3, 0))], [1, text.len()]);
        }
    }

    #[test]
    fn a_byte_order_mark_counts_only_in_a_buffer() {
        assert_eq!(Columns::of_file("\u{feff}ab", Unit::Utf16).position(4), at(0, 1));
        assert_eq!(Columns::of_buffer("\u{feff}ab", Unit::Utf16).position(4), at(0, 2));
    }
}
