//! Writes a comment at its new home: at the end of a line if it trailed one and there is room, and else above.

use std::ops::Range;

use super::{Home, Search};
use crate::print::output::Printed;
use crate::print::small_bodies::Bodies;
use crate::print::source::{BLANKS, LINE_ENDS, has_line_break, indent_of, last_line_start};

/// Text to add to one of the new files.
pub(super) struct Insertion {
    pub output: usize,
    pub at: usize,
    pub text: String,
    /// How many bytes it takes the place of.
    pub replaced: usize,
}

impl Insertion {
    pub fn new(output: usize, at: usize, text: String) -> Insertion {
        Insertion { output, at, text, replaced: 0 }
    }
}

/// The bodies that were on one line, and hold a line break or are about to.
pub(super) fn cramped_bodies(insertions: &[Insertion], outputs: &[Printed]) -> Bodies {
    let breaks = || insertions.iter().filter(|it| has_line_break(&it.text));
    let bodies =
        outputs.iter().enumerate().flat_map(|(index, it)| it.small_bodies.iter().map(move |body| (index, body)));
    let cramped = bodies.filter(|&(index, body)| {
        outputs[index].text.get(body.range.clone()).is_some_and(|text| has_line_break(text.trim_ascii_start()))
            || breaks().any(|it| it.output == index && body.range.start < it.at && it.at < body.range.end)
    });
    cramped.map(|(_, body)| body.origin).collect()
}

pub(super) fn apply(mut insertions: Vec<Insertion>, outputs: &mut [Printed]) {
    insertions.sort_by_key(|insertion| (insertion.output, insertion.at));
    for group in insertions.chunk_by(|first, second| first.output == second.output) {
        let old = std::mem::take(&mut outputs[group[0].output].text);
        let (text, mut copied) = (&mut outputs[group[0].output].text, 0);
        for insertion in group {
            let before = &old[copied..insertion.at.max(copied)];
            let breaks_line = insertion.text.starts_with(LINE_ENDS) && before.ends_with(", ");
            text.extend([if breaks_line { before.trim_end() } else { before }, &insertion.text]);
            copied = copied.max(insertion.at + insertion.replaced);
        }
        text.push_str(&old[copied..]);
    }
}

impl Search<'_> {
    pub fn insertion(&self, comment: &Range<usize>, home: Home, earlier: &[Insertion]) -> Insertion {
        let (Home::At(output, _) | Home::OwnLine(output, ..) | Home::Parameter(output, _)) = home;
        let (text, ending) = (&self.outputs[output].text, self.outputs[output].style.line_ending);
        let ends_line = |at: usize| text[at..].trim_start_matches(BLANKS).starts_with(LINE_ENDS);
        let indented = |indent: &str| self.reindented(comment, indent, ending);
        let (at, text) = match home {
            Home::At(_, range) => {
                let indent = indent_of(&text[last_line_start(&text[..range.start])..]);
                let is_trailing = !self.source.starts_line(comment.start) && self.source.ends_line(comment.end);
                let is_free =
                    |&at: &usize| is_trailing && !earlier.iter().any(|other| (other.output, other.at) == (output, at));
                match room_after(text, &range).filter(is_free) {
                    Some(at) => (at, format!(" {}", indented(indent))),
                    None => (self.top(comment, output, range.start), format!("{}{ending}{indent}", indented(indent))),
                }
            }
            Home::Parameter(_, at) => {
                let unit = self.outputs[output].style.unit.as_deref().unwrap_or("    ");
                let indent = format!("{}{unit}{unit}", indent_of(&text[last_line_start(&text[..at])..]));
                let is_first = !earlier.iter().any(|other| (other.output, other.at) == (output, at));
                let opening = if is_first { format!("{ending}{indent}") } else { String::new() };
                (at, format!("{opening}{}{ending}{indent}", indented(&indent)))
            }
            Home::OwnLine(_, at, indent) if text[..at].is_empty() || text[..at].ends_with(LINE_ENDS) => {
                (at, indented(&indent) + ending)
            }
            Home::OwnLine(_, at, indent) => {
                (at, format!("{ending}{indent}{}{}", indented(&indent), if ends_line(at) { "" } else { ending }))
            }
        };
        Insertion::new(output, at, text)
    }

    /// Where a comment goes above the item that starts at `at`: above that item's own comments, unless it was in it.
    fn top(&self, comment: &Range<usize>, output: usize, at: usize) -> usize {
        let (source, output) = (self.source, &self.outputs[output]);
        let item = output.items.iter().find(|item| item.range.start == at).and_then(|item| self.origin_of(item));
        let own = item
            .filter(|&item| !source.span(item).contains(&comment.start))
            .map(|item| source.extent(item).start..source.span(item).start);
        let Some(own) = own.map(|own| &source.text()[own]) else { return at };
        let first_line = own.split(LINE_ENDS).next().unwrap_or(own);
        let is_whole = |&top: &usize| output.text[top..at].split_whitespace().eq(own.split_whitespace());
        output.text[..at].rfind(first_line).filter(is_whole).unwrap_or(at)
    }

    fn reindented(&self, comment: &Range<usize>, indent: &str, ending: &str) -> String {
        let old = self.source.indent_at(comment.start);
        let text = self.source.text()[comment.clone()].replace("\r\n", "\n");
        let lines = text.split(LINE_ENDS).enumerate().map(|(index, line)| match line.strip_prefix(old) {
            Some(rest) if index > 0 && !rest.is_empty() => format!("{indent}{rest}"),
            _ => line.to_owned(),
        });
        lines.collect::<Vec<String>>().join(ending)
    }
}

/// The end of a line at which a comment can trail these items. That of a block or a case is its first line.
fn room_after(text: &str, items: &Range<usize>) -> Option<usize> {
    let own = &text[items.clone()];
    let (at, marks) = match own.find(LINE_ENDS).filter(|&end| own.ends_with('}') || own[..end].ends_with(':')) {
        Some(first_line) => (items.start + first_line, &['{', ':'][..]),
        None => (items.end, &[';', '}'][..]),
    };
    let line = &text[last_line_start(&text[..at])..at];
    let ends_line = text[at..].trim_start_matches(BLANKS).starts_with(LINE_ENDS);
    (ends_line && line.ends_with(marks) && !line.contains("//")).then_some(at)
}
