//! Finds the phrases and doc comments that the edits have touched, and decides what becomes of each.

use std::cell::OnceCell;
use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;
use rustc_hash::FxHashSet;

use super::alignment;
use super::doc_comments::DocComment;
use super::layout::{self, Lines};
use super::page::{Change, Page};
use super::phrase::{Pause, Phrase};
use crate::ast::{Ast, FileId};
use crate::draft::{Documents, DraftFile};
use crate::habits::LineHabits;
use crate::print::{Source, has_line_break};

/// One walk over a new file.
pub(super) struct Round<'a> {
    pub page: Page<'a>,
    pub file: &'a DraftFile,
    pub documents: &'a dyn Documents,
    pub habits: &'a LineHabits<'a>,
    /// The nodes of the edited AST that an earlier round has laid out.
    pub done: &'a mut FxHashSet<NodeId>,
    pub changes: Vec<Change>,
    pub fences: OnceCell<Vec<Range<usize>>>,
    /// Whether a body is to move sideways. What is in it waits for the next round.
    pub moves_bodies: bool,
}

impl<'a> Round<'a> {
    pub fn walk(&mut self) {
        let (edited, new) = (&self.file.ast, self.page.source.0.ast());
        let mut pending = vec![(edited.tree().root(), new.tree().root())];
        while let Some((edited_node, new_node)) = pending.pop() {
            if let Some((_, node)) = region(new, new_node) {
                let old = self.old_region(edited_node);
                if old.is_some_and(|old| self.is_unchanged(node, old)) {
                    continue;
                }
                if !self.done.contains(&edited_node) && self.visit(edited_node, node, old) {
                    continue;
                }
            }
            let children = edited.tree().children(edited_node).iter().zip(new.tree().children(new_node));
            pending.extend(children.map(|(&edited, &new)| (edited, new)));
        }
    }

    /// The text that a node has its layout from, or else that which it has replaced.
    fn old_region(&self, node: NodeId) -> Option<(Page<'a>, NodeId)> {
        let (file, node) = region(&self.file.ast, node).or_else(|| {
            let former = self.file.predecessor(node)?;
            region(self.documents.document(former.file)?.ast(), former.node)
        })?;
        Some((Page { source: Source(self.documents.document(file)?), ..self.page }, node))
    }

