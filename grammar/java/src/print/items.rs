//! The items of a vertical list, each with the comments that it owns.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;

use super::output::MovedMember;
use super::piece::{ListShape, Old, Piece};
use super::printer::{Context, Printer};
use super::shift::{Depth, Shift, converts};
use super::source::{Source, has_line_break};
use super::spacing::{holds_members, holds_statements};

impl<'a> Printer<'a> {
    pub fn staying_item(&mut self, item: Piece<'a>, context: &Context, comments_are_out: bool) {
        let Some(old) = item.origin else { return };
        let anchor = |shift: &std::rc::Rc<super::shift::Move>| {
            shift.anchored_at(old.source.indent_at(old.source.span(old.node).start), Depth::Levels)
        };
        let is_anchored = converts(&context.shift) && old.source.starts_line(old.source.extent(old.node).start);
        let shift = if is_anchored { context.shift.as_ref().map(anchor) } else { context.shift.clone() };
        self.item(item, &Context { shift, ..context.clone() }, !comments_are_out);
    }

    /// Whether a member, or the class in a statement, begins with a doc comment.
    pub fn has_doc_comment(&self, item: Piece<'a>) -> bool {
        let first_child = |&piece: &Piece<'a>| (self.child_count(piece) > 0).then(|| self.child(piece, 0));
        let doc = std::iter::successors(Some(item), first_child).take(3).find(|it| it.kind() == Some(CstKind::Doc));
        doc.is_some_and(|doc| {
            self.child_count(doc) > 0 || doc.origin.is_some_and(|old| !old.source.span(old.node).is_empty())
        })
    }

    /// Prints items that are new to a list, from the present position on.
    pub fn new_items(&mut self, list: Piece<'a>, items: &[Piece<'a>], indent: &str, context: &Context) {
        for (index, &item) in items.iter().enumerate() {
            let shift = item.origin.and_then(|old| self.shift_for(old, indent));
            if let Some(&previous) = index.checked_sub(1).map(|previous| &items[previous]) {
                let gap = between_neighbours(previous, item)
                    .filter(|_| holds_statements(list) && !self.was_on_line_of(list, item));
                match gap.filter(|(source, gap)| !splits_fence(*source, gap, items)) {
                    Some((source, gap)) => self.copy_between(source, gap, &shift, indent),
                    None => self.output.new_line(self.blank_lines(list, previous, item), indent),
                }
            }
            // At the end of another item's line, a doc comment would be that one's.
            if !self.output.is_at_line_start() && self.has_doc_comment(item) {
                self.output.trim_white_space();
                self.output.new_line(0, indent);
            }
            let start = self.output.position();
            self.item(item, &Context { shift, ..context.clone() }, true);
            if let Some(Old { source, node }) = item.origin.filter(|_| holds_members(list)) {
                let (origin, range) = ((source.file(), node), start..self.output.position());
                self.output.printed.moved_members.push(MovedMember { origin, range, code: source.bare_code(node) });
            }
        }
    }

    /// A `//noinspection` covers only the next statement, so each part of one that was split needs it.
    pub fn repeat_suppression(&mut self, statement: Old<'a>, indent: &str) {
        let source = statement.source;
        let above = source.extent(statement.node).start..source.span(statement.node).start;
        for comment in source.comments_in(above).filter(|it| source.text()[it.clone()].contains("noinspection ")) {
            self.output.copy(source, comment, &None, Depth::Offset);
            self.output.new_line(0, indent);
        }
    }

    /// Whether a statement is an old one of a body that was on one line.
    fn was_on_line_of(&self, list: Piece<'a>, item: Piece<'a>) -> bool {
        let is_small = |old: &Old<'a>| !has_line_break(&old.source.text()[old.source.span(old.node)]);
        list.origin.filter(is_small).is_some_and(|old| self.old_index(item, old).is_some())
    }

    fn copy_between(&mut self, source: Source<'a>, gap: Range<usize>, shift: &Shift, indent: &str) {
        let is_flush = source.indent_at(gap.end).len() < source.indent_at(source.skip_trivia(gap.end)).len();
        self.output.copy(source, gap, shift, Depth::Levels);
        // Code that is commented out at the margin stays there.
        if !is_flush {
            self.output.set_indent(indent);
        }
    }

    /// Prints an item with the comments that it owned, if it was one before.
    fn item(&mut self, item: Piece<'a>, context: &Context, with_comments_above: bool) {
        let old = item.origin.filter(|old| old.source.list_of(old.node, ListShape::Vertical).is_some());
        let parts = old.map(|old| (old.source, old.source.extent(old.node), old.source.bounds(old.node)));
        if let Some((source, extent, bounds)) = parts.clone().filter(|_| with_comments_above) {
            // After other code on its line, a comment would be that code's.
            if source.text()[extent.start..].starts_with("//") && !self.output.is_at_line_start() {
                self.output.new_line(0, &(self.output.indent() + self.output.unit()));
            }
            self.output.copy(source, extent.start..bounds.start, &context.shift, Depth::Offset);
        }
        let start = self.output.position();
        self.node(item, context);
        if let Some((source, extent, bounds)) = parts {
            self.output.copy(source, bounds.end..extent.end, &context.shift, Depth::Offset);
        }
        self.note_item(item, start);
    }
}

/// The old text between two items, if one directly followed the other.
fn between_neighbours<'a>(first: Piece<'a>, second: Piece<'a>) -> Option<(Source<'a>, Range<usize>)> {
    let (first, second) = (first.origin?, second.origin?);
    let source = first.source;
    let next = *source.children(source.list_of(first.node, ListShape::Vertical)?).get(source.index(first.node) + 1)?;
    (Old { source, node: next } == second).then(|| (source, source.extent(first.node).end..source.extent(next).start))
}

/// Whether a gap holds one comment of a pair whose other does not lie among the items.
fn splits_fence(source: Source<'_>, gap: &Range<usize>, items: &[Piece<'_>]) -> bool {
    let spans = || {
        items
            .iter()
            .filter_map(|it| it.origin)
            .filter(|it| it.source.file() == source.file())
            .map(|it| source.span(it.node))
    };
    let mut partners = source.comments_in(gap.clone()).filter_map(|comment| source.partner(&comment));
    partners.any(|partner| spans().all(|it| partner < it.start) || spans().all(|it| it.end <= partner))
}
