//! Reads the dotted paths in JPQL, SpEL and OGNL. These languages agree on names, quotes and brackets.

use std::ops::Range;

use crate::words::is_word_part;

/// Such as `#order.customer.name()`.
#[derive(Debug)]
pub struct Path {
    /// The `#`, `@`, `:`, `?` or `.` that touches its start.
    pub sigil: Option<char>,
    /// Never empty.
    pub segments: Vec<Segment>,
}

#[derive(Debug)]
pub struct Segment {
    pub span: Range<usize>,
    pub is_call: bool,
}

/// Where a text is malformed, and how.
pub type Fault = (usize, &'static str);

impl Path {
    pub fn span(&self) -> Range<usize> {
        self.segments[0].span.start..self.segments[self.segments.len() - 1].span.end
    }
}

/// The paths in a span of a text, but for those in quotes.
pub fn read(text: &str, span: Range<usize>) -> Result<Vec<Path>, Fault> {
    let (text, mut at) = (&text[..span.end], span.start);
    let (mut paths, mut open): (Vec<Path>, Vec<(usize, char)>) = (Vec::new(), Vec::new());
    while let Some(letter) = text[at..].chars().next() {
        let mut end = at + letter.len_utf8();
        match letter {
            '\'' | '"' => end += text[end..].find(letter).ok_or((at, "this quote is not closed"))? + 1,
            '(' => open.push((at, ')')),
            '[' => open.push((at, ']')),
            '{' => open.push((at, '}')),
            ')' | ']' | '}' if open.pop().map(|it| it.1) != Some(letter) => return Err((at, "this closes nothing")),
            _ if is_word_part(letter) => {
                end = text[at..].find(|it| !is_word_part(it) && it != '$').map_or(text.len(), |length| at + length);
                add(&mut paths, text, at..end);
            }
            _ => {}
        }
        at = end;
    }
    open.pop().map_or(Ok(paths), |(at, _)| Err((at, "this bracket is not closed")))
}

fn add(paths: &mut Vec<Path>, text: &str, span: Range<usize>) {
    let (start, is_call) = (span.start, text[span.end..].starts_with('('));
    let goes_on = |path: &&mut Path| matches!(&text[path.span().end..start], "." | "?." | "()." | "()?.");
    match paths.last_mut().filter(goes_on) {
        Some(path) => path.segments.push(Segment { span, is_call }),
        None => {
            let sigil = text[..start].chars().next_back().filter(|&it| "#@:?.".contains(it));
            paths.push(Path { sigil, segments: vec![Segment { span, is_call }] });
        }
    }
}

/// What lies between each opener, such as `#{`, and its closing brace.
pub fn embedded(text: &str, opener: &str) -> Result<Vec<Range<usize>>, Fault> {
    let (mut spans, mut at) = (Vec::new(), 0);
    while let Some(start) = text[at..].find(opener).map(|found| at + found + opener.len()) {
        let mut depth = 1;
        let closes = |letter: char| {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            depth == 0
        };
        at = start + text[start..].find(closes).ok_or((start - opener.len(), "this brace is not closed"))?;
        spans.push(start..at);
    }
    Ok(spans)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_end_at_operators_and_pass_over_quotes() {
        let text = "'it''s #no' + #a?.b().c(:d) é";
        let paths = read(text, 0..text.len()).unwrap();
        let found: Vec<_> = paths.iter().map(|path| (path.sigil, &text[path.span()])).collect();
        assert_eq!(found, [(Some('#'), "a?.b().c"), (Some(':'), "d"), (None, "é")]);
    }

    #[test]
    fn a_fault_has_its_place() {
        let faults = ["a 'b", "f(g[1)", "x (y"].map(|text| read(text, 0..text.len()).unwrap_err().0);
        assert_eq!(faults, [2, 5, 2]);
        assert_eq!(embedded("#{a} #{b", "#{").unwrap_err().0, 5);
    }
}
