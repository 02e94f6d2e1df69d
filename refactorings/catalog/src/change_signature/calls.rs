//! The arguments of calls, written or implied.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::steps::{initializers, members, modifiers};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Invocation, Method, Program, Type, formal_parameters};

use super::parameter_list::{Parameter, Source};
use super::{Change, conversions, defaults};

/// The constructors, and the classes without one, that call a constructor by an implied `super()`.
pub fn implicit_callers<'p>(program: &Program<'p>, method: Method<'p>) -> Vec<Node<'p>> {
    if !method.is_constructor() || program.signature(method).parameters.len() > usize::from(method.is_variable_arity())
    {
        return Vec::new();
    }
    let classes = program.direct_subclasses(method.owner()).into_iter().filter_map(|class| class.node());
    let candidates =
        classes.flat_map(|class| class.list(Field::Members).filter(|it| it.is(Kind::Constructor)).chain([class]));
    candidates.filter(|&node| matches!(program.implicit_call(node), Some(Ok(call)) if call.method == method)).collect()
}

pub(super) fn adapt_all<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    uses: &[Node<'p>],
    implicit_callers: &[Node<'p>],
) {
    let mut calls: Vec<Node<'p>> = uses.iter().copied().filter(|it| it.slot(Field::Arguments).is_some()).collect();
    // What an inner call needs to run first must be in place before the outer one moves it.
    calls.sort_unstable();
    for call in calls {
        match plan.invocation(call) {
            Some(invocation) => adapt(plan, change, call, &invocation),
            None => plan.report(Problem::refusal(
                ProblemCode::UnknownReference,
                call,
                "cannot tell how this call passes its arguments",
            )),
        }
    }
    for &caller in implicit_callers {
        write_super_call(plan, change, caller);
    }
}

/// The positions of the arguments for a parameter of the old list.
pub fn arguments_for(invocation: &Invocation<'_>, count: usize, position: usize) -> std::ops::Range<usize> {
    let gathers = invocation.is_variable_arity && position + 1 == invocation.parameters.len();
    position..if gathers { count } else { position + 1 }
}

/// Whether the change drops the argument that a node lies in.
pub(super) fn is_dropped<'p>(program: &Program<'p>, change: &Change<'p>, node: Node<'p>) -> bool {
    std::iter::once(node).chain(node.ancestors()).any(|argument| {
        let Some((call, Field::Arguments)) = argument.place() else { return false };
        let is_family = matches!(program.referent(call), Some(Declaration::Method(it)) if change.family.contains(&it));
        let last = formal_parameters(change.node).count().saturating_sub(1);
        is_family && !change.keeps(argument.index().min(last)) && !program.has_effects(argument)
    })
}

fn adapt<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, call: Node<'p>, invocation: &Invocation<'p>) {
    let program = plan.program();
    let values: Vec<Node<'p>> = call.list(Field::Arguments).collect();
    let group = |position: usize| arguments_for(invocation, values.len(), position);
    let mut all = Operand::of_call(program, call, invocation);
    let leading = all.len() - values.len();
    for parameter in &change.parameters {
        if let Source::Hoisted(hoisted) = &parameter.source {
            hoisted.prepare(plan, change, call, invocation, &mut all);
        }
    }
    if let Some(inlined) = change.inlined.and_then(|position| all.get_mut(leading + position)) {
        inlined.ignore_effects();
    }
    let kept = change.parameters.iter().flat_map(Parameter::old_positions).copied().flat_map(group);
    let order: Vec<usize> = (0..leading).chain(kept.map(|index| index + leading)).collect();
    let mut arguments = operands::reorder(plan, call, &all, &order).split_off(leading);
    for parameter in &change.parameters {
        let (Some(position), Some(written)) = (parameter.old_position(), &parameter.type_) else { continue };
        let new = written.in_member(program, &change.family, invocation.method);
        for index in group(position) {
            let is_element = invocation.is_variable_arity && position + 1 == invocation.parameters.len();
            let gathers = written.is_variable_arity && invocation.parameters[position].component().is_none();
            let new = new.component().filter(|_| is_element || gathers).unwrap_or(new);
            arguments[index] =
                conversions::carry(plan, values[index], arguments[index], invocation.parameter_for(index), new);
        }
    }
    arrange(plan, change, call, call.into(), invocation, &arguments);
}

