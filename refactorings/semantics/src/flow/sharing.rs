//! What a run of statements, or an expression, shares with the code around it: variables and jumps.

use indexmap::IndexMap;
use jrefactor_java::{Kind, Node};

use super::builder::Builder;
use super::enclosing_member;
use super::graph::{Graph, Point, PointId, Step};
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
    jumps.filter(|&jump| !jump_target(jump).is_some_and(|target| code.iter().any(|it| it.contains(target)))).collect()
}

impl<'p> Program<'p> {
    /// The variables that adjacent statements, or one expression, share with the code around them, in the order in
    /// which they first name them.
    pub fn shared_variables(&self, code: &[Node<'p>]) -> Vec<SharedVariable<'p>> {
        let Some(member) = code.first().and_then(|&first| enclosing_member(first)) else { return Vec::new() };
        let graph = Builder::graph_of(self, member, code);
        let mut mentions = IndexMap::new();
        for node in code.iter().flat_map(|node| node.descendants()) {
            let named = if node.is(Kind::Name) { self.meaning(node) } else { self.declared_by(node) };
            if let Some(Declaration::Local(variable)) = named {
                mentions.entry(variable).or_insert(node);
            }
        }
        let is_inside = |variable| code.iter().any(|it| it.contains(variable));
        let shared =
            mentions.into_iter().filter(|&(variable, _)| !is_inside(variable) || graph.names_outside(variable));
        shared.map(|(variable, first_mention)| graph.describe(variable, first_mention, is_inside(variable))).collect()
    }
}

impl<'p> Graph<'p> {
    fn names_outside(&self, variable: Node<'p>) -> bool {
        let local = Declaration::Local(variable);
        self.points.iter().any(|it| !it.is_inside && (it.step.reads(local) || it.step.writes(local)))
    }

    fn describe(&self, variable: Node<'p>, first_mention: Node<'p>, is_declared_inside: bool) -> SharedVariable<'p> {
        let local = Declaration::Local(variable);
        let entries = self.find(|it| !it.is_inside && it.next.iter().any(|&next| self.points[next].is_inside));
        let entries: Vec<_> = entries.iter().flat_map(|&id| &self.points[id].next).copied().collect();
        let unassigned = self.reach_unchanged(&self.find(|it| it.step == Step::Declare(local)), local);
        let writes = self.find(|it| it.is_inside && it.step.writes(local));
        let (from_entry, from_writes) = (self.follow_inside(&entries, local), self.follow_inside(&writes, local));
        SharedVariable {
            variable,
            first_mention,
            is_declared_inside,
            is_assigned_before: !is_declared_inside && !entries.iter().any(|it| unassigned.contains(it)),
            is_read_first: from_entry.iter().any(|&id| self.points[id].step.reads(local)),
            is_written: !writes.is_empty(),
            may_stay_unchanged: !self.exits(&from_entry).is_empty(),
            is_live_after: self.is_read_from(&self.exits(&from_writes), local),
            is_live_after_throw: self.is_read_from(&self.handlers(&from_writes), local),
        }
    }

    /// The points inside the code that have the value which the variable has at one of `starts`.
    fn follow_inside(&self, starts: &[PointId], variable: Declaration<'p>) -> Vec<PointId> {
        let keeps = |point: &Point<'p>| point.is_inside && !point.step.resets(variable);
        self.reach(starts, keeps).into_iter().filter(|&id| keeps(&self.points[id])).chain(starts.to_vec()).collect()
    }

    fn exits(&self, inside: &[PointId]) -> Vec<PointId> {
        let next = inside.iter().flat_map(|&id| &self.points[id].next);
        next.copied().filter(|&id| !self.points[id].is_inside).collect()
    }

    fn handlers(&self, inside: &[PointId]) -> Vec<PointId> {
        let throwing = inside.iter().map(|&id| &self.points[id]).filter(|point| point.step == Step::MayThrow);
        throwing.filter_map(|point| point.handler).filter(|&id| !self.points[id].is_inside).collect()
    }

    /// The starts are points where paths meet, which do nothing themselves.
    fn is_read_from(&self, starts: &[PointId], variable: Declaration<'p>) -> bool {
        let reached = self.reach(starts, |point| !point.step.resets(variable));
        reached.into_iter().any(|id| self.points[id].step.reads(variable))
    }
}
