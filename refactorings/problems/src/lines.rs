//! Lines and columns, as users count them.

use std::sync::{Arc, OnceLock};

/// Columns are counted from a known place at most this many bytes away.
const BLOCK: usize = 256;

/// Where the lines of a text start. A line ends with LF, CRLF or CR, as in Java.
///
/// Lines and columns count from 1. A column counts code points, and a byte order mark is none.
pub struct Lines<'a> {
    text: &'a str,
    index: Arc<LineIndex>,
}

/// What [`Lines`] knows of a text, to keep beside that.
pub struct LineIndex {
    starts: Vec<usize>,
    /// How many code points lie before each block. Only long lines need it.
    counts: OnceLock<Vec<usize>>,
}

impl LineIndex {
    pub fn of(text: &str) -> Arc<Self> {
        let bytes = text.as_bytes();
        let first = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = std::iter::once(first).chain(ends.map(|at| at + 1)).collect();
        Arc::new(LineIndex { starts, counts: OnceLock::new() })
    }
}

fn code_points(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Lines::with_index(text, LineIndex::of(text))
    }

    /// The index is that of this text.
    pub fn with_index(text: &'a str, index: Arc<LineIndex>) -> Self {
        Lines { text, index }
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let starts = &self.index.starts;
        let offset = offset.clamp(starts[0], self.text.len());
        let line = starts.partition_point(|&start| start <= offset);
        let before = match &self.text.as_bytes()[starts[line - 1]..offset] {
            short if short.len() <= 2 * BLOCK => code_points(short),
            _ => self.code_points_before(offset) - self.code_points_before(starts[line - 1]),
        };
        (line, 1 + before)
    }

    fn code_points_before(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        let counts = self.index.counts.get_or_init(|| {
            let totals = bytes.chunks(BLOCK).scan(0, |total, block| {
                *total += code_points(block);
                Some(*total)
            });
            std::iter::once(0).chain(totals).collect()
        });
        counts[offset / BLOCK] + code_points(&bytes[offset - offset % BLOCK..offset])
    }

    /// The rest of a line, from some columns before a byte offset in it.
    pub(crate) fn rest_of_line(&self, line: usize, offset: usize, columns: usize) -> Option<&'a str> {
        let text = self.line(line)?;
        let within = offset.saturating_sub(self.index.starts[line - 1]);
        let within = (within..text.len()).find(|&at| text.is_char_boundary(at)).unwrap_or(text.len());
        Some(&text[text[..within].char_indices().rev().take(columns).last().map_or(within, |(at, _)| at)..])
    }

    /// The byte offset of a line and column. The column just after a line's last character exists too.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let text = self.line(line)?;
        let within = text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(column.checked_sub(1)?)?;
        Some(self.index.starts[line - 1] + within)
    }

    /// A line without its line end.
    pub fn line(&self, line: usize) -> Option<&'a str> {
        let start = *self.index.starts.get(line.checked_sub(1)?)?;
        let end = self.index.starts.get(line).copied().unwrap_or(self.text.len());
        Some(self.text[start..end].trim_end_matches(['\n', '\r']))
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;

    #[test]
    fn counts_code_points_and_every_kind_of_line_end() {
        let text = "\u{feff}aé😀b\r\nc\rd\n\te";
        let lines = Lines::new(text);
        for (letter, position) in [('a', (1, 1)), ('b', (1, 4)), ('c', (2, 1)), ('d', (3, 1)), ('e', (4, 2))] {
            let offset = text.find(letter).unwrap();
            assert_eq!(lines.position(offset), position);
            assert_eq!(lines.offset(position.0, position.1), Some(offset));
        }
        assert_eq!(lines.offset(2, 2), text.find("\rd"));
        assert_eq!([lines.offset(2, 3), lines.offset(0, 1), lines.offset(1, 0), lines.offset(5, 1)], [None; 4]);
    }

    #[test]
    fn counts_and_cuts_long_lines() {
        let text = format!("ü\n{}xyz\n", "aé😀".repeat(1000));
        let (lines, offset) = (Lines::new(&text), text.find('y').unwrap());
        assert_eq!(lines.position(offset), (2, 3002));
        assert_eq!(lines.rest_of_line(2, offset, 3), Some("é😀xyz"));
    }
}
