//! Lines and columns, as users count them.

/// Where the lines of a text start. A line ends with LF, CRLF or CR, as in Java.
///
/// Lines and columns count from 1. A column counts code points, and a byte order mark is none.
pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        let first = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        Lines { text, starts: std::iter::once(first).chain(ends.map(|at| at + 1)).collect() }
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = offset.clamp(self.starts[0], self.text.len());
        let line = self.starts.partition_point(|&start| start <= offset);
        let before = &self.text.as_bytes()[self.starts[line - 1]..offset];
        (line, 1 + before.iter().filter(|&&byte| byte & 0xc0 != 0x80).count())
    }

    /// The byte offset of a line and column. The column just after a line's last character exists too.
    pub fn offset(&self, line: usize, column: usize) -> Option<usize> {
        let text = self.line(line)?;
        let within = text.char_indices().map(|(at, _)| at).chain([text.len()]).nth(column.checked_sub(1)?)?;
        Some(self.starts[line - 1] + within)
    }

    /// A line without its line end.
    pub fn line(&self, line: usize) -> Option<&'a str> {
        let start = *self.starts.get(line.checked_sub(1)?)?;
        let end = self.starts.get(line).copied().unwrap_or(self.text.len());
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
}
