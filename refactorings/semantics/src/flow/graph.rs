//! The control-flow graph of a member, and the search in it.

use jrefactor_java::Node;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::declarations::Declaration;

pub(super) type PointId = usize;

/// What happens at a point. A variable is a local or a final field, and the node is where it is named.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step<'p> {
    Nothing,
    /// The variable begins anew, without a value.
    Declare(Declaration<'p>),
    Read(Declaration<'p>, Node<'p>),
    Write(Declaration<'p>, Node<'p>),
    MayThrow,
    /// The branch that a constant condition rules out.
    Never,
}

impl<'p> Step<'p> {
    pub fn reads(self, variable: Declaration<'p>) -> bool {
        matches!(self, Step::Read(it, _) if it == variable)
    }

    pub fn writes(self, variable: Declaration<'p>) -> bool {
        matches!(self, Step::Write(it, _) if it == variable)
    }

    /// Whether the value that the variable had is gone after this step.
    pub fn resets(self, variable: Declaration<'p>) -> bool {
        self.writes(variable) || self == Step::Declare(variable)
    }
}

pub(super) struct Point<'p> {
    pub step: Step<'p>,
    pub next: SmallVec<[PointId; 2]>,
    /// Where an exception goes from here, unless it ends the body.
    pub handler: Option<PointId>,
}

/// The bodies of lambdas and of local classes' members branch off where they are written, and lead nowhere.
#[derive(Default)]
pub(super) struct Graph<'p> {
    pub points: Vec<Point<'p>>,
}

impl<'p> Graph<'p> {
    pub fn find(&self, test: impl Fn(&Point<'p>) -> bool) -> Vec<PointId> {
        (0..self.points.len()).filter(|&id| test(&self.points[id])).collect()
    }

    /// The points that control can come to after one of `starts`, going on from those that `passes`. As in the JLS, an
    /// exception can happen anywhere.
    pub fn reach(&self, starts: &[PointId], passes: impl Fn(PointId) -> bool) -> FxHashSet<PointId> {
        let (mut reached, mut pending) = (FxHashSet::default(), starts.to_vec());
        while let Some(id) = pending.pop() {
            let point = &self.points[id];
            for next in point.next.iter().copied().chain(point.handler) {
                if reached.insert(next) && passes(next) {
                    pending.push(next);
                }
            }
        }
        reached
    }

    /// Where the variable is still as one of `starts` left it, by the rules of definite assignment.
    pub fn reach_unchanged(&self, starts: &[PointId], variable: Declaration<'p>) -> FxHashSet<PointId> {
        self.reach(starts, |id| self.points[id].step != Step::Never && !self.points[id].step.resets(variable))
    }
}
