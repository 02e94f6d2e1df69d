//! Comments that are about a part of a statement, and go where that goes.

use std::ops::Range;

use retentive_lens::NodeId;

use super::insertions::Insertion;
use super::{Home, Search};
use crate::print::markers::LineMarker;
use crate::print::output::Copied;
use crate::print::source::{BLANKS, LINE_ENDS, has_line_break, indent_of, last_line_start, line_breaks};

impl Search<'_> {
    /// A comment within a statement stays beside the expression that it touches, if that survives.
    pub fn beside_expression(&self, comment: &Range<usize>, items: &[NodeId]) -> Option<Insertion> {
        let (source, words) = (self.source, &self.source.text()[comment.clone()]);
        let is_inside = source.span(*items.first()?).contains(&comment.start);
        if !is_inside || has_line_break(words) {
            return None;
        }
        if words.starts_with("//") {
            return self.after_operand(comment);
        }
        let (previous, next) = (source.previous_token_end(comment.start), source.skip_trivia(comment.end));
        if source.text()[next..].starts_with([',', ')', ';']) {
            let (output, copy) = self.copy_ending_at(previous)?;
            return Some(Insertion::new(output, copy.end, format!(" {words}")));
        }
        let leads = source.text()[..previous].ends_with(['(', ',', '=']) && !source.ends_line(comment.end);
        let (output, copy) = self.survivors(next..next + 1).next().filter(|_| leads)?;
        let blank = if self.outputs[output].text.get(..copy.at)?.ends_with('/') { " " } else { "" };
        Some(Insertion::new(output, copy.at, format!("{blank}{words} ")))
    }

    /// A `//` on an argument that has become an operand ends the line there.
    fn after_operand(&self, comment: &Range<usize>) -> Option<Insertion> {
        let (output, copy) = self.trailed_copy(comment)?;
        let (printed, words) = (&self.outputs[output], &self.source.text()[comment.clone()]);
        let (before, after) = printed.text.split_at(copy.end);
        let operator = after.strip_prefix(' ').filter(|it| !it.starts_with("//") && !it.starts_with("/*"))?;
        let is_operand = operator.starts_with(['+', '-', '*', '/', '%', '&', '|']);
        let item = printed.items.iter().find(|it| is_operand && it.range.contains(&copy.end))?;
        let margin = indent_of(&before[last_line_start(before.get(..item.range.start)?)..]);
        let unit = printed.style.unit.as_deref().unwrap_or("    ");
        let text = format!(" {words}{}{margin}{unit}{unit}", printed.style.line_ending);
        Some(Insertion { replaced: " ".len(), ..Insertion::new(output, copy.end, text) })
    }

    /// The copy of the expression whose line a comment ends, be it after a comma.
    fn trailed_copy(&self, comment: &Range<usize>) -> Option<(usize, &Copied)> {
        let before = &self.source.text()[..self.source.previous_token_end(comment.start)];
        self.copy_ending_at(before.strip_suffix(',').unwrap_or(before).len())
            .filter(|_| !self.source.starts_line(comment.start))
    }

    /// A comment at the end of a line within a statement goes to the statement that now ends with the code before it.
    pub fn trailed_home(&self, comment: &Range<usize>, items: &[NodeId]) -> Option<Home> {
        let source = self.source;
        let trails = source.span(*items.first()?).contains(&comment.start);
        let (output, copy) = self.trailed_copy(comment).filter(|_| trails)?;
        let item = self.outputs[output].items.iter().find(|it| it.range.end == copy.end + ";".len())?;
        Some(Home::At(output, item.range.clone()))
    }

    /// The copy of an expression that ends at an old position.
    fn copy_ending_at(&self, end: usize) -> Option<(usize, &Copied)> {
        let last = self.source.text()[..end].chars().next_back().filter(|it| !"(,;{}=".contains(*it))?;
        let is_intact = |output: usize, copy: &Copied| {
            self.outputs[output].text.get(..copy.end).is_some_and(|text| text.ends_with(last))
        };
        self.copies.iter().copied().find(|&(output, copy)| copy.range.end == end && is_intact(output, copy))
    }

    /// Whether the code of a comment has become the call of a method that has the same comment.
    pub fn is_said_by_callee(&self, comment: &Range<usize>, home: &Home) -> bool {
        let (source, Home::At(output, site)) = (self.source, home) else { return false };
        let words = |text: &str| text.split_whitespace().collect::<String>();
        let wanted = words(&source.text()[comment.clone()]);
        let new_method_has_it = |name: &str| {
            let mut methods = self.outputs.iter().flat_map(|it| it.new_methods.iter().map(move |method| (it, method)));
            methods.any(|(it, (own, range))| own == name && words(&it.text[range.clone()]).contains(&wanted))
        };
        let old_method_has_it = |name: &str| {
            let methods = source.0.ast().methods_named(name).into_iter();
            let mut comments = methods.filter_map(|it| source.0.span(it.id())).flat_map(|it| source.comments_in(it));
            comments.any(|it| words(&source.text()[it.clone()]) == wanted && self.copy_of(it.start).is_some())
        };
        let mut calls = self.outputs[*output].new_calls.iter().filter(|(_, at)| site.contains(at));
        self.grave(comment.start).is_some() && calls.any(|(name, _)| new_method_has_it(name) || old_method_has_it(name))
    }

    fn copy_of(&self, position: usize) -> Option<(usize, &Copied)> {
        self.copies.iter().copied().find(|(_, copy)| copy.range.contains(&position))
    }

    /// Repeats each marker on the lines to which code of its line has gone. One that is left about nothing goes.
    pub fn spread_markers(&self, insertions: &mut Vec<Insertion>) {
        let source = self.source;
        for comment in source.0.comments() {
            let words = source.text()[comment.clone()].trim_ascii_end();
            let Some(marker) = LineMarker::of(words).filter(|_| !source.starts_line(comment.start)) else { continue };
            let line = source.skip_white_space(last_line_start(&source.text()[..comment.start]))..comment.start;
            if self.copy_of(line.start).is_some_and(|(_, copy)| copy.range.end > line.end) {
                continue;
            }
            let (lines, count) = (self.lines_with(marker, &line), insertions.len());
            let own = self.copy_of(comment.start).and_then(|(output, copy)| self.new_line(output, copy, comment.start));
            let is_needed = marker == LineMarker::Suppression || own.as_ref().is_some_and(|it| lines.contains(it));
            for (output, line) in lines {
                let code = &self.outputs[output].text[line.clone()];
                if has_room(code) && !insertions.iter().any(|it| (it.output, it.at) == (output, line.end)) {
                    let is_shared = marker == LineMarker::Literals && is_needed;
                    let words = if is_shared { literal_tags(code) } else { format!(" {words}") };
                    insertions.push(Insertion::new(output, line.end, words));
                }
            }
            if let Some((output, line)) = own.filter(|_| !is_needed && insertions.len() > count)
                && let Some(code) = self.outputs[output].text[line.clone()].strip_suffix(words)
            {
                let at = line.start + code.trim_end_matches(BLANKS).len();
                insertions.push(Insertion { replaced: line.end - at, ..Insertion::new(output, at, String::new()) });
            }
        }
    }

    /// The new lines that hold a part of an old line which a marker may be about.
    fn lines_with(&self, marker: LineMarker, line: &Range<usize>) -> Vec<(usize, Range<usize>)> {
        let lines = self.copies.iter().filter_map(|&(output, copy)| {
            let part = copy.range.start.max(line.start)..copy.range.end.min(line.end);
            self.source.text().get(part.clone()).filter(|code| marker.may_concern(code))?;
            self.new_line(output, copy, part.start)
        });
        lines.collect()
    }

    /// The new line on which an old position of a copy is, without the blanks at its end.
    fn new_line(&self, output: usize, copy: &Copied, position: usize) -> Option<(usize, Range<usize>)> {
        let text = &self.outputs[output].text;
        let mut start = last_line_start(text.get(..copy.at)?);
        for _ in 0..line_breaks(&self.source.text()[copy.range.start..position]) {
            start += text[start..].find(LINE_ENDS)?;
            start += if text[start..].starts_with("\r\n") { 2 } else { 1 };
        }
        Some((output, start..start + text[start..].split(LINE_ENDS).next()?.trim_ascii_end().len()))
    }
}

/// Whether a line ends in code, outside any comment or text block.
fn has_room(line: &str) -> bool {
    let mut outside_strings = line.split('"').step_by(2);
    !line.contains("\"\"\"") && !outside_strings.any(|code| code.contains("//") || code.contains("/*"))
}

/// A `$NON-NLS` tag for each string literal of a line.
fn literal_tags(line: &str) -> String {
    let quotes = line.replace("\\\\", "").replace("\\\"", "").replace("'\"'", "").matches('"').count();
    (1..=quotes / 2).map(|number| format!(" //$NON-NLS-{number}$")).collect::<Vec<String>>().concat()
}