    fn is_unchanged(&self, node: NodeId, (old, old_node): (Page<'_>, NodeId)) -> bool {
        let (span, old_span) = (self.page.source.span(node), old.source.span(old_node));
        let indented = |page: Page<'_>, span: Range<usize>| page.blanks_before(span.start).start..span.end;
        self.is_home(old) && self.page.text()[indented(self.page, span)] == old.text()[indented(old, old_span)]
    }

    fn is_home(&self, old: Page<'_>) -> bool {
        old.source.file() == self.page.source.file()
    }

    /// Returns whether what lies within the node is to be left alone in this round.
    fn visit(&mut self, edited: NodeId, node: NodeId, old: Option<(Page<'a>, NodeId)>) -> bool {
        if self.page.source.kind(node) == Some(CstKind::Doc) {
            let old = old.map(|(page, node)| DocComment { page, span: page.source.span(node) });
            let changes = self.doc_comment(&DocComment { page: self.page, span: self.page.source.span(node) }, old);
            let changes = self.unless_fenced(changes);
            self.note(edited, changes);
            return true;
        }
        let Some(phrase) = Phrase::of(self.page, node) else { return false };
        let changes = self.phrase(&phrase, old.and_then(|(page, node)| Phrase::of(page, node)).as_ref());
        let changes = self.unless_fenced(changes);
        let is_body = |range: &Range<usize>| self.page.text()[range.start..].starts_with('{');
        let moves_body = changes.iter().any(|change| matches!(change, Change::Shift(range, _) if is_body(range)));
        self.moves_bodies |= moves_body;
        self.note(edited, changes);
        moves_body
    }

    /// Fences are looked for only when something is to change.
    fn unless_fenced(&self, mut changes: Vec<Change>) -> Vec<Change> {
        if !changes.is_empty() {
            let fences = self.fences.get_or_init(|| self.page.source.unformatted());
            let first = changes[0].start();
            if fences.get(fences.partition_point(|it| it.end <= first)).is_some_and(|it| it.start < first) {
                changes.clear();
            }
        }
        changes
    }

    fn note(&mut self, edited: NodeId, changes: Vec<Change>) {
        if !changes.is_empty() {
            self.done.insert(edited);
            self.changes.extend(changes);
        }
    }

    fn doc_comment(&self, doc: &DocComment<'_>, old: Option<DocComment<'_>>) -> Vec<Change> {
        let old = old.filter(|old| !old.span.is_empty());
        let is_short = !has_line_break(doc.text()) && self.habits.surely_fits(self.page.column(doc.span.end));
        match if is_short { None } else { self.habits.limit() } {
            Some(limit) => doc.wrap(old.as_ref(), limit, self.habits.breaking().is_formatted),
            None => Vec::new(),
        }
    }

    fn phrase(&self, new: &Phrase<'_>, old: Option<&Phrase<'_>>) -> Vec<Change> {
        let is_at_home = old.is_some_and(|old| self.is_home(old.page));
        if old.is_some_and(|old| is_at_home && old.lines().eq(new.lines())) {
            return Vec::new();
        }
        let widths: Vec<usize> = new.lines().map(|line| self.page.width(line)).collect();
        let is_short = |width: &usize| self.habits.surely_fits(width + new.trailer().len());
        let limit = if !new.is_wrapped() && widths.iter().all(is_short) { None } else { self.habits.limit() };
        let has_marker =
            |part: Range<usize>| self.page.source.has_line_marker(part.start..self.page.line(part.end).end);
        let mut are_open = vec![false; widths.len()];
        if let Some(limit) = limit.filter(|_| !new.parts().any(has_marker)) {
            if let Some(changes) = self.as_formatted(new, old, limit).or_else(|| joined(new, old, limit)) {
                return changes;
            }
            let old_lines = old.filter(|_| is_at_home).into_iter().flat_map(Phrase::lines);
            are_open = pushed(&widths, &old_lines.map(|line| self.page.width(line)).collect::<Vec<_>>(), limit);
        }
        let is_plain = |indent: usize| {
            let habits = self.habits.breaking();
            habits.is_formatted || (indent == habits.continuation && !habits.aligns_lists)
        };
        let anchors = old.filter(|_| new.is_wrapped()).map(|old| alignment::anchors(new, old, is_plain));
        let lines = Lines { are_open, anchors: anchors.unwrap_or_default() };
        if lines.anchors.is_empty() && !lines.are_open.contains(&true) {
            return Vec::new();
        }
        layout::amend(new, self.habits.breaking(), limit.unwrap_or(usize::MAX), &lines)
    }

    /// In code that a formatter has laid out, what that would do; but only if we would have done the same to the old text.
    fn as_formatted(&self, new: &Phrase<'_>, old: Option<&Phrase<'_>>, limit: usize) -> Option<Vec<Change>> {
        if new.pauses.is_empty() && new.joined_width().is_some_and(|width| width <= limit) {
            return Some(Vec::new());
        }
        let habits = Some(self.habits.breaking()).filter(|habits| habits.is_formatted && !new.is_rigid())?;
        let is_understood = |old: &Phrase<'_>| old.is_rigid() || layout::afresh(old, habits, limit).is_empty();
        old.is_none_or(is_understood).then(|| layout::afresh(new, habits, limit))
    }
}

/// The concrete syntax that a node is linked to.
fn region(ast: &Ast, node: NodeId) -> Option<(FileId, NodeId)> {
    ast.view.links(node).last().map(|link| (FileId(link.source().source.0), link.source().node))
}

/// A phrase on one line, if it fits there and was not broken by choice.
fn joined(new: &Phrase<'_>, old: Option<&Phrase<'_>>, limit: usize) -> Option<Vec<Change>> {
    let fits = |phrase: &Phrase<'_>| phrase.joined_width().is_some_and(|width| width <= limit);
    let close = |pause: &Pause| Change::Replace(pause.range(), new.closed(&pause.range()).to_owned());
    (fits(new) && !old.is_some_and(|old| old.is_wrapped() && fits(old))).then(|| new.pauses.iter().map(close).collect())
}

/// For each line, whether the change has pushed it past the limit.
fn pushed(widths: &[usize], old_widths: &[usize], limit: usize) -> Vec<bool> {
    let had_long_line = old_widths.iter().any(|&width| width > limit);
    let was_long =
        |line: usize| if widths.len() == old_widths.len() { old_widths[line] > limit } else { had_long_line };
    widths.iter().enumerate().map(|(line, &width)| width > limit && !was_long(line)).collect()
}
