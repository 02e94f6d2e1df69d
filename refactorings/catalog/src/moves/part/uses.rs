//! The uses of the members that move into a part: `revs` becomes `engine.revs`, and `car.rev()` becomes
//! `car.engine.rev(car)`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::method_references;
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::steps::transfer::{Member, own_instance};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};
use rustc_hash::FxHashMap;

use super::{Holder, Part};
use crate::moves::instance_members::is_among;
use crate::moves::instance_method::{is_caught, may_be_null};
use crate::moves::old_receiver::{self, Call, Head, set_receiver};

pub fn adapt<'p>(plan: &mut Plan<'_, 'p>, part: &Part<'p>, holder: &Holder) {
    let program = plan.program();
    let travelling: Vec<Member<'p>> =
        part.members.iter().copied().filter(|it| !part.set_by_block.contains(it)).collect();
    let mut plain: FxHashMap<NodeRef, Node<'p>> = FxHashMap::default();
    // Operands are rearranged first, while they are still the old program's.
    for at in old_receiver::in_order(&part.uses.code) {
        let is_inside = is_among(program, at, &travelling);
        let called = part.methods.iter().find(|it| program.referent(at) == Some(Declaration::Method(it.head.method)));
        let is_rebuilt = |head: &&Head<'p>| head.old_receiver.is_some() || method_references::is_unbound(program, at);
        match called.map(|it| &it.head).filter(is_rebuilt) {
            Some(head) => rebuild_call(plan, part, holder, head, at, is_inside),
            None if is_inside => {}
            None => {
                keep_moment_of_failure(plan, at);
                plain.insert(at.reference(), at);
            }
        }
    }
    let copies = plan.files().flat_map(|(_, file)| file.new_nodes());
    let copies = copies.filter_map(|node| Some((node.reference(), *plain.get(&plan.origin(node)?)?)));
    let originals = part.uses.code.iter().map(|&it| (it.reference(), it)).filter(|it| plain.contains_key(&it.0));
    for (node, old) in originals.chain(copies).collect::<Vec<_>>() {
        let Some(current) = plan.node(node).filter(|it| it.is_attached()) else { continue };
        let written = current.get(Field::Receiver).map(Code::moved);
        let receiver = read_part(plan, part, holder, old, written);
        match program.referent(old).filter(|_| old.is(Kind::Name)) {
            Some(field) => {
                let access = plan.denoting(field, Code::field_access(receiver, field.name()));
                plan.replace(node, access);
            }
            None => set_receiver(plan, node, Some(receiver)),
        }
    }
}

/// A call that passes the whole object, or a reference such as `Car::rev`.
fn rebuild_call<'p>(
    plan: &mut Plan<'_, 'p>,
    part: &Part<'p>,
    holder: &Holder,
    called: &Head<'p>,
    at: Node<'p>,
    is_inside: bool,
) {
    let program = plan.program();
    let fails_too_soon = fails_too_soon(program, at);
    let new_order = |all: &mut [Operand<'p>], leading: usize| {
        all.iter_mut().skip(leading).for_each(|it| it.runs_first = fails_too_soon && it.effects(program).has_any());
        (0..leading).chain(0..all.len()).collect()
    };
    let Some(mut call) = Call::prepare(plan, at, new_order) else { return };
    let around = part.methods.iter().map(|it| &it.head).find(|it| it.node.contains(at)).unwrap_or(called);
    // There, `this` is the part.
    call.receiver = call.receiver.filter(|_| !is_inside);
    if called.old_receiver.is_some() {
        let value = call.receiver_value(plan, around, Code::Copy);
        call.pass_first(plan, value);
    }
    if !is_inside {
        let written = plan.node(call.node).and_then(|it| it.get(Field::Receiver)).map(Code::moved);
        let receiver = read_part(plan, part, holder, at, written);
        set_receiver(plan, call.node, Some(receiver));
    }
}

/// The part of the object that a reference was made on.
fn read_part<'p>(
    plan: &mut Plan<'_, 'p>,
    part: &Part<'p>,
    holder: &Holder,
    at: Node<'p>,
    written: Option<Code>,
) -> Code {
    let program = plan.program();
    let around = || program.enclosing_class(at).into_iter().flat_map(|it| it.and_enclosing());
    let heirs = || around().filter(|&it| program.is_subclass(it, part.owner));
    // Where several objects of the class are in sight, the holder's name may find another than the member's did.
    let class = own_instance(program, at).filter(|_| written.is_none() && heirs().count() > 1);
    let is_innermost = around().next() == class;
    let receiver = match class {
        Some(class) if class.is_anonymous() && !is_innermost => {
            if heirs().next() != Some(class) {
                let message = "this is used on an anonymous object further out, which Java cannot name";
                plan.report(Problem::refusal(ProblemCode::OuterInstance, at, message));
            }
            None
        }
        Some(class) => {
            let qualifier = (!is_innermost).then(|| plan.class_name(class));
            Some(plan.denoting(Declaration::Class(class), Code::this().with_optional(Field::Qualifier, qualifier)))
        }
        None => written,
    };
    holder.read(plan, receiver)
}

/// Whether it shows that a null receiver fails when its part is read, and not after the arguments or the assigned value.
fn fails_too_soon<'p>(program: &Program<'p>, at: Node<'p>) -> bool {
    let receiver = at.get(Field::Receiver).filter(|&it| !program.names_type_or_package(it));
    let has_lasting_effect = |it: &Node<'p>| !program.effects_of(*it).writes.is_empty();
    receiver.is_some_and(|it| may_be_null(program, it))
        && (is_caught(program, at, None) || later_operands(at).iter().any(has_lasting_effect))
}

fn assignment_to(at: Node<'_>) -> Option<Node<'_>> {
    at.parent().filter(|it| it.is(Kind::Assign) && at.role() == Some(Field::Target))
}

fn later_operands(at: Node<'_>) -> Vec<Node<'_>> {
    at.list(Field::Arguments).chain(assignment_to(at).and_then(|it| it.get(Field::Value))).collect()
}

fn keep_moment_of_failure<'p>(plan: &mut Plan<'_, 'p>, at: Node<'p>) {
    let program = plan.program();
    let (assignment, later) = (assignment_to(at), later_operands(at));
    if later.is_empty() || !fails_too_soon(program, at) {
        return;
    }
    let mut all: Vec<Operand<'p>> = match program.invocation(at) {
        Ok(invocation) if at.is(Kind::Call) => Operand::of_call(program, at, invocation),
        _ => {
            at.get(Field::Receiver).into_iter().chain(later.clone()).map(|it| Operand::receiver(program, it)).collect()
        }
    };
    all.iter_mut().filter(|it| later.contains(&it.node)).for_each(|it| it.runs_first = it.effects(program).has_any());
    operands::reorder(plan, assignment.unwrap_or(at), &all, &(0..all.len()).collect::<Vec<_>>());
}
