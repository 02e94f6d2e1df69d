//! A `for` cannot both declare variables and assign a field, so one of the two goes before it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::{declarators, statements};
use jrefactor_semantics::{Declaration, Program};

/// Puts an `assignment` in the place of a variable of a `for`. The variables before it come along if they must run first.
pub(super) fn assign<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>, assignment: Code) -> Option<()> {
    let (program, declaration) = (plan.program(), variable.parent()?);
    let loop_ = declaration.parent()?;
    let (anchor, all) = (statements::anchor_of(loop_)?, declaration.list(Field::Declarators));
    let mut earlier: Vec<Node<'p>> = all.clone().take(variable.index()).collect();
    if earlier.iter().all(|&it| may_overtake(program, variable, it)) {
        earlier.clear();
    }
    let mut added: Vec<NodeRef> = Vec::new();
    if !earlier.is_empty() {
        let part = |field| declaration.get(field).map(Code::original);
        let locals = Code::of(Kind::LocalVariables)
            .with_optional(Field::Modifiers, part(Field::Modifiers))
            .with_optional(Field::Type, part(Field::Type))
            .with(Field::Declarators, Code::list(earlier.iter().copied().map(Code::moved)));
        added.push(statements::insert_before(plan, anchor, locals));
    }
    match earlier.len() + 1 == all.len() {
        true => _ = plan.insert(Place::Last(loop_.slot(Field::Initializers)?.into()), assignment),
        false => added.push(statements::insert_before(plan, anchor, Code::statement(assignment))),
    }
    declarators::delete(plan, variable);
    if earlier.iter().any(|it| is_named_after(anchor, it.name())) {
        let body = Code::list(added.into_iter().map(Code::Move));
        let block = plan.insert(Place::Before(anchor.into()), Code::of(Kind::Block).with(Field::Body, body));
        let body = plan.node(block)?.get(Field::Body)?.reference();
        plan.insert(Place::Last(body), Code::moved(anchor));
    }
    Some(())
}

/// Whether a variable can get its value before an earlier one is declared.
fn may_overtake<'p>(program: &Program<'p>, variable: Node<'p>, earlier: Node<'p>) -> bool {
    let values = variable.get(Field::Initializer).zip(earlier.get(Field::Initializer));
    !variable.descendants().any(|it| it.is(Kind::Name) && program.referent(it) == Some(Declaration::Local(earlier)))
        && values.is_none_or(|(own, other)| program.may_swap(&program.effects_of(other), &program.effects_of(own), own))
}

/// Whether a local that outlives a statement could get in the way of the code after it.
fn is_named_after(statement: Node<'_>, name: &str) -> bool {
    let mut later = statements::reach_of(statement).into_iter().skip(1).flat_map(Node::descendants);
    statement.parent().is_some_and(|it| it.is(Kind::Group)) || later.any(|it| it.name() == name)
}
