//! A static initialiser that throws makes its class unusable, so a field takes that danger along when it moves.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

use crate::Problem;
use crate::steps::names::describe;
use crate::steps::transfer::Member;

/// Nearly any call may throw. This tells only of what shows in the initialiser, or in a method that it calls itself.
pub fn warning<'p>(program: &Program<'p>, member: &Member<'p>, to: &str) -> Option<Problem> {
    let value = member.initializer()?;
    let callees = at_once(value).filter(|it| it.is(Kind::Call)).filter_map(|it| program.referent(it)?.node());
    let mut code = at_once(value).chain(callees.filter_map(|it| it.get(Field::Body)).flat_map(at_once));
    let culprit = code.find(|&it| may_fail(program, it))?;
    let name = describe(program, member.declaration);
    let message = format!("if the initialiser of `{name}` throws, `{to}` fails to load in place of `{}`", member.owner);
    Some(Problem::warning(ProblemCode::InitializationOrder, member.node, message).and_at(culprit, "this may throw"))
}

/// The nodes of some code, without those of the lambdas and classes in it.
fn at_once(code: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let mut nodes = code.descendants();
    std::iter::from_fn(move || {
        let node = nodes.next()?;
        if node.is(Kind::Lambda) || node.kind().is_member() {
            nodes.skip_children();
        }
        Some(node)
    })
}

fn may_fail<'p>(program: &Program<'p>, node: Node<'p>) -> bool {
    let checks = |name: &str| name.starts_with("parse") || matches!(name, "decode" | "requireNonNull" | "orElseThrow");
    match node.syntax() {
        Syntax::Throw { .. } => true,
        Syntax::Binary { operator: BinaryOperator::Divide | BinaryOperator::Remainder, .. } => {
            program.effects_of(node).throws
        }
        Syntax::Call { .. } => {
            matches!(program.referent(node), Some(Declaration::Method(it)) if it.node().is_none() && checks(it.name()))
                && program.effects_of(node).may_throw()
        }
        _ => false,
    }
}
