//! A body on one line, or an enum without members, that must make room.
//!
//! Whether a body can stay on its line shows only when it has been printed and has got its comments. So the printer notes
//! each such body, and those that turn out to be cramped are spread over several lines in a second printing.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;
use rustc_hash::FxHashSet;

use super::piece::{Old, Piece};
use super::printer::{Context, Printer};
use super::shift::Depth;
use super::source::has_line_break;
use crate::ast::FileId;

/// Old bodies, and old enums.
pub(crate) type Bodies = FxHashSet<(FileId, NodeId)>;

/// An old body on one line, in the new text.
#[derive(Clone, Debug)]
pub(super) struct SmallBody {
    pub origin: (FileId, NodeId),
    pub range: Range<usize>,
}

impl<'a> Printer<'a> {
    pub fn is_spread(&self, old: Old<'a>) -> bool {
        !self.spread.is_empty() && self.spread.contains(&(old.source.file(), old.node))
    }

    /// Notes the node that was printed from `start` to here, if it is a small body or holds the members of a small enum.
    pub fn note_small_body(&mut self, old: Old<'a>, start: usize) {
        let (source, mut span) = (old.source, old.source.span(old.node));
        let mut body = old.node;
        match source.kind(body) {
            Some(CstKind::Braced | CstKind::Members | CstKind::Cases) => {}
            Some(CstKind::Constants | CstKind::EnumMembers) => {
                body = source.0.cst.tree.parent(body).unwrap_or(body);
                let brace = source.text()[..span.start].rfind('{').unwrap_or(0);
                span = brace..source.span(body).end;
            }
            _ => return,
        }
        if !has_line_break(&source.text()[span]) {
            let range = start..self.output.position();
            self.output.printed.small_bodies.push(SmallBody { origin: (source.file(), body), range });
        }
    }

    /// Whether the empty body of a method has become that of a lambda.
    pub fn becomes_empty_lambda(&self, piece: Piece<'a>, old: Old<'a>, context: &Context) -> bool {
        let (source, is_body) = (old.source, piece.kind() == Some(CstKind::Braced));
        (is_body && context.owner == Some(CstKind::LambdaBlock) && self.child_count(piece) == 0)
            && source.0.cst.tree.parent(old.node).is_some_and(|it| source.kind(it) == Some(CstKind::Code))
            && source.comments_in(source.span(old.node)).next().is_none()
    }

    /// Starts a line within the braces of the construct that is being printed.
    pub fn open_body(&mut self, context: &Context) {
        let indent = self.output.indent_at(context.owner_line) + self.output.unit();
        self.output.trim_white_space();
        self.output.new_line(0, &indent);
    }

    /// Ends the constants of an enum, and prints its members on lines of their own. Returns where its text goes on.
    pub fn enum_members(&mut self, list: Piece<'a>, former: Old<'a>, context: &Context) -> usize {
        let (source, hole, members) = (former.source, former.source.bounds(former.node), self.children(list));
        self.adopt_unit(&members);
        let brace = source.skip_trivia(hole.end);
        let comments = hole.end..source.comments_in(hole.end..brace).next_back().map_or(hole.end, |it| it.end);
        let (start, outer) = (self.output.position(), self.output.indent_at(context.owner_line));
        let follows_constant = !self.output.printed.text.trim_ascii_end().ends_with([',', '{']);
        if follows_constant && !members.is_empty() {
            self.output.write(";");
        }
        self.output.copy(source, comments, &context.shift, Depth::Offset);
        if !follows_constant && !members.is_empty() {
            self.open_body(context);
            self.output.write(";");
        }
        if !members.is_empty() {
            let indent = outer.clone() + self.output.unit();
            self.output.new_line(1, &indent);
            self.new_items(list, &members, &indent, context);
        }
        self.output.new_line(0, &outer);
        self.note_small_body(former, start);
        brace
    }
}
