//! The calls of the moved method: `courier.quote(box)` becomes `box.quote(courier)`, and `customer.label()` becomes
//! `customer.address.label()`.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::operands::Operand;
use jrefactor_semantics::{ClassField, Declaration, Effects, Program, State};

use super::{Move, Variable};
use crate::moves::old_receiver::{self, Call, Head, set_receiver};

pub fn adapt_all<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, head: &Head<'p>, uses: &[Node<'p>]) {
    let (program, passes_receiver) = (plan.program(), head.old_receiver.is_some());
    for at in old_receiver::in_order(uses) {
        let call = Call::prepare(plan, at, |all, leading| new_order(program, change, all, leading, passes_receiver));
        match (call, change.variable) {
            (Some(call), Variable::Parameter(_, position)) => go_through_argument(plan, change, head, &call, position),
            (Some(call), Variable::Field(field)) => go_through_field(plan, head, &call, field),
            (None, _) => {}
        }
    }
}

fn new_order<'p>(
    program: &Program<'p>,
    change: &Move<'p>,
    all: &mut [Operand<'p>],
    leading: usize,
    passes_receiver: bool,
) -> Vec<usize> {
    let passed = (0..leading).filter(|_| passes_receiver);
    match change.variable {
        Variable::Parameter(_, position) => {
            let chosen = leading + position;
            [chosen].into_iter().chain(leading..chosen).chain(passed).chain(chosen + 1..all.len()).collect()
        }
        Variable::Field(field) => {
            // The field is now read before the arguments are evaluated.
            let read = Effects { reads: vec![State::Field(field)], ..Effects::default() };
            all.iter_mut().skip(leading).for_each(|it| it.runs_first = program.may_change(it.effects(program), &read));
            (0..leading).filter(|_| !field.is_static()).chain(passed).chain(leading..all.len()).collect()
        }
    }
}

fn go_through_argument<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    head: &Head<'p>,
    call: &Call<'p>,
    position: usize,
) {
    let program = plan.program();
    let Some(&argument) = call.arguments.get(position) else { return };
    let old = plan.origin(argument).and_then(|it| program.node(it));
    match head.old_receiver.is_some().then(|| call.receiver_value(plan, head, Code::Move)) {
        Some(value) => {
            let value = plan.replace(argument, value);
            plan.allow_other_type(value);
        }
        None => plan.delete(argument),
    }
    let is_plain_this =
        old.is_some_and(|it| it.is(Kind::This) && it.get(Field::Qualifier).is_none() && !change.node.contains(it));
    let needs_target = |it: &Node<'p>| it.kind().is_function() || it.is(Kind::Null);
    let target = old.filter(needs_target).and_then(|it| program.target_type(it)).and_then(|it| plan.type_code(it));
    let receiver = match target {
        Some(type_) => Some(Code::cast(type_, Code::Move(argument))),
        None if is_plain_this && call.at.list(Field::TypeArguments).len() == 0 => None,
        None => Some(Code::Move(argument)),
    };
    // In the place of no other, a generic call is held to the type that it had as an argument.
    if old.is_some_and(|it| program.is_poly(it)) {
        set_receiver(plan, call.node, None);
    }
    set_receiver(plan, call.node, receiver);
}

fn go_through_field<'p>(plan: &mut Plan<'_, 'p>, head: &Head<'p>, call: &Call<'p>, field: ClassField<'p>) {
    let is_implied = call.receiver.is_none();
    let is_recursive = is_implied && head.node.contains(call.at);
    let holder = match head.old_receiver {
        _ if field.is_static() => None,
        Some(_) if is_recursive => Some(call.receiver_value(plan, head, Code::Move)),
        _ => call.receiver.map(Code::Move),
    };
    let read = match (holder, call.at.get(Field::Receiver).filter(|it| it.is(Kind::Super))) {
        (Some(holder), _) => Code::field_access(holder, field.name()),
        (None, Some(parent)) if parent.get(Field::Qualifier).is_some() => {
            Code::field_access(Code::moved(parent), field.name())
        }
        (None, _) => Code::name(field.name()),
    };
    if head.old_receiver.is_some() {
        let value = call.receiver_value(plan, head, Code::Copy);
        call.pass_first(plan, value);
    }
    let read = plan.denoting(Declaration::Field(field), read);
    // In the place of the old receiver, a getter that the check puts here would be held to that one's type.
    if call.at.is(Kind::Call) {
        set_receiver(plan, call.node, None);
    }
    set_receiver(plan, call.node, Some(read));
}
