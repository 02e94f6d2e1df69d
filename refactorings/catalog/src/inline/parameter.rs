//! Puts the value that every call passes in the place of a parameter.
//!
//! ```java
//! long minutes(long amount, TimeUnit unit) { return unit.toMinutes(amount); }        minutes(90, SECONDS);
//! long minutes(long amount) { return SECONDS.toMinutes(amount); }                    minutes(90);
//! ```
//!
//! The parameter goes as in any change of signature. The value is now computed in the method:
//!
//! - Where the method changes it before a read, assigns the parameter, or needs one object, a local holds it.
//! - It is refused if it has effects, or if a later argument changes it.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::written_type::is_variable_arity;
use jrefactor_planning::steps::{identity, initializers, lambdas, transfer};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, formal_parameters, is_assigned};

use crate::change_signature::hoisted::{entry_problem, is_timeless};
use crate::change_signature::{Change, bundle};

pub fn is_of_method(variable: Node<'_>) -> bool {
    variable.parent().is_some_and(|it| matches!(it.kind(), Kind::Method | Kind::Constructor))
}

pub fn inline_parameter<'p>(plan: &mut Plan<'_, 'p>, parameter: Node<'p>, keep: bool) -> Planned {
    let (program, name) = (plan.program(), parameter.name());
    if keep {
        return Err(Problem::bad_request(
            ProblemCode::Usage,
            "--keep is not for a parameter, which goes from the calls",
        ));
    }
    if is_variable_arity(parameter) {
        return Err(Problem::wrong_target(
            parameter,
            format!("cannot inline `{name}`: it takes any number of arguments"),
        ));
    }
    let (mut change, position) = Change::without(program, parameter)?;
    let lambdas = lambdas::implementations(program, &change.family).into_iter();
    let owners = change.declarations().map(|it| it.1).chain(lambdas);
    let variables: Vec<Node<'p>> = owners.filter_map(|it| formal_parameters(it).nth(position)).collect();
    let (handed_on, values) = arguments(program, &change, position, &variables)?;
    let value = common_value(program, parameter, &values)?;
    check_motion(plan, &change, &values, &handed_on);
    change.inlined = Some(position);
    change.carry_out(plan)?;
    variables.into_iter().for_each(|variable| substitute(plan, variable, value));
    Ok(())
}

/// The arguments that only hand the parameter on, as in `super.show(unit)`, and the others.
fn arguments<'p>(
    program: &Program<'p>,
    change: &Change<'p>,
    position: usize,
    variables: &[Node<'p>],
) -> Planned<(Vec<Node<'p>>, Vec<Node<'p>>)> {
    let family: Vec<_> = change.family.iter().copied().map(Declaration::Method).collect();
    let argument_of = |call: Node<'p>| {
        call.list(Field::Arguments).nth(position).ok_or_else(|| {
            Problem::refusal(ProblemCode::ValueMayChange, call, "this reference passes on whatever it is given")
        })
    };
    let all = uses::find(program, &family).code.into_iter().map(argument_of).collect::<Planned<Vec<_>>>()?;
    Ok(all.into_iter().partition(|&argument| {
        matches!(program.referent(argument), Some(Declaration::Local(it))
            if variables.contains(&it) && program.is_effectively_final(it))
    }))
}

fn common_value<'p>(program: &Program<'p>, parameter: Node<'p>, values: &[Node<'p>]) -> Planned<Node<'p>> {
    let name = parameter.name();
    let Some(&value) = values.first() else {
        return Err(Problem::wrong_target(parameter, format!("cannot inline `{name}`: nothing passes a value for it")));
    };
    if let Some(part) = values.iter().find_map(|&it| it.descendants().find(|&part| needs_caller(program, it, part))) {
        let message = format!("cannot inline `{name}`: only the caller has this");
        return Err(Problem::refusal(ProblemCode::OutOfScope, part, message));
    }
    let field_of =
        |it: Node<'p>| program.referent(it).filter(|it| matches!(it, Declaration::Field(_)) && it.is_static());
    let is_same = |other: Node<'p>| {
        program.is_same_expression(value, other)
            || field_of(value).is_some_and(|it| Some(it) == field_of(other) && !program.has_effects(other))
            || program.constant(value).is_some_and(|it| Some(it) == program.constant(other))
                && program.type_of(value) == program.type_of(other)
    };
    match values.iter().find(|&&it| !is_same(it)) {
        Some(&other) => {
            let message = format!("cannot inline `{name}`: the calls do not all pass the same");
            Err(Problem::refusal(ProblemCode::ValueMayChange, value, message).and_at(other, "this is another value"))
        }
        None => Ok(value),
    }
}

