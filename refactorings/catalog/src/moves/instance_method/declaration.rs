//! The head of the moved method: its parameters, type parameters and modifiers, and the doc comments about them.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::parameter_docs::{self, Documented};
use jrefactor_planning::steps::{modifiers, monitors, type_arguments};
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::{Declaration, Program, Substitution, Type, TypeVariable, Visibility, formal_parameters};

use super::{Move, OldReceiver, Variable};

/// The new parameters: an old one by its position, or `None` for the old receiver.
fn new_parameters(change: &Move<'_>, passes_receiver: bool) -> Vec<Option<usize>> {
    let mut parameters: Vec<Option<usize>> = (0..formal_parameters(change.node).count()).map(Some).collect();
    let replaced = match change.variable {
        Variable::Parameter(_, position) => position..position + 1,
        Variable::Field(_) => 0..0,
    };
    parameters.splice(replaced, passes_receiver.then_some(None));
    parameters
}

/// Comes before the move, since links to the method may lie in it.
pub fn adapt_docs<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    old_receiver: Option<&OldReceiver>,
    links: &[Node<'p>],
) {
    let parameters = new_parameters(change, old_receiver.is_some());
    let name = old_receiver.map_or("", |it| it.name.as_str());
    let documented: Vec<Documented<'_>> =
        parameters.iter().map(|it| it.map_or(Documented::New(name), Documented::Old)).collect();
    parameter_docs::arrange_tags(plan, change.node, &documented);
    for list in links.iter().filter_map(|link| link.get(Field::Signature)) {
        let old: Vec<NodeRef> = list.children().map(NodeRef::from).collect();
        let item = |position: &Option<usize>| match *position {
            Some(position) => old.get(position).copied().map(Item::Old),
            None => Some(Item::New(plan.class_name(change.method.owner()))),
        };
        let items = parameters.iter().filter_map(item).collect();
        lists::rearrange(plan, list, &old, items);
    }
}

pub fn adapt<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    method: NodeRef,
    old_receiver: Option<&OldReceiver>,
) -> Planned {
    let substitution = own_variables(plan.program(), change);
    adapt_parameters(plan, change, method, old_receiver, &substitution);
    adapt_type_parameters(plan, change, method, old_receiver.is_some(), &substitution);
    adapt_modifiers(plan, change, method, old_receiver);
    type_arguments::substitute(plan, method, &substitution)
}

/// In `Box<T>`, the `E` of a variable of type `Box<E>` is called `T`.
fn own_variables<'p>(program: &Program<'p>, change: &Move<'p>) -> Substitution<'p> {
    let arguments = change.type_.arguments();
    let pairs = arguments.iter().zip(program.type_parameters(change.to));
    let renamed = pairs.filter_map(|(&argument, &parameter)| match argument {
        Type::Variable(variable) if arguments.iter().filter(|&&it| it == argument).count() == 1 => {
            Some((variable, Type::Variable(parameter)))
        }
        _ => None,
    });
    renamed.collect()
}

fn adapt_parameters<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    method: NodeRef,
    old_receiver: Option<&OldReceiver>,
    substitution: &Substitution<'p>,
) {
    let program = plan.program();
    let Some(list) = plan.node(method).and_then(|it| it.get(Field::Parameters)) else { return };
    // A receiver parameter is about the old class.
    let (skipped, list, old) = (
        list.children().filter(|it| it.is(Kind::ReceiverParameter)).count(),
        list.reference(),
        list.children().map(NodeRef::from).collect::<Vec<_>>(),
    );
    let type_ = program.substitute(program.this_type(change.method.owner()), substitution);
    let item = |position: Option<usize>| match position {
        Some(position) => old.get(skipped + position).copied().map(Item::Old),
        None => {
            let (receiver, type_) = (old_receiver?, plan.type_code(type_)?);
            let is_final = formal_parameters(change.node).next().is_some()
                && formal_parameters(change.node).all(|it| it.has_modifier(Kind::Final));
            let parameter = Code::parameter(type_, receiver.name.as_str())
                .with(Field::Modifiers, Code::keywords(is_final.then_some(Kind::Final)));
            Some(Item::New(plan.declaring(receiver.promise, parameter)))
        }
    };
    let items = new_parameters(change, old_receiver.is_some()).into_iter().filter_map(item).collect();
    lists::rearrange(plan, list, &old, items);
}

/// The type parameters of the old class become the method's, and those of the method that its new class has go.
fn adapt_type_parameters<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    method: NodeRef,
    passes_receiver: bool,
    substitution: &Substitution<'p>,
) {
    let program = plan.program();
    let Some(list) = plan.node(method).and_then(|it| it.get(Field::TypeParameters)).map(NodeRef::from) else { return };
    let is_replaced = |node: Node<'p>| matches!(program.declared_by(node), Some(Declaration::TypeParameter(it)) if substitution.get(it).is_some());
    let tags = change
        .node
        .list(Field::Doc)
        .filter(|tag| program.referent(*tag).and_then(Declaration::node).is_some_and(is_replaced));
    let gone: Vec<Node<'p>> =
        change.node.list(Field::TypeParameters).filter(|&it| is_replaced(it)).chain(tags).collect();
    for &old in &gone {
        if let Some(node) = plan.counterpart(method, old) {
            plan.delete(node);
        }
    }
    for variable in borrowed_variables(program, change, passes_receiver)
        .into_iter()
        .rev()
        .filter(|&it| substitution.get(it).is_none())
    {
        if let Some(node) = variable.node() {
            plan.insert(Place::First(list), Code::original(node));
        }
    }
}

/// The type parameters of the old class, and of those around it, that the method needs.
fn borrowed_variables<'p>(program: &Program<'p>, change: &Move<'p>, passes_receiver: bool) -> Vec<TypeVariable<'p>> {
    let this = program.this_type(change.method.owner()).as_class_type().into_iter().flat_map(|it| it.all_arguments());
    let all: Vec<TypeVariable<'p>> =
        this.filter_map(|it| if let Type::Variable(variable) = it { Some(variable) } else { None }).collect();
    let mut needed: Vec<TypeVariable<'p>> = Vec::new();
    let mut pending = vec![change.node];
    while let Some(code) = pending.pop() {
        for written in code.descendants().filter_map(|node| type_arguments::written_type(program, node)) {
            if let Type::Variable(variable) = written
                && all.contains(&variable)
                && !needed.contains(&variable)
            {
                needed.push(variable);
                pending.extend(variable.node());
            }
        }
    }
    all.into_iter().filter(|variable| passes_receiver || needed.contains(variable)).collect()
}

fn adapt_modifiers<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Move<'p>,
    method: NodeRef,
    old_receiver: Option<&OldReceiver>,
) {
    if let Some(receiver) = old_receiver.filter(|_| change.node.has_modifier(Kind::Synchronized)) {
        let lock = receiver.read(plan);
        monitors::lock_explicitly(plan, method, lock);
    }
    if change.to.is_interface() {
        if change.method.visibility() != Visibility::Public {
            modifiers::set_visibility(plan, method, Visibility::Package);
        }
        modifiers::remove(plan, method, Kind::Final);
        modifiers::add(plan, method, Kind::Default);
    } else if change.node.has_modifier(Kind::Default) {
        modifiers::remove(plan, method, Kind::Default);
        modifiers::add(plan, method, Kind::Public);
    }
}
