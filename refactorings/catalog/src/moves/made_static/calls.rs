//! The calls of a method that becomes static: `scale.weigh(5)` becomes `Scale.weigh(scale, 5)`, or `Scale.weigh(5)`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::steps::{method_references, statements, temporaries};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Effects, Evaluation, Program, Substitution, Type};
use rustc_hash::FxHashSet;

use crate::moves::destination::Destination;
use crate::moves::instance_method::may_be_null;
use crate::moves::old_receiver::{Call, Head, instance_used_by, set_receiver};

/// The receiver, if it is a value other than `this`.
fn foreign_receiver<'p>(program: &Program<'p>, at: Node<'p>) -> Option<Node<'p>> {
    at.get(Field::Receiver)
        .filter(|&it| !matches!(it.kind(), Kind::This | Kind::Super) && !program.names_type_or_package(it))
}

pub fn receiver_may_be_null<'p>(program: &Program<'p>, at: Node<'p>) -> bool {
    method_references::is_unbound(program, at)
        || foreign_receiver(program, at).is_some_and(|it| may_be_null(program, it))
}

pub fn pass_receiver<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, at: Node<'p>) {
    let program = plan.program();
    // `Scale::weigh` takes the object as its first argument either way.
    let has_type_arguments =
        at.list(Field::TypeArguments).len() > 0 || at.get(Field::Receiver).is_some_and(|it| it.is(Kind::TypeReceiver));
    if method_references::is_unbound(program, at) && !has_type_arguments {
        return;
    }
    // A lambda would fail only when it is called.
    let bound = foreign_receiver(program, at).filter(|&it| !at.is(Kind::Call) && may_be_null(program, it));
    let anchor = bound.and_then(|receiver| {
        let mut effects = program.effects_of(receiver);
        effects.dereferences.push(receiver);
        anchor_for(program, at, &effects)
    });
    if bound.is_some() && anchor.is_none() {
        report_lost_null_check(plan, at);
    }
    let call = match anchor {
        Some(anchor) => {
            method_references::expand_checked(plan, at, anchor).and_then(|it| Call::of_expanded(plan, at, it))
        }
        None => Call::prepare(plan, at, |all, _| (0..all.len()).collect()),
    };
    let Some(call) = call else { return };
    let value = call.receiver_value(plan, head, Code::Move);
    call.pass_first(plan, value);
    name_class(plan, head, at, call.node, None);
}

/// The receiver still runs, and still fails if it is null: ahead of the statement, or else where it is.
pub fn drop_receiver<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, at: Node<'p>, to: Option<&Destination<'p>>) {
    let program = plan.program();
    let needs_check = receiver_may_be_null(program, at);
    let can_stay = to.is_none() && !head.method.owner().is_interface();
    if method_references::is_unbound(program, at) {
        let Some(expanded) = method_references::expand(plan, at, None) else { return };
        return keep_null_check(plan, head, at, expanded.call, can_stay, to);
    }
    let Some(receiver) = foreign_receiver(program, at) else { return name_class(plan, head, at, at.into(), to) };
    let mut all = match program.invocation(at) {
        Ok(invocation) if at.is(Kind::Call) => Operand::of_call(program, at, invocation),
        _ => vec![Operand::receiver(program, receiver)],
    };
    let mut effects = all[0].effects(program).clone();
    effects.dereferences.extend(needs_check.then_some(receiver));
    // Java evaluates the arguments before it looks at the receiver.
    all.iter_mut().skip(1).for_each(|it| {
        it.runs_first = needs_check && (it.effects(program).throws || !it.effects(program).writes.is_empty())
    });
    match (anchor_for(program, at, &effects), needs_check) {
        (Some(anchor), true) => {
            let nodes = operands::reorder(plan, at, &all, &(0..all.len()).collect::<Vec<_>>());
            name_class(plan, head, at, at.into(), to);
            let check = plan.null_check(Code::Move(nodes[0]));
            statements::insert_before(plan, anchor, Code::statement(check));
        }
        (None, true) => {
            let can_stay = can_stay && at.is(Kind::Call) && !all.iter().any(|it| it.runs_first);
            if !can_stay {
                operands::reorder(plan, at, &all[..1], &[]);
            }
            keep_null_check(plan, head, at, at.into(), can_stay, to);
        }
        (None, false) if can_stay && at.is(Kind::Call) && effects.has_any() => {}
        (_, false) => {
            operands::reorder(plan, at, &all, &(1..all.len()).collect::<Vec<_>>());
            name_class(plan, head, at, at.into(), to);
        }
    }
}

