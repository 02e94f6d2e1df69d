//! Where a phrase may be broken. Its constructs become nested groups, and a group is broken before those within it.

mod chains;
mod declarations;
mod expressions;

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::phrase::{Pause, Phrase};
use crate::habits::Breaking;
use crate::print::{Source, has_line_break};

/// Items under this length are filled into lines even where longer ones get a line each.
const SHORT_ITEM: usize = 10;

pub(super) enum Mark {
    Open(Indent),
    Close,
    Break(Range<usize>, Rule),
    Body(Range<usize>),
    Verbatim(Range<usize>),
}

/// Where the lines of a group begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Indent {
    /// As those of the group around it.
    Same,
    Continuation,
    /// One level of indentation deeper.
    Level,
    /// One level deeper than the header, however that is wrapped.
    Body,
    /// A continuation, if the mark with this index was broken at.
    After(usize),
    /// Below this position.
    Below(usize),
}

/// When a group that does not fit on its line is broken at a mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rule {
    /// At all such marks.
    Together,
    /// As `Together`, back at the margin of the group around it.
    Closing,
    /// If what follows, up to the group's next mark, does not fit.
    AsNeeded,
    /// If not even a break within what follows would help.
    LastResort,
    /// As `LastResort`, and no earlier break counts on it.
    Emergency,
    /// Even if the group fits.
    Always,
    /// It is a line break of the author's own choice.
    Never,
}

/// The marks of a phrase, in order. With `is_afresh` they are for a layout that ignores the line breaks that it has.
pub(super) fn of(phrase: &Phrase<'_>, habits: &Breaking, is_afresh: bool) -> Vec<Mark> {
    let (source, reached) = (phrase.page.source, phrase.span.start);
    let mut marker = Marker { phrase, source, habits, is_afresh, marks: Vec::new(), pauses: &phrase.pauses, reached };
    marker.node(phrase.node);
    marker.pass(phrase.span.end);
    marker.marks
}

/// Whether all of some nodes are so short that nobody gives each a line.
pub(crate) fn are_short(source: Source<'_>, items: &[NodeId]) -> bool {
    items.iter().all(|&item| source.span(item).len() < SHORT_ITEM)
}

pub(crate) use expressions::operands;

struct Marker<'a> {
    phrase: &'a Phrase<'a>,
    source: Source<'a>,
    habits: &'a Breaking,
    is_afresh: bool,
    marks: Vec<Mark>,
    /// Those that have no mark yet.
    pauses: &'a [Pause],
    /// The end of the last mark.
    reached: usize,
}

