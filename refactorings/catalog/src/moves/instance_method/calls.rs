//! The calls of the moved method: `courier.quote(box)` becomes `box.quote(courier)`, and `customer.label()` becomes
//! `customer.address.label()`.

use std::cmp::Reverse;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::method_references;
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Effects, State};

use super::body::instance_used_by;
use super::{Move, OldReceiver, Variable};

/// A call of the draft whose operands may be rearranged freely.
struct Call<'p> {
    node: NodeRef,
    /// Where it stands in the old program.
    at: Node<'p>,
    /// `None` for `this`, implied or written as `super`.
    receiver: Option<NodeRef>,
    arguments: Vec<NodeRef>,
}

pub fn adapt_all<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    old_receiver: Option<&OldReceiver>,
    uses: &[Node<'p>],
) {
    let mut uses = uses.to_vec();
    // References last, since they are replaced; inner calls first, so that what they run first is in place.
    uses.sort_by_cached_key(|it| (!it.is(Kind::Call), Reverse(it.ancestors().count())));
    for at in uses {
        let call = if at.is(Kind::Call) {
            prepare_call(plan, change, at, old_receiver.is_some())
        } else {
            prepare_reference(plan, at)
        };
        match (call, change.variable) {
            (Some(call), Variable::Parameter(_, position)) => {
                go_through_argument(plan, change, &call, position, old_receiver)
            }
            (Some(call), Variable::Field(field)) => go_through_field(plan, change, &call, field, old_receiver),
            (None, _) => {}
        }
    }
}

fn prepare_call<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    at: Node<'p>,
    passes_receiver: bool,
) -> Option<Call<'p>> {
    let program = plan.program();
    let Ok(invocation) = program.invocation(at) else {
        plan.report(Problem::refusal(
            ProblemCode::UnknownReference,
            at,
            "cannot tell how this call passes its arguments",
        ));
        return None;
    };
    let mut all = Operand::of_call(program, at, invocation);
    let leading = all.len() - at.list(Field::Arguments).len();
    let passed = (0..leading).filter(|_| passes_receiver);
    let order: Vec<usize> = match change.variable {
        Variable::Parameter(_, position) => {
            let chosen = leading + position;
            [chosen].into_iter().chain(leading..chosen).chain(passed).chain(chosen + 1..all.len()).collect()
        }
        Variable::Field(field) => {
            // The field is now read before the arguments are evaluated.
            let read = Effects { reads: vec![State::Field(field)], ..Effects::default() };
            all.iter_mut().skip(leading).for_each(|it| it.runs_first = program.may_change(&it.effects, &read));
            (0..leading).filter(|_| !field.is_static()).chain(passed).chain(leading..all.len()).collect()
        }
    };
    let mut nodes = operands::reorder(plan, at, &all, &order);
    let arguments = nodes.split_off(leading);
    Some(Call { node: at.into(), at, receiver: nodes.pop(), arguments })
}

fn prepare_reference<'p>(plan: &mut Plan<'_, 'p>, at: Node<'p>) -> Option<Call<'p>> {
    plan.node(at).filter(|it| it.is_attached())?;
    let expanded = method_references::expand(plan, at, None)?;
    let receiver = plan.node(expanded.call)?.get(Field::Receiver).filter(|it| !it.is(Kind::Super)).map(NodeRef::from);
    Some(Call { node: expanded.call, at, receiver, arguments: expanded.arguments })
}

/// The old receiver as a value. `written` makes code of one that is written.
fn receiver_value<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    call: &Call<'p>,
    old_receiver: &OldReceiver,
    written: fn(NodeRef) -> Code,
) -> Code {
    if let Some(receiver) = call.receiver {
        return written(receiver);
    }
    let program = plan.program();
    let class =
        instance_used_by(program, call.at.get(Field::Receiver).unwrap_or(call.at)).unwrap_or(change.method.owner());
    if change.node.contains(call.at) && class == change.method.owner() {
        return old_receiver.read(plan);
    }
    let qualifier =
        (program.enclosing_class(call.at) != Some(class) && !class.is_anonymous()).then(|| plan.class_name(class));
    plan.denoting(Declaration::Class(class), Code::this().with_optional(Field::Qualifier, qualifier))
}

fn go_through_argument<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    call: &Call<'p>,
    position: usize,
    old_receiver: Option<&OldReceiver>,
) {
    let program = plan.program();
    let Some(&argument) = call.arguments.get(position) else { return };
    let old = plan.origin(argument).and_then(|it| program.node(it));
    match old_receiver.map(|it| receiver_value(plan, change, call, it, Code::Move)) {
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

fn go_through_field<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    call: &Call<'p>,
    field: ClassField<'p>,
    old_receiver: Option<&OldReceiver>,
) {
    let is_implied = call.receiver.is_none();
    let is_recursive = is_implied && change.node.contains(call.at);
    let holder = match old_receiver {
        _ if field.is_static() => None,
        Some(old_receiver) if is_recursive => Some(receiver_value(plan, change, call, old_receiver, Code::Move)),
        _ => call.receiver.map(Code::Move),
    };
    let read = match (holder, call.at.get(Field::Receiver).filter(|it| it.is(Kind::Super))) {
        (Some(holder), _) => Code::field_access(holder, field.name()),
        (None, Some(parent)) if parent.get(Field::Qualifier).is_some() => {
            Code::field_access(Code::moved(parent), field.name())
        }
        (None, _) => Code::name(field.name()),
    };
    let list = plan.node(call.node).and_then(|it| it.get(Field::Arguments)).map(NodeRef::from);
    if let (Some(old_receiver), Some(list)) = (old_receiver, list) {
        let value = receiver_value(plan, change, call, old_receiver, Code::Copy);
        plan.insert(Place::First(list), value);
    }
    let read = plan.denoting(Declaration::Field(field), read);
    set_receiver(plan, call.node, Some(read));
}

fn set_receiver(plan: &mut Plan<'_, '_>, call: NodeRef, receiver: Option<Code>) {
    let Some(slot) = plan.node(call).and_then(|it| it.slot(Field::Receiver)) else { return };
    match (slot.child(0).map(NodeRef::from), slot.reference(), receiver) {
        (Some(present), _, Some(receiver)) => {
            let new = plan.replace(present, receiver);
            plan.allow_other_type(new);
        }
        (None, slot, Some(receiver)) => drop(plan.insert(Place::Last(slot), receiver)),
        (Some(present), _, None) => plan.delete(present),
        (None, _, None) => {}
    }
}