/// Puts the `arguments` of a call of the draft in their new order. `at` is where it stands in the old program.
pub(super) fn arrange<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    at: Node<'p>,
    call: NodeRef,
    invocation: &Invocation<'p>,
    arguments: &[NodeRef],
) {
    let Some(list) = plan.node(call).and_then(|call| call.slot(Field::Arguments)).map(NodeRef::from) else { return };
    let (mut old, mut items) = (arguments.to_vec(), Vec::new());
    for (index, parameter) in change.parameters.iter().enumerate() {
        let position = match &parameter.source {
            Source::Old(position) => *position,
            Source::New(value) => {
                let code = |value| {
                    defaults::handed_on(plan.program(), change, at, &parameter.name, value)
                        .unwrap_or_else(|| defaults::at_call(plan, change.node, at, value))
                };
                items.extend(value.as_ref().map(code).map(Item::New));
                continue;
            }
            Source::Hoisted(hoisted) => {
                let value = hoisted.pass(plan, change, at, call, invocation, arguments);
                old.extend(value);
                items.extend(value.map(Item::Old));
                continue;
            }
            Source::Bundle(bundle) => {
                let groups = bundle.positions.iter().map(|&it| arguments_for(invocation, arguments.len(), it));
                let parts: Vec<NodeRef> = groups.filter_map(|it| arguments.get(it)).flatten().copied().collect();
                let object = bundle.pass(plan, list, &parts);
                old.push(object);
                items.push(Item::Old(object));
                continue;
            }
        };
        let group = arguments.get(arguments_for(invocation, arguments.len(), position)).unwrap_or_default();
        let gathered = invocation.is_variable_arity && position + 1 == invocation.parameters.len();
        let still_gathers =
            index + 1 == change.parameters.len() && parameter.type_.as_ref().is_none_or(|it| it.is_variable_arity);
        // For a `T[]`, the call knows which array it made.
        let is_generic = |it: &Type<'p>| matches!(it.component(), Some(Type::Variable(_)));
        let written = parameter.type_.as_ref().map(|it| it.type_).filter(|it| !is_generic(it));
        let array = written.unwrap_or(invocation.parameters[position]);
        if gathered && !still_gathers && array.component().is_some() {
            let elements = Code::list(group.iter().copied().map(Code::Move));
            let values = Code::of(Kind::ArrayInitializer).with(Field::Elements, elements);
            let array = initializers::new_array(plan, plan.program().erasure(array), values);
            let array = plan.insert(Place::Last(list), array);
            old.push(array);
            items.push(Item::Old(array));
        } else {
            items.extend(group.iter().copied().map(Item::Old));
        }
    }
    old.sort_by_key(|&it| plan.node(it).filter(|it| it.container().is_some()).map(Node::index));
    lists::rearrange(plan, list, &old, items);
}

/// Writes out the `super()` of a constructor or a class, if it is to have arguments.
fn write_super_call<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, caller: Node<'p>) {
    let program = plan.program();
    let needs_argument = |parameter: &Parameter<'p>| match parameter.source {
        Source::New(ref value) => value.is_some(),
        Source::Hoisted(_) | Source::Bundle(_) => true,
        Source::Old(_) => parameter.type_.as_ref().is_some_and(|it| !it.is_variable_arity),
    };
    let Some(Ok(invocation)) = program.implicit_call(caller).filter(|_| change.parameters.iter().any(needs_argument))
    else {
        return;
    };
    let constructor = if caller.is(Kind::Constructor) { caller.into() } else { add_constructor(plan, caller) };
    let Some(body) = plan.node(constructor).and_then(|it| it.get(Field::Body)).map(NodeRef::from) else { return };
    let call = plan.denoting(Declaration::Method(change.method), Code::of(Kind::SuperCall));
    let statement = plan.insert(Place::First(body), Code::statement(call));
    let Some(call) = plan.node(statement).and_then(|it| it.get(Field::Value)).map(NodeRef::from) else { return };
    let inside = caller.get(Field::Body).or(caller.get(Field::Members)).unwrap_or(caller);
    arrange(plan, change, inside, call, invocation, &[]);
}

/// Declares the default constructor of a class, before its first method.
pub fn add_constructor<'p>(plan: &mut Plan<'_, 'p>, class: Node<'p>) -> NodeRef {
    let visibility = plan.program().class_of(class).and_then(|it| modifiers::keyword(it.modifiers().visibility));
    let constructor =
        Code::of(Kind::Constructor).with(Field::Modifiers, Code::keywords(visibility)).with(Field::Name, class.name());
    let place = match class.list(Field::Members).find(|member| member.is(Kind::Method)) {
        Some(method) => Place::Before(method.into()),
        None => members::end_of(plan, class),
    };
    plan.insert(place, constructor)
}