impl Marker<'_> {
    fn node(&mut self, node: NodeId) {
        let (span, whole) = (self.source.span(node), &self.phrase.span);
        let Some(kind) = self.source.kind(node).filter(|_| whole.start < span.end && span.start < whole.end) else {
            return;
        };
        crate::deeper(|| match kind {
            CstKind::Braced | CstKind::Members => self.body(node),
            CstKind::Cases | CstKind::Doc => {}
            _ => self.expression(kind, node),
        });
    }

    /// A body on one line gets a line for each statement or member.
    fn body(&mut self, body: NodeId) {
        let (span, items) = (self.source.span(body), self.source.children(body));
        if items.is_empty() || span.end > self.phrase.span.end || self.has_pause_in(span.clone()) {
            return;
        }
        let is_own = span.end == self.phrase.span.end;
        self.group(span.clone(), if is_own { Indent::Body } else { Indent::Level }, |marker| {
            for &item in items {
                marker.break_before(marker.start(item), Rule::Together);
                marker.node(item);
            }
            marker.break_before(span.end - 1, Rule::Closing);
        });
    }

    fn nodes(&mut self, nodes: &[NodeId]) {
        nodes.iter().for_each(|&node| self.node(node));
    }

    fn start(&self, node: NodeId) -> usize {
        self.source.span(node).start
    }

    fn end(&self, node: NodeId) -> usize {
        self.source.span(node).end
    }

    /// Marks the pauses that end by a position.
    fn pass(&mut self, position: usize) {
        while let Some((pause, rest)) = self.pauses.split_first().filter(|(it, _)| it.range().end <= position) {
            (self.pauses, self.reached) = (rest, pause.range().end);
            self.marks.push(match pause.clone() {
                Pause::Gap(gap) => Mark::Break(gap, Rule::Never),
                Pause::Body(span) => Mark::Body(span),
                Pause::Verbatim(span) => Mark::Verbatim(span),
            });
        }
    }

    fn open(&mut self, position: usize, indent: Indent) {
        self.pass(position);
        self.marks.push(Mark::Open(indent));
    }

    fn close(&mut self, position: usize) {
        self.pass(position);
        self.marks.push(Mark::Close);
    }

    fn group(&mut self, span: Range<usize>, indent: Indent, content: impl FnOnce(&mut Self)) {
        self.open(span.start, indent);
        content(self);
        self.close(span.end);
    }

    /// Allows a break before a token, or before the comment that labels it. Returns the indentation that hangs on that.
    fn break_before(&mut self, token: usize, rule: Rule) -> Indent {
        let page = self.phrase.page;
        let label = self.source.comments_in(self.reached.min(token)..token).next_back().filter(|comment| {
            let follows_opening = page.text()[..comment.start].trim_ascii_end().ends_with(['(', ',']);
            follows_opening
                && comment.end == page.blanks_before(token).start
                && !has_line_break(&page.text()[comment.clone()])
        });
        let gap = page.gap_before(label.map_or(token, |comment| comment.start));
        self.pass(gap.start);
        if gap.start <= self.reached || gap.end >= self.phrase.span.end {
            return Indent::Same;
        }
        if self.pauses.first().is_some_and(|pause| pause.range() == gap) {
            self.pauses = &self.pauses[1..];
        }
        self.reached = gap.end;
        self.marks.push(Mark::Break(gap, rule));
        Indent::After(self.marks.len() - 1)
    }

    /// A break that only a formatter makes, as between a cast and its operand.
    fn fine_break_before(&mut self, token: usize, rule: Rule) {
        if self.is_afresh {
            self.break_before(token, rule);
        }
    }

    /// A break at the operator between two nodes.
    fn break_at_operator(&mut self, left: NodeId, right: NodeId, rule: Rule) {
        let operator = self.source.skip_trivia(self.end(left));
        self.break_before(if self.habits.operator_ends_line { self.start(right) } else { operator }, rule);
    }

    /// The value after a `=` or `->`.
    fn value(&mut self, value: NodeId) {
        let rule = if self.habits.opens_values { Rule::AsNeeded } else { Rule::LastResort };
        self.break_before(self.start(value), rule);
        self.node(value);
    }

    fn rule_between(&self, items: &[NodeId]) -> Rule {
        if self.habits.fills_lists || are_short(self.source, items) { Rule::AsNeeded } else { Rule::Together }
    }

    fn items(&mut self, items: &[NodeId], rule: Rule) {
        for (index, &item) in items.iter().enumerate() {
            if index > 0 {
                self.break_before(self.start(item), rule);
            }
            self.node(item);
        }
    }

    /// Whether a list is first broken after its bracket, and only then between its items.
    fn opens(&self, list: NodeId) -> bool {
        self.habits.opens_lists && (self.is_afresh || !self.has_pause_in(self.source.span(list)))
    }

    fn has_pause_in(&self, span: Range<usize>) -> bool {
        let next = self.pauses.partition_point(|pause| pause.range().end <= span.start);
        self.pauses.get(next).is_some_and(|pause| pause.range().start < span.end)
    }

    /// A list in brackets.
    fn list(&mut self, list: NodeId, indent: Indent, rule: Rule) {
        let (span, items) = (self.source.span(list), self.source.children(list));
        let Some(&first) = items.first() else { return };
        let (opens, start) = (self.opens(list), self.start(first));
        let is_aligned = self.habits.aligns_lists && !opens;
        self.group(span.clone(), if is_aligned { Indent::Below(start) } else { indent }, |marker| {
            marker.break_before(start, if opens { Rule::Together } else { Rule::AsNeeded });
            if opens {
                marker.group(start..span.end, Indent::Same, |marker| marker.items(items, rule));
            } else {
                marker.items(items, rule);
            }
        });
    }
}
