//! What a run of statements, or an expression, shares with the code around it: variables and jumps.

use std::cell::LazyCell;
use std::ops::Range;

use indexmap::IndexMap;
use jrefactor_java::{Kind, Node};
use rustc_hash::FxHashSet;

use super::graph::{PointId, Step};
use super::{MemberFlow, enclosing_member};
use crate::declarations::Declaration;
use crate::flow::completion::jump_target;
use crate::program::Program;

/// A local variable or parameter that is named both inside and outside a piece of code, if only to declare it.
///
/// A branch that a constant rules out counts as taken, so that the answers hold when the constant is changed.
#[derive(Clone, Copy, Debug)]
pub struct SharedVariable<'p> {
    /// Its declaration.
    pub variable: Node<'p>,
    /// Where the code first names or declares it.
    pub first_mention: Node<'p>,
    pub is_declared_inside: bool,
    /// Whether it is definitely assigned before the code.
    pub is_assigned_before: bool,
    /// Whether the code can read the value that it had before.
    pub is_read_first: bool,
    pub is_written: bool,
    /// Whether the code can end, or jump out, without having assigned it.
    pub may_stay_unchanged: bool,
    /// Whether a value that the code gave it can be read after the code has ended or jumped out.
    pub is_live_after: bool,
    /// Whether a value that the code gave it can be read after the code has thrown an exception.
    pub is_live_after_throw: bool,
}

/// The `break`, `continue`, `yield` and `return` statements in the code whose targets are outside it.
pub fn jumps_out_of<'p>(code: &[Node<'p>]) -> Vec<Node<'p>> {
    let nodes = code.iter().flat_map(|node| node.descendants());
    let jumps = nodes.filter(|it| matches!(it.kind(), Kind::Break | Kind::Continue | Kind::Yield | Kind::Return));
    let is_inside = holder_of(code);
    jumps.filter(|&jump| !jump_target(jump).is_some_and(&is_inside)).collect()
}

/// Tells whether a node is part of the code.
fn holder_of<'p>(code: &[Node<'p>]) -> impl Fn(Node<'p>) -> bool {
    let parts = LazyCell::new(|| code.iter().copied().collect::<FxHashSet<_>>());
    move |node| std::iter::successors(Some(node), |it| it.container()).any(|it| parts.contains(&it))
}

impl<'p> Program<'p> {
    /// The variables that adjacent statements, or one expression, share with the code around them, in the order in
    /// which they first name them.
    pub fn shared_variables(&self, code: &[Node<'p>]) -> Vec<SharedVariable<'p>> {
        let Some(member) = code.first().and_then(|&first| enclosing_member(first)) else { return Vec::new() };
        let flow = self.flow_of(member);
        let piece = Piece::new(&flow, code[0], code[code.len() - 1]);
        let mut mentions = IndexMap::new();
        for node in code.iter().flat_map(|node| node.descendants()) {
            let named = if node.is(Kind::Name) { self.meaning(node) } else { self.declared_by(node) };
            if let Some(Declaration::Local(variable)) = named {
                mentions.entry(variable).or_insert(node);
            }
        }
        let is_inside = holder_of(code);
        let shared =
            mentions.into_iter().filter(|&(variable, _)| !is_inside(variable) || piece.names_outside(variable));
        shared.map(|(variable, first_mention)| piece.describe(variable, first_mention, is_inside(variable))).collect()
    }
}

/// The part of a member's graph that is asked about.
struct Piece<'a, 'p> {
    flow: &'a MemberFlow<'p>,
    spans: Vec<Range<PointId>>,
    entries: Vec<PointId>,
}

impl<'a, 'p> Piece<'a, 'p> {
    fn new(flow: &'a MemberFlow<'p>, first: Node<'p>, last: Node<'p>) -> Self {
        let piece = Piece { flow, spans: flow.spans_from(first, last), entries: Vec::new() };
        let leads_in = |source: PointId, id| !piece.has(source) && flow.graph.points[source].next.contains(&id);
        let entries = piece.points().filter(|&id| flow.sources[id].iter().any(|&it| leads_in(it, id))).collect();
        Piece { entries, ..piece }
    }

    fn points(&self) -> impl Iterator<Item = PointId> {
        self.spans.iter().cloned().flatten()
    }

    fn has(&self, point: PointId) -> bool {
        self.spans.iter().any(|span| span.contains(&point))
    }

    fn step(&self, point: PointId) -> Step<'p> {
        self.flow.graph.points[point].step
    }

    fn names_outside(&self, variable: Node<'p>) -> bool {
        self.flow.mentions(variable, |step| !matches!(step, Step::Declare(_))).any(|id| !self.has(id))
    }

    fn describe(&self, variable: Node<'p>, first_mention: Node<'p>, is_declared_inside: bool) -> SharedVariable<'p> {
        let (local, unassigned) = (Declaration::Local(variable), self.flow.unassigned(variable));
        let writes: Vec<_> = self.points().filter(|&id| self.step(id).writes(local)).collect();
        let (from_entry, from_writes) = (self.follow_inside(&self.entries, local), self.follow_inside(&writes, local));
        // These are points where paths meet, which do nothing themselves.
        let is_read_after = |points: Vec<PointId>| points.iter().any(|it| self.flow.live(variable).contains(it));
        SharedVariable {
            variable,
            first_mention,
            is_declared_inside,
            is_assigned_before: !is_declared_inside && !self.entries.iter().any(|it| unassigned.contains(it)),
            is_read_first: from_entry.iter().any(|&id| self.step(id).reads(local)),
            is_written: !writes.is_empty(),
            may_stay_unchanged: !self.exits(&from_entry).is_empty(),
            is_live_after: is_read_after(self.exits(&from_writes)),
            is_live_after_throw: is_read_after(self.handlers(&from_writes)),
        }
    }

    /// The points inside the code that have the value which the variable has at one of `starts`.
    fn follow_inside(&self, starts: &[PointId], variable: Declaration<'p>) -> Vec<PointId> {
        let keeps = |id| self.has(id) && !self.step(id).resets(variable);
        self.flow.graph.reach(starts, keeps).into_iter().filter(|&id| keeps(id)).chain(starts.to_vec()).collect()
    }

    fn exits(&self, inside: &[PointId]) -> Vec<PointId> {
        let next = inside.iter().flat_map(|&id| &self.flow.graph.points[id].next);
        next.copied().filter(|&id| !self.has(id)).collect()
    }

    fn handlers(&self, inside: &[PointId]) -> Vec<PointId> {
        let throwing = inside.iter().filter(|&&id| self.step(id) == Step::MayThrow);
        throwing.filter_map(|&id| self.flow.graph.points[id].handler).filter(|&id| !self.has(id)).collect()
    }
}
