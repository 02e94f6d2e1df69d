//! Declarations that are not ours to change, or that the language itself calls.

use jrefactor_java::{Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program, formal_parameters};

use super::names::describe;
use crate::plan::Plan;
use crate::problem::{Planned, Problem};
use crate::uses;

/// The node of a declaration that the project has in a source file. `at` is where to show it if not.
pub fn source_of<'p>(program: &Program<'p>, declaration: Declaration<'p>, at: Option<Node<'p>>) -> Planned<Node<'p>> {
    let is_implicit = declaration.owner().is_some_and(|owner| owner.node().is_some());
    let reason = match declaration.node() {
        Some(node) if !program.sources().is_generated(node.file()) => return Ok(node),
        Some(_) => "is in a generated source",
        None if is_implicit => "is declared by the language itself",
        None => "is declared in a library",
    };
    let name = describe(program, declaration);
    let place = at.or(declaration.node()).or_else(|| declaration.owner()?.node());
    Err(Problem::error(ProblemCode::NotEditable, format!("`{name}` {reason}")).and_maybe_at(place, ""))
}

/// Reports the record patterns that call an accessor which is to go: the implicit one would take its place.
pub fn check_record_patterns<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>) {
    let (program, record) = (plan.program(), method.owner());
    let mut components = record.node().filter(|it| it.is(Kind::Record)).into_iter().flat_map(formal_parameters);
    if !program.signature(method).parameters.is_empty() || !components.any(|it| it.name() == method.name()) {
        return;
    }
    let holder = |name: Node<'p>| name.ancestors().find(|above| !above.kind().is_type());
    let holders = uses::find(program, &[Declaration::Class(record)]).code.into_iter().filter_map(holder);
    for pattern in holders.filter(|it| it.is(Kind::RecordPattern)) {
        let message = format!("this pattern calls `{}`", describe(program, Declaration::Method(method)));
        plan.report(
            Problem::refusal(ProblemCode::StillUsed, pattern, message).and_maybe_at(method.node(), "declared here"),
        );
    }
}
