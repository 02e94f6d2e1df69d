//! The graph of a member, kept with what is known of its variables, for questions about many pieces of its code.

use std::ops::Range;
use std::rc::Rc;

use jrefactor_java::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::builder::{Builder, Spans};
use super::graph::{Graph, PointId, Step};
use crate::declarations::Declaration;
use crate::program::{Memo, Program};

pub(crate) struct MemberFlow<'p> {
    pub(super) graph: Graph<'p>,
    spans: Spans<'p>,
    /// For each point, those that lead to it, be it by an exception.
    pub(super) sources: Vec<SmallVec<[PointId; 2]>>,
    /// The points at which each local is declared, read or written.
    mentions: FxHashMap<Node<'p>, Vec<PointId>>,
    unassigned: Memo<Node<'p>, Rc<FxHashSet<PointId>>>,
    live: Memo<Node<'p>, Rc<FxHashSet<PointId>>>,
}

impl<'p> Program<'p> {
    pub(super) fn flow_of(&self, member: Node<'p>) -> Rc<MemberFlow<'p>> {
        self.bodies.flows.get_or(member.reference(), || {
            let mut builder = Builder::new(self);
            builder.spans = Some(Spans::default());
            builder.member(member);
            Rc::new(MemberFlow::new(builder.graph, builder.spans.unwrap_or_default()))
        })
    }
}

impl<'p> MemberFlow<'p> {
    fn new(graph: Graph<'p>, spans: Spans<'p>) -> Self {
        let mut sources = vec![SmallVec::new(); graph.points.len()];
        let mut mentions = FxHashMap::<_, Vec<_>>::default();
        for (id, point) in graph.points.iter().enumerate() {
            point.next.iter().copied().chain(point.handler).for_each(|next| sources[next].push(id));
            if let Step::Declare(variable) | Step::Read(variable, _) | Step::Write(variable, _) = point.step
                && let Declaration::Local(local) = variable
            {
                mentions.entry(local).or_default().push(id);
            }
        }
        MemberFlow { graph, spans, sources, mentions, unassigned: Memo::default(), live: Memo::default() }
    }

    /// The points from the start of one node to the end of another.
    pub(super) fn spans_from(&self, first: Node<'p>, last: Node<'p>) -> Vec<Range<PointId>> {
        let [first, last] = [first, last].map(|node| self.spans.get(&node).into_iter().flatten());
        first.zip(last).map(|(first, last)| first.start..last.end).collect()
    }

    /// The points that mention a local in one way.
    pub(super) fn mentions(&self, local: Node<'p>, test: impl Fn(Step<'p>) -> bool) -> impl Iterator<Item = PointId> {
        self.mentions.get(&local).into_iter().flatten().copied().filter(move |&id| test(self.graph.points[id].step))
    }

    /// The points at which a local is not definitely assigned.
    pub(super) fn unassigned(&self, local: Node<'p>) -> Rc<FxHashSet<PointId>> {
        self.unassigned.get_or(local, || {
            let declared: Vec<_> = self.mentions(local, |step| matches!(step, Step::Declare(_))).collect();
            Rc::new(self.graph.reach_unchanged(&declared, Declaration::Local(local)))
        })
    }

    /// The points after which the value of a local can be read.
    pub(super) fn live(&self, local: Node<'p>) -> Rc<FxHashSet<PointId>> {
        self.live.get_or(local, || {
            let mut pending: Vec<_> = self.mentions(local, |step| matches!(step, Step::Read(..))).collect();
            let mut live = FxHashSet::default();
            while let Some(id) = pending.pop() {
                for &source in &self.sources[id] {
                    if live.insert(source) && !self.graph.points[source].step.resets(Declaration::Local(local)) {
                        pending.push(source);
                    }
                }
            }
            Rc::new(live)
        })
    }
}
