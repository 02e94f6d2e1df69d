//! Tries a solution on the shared check, and finds the variables to blame for what that objects to.

use jrefactor_java::{Field, Node};
use jrefactor_planning::{Objection, Plan};
use jrefactor_semantics::enclosing_member;

use super::constraints::Term;
use super::solver::Solver;

/// Solves and edits again, each time with fewer changes, until the check has nothing against them. `edit` tells whether
/// it has changed anything, and so does this. Where nothing changes, the last objection is given, if there was one.
pub fn until_accepted<'a, 'p>(
    plan: &mut Plan<'a, 'p>,
    solver: &mut Solver<'a, 'p>,
    mut edit: impl FnMut(&mut Plan<'a, 'p>, &mut Solver<'a, 'p>) -> bool,
) -> Result<(), Option<Objection<'p>>> {
    let mut last = None;
    loop {
        let mut trial = plan.clone();
        solver.reset();
        if !edit(&mut trial, solver) {
            return Err(last);
        }
        let objections = trial.objections();
        // A declaration that clashes is the cause of what happens to its uses.
        let (declarations, uses): (Vec<_>, Vec<_>) = objections.iter().partition(|it| it.at.kind().is_member());
        if !pin_causes(solver, &declarations) && !pin_causes(solver, &uses) {
            *plan = trial;
            return Ok(());
        }
        last = objections.into_iter().next();
    }
}

fn pin_causes<'p>(solver: &mut Solver<'_, 'p>, objections: &[&Objection<'p>]) -> bool {
    let mut is_news = false;
    for objection in objections {
        let nodes = objection.problem.labels.iter().filter_map(|label| label.place.node());
        let program = solver.constraints.program;
        let mut causes = nodes.filter_map(|node| program.node(node)).map(|node| causes(solver, node));
        let found = causes.find(|it| !it.is_empty()).unwrap_or_default();
        found.into_iter().for_each(|variable| is_news |= solver.pin(variable));
    }
    is_news
}

/// The changed variables that are nearest to a node.
fn causes<'p>(solver: &Solver<'_, 'p>, at: Node<'p>) -> Vec<usize> {
    let (constraints, member) = (&solver.constraints, enclosing_member(at));
    let term = |node: Node<'p>| constraints.terms.get(&node).copied();
    let around =
        std::iter::once(at).chain(at.ancestors()).take_while(|&it| member.is_some_and(|member| member.contains(it)));
    for node in around {
        let target = constraints.targets.get(&node).copied().flatten();
        let own = term(node).into_iter().chain(target).chain(constraints.known_parameters(node).iter().copied());
        let mut found = changed(solver, operands(node).filter_map(term));
        if found.is_empty() {
            found = changed(solver, own);
        }
        if found.is_empty() {
            found = changed(solver, node.descendants().filter_map(term));
        }
        if !found.is_empty() {
            return found;
        }
    }
    Vec::new()
}

/// Whether an expression, or one that it works on, has another type than before.
pub fn has_retyped_value<'p>(solver: &Solver<'_, 'p>, at: Node<'p>) -> bool {
    let values = std::iter::once(at).chain(operands(at)).filter(|it| it.kind().is_expression());
    !changed(solver, values.filter_map(|it| solver.constraints.terms.get(&it).copied())).is_empty()
}

fn operands(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.children().chain(node.list(Field::Arguments)).chain(node.list(Field::Parameters))
}

fn changed<'p>(solver: &Solver<'_, 'p>, terms: impl Iterator<Item = Term<'p>>) -> Vec<usize> {
    terms.flat_map(|term| solver.constraints.variables_in(term)).filter(|&it| solver.has_changed(it)).collect()
}
