//! Edits on trial, for a refactoring that would rather leave a place alone than have it repaired or refused.

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Program, Unresolved};
use rustc_hash::FxHashSet;

use super::references::shown;
use super::repair::{self, Finding, Repair, Tier};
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
        let findings = self.findings_after(|repair| repair.tier <= Tier::Classes);
        findings.into_iter().filter_map(|finding| self.objection(finding)).collect()
    }

    /// For code that the user wrote: makes the repairs that neither change a declaration nor can fail at run time, and
    /// tells what is still wrong or unknown, at nodes of the draft. Try it on a clone of the plan.
    pub fn faults(&mut self) -> Vec<Problem> {
        let own: FxHashSet<NodeRef> = self.files().flat_map(|(_, file)| file.new_nodes()).map(NodeRef::from).collect();
        let findings = self.findings_after(|repair| repair.tier < Tier::LastResort && !repair.changes_declaration());
        let made = self.files().flat_map(|(_, file)| file.new_nodes());
        let made = made.filter(|&node| self.origin(node).is_none() && node.is_attached()).map(NodeRef::from);
        let is_repair = |node: NodeRef| !own.contains(&node);
        let mut faults: Vec<Problem> = self
            .with_comparison(|it| made.filter_map(|node| doubt(it.new, it.new.node(node)?, is_repair(node))).collect());
        faults.extend(findings.into_iter().filter_map(|it| it.problem).filter(Problem::is_error));
        // What has become unknown only follows from what is broken.
        faults.sort_by_key(|fault| !fault.is_fatal());
        faults.retain(|fault| !(self.assumes_uses && fault.code == ProblemCode::UnknownReference));
        faults
    }

    fn findings_after(&mut self, is_allowed: impl Fn(&Repair) -> bool) -> Vec<Finding> {
        generated::follow(self);
        unused_imports::remove(self);
        let mut findings = self.compare(Checking::Normal).0;
        for _ in 1..MOST_ROUNDS {
            let repairs = findings.iter().filter_map(|finding| finding.repair.as_ref()).filter(|it| is_allowed(it));
            let Some(tier) = repairs.map(|repair| repair.tier).min() else { break };
            repair::apply(
                self,
                findings.into_iter().filter_map(|it| it.repair).filter(|it| it.tier == tier && is_allowed(it)),
            );
            findings = self.compare(Checking::Normal).0;
        }
        findings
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

/// What the check lets pass in a new node, since it trusts a refactoring to know its own code.
fn doubt<'n>(program: &Program<'n>, node: Node<'n>, is_repair: bool) -> Option<Problem> {
    if let Some(operand) =
        node.get(Field::Operand).filter(|it| is_repair && node.is(Kind::Cast) && !it.kind().is_function())
    {
        let (wanted, own) = (program.type_of(node.get(Field::Type)?), program.type_of(operand));
        let problem =
            || Problem::refusal(ProblemCode::TypeChanged, node, format!("a `{wanted}` would become a `{own}`"));
        return (!program.is_assignable_expression(operand, wanted).is_yes()).then(problem);
    }
    if let Some(annotation) = node.parent().filter(|&it| it.is(Kind::Annotation) && is_repeated(program, it)) {
        return Some(Problem::refusal(
            ProblemCode::InvalidDeclaration,
            annotation,
            "an annotation would be there twice",
        ));
    }
    let problem = || {
        Problem::risk(
            ProblemCode::UnknownReference,
            node,
            format!("what `{}` refers to would not be known", shown(node)),
        )
    };
    (!is_repair && program.resolve(node)? == Err(Unresolved::Unknown)).then(problem)
}

/// Only its source tells that an annotation may be repeated.
fn is_repeated<'n>(program: &Program<'n>, annotation: Node<'n>) -> bool {
    let own = program.type_of(annotation).class();
    let mut neighbours = annotation.container().into_iter().flatten().filter(|&it| it != annotation);
    let mut marks = own.and_then(Class::node).into_iter().flat_map(|it| it.list(Field::Modifiers));
    neighbours.any(|it| it.is(Kind::Annotation) && program.type_of(it).class() == own)
        && !marks.any(|it| it.get(Field::Type).is_some_and(|it| it.name() == "Repeatable"))
}