/// Whether a part of a value is a variable or the instance of the code around it.
fn needs_caller<'p>(program: &Program<'p>, value: Node<'p>, part: Node<'p>) -> bool {
    let is_outside = |node: Option<Node<'p>>| node.is_none_or(|it| !value.contains(it));
    match Some(part).filter(|it| it.kind().is_expression()).and_then(|it| program.referent(it)) {
        Some(Declaration::Local(local)) => is_outside(Some(local)),
        Some(Declaration::Class(class)) => matches!(part.kind(), Kind::This | Kind::Super) && is_outside(class.node()),
        Some(Declaration::Method(method)) if method.is_constructor() => {
            method.owner().is_inner_member() && part.get(Field::Outer).is_none()
        }
        Some(member) if !member.is_static() => {
            transfer::own_instance(program, part).is_some_and(|it| is_outside(it.node()))
        }
        _ => false,
    }
}

fn check_motion<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, values: &[Node<'p>], handed_on: &[Node<'p>]) {
    let program = plan.program();
    for &value in values {
        let effects = program.effects_of(value);
        let mut later = value.container().into_iter().flatten().skip(value.index() + 1);
        let is_steady = is_timeless(program, &effects) && program.is_repeatable(value);
        let problem = if effects.has_any() {
            let message = "this may have effects or throw, and would run within the method";
            Some(Problem::risk(ProblemCode::OrderOfEffects, value, message))
        } else if let Some(culprit) = later.find(|&it| program.may_change(&program.effects_of(it), &effects)) {
            let problem =
                Problem::risk(ProblemCode::ValueMayChange, value, "this may have another value in the method");
            Some(problem.and_at(culprit, "this may change what it reads"))
        } else if let Some(&again) = handed_on.first().filter(|_| !is_steady) {
            let problem = Problem::risk(ProblemCode::ValueMayChange, value, "this would be computed anew for a call");
            Some(problem.and_at(again, "that hands it on here"))
        } else {
            change.family.iter().find_map(|&it| entry_problem(program, it, value, &effects))
        };
        problem.into_iter().for_each(|it| plan.report(it));
    }
}

fn substitute<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>, value: Node<'p>) {
    let (program, Some(owner)) = (plan.program(), variable.parent()) else { return };
    let mut reads = uses::find(program, &[Declaration::Local(variable)]).code;
    reads.retain(|&it| plan.node(it).is_some_and(Node::is_attached));
    let body = owner.get(Field::Value).unwrap_or(owner);
    let (start, type_) = (body.list(Field::Body).next().unwrap_or(body), program.type_of(variable));
    let needs_local = |&read: &Node<'p>| {
        let route = program.route(start, read);
        is_assigned(read)
            || read.parent().is_some_and(|it| it.is(Kind::ResourceValue))
            || program.change_to(&program.effects_of(value), &route, start).is_some()
            // A constant would make code unreachable.
            || matches!(read.place(), Some((it, Field::Condition)) if matches!(it.kind(), Kind::For | Kind::Do))
    };
    if !reads.is_empty() && (reads.iter().any(needs_local) || identity::shows(program, value, type_, &reads)) {
        bundle::declare_locals(plan, owner, vec![(variable, Code::original(value))]);
    } else {
        initializers::put_at(plan, &reads, value, type_);
    }
}