/// The statement before which code with these effects can run, in place of running first in the call.
fn anchor_for<'p>(program: &Program<'p>, call: Node<'p>, effects: &Effects<'p>) -> Option<Node<'p>> {
    let is_constructor_call =
        |it: Node<'p>| it.get(Field::Value).is_some_and(|it| matches!(it.kind(), Kind::ThisCall | Kind::SuperCall));
    let anchor = statements::anchor_of(call).filter(|&it| !is_constructor_call(it))?;
    let route = program.route(anchor, call);
    let spills = temporaries::spills(program, effects.clone(), &route, anchor, &FxHashSet::default());
    let is_plain = route.evaluation == Evaluation::Always && route.handler.is_none();
    (is_plain && spills.is_ok_and(|it| it.is_empty())).then_some(anchor)
}

/// A static method can be called on a value of its class, as in `requireNonNull(pool).twice(2)`.
fn keep_null_check<'p>(
    plan: &mut Plan<'_, 'p>,
    head: &Head<'p>,
    at: Node<'p>,
    call: NodeRef,
    can_stay: bool,
    to: Option<&Destination<'p>>,
) {
    if let Some(receiver) = plan.node(call).and_then(|it| it.get(Field::Receiver)).filter(|_| can_stay).map(Code::moved)
    {
        let check = plan.null_check(receiver);
        return set_receiver(plan, call, Some(check));
    }
    report_lost_null_check(plan, at);
    name_class(plan, head, at, call, to);
}

fn report_lost_null_check<'p>(plan: &mut Plan<'_, 'p>, at: Node<'p>) {
    let message = "this fails if its receiver is null, and a call of a static method would not";
    let hint = "if it is never null, pass --allow null-receiver";
    plan.report(Problem::risk(ProblemCode::NullReceiver, at, message).hint(hint));
}

/// Makes a call or method reference of the draft on the method's class, whose name is left out inside of that.
fn name_class<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, at: Node<'p>, call: NodeRef, to: Option<&Destination<'p>>) {
    let (program, owner) = (plan.program(), head.method.owner());
    lend_type_arguments(plan, head, at, call);
    let home = to.map_or(owner, |it| it.class);
    let mut around = program.enclosing_class(at).into_iter().flat_map(|it| it.and_enclosing());
    let is_inside = at.get(Field::Receiver).is_none_or(|it| it.is(Kind::This))
        || (home.node().is_some() && around.any(|it| it == home));
    let may_be_bare = plan.node(call).is_some_and(|it| it.is(Kind::Call) && it.list(Field::TypeArguments).len() == 0);
    let receiver = match to {
        _ if is_inside && may_be_bare => None,
        Some(to) => Some(to.receiver(plan)),
        None => Some(plan.class_receiver(owner)),
    };
    set_receiver(plan, call, receiver);
}

/// A call that writes its type arguments must write those that the method takes over from its class, too.
fn lend_type_arguments<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, at: Node<'p>, call: NodeRef) {
    let program = plan.program();
    let list = plan.node(call).and_then(|it| it.get(Field::TypeArguments)).filter(|it| !it.is_empty());
    let Some((list, receiver)) = list.map(NodeRef::from).zip(at.get(Field::Receiver)) else { return };
    let site = instance_used_by(program, receiver).filter(|_| receiver.is(Kind::Super));
    let site = site.map_or_else(|| program.type_of(receiver), |class| program.this_type(class));
    let seen = program.as_super(site, head.method.owner()).and_then(Type::as_class_type);
    let substitution = seen.map_or_else(Substitution::default, |it| program.substitution_of(it));
    let argument = |variable| match substitution.get(variable)? {
        Type::Wildcard(_) => None,
        type_ => plan.type_code(type_),
    };
    match head.borrowed_variables(program).into_iter().map(argument).collect::<Option<Vec<Code>>>() {
        Some(arguments) => {
            for argument in arguments.into_iter().rev() {
                plan.insert(Place::First(list), argument);
            }
        }
        None => {
            let written: Vec<NodeRef> = plan.node(list).into_iter().flatten().map(NodeRef::from).collect();
            written.into_iter().for_each(|it| plan.delete(it));
        }
    }
}
