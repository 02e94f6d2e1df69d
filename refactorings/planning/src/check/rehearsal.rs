//! Edits on trial, for a refactoring that would rather leave a place alone than have it repaired or refused.

use jrefactor_java::{Node, NodeRef};

use super::repair::{self, Finding, Tier};
use super::{Checking, MOST_ROUNDS, generated, unused_imports};
use crate::plan::Plan;
use crate::problem::Problem;

/// What the check would repair or refuse.
pub struct Objection<'p> {
    /// The node of the old program that it is at, or else the nearest around it.
    pub at: Node<'p>,
    /// Its places are nodes of the old program.
    pub problem: Problem,
}

impl<'p> Plan<'_, 'p> {
    /// Imports or qualifies the new names of types, and tells what else the check finds. Try it on a clone of the plan.
    pub fn objections(&mut self) -> Vec<Objection<'p>> {
        generated::follow(self);
        unused_imports::remove(self);
        let mut findings = self.compare(Checking::Normal).0;
        for _ in 1..MOST_ROUNDS {
            let tiers = findings.iter().filter_map(|finding| Some(finding.repair.as_ref()?.tier));
            let Some(tier) = tiers.min().filter(|&tier| tier <= Tier::Classes) else { break };
            repair::apply(self, findings.into_iter().filter_map(|it| it.repair).filter(|it| it.tier == tier));
            findings = self.compare(Checking::Normal).0;
        }
        findings.into_iter().filter_map(|finding| self.objection(finding)).collect()
    }

    fn objection(&self, finding: Finding) -> Option<Objection<'p>> {
        let problem = finding.problem.filter(Problem::is_error)?;
        let problem: Problem = problem.map_places(|site| Some(self.nearest_old(site.node()?)?.into()));
        Some(Objection { at: self.program().node(problem.labels.first()?.place.node()?)?, problem })
    }

    fn nearest_old(&self, node: NodeRef) -> Option<NodeRef> {
        let node = self.node(node)?;
        std::iter::once(node).chain(node.ancestors()).find_map(|it| self.predecessor(it))
    }
}

impl Plan<'_, '_> {
    /// Runs a step that the user did not ask for, and tells whether it met no error, not even one that may be allowed.
    /// Its errors are not reported, since they would speak of the step.
    pub fn succeeds(&mut self, step: impl FnOnce(&mut Self) -> crate::Planned) -> bool {
        let known = self.problems.len();
        let succeeds = step(self).is_ok() && !self.problems[known..].iter().any(Problem::is_error);
        if !succeeds {
            self.problems.truncate(known);
        }
        succeeds
    }
}
