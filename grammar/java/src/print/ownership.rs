//! Which comments belong to which statement or member, and which to the file.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::markers::{is_licence, is_script_line};
use super::piece::ListShape;
use super::source::{BLANKS, Source, has_line_break, line_breaks};
use super::spacing::is_member_list;

impl<'a> Source<'a> {
    /// A statement or member with the comments that it owns.
    pub(crate) fn extent(self, item: NodeId) -> Range<usize> {
        let (claimed, start) = (self.claim(item), self.bounds(item).start);
        let list = self.list_of(item, ListShape::Vertical).filter(|_| claimed.start < start);
        let previous = list.and_then(|list| Some(self.children(list)[self.index(item).checked_sub(1)?]));
        let free = previous.map_or(0, |previous| self.skip_white_space(self.claim(previous).end).min(start));
        claimed.start.max(free)..claimed.end
    }

    /// An item with the comments above and after it. One below it is its own if that is indented as its continuation, or
    /// closes a region that holds no other item.
    fn claim(self, item: NodeId) -> Range<usize> {
        let bounds = self.bounds(item);
        let mut claimed = self.leading_start(bounds.start)..self.trailing_end(bounds.end);
        let list = self.list_of(item, ListShape::Vertical).and_then(|list| self.kind(list));
        if matches!(list, None | Some(CstKind::Imports | CstKind::PackageClause)) {
            return claimed;
        }
        while let Some(comment) = self.comment_below(claimed.end) {
            let is_deeper = |other: usize| self.indent_at(comment.start).len() > self.indent_at(other).len();
            let opens_member = |opener: usize| {
                let above = self.comments_in(opener..claimed.start).next();
                is_member_list(list) && above.is_some_and(|it| self.skip_white_space(it.end) == claimed.start)
            };
            match self.partner(&comment) {
                Some(opener) if claimed.contains(&opener) => {}
                Some(opener) if opener < claimed.start && opens_member(opener) => {
                    claimed.start = self.leading_start(opener);
                }
                None if is_deeper(bounds.start) && is_deeper(self.skip_trivia(comment.end)) => {}
                _ => break,
            }
            claimed.end = comment.end;
        }
        claimed
    }

    /// The comment that fills the line after the one that ends at a position.
    pub(super) fn comment_below(self, end: usize) -> Option<Range<usize>> {
        let start = self.skip_white_space(end);
        let is_below = self.text()[start..].starts_with('/') && line_breaks(&self.text()[end..start]) == 1;
        let is_plain =
            |comment: &Range<usize>| !["/**", "///"].iter().any(|it| self.text()[comment.start..].starts_with(it));
        is_below.then(|| self.comments_in(start..start + 1).next())?.filter(|it| self.ends_line(it.end) && is_plain(it))
    }

    /// The start of the comments directly above a position, or before it on its line.
    pub(crate) fn leading_start(self, position: usize) -> usize {
        let (mut start, mut reached) = (position, position);
        for comment in self.comments_in(0..position).rev() {
            let between = &self.text()[comment.end..reached];
            if !between.bytes().all(|byte| byte.is_ascii_whitespace())
                || line_breaks(between) > 1
                || (self.opens_file(comment.start) && self.text()[comment.start..].starts_with("/*"))
                || self.partner(&comment).is_some()
            {
                break;
            }
            reached = comment.start;
            if self.starts_line(reached) {
                start = reached;
            }
        }
        if start < position && self.is_header(start..position) { position } else { start }
    }

    fn opens_file(self, position: usize) -> bool {
        matches!(&self.text()[..position], "" | "\u{feff}")
    }

    /// The first import, or else the first type.
    fn first_below_package(self) -> Option<NodeId> {
        self.children(self.0.cst.tree.root()).iter().skip(1).find_map(|&list| self.children(list).first().copied())
    }

    /// Whether the comments that touch the first import or type are about the whole file.
    fn is_header(self, comments: Range<usize>) -> bool {
        let words = self.text()[comments.clone()].trim_ascii_end();
        let is_block = || words.starts_with("/*") && has_line_break(words);
        let is_above_import = self.text()[comments.end..].starts_with("import ");
        self.first_below_package().is_some_and(|first| self.span(first).start == comments.end)
            && (is_script_line(words)
                || is_licence(words)
                || (is_above_import && (self.opens_file(comments.start) || is_block())))
    }

    /// The comments above the first declaration that are not its own, and the blank lines after them. Those of a script
    /// are no model for another file.
    pub(crate) fn header(self) -> &'a str {
        let first = self.children(self.0.cst.tree.root()).iter().find_map(|&list| self.children(list).first());
        let Some(&first) = first.filter(|_| !is_script_line(self.text())) else { return "" };
        // Nothing but a licence stands above a `package` line, even where it touches that line.
        let end = match self.kind(first) {
            Some(CstKind::Package) => self.span(self.children(first)[0]).end.max(self.span(first).start),
            _ => self.extent(first).start,
        };
        &self.text()[..self.skip_white_space(end)]
    }

    /// The licence, in a file that has it below its `package` line.
    pub(super) fn header_below_package(self) -> Option<Range<usize>> {
        let package = *self.children(*self.children(self.0.cst.tree.root()).first()?).first()?;
        let between = self.extent(package).end..self.extent(self.first_below_package()?).start;
        let comments = self.comments_in(between.clone()).next()?.start..self.comments_in(between).next_back()?.end;
        is_licence(&self.text()[comments.clone()]).then_some(comments)
    }

    /// A declaration with the comments that are about it alone. One of several variables or constants has those above it and
    /// after its comma only if it has its lines to itself.
    pub(crate) fn with_own_comments(self, item: NodeId) -> Range<usize> {
        if self.list_of(item, ListShape::Vertical).is_some() {
            return self.extent(item);
        }
        let span = self.span(item);
        let after = self.text()[span.end..].trim_start_matches(BLANKS);
        let is_constant = self.0.cst.tree.parent(item).is_some_and(|it| self.kind(it) == Some(CstKind::Constants));
        let has_separator = after.starts_with(',') || (is_constant && after.starts_with(';'));
        let end = self.comments_end(if has_separator { self.text().len() - after.len() + 1 } else { span.end });
        match (self.starts_line(span.start), self.ends_line(end)) {
            (true, true) => self.leading_start(span.start)..end,
            (true, false) if self.text()[end..].trim_start().starts_with([';', ')']) => {
                self.leading_start(span.start)..end
            }
            (false, true) if !is_constant && self.index(item) == 0 => span.start..end,
            _ => self.comments_start(span.start)..self.comments_end(span.end),
        }
    }

    /// The start of the comments that stand before a position on its line, with nothing between.
    fn comments_start(self, mut position: usize) -> usize {
        for comment in self.comments_in(0..position).rev() {
            if !self.text()[comment.end..position].trim_start_matches(BLANKS).is_empty() {
                break;
            }
            position = comment.start;
        }
        position
    }
}
