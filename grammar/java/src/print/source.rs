//! Questions about the text around the nodes of a parsed file: its lines, its comments, and the bounds of a node.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::piece::{ListShape, Shape};
use crate::ast::FileId;
use crate::document::Document;
use crate::generated::source_kind;

pub(crate) const BLANKS: [char; 3] = [' ', '\t', '\x0c'];
pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// The number of line endings in a text.
pub(crate) fn line_breaks(text: &str) -> usize {
    text.matches(LINE_ENDS).count() - text.matches("\r\n").count()
}

pub(crate) fn has_line_break(text: &str) -> bool {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).is_some()
}

/// Where the last line of a text begins.
pub(crate) fn last_line_start(text: &str) -> usize {
    memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |at| at + 1)
}

/// The blanks that a line begins with.
pub(crate) fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(BLANKS).len()]
}

#[derive(Clone, Copy)]
pub(crate) struct Source<'a>(pub &'a Document);

impl<'a> Source<'a> {
    #[inline]
    pub(crate) fn file(self) -> FileId {
        self.0.ast().file()
    }

    #[inline]
    pub(crate) fn text(self) -> &'a str {
        self.0.text()
    }

    #[inline]
    pub(crate) fn span(self, node: NodeId) -> Range<usize> {
        self.0.cst.span(node)
    }

    #[inline]
    pub(crate) fn children(self, node: NodeId) -> &'a [NodeId] {
        self.0.cst.tree.children(node)
    }

    #[inline]
    pub(crate) fn kind(self, node: NodeId) -> Option<CstKind> {
        source_kind(self.0.cst.tree.tag(node))
    }

    #[inline]
    pub(crate) fn shape(self, node: NodeId) -> Shape {
        Shape::of(self.0.cst.tree.tag(node))
    }

    /// The list that a node is an item of, if it has this shape.
    pub(crate) fn list_of(self, node: NodeId, shape: ListShape) -> Option<NodeId> {
        self.0.cst.tree.parent(node).filter(|&parent| self.shape(parent).list == Some(shape))
    }

    pub(crate) fn index(self, node: NodeId) -> usize {
        self.0.cst.tree.index_in_parent(node)
    }

    /// The indentation of the line that a position is on.
    pub(crate) fn indent_at(self, position: usize) -> &'a str {
        indent_of(&self.text()[last_line_start(&self.text()[..position])..])
    }

    /// The indentation that the later lines of a node go by: that of its first line, or that of its statement if they
    /// continue this and are no deeper than the first.
    pub(crate) fn margin(self, node: NodeId) -> &'a str {
        let span = self.span(node);
        let own = self.indent_at(span.start);
        let is_in_doc = self.comments_in(0..span.start).next_back().is_some_and(|comment| comment.end > span.start);
        let second = self.text()[span].split(LINE_ENDS).skip(1).find(|line| !line.trim_ascii().is_empty());
        let is_level =
            |line: &str| indent_of(line).len() <= own.len() && !line.trim_ascii_start().starts_with(['{', '}', ')']);
        let is_item = |&node: &NodeId| {
            self.list_of(node, ListShape::Vertical).is_some() || self.kind(node) == Some(CstKind::Bare)
        };
        let item = std::iter::successors(Some(node), |&it| self.0.cst.tree.parent(it)).find(is_item);
        match item.filter(|_| second.is_some_and(is_level) && !is_in_doc && self.shape(node).list.is_none()) {
            Some(item) => self.indent_at(self.span(item).start),
            None => own,
        }
    }

    /// The end of the token before a position.
    pub(crate) fn previous_token_end(self, mut position: usize) -> usize {
        let mut comments = self.comments_in(0..position).rev();
        loop {
            let trimmed = self.text()[..position].trim_ascii_end().len();
            match comments.next().filter(|comment| comment.end >= trimmed) {
                Some(comment) => position = comment.start,
                None => return trimmed,
            }
        }
    }

    pub(crate) fn starts_line(self, position: usize) -> bool {
        let before = self.text()[..position].trim_end_matches(BLANKS);
        before.ends_with(LINE_ENDS) || matches!(before, "" | "\u{feff}")
    }

    pub(crate) fn ends_line(self, position: usize) -> bool {
        let after = self.text()[position..].trim_start_matches(BLANKS);
        after.is_empty() || after.starts_with(LINE_ENDS)
    }

    /// The comments that start within a range.
    pub(crate) fn comments_in(self, range: Range<usize>) -> impl DoubleEndedIterator<Item = Range<usize>> + use<'a> {
        let comments = &self.0.cst.comments;
        let first = comments.partition_point(|comment| comment.range().start < range.start);
        let count = comments[first..].partition_point(|comment| comment.range().start < range.end);
        comments[first..first + count].iter().map(|comment| comment.range())
    }

    /// Whether the text before a position is a `//` comment and blanks.
    pub(crate) fn ends_in_line_comment(self, position: usize) -> bool {
        let last = self.comments_in(0..position).next_back();
        last.is_some_and(|comment| comment.end == position && self.text()[comment].starts_with("//"))
    }

    /// The end of the comments that follow a position on its line, with nothing between.
    pub(crate) fn comments_end(self, position: usize) -> usize {
        let mut end = position;
        if !self.text()[position..].trim_start_matches(BLANKS).starts_with('/') {
            return end;
        }
        for comment in self.comments_in(position..usize::MAX) {
            if !self.text()[end..comment.start].trim_start_matches(BLANKS).is_empty() {
                break;
            }
            end = comment.end;
        }
        end
    }

    /// The end of the comments that follow a position up to the end of their line.
    pub(crate) fn trailing_end(self, position: usize) -> usize {
        Some(self.comments_end(position)).filter(|&end| self.ends_line(end)).unwrap_or(position)
    }

    /// The start of the next token.
    pub(crate) fn skip_trivia(self, mut position: usize) -> usize {
        loop {
            position = self.skip_white_space(position);
            let comment =
                self.text()[position..].starts_with('/').then(|| self.comments_in(position..position + 1).next());
            let Some(Some(comment)) = comment else { return position };
            position = comment.end;
        }
    }

    pub(crate) fn skip_white_space(self, position: usize) -> usize {
        self.text().len() - self.text()[position..].trim_ascii_start().len()
    }

    /// The text of a node without comments and white space.
    pub(crate) fn bare_code(self, node: NodeId) -> String {
        let span = self.span(node);
        let comments = self.comments_in(span.clone()).chain(std::iter::once(span.end..span.end));
        let mut start = span.start;
        let parts = comments.map(|comment| &self.text()[std::mem::replace(&mut start, comment.end)..comment.start]);
        parts.flat_map(str::split_whitespace).collect()
    }

    /// The text that a node answers for: its span, and for a list without brackets also what goes if the list goes.
    #[inline]
    pub(crate) fn bounds(self, node: NodeId) -> Range<usize> {
        if self.shape(node).outgrows_span { self.wide_bounds(node) } else { self.span(node) }
    }

    fn wide_bounds(self, node: NodeId) -> Range<usize> {
        let (mut bounds, shape, children) = (self.span(node), self.shape(node), self.children(node));
        match (self.kind(node), children.first().zip(children.last())) {
            (Some(CstKind::Group), Some((_, &statements))) => return bounds.start..self.bounds(statements).end,
            // What is added to the top of a file goes above the comments of what follows.
            (Some(CstKind::Imports | CstKind::PackageClause), None) => {
                return self.leading_start(bounds.start)..self.leading_start(bounds.start);
            }
            _ if bounds.is_empty() => return bounds,
            (_, Some((&first, &last))) if shape.list == Some(ListShape::Vertical) => {
                bounds = bounds.start.min(self.extent(first).start)..bounds.end.max(self.extent(last).end);
            }
            _ => {}
        }
        if shape.leans_back {
            let trimmed = self.text()[..bounds.start].trim_ascii_end().len();
            // The blanks at the end of a line comment are part of it.
            bounds.start = trimmed.max(self.comments_in(0..bounds.start).next_back().map_or(0, |comment| comment.end));
        }
        if shape.leans_forward {
            let is_terminated = shape.list == Some(ListShape::Terminated);
            bounds.end = if is_terminated { self.skip_trivia(bounds.end) } else { self.skip_white_space(bounds.end) };
        }
        bounds
    }
}
