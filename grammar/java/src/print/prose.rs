//! A doc comment that gains, loses or reorders tags. Its prose stays as it is.

use std::ops::Range;

use jrefactor_parser::{Kind as CstKind, trim_doc_margin_end};

use super::piece::{Old, Piece};
use super::printer::{Context, Printer};
use super::shift::Depth;
use super::source::Source;

const MARGIN: [char; 6] = [' ', '\t', '\r', '\n', '*', '/'];

impl<'a> Printer<'a> {
    pub fn prose_list(&mut self, list: Piece<'a>, old: Old<'a>, context: &Context) {
        let (source, span, items) = (old.source, old.source.span(old.node), self.children(list));
        if span.is_empty() || list.kind() == Some(CstKind::Description) {
            return self.default_text(Piece { origin: None, ..list }, context);
        }
        let text = source.text();
        let copy =
            |printer: &mut Self, range: Range<usize>| printer.output.copy(source, range, &context.shift, Depth::Offset);
        let is_markdown = text[span.start..].starts_with("///");
        let content_end = if is_markdown { span.end } else { span.end - "*/".len() };
        let prose_end = |range: Range<usize>| {
            (range.start + trim_doc_margin_end(&text[range], is_markdown).len()).max(span.start + "/**".len())
        };
        let indent = self.output.indent();
        let new_tags = |printer: &mut Self, tags: &[Piece<'a>]| {
            for &tag in tags {
                printer.output.new_line(0, &indent);
                printer.output.write(if is_markdown { "/// " } else { " * " });
                printer.place(tag, tag.origin, context);
            }
        };
        let (mut cursor, mut next) = (span.start, 0);
        let kept = items.iter().filter(|&&item| self.old_index(item, old).is_some()).count();
        let only_gains = kept == source.children(old.node).len() && kept < items.len();
        // A comment on one line that gains a tag is spread over several.
        let is_spread = only_gains && !is_markdown && !text[span.clone()].contains(['\n', '\r']);
        if is_spread {
            cursor += "/**".len();
            copy(self, span.start..cursor);
            self.output.new_line(0, &indent);
            self.output.write(" *");
        }
        // The margin of a removed tag, which the next one takes over: it may hold the blank line above the first tag.
        let mut spare_margin: Option<Range<usize>> = None;
        for &node in source.children(old.node) {
            let (item, former) = (source.span(node), Old { source, node });
            let is_tag = text[item.start..].starts_with('@');
            let margin =
                if is_tag { prose_end(cursor..item.start).min(item.start)..item.start } else { item.start..item.start };
            if margin.start > cursor {
                self.resume_prose(source, cursor..margin.start, spare_margin.take(), context);
            }
            cursor = item.end;
            let Some(position) =
                items[next..].iter().position(|item| item.origin == Some(former)).map(|found| next + found)
            else {
                let margin = spare_margin.take().unwrap_or(margin);
                // New tags take the place of one that goes: what follows may be a link in the middle of a sentence.
                let count = items[next..].iter().take_while(|item| is_tag && item.origin.is_none()).count();
                if let Some((&first, others)) = items[next..next + count].split_first() {
                    copy(self, margin);
                    self.place(first, None, context);
                    new_tags(self, others);
                    next += count;
                } else {
                    spare_margin = Some(margin);
                }
                continue;
            };
            // Tags that come first are written after the margin, and then the old one on a new line.
            let added = if is_tag { &items[next..position] } else { &[] };
            copy(self, spare_margin.take().unwrap_or(margin));
            let mut in_order = added.iter().chain([&items[position]]);
            in_order.next().into_iter().for_each(|&first| self.place(first, first.origin, context));
            new_tags(self, &in_order.copied().collect::<Vec<Piece<'a>>>());
            next = position + 1;
            let is_later = |item: &&Piece<'a>| self.old_index(**item, old).is_some_and(|at| at > source.index(node));
            let followers = if is_tag { items[next..].iter().take_while(|item| !is_later(item)).count() } else { 0 };
            new_tags(self, &items[next..next + followers]);
            next += followers;
        }
        let end = prose_end(cursor.min(content_end)..content_end).max(cursor).min(span.end);
        if let (Some(margin), Some(&first)) = (spare_margin.clone(), items.get(next)) {
            copy(self, margin);
            self.place(first, first.origin, context);
            new_tags(self, &items[next + 1..]);
            return copy(self, cursor..source.bounds(old.node).end);
        }
        self.resume_prose(source, cursor..end, spare_margin, context);
        if only_gains && !text[span.clone()].contains(" @") {
            self.output.new_line(0, &indent);
            self.output.write(if is_markdown { "///" } else { " *" });
        }
        new_tags(self, &items[next..]);
        if is_spread {
            self.output.new_line(0, &indent);
        }
        copy(self, end..source.bounds(old.node).end);
    }

    /// Copies prose. If it begins with a tag and follows a removed one, it takes that one's margin.
    fn resume_prose(
        &mut self,
        source: Source<'a>,
        mut prose: Range<usize>,
        spare_margin: Option<Range<usize>>,
        context: &Context,
    ) {
        let first_word = prose.end - source.text()[prose.clone()].trim_start_matches(MARGIN).len();
        if let Some(margin) = spare_margin.filter(|margin| first_word < prose.end && !margin.is_empty()) {
            self.output.copy(source, margin, &context.shift, Depth::Offset);
            prose.start = first_word;
        }
        self.output.copy(source, prose, &context.shift, Depth::Offset);
    }
}
