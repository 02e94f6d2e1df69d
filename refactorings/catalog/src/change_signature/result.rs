//! The result type, and the `return` statements that must fit it.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::conversions;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Method, Program, Type, is_statement_expression, jump_target};

use super::{Change, declarations};

/// Whether a member of the family gets the new result. One whose result differs, and still fits, keeps its own.
pub fn follows<'p>(program: &Program<'p>, change: &Change<'p>, member: Method<'p>) -> bool {
    let Some(written) = &change.result else { return false };
    let (own, new) = (program.signature(member).result, written.in_member(program, &change.family, member));
    let is_narrower = |one: Type<'p>, other: Type<'p>| {
        !one.is_primitive() && one != Type::Void && program.is_subtype(one, other).is_yes()
    };
    if member == change.method {
        return true;
    }
    if program.overridden_methods(change.method).contains(&member) {
        let inherited = program.signature_in(program.this_type(change.method.owner()), member).result;
        return !is_narrower(written.type_, inherited);
    }
    let old = program.signature_in(program.this_type(member.owner()), change.method).result;
    let is_below = program.is_subclass(member.owner(), change.method.owner());
    let follows_above = || program.overridden_methods(change.method).into_iter().any(|it| follows(program, change, it));
    if is_below { own == old || !is_narrower(own, new) } else { follows_above() && !is_narrower(own, new) }
}

pub fn change<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, uses: &[Node<'p>], implementations: &[Node<'p>]) {
    let program = plan.program();
    let Some(written) = &change.result else { return };
    for (member, node) in change.declarations().filter(|&(member, _)| follows(program, change, member)) {
        let new = written.in_member(program, &change.family, member);
        let code = written.spell(plan, new);
        declarations::set_type(plan, node, Some(code));
        node.list(Field::Doc).filter(|it| it.is(Kind::ReturnTag) && new == Type::Void).for_each(|tag| plan.delete(tag));
        if let Some(body) = node.get(Field::Body) {
            adapt_body(plan, change, node, body, (program.signature(member).result, new));
        }
    }
    for &lambda in implementations.iter().filter(|it| it.is(Kind::Lambda)) {
        let (Ok(function), Some(value)) = (program.function_type(lambda), lambda.get(Field::Value)) else { continue };
        if !follows(program, change, function.method) {
            continue;
        }
        let (old, new) = (
            function.descriptor.result,
            written.seen_from(program, &change.family, function.interface, function.method),
        );
        match value.get(Field::Body).filter(|_| value.is(Kind::LambdaBlock)) {
            Some(body) => adapt_body(plan, change, lambda, body, (old, new)),
            None if new == Type::Void && !is_statement_expression(value) => plan.report(unused_result(value)),
            None if new == Type::Void => conversions::check_unboxing(plan, value, old),
            None => drop(conversions::carry(plan, value, value.into(), old, new)),
        }
    }
    if written.type_ == Type::Void {
        for &call in uses.iter().filter(|&&it| is_value_used(program, change, it)) {
            plan.report(Problem::refusal(ProblemCode::StillUsed, call, "the result cannot be `void`: it is used here"));
        }
    }
}

fn adapt_body<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    owner: Node<'p>,
    body: Node<'p>,
    (old, new): (Type<'p>, Type<'p>),
) {
    let program = plan.program();
    let returns: Vec<Node<'p>> =
        body.descendants().filter(|&it| it.is(Kind::Return) && jump_target(it) == Some(owner)).collect();
    if old == Type::Void {
        if let Some(exit) = returns.first().copied().or(program.can_complete_normally(body).then_some(owner)) {
            plan.report(Problem::refusal(
                ProblemCode::TypeMismatch,
                exit,
                format!("this ends without a value of type `{new}` to return"),
            ));
        }
        return;
    }
    for statement in returns {
        let Some(value) = statement.get(Field::Value) else { continue };
        if new != Type::Void {
            conversions::carry(plan, value, value.into(), old, new);
            continue;
        }
        conversions::check_unboxing(plan, value, old);
        if !program.has_effects(value) && !is_call_to_family(program, change, value) {
            plan.delete(value);
        } else if is_statement_expression(value) {
            plan.insert(Place::Before(statement.into()), Code::statement(Code::moved(value)));
        } else {
            plan.report(unused_result(value));
        }
        if body.children().next_back() == Some(statement) {
            plan.delete(statement);
        }
    }
}

fn unused_result(value: Node<'_>) -> Problem {
    Problem::refusal(
        ProblemCode::OrderOfEffects,
        value,
        "the result cannot be `void`: this would have to run, and is no statement",
    )
}

fn is_call_to_family<'p>(program: &Program<'p>, change: &Change<'p>, node: Node<'p>) -> bool {
    node.is(Kind::Call) && program.invocation(node).is_ok_and(|it| change.family.contains(&it.method))
}

fn is_value_used<'p>(program: &Program<'p>, change: &Change<'p>, reference: Node<'p>) -> bool {
    let needs_value = |function: Node<'p>| match program.function_type(function) {
        Ok(function) => function.descriptor.result != Type::Void && !change.family.contains(&function.method),
        Err(_) => true,
    };
    match reference.place() {
        _ if reference.is(Kind::MethodReference) => needs_value(reference),
        Some((parent, _)) if parent.is(Kind::Lambda) => needs_value(parent),
        Some((parent, _)) if parent.is(Kind::Return) => jump_target(parent).is_none_or(|owner| match owner.kind() {
            Kind::Lambda => needs_value(owner),
            _ => program.method_of(owner).is_none_or(|method| !change.family.contains(&method)),
        }),
        Some((parent, _)) if parent.is(Kind::ExpressionRule) => {
            parent.parent().is_some_and(|it| it.is(Kind::SwitchExpression))
        }
        Some((parent, role)) => {
            !parent.is(Kind::ExpressionStatement) && !matches!(role, Field::Initializers | Field::Updates)
        }
        None => false,
    }
}
