//! The calls of a class's constructors, written or implied.
//!
//! A call is a `New`, a `ConstructorReference` or a `SuperCall`; or else the `Constructor`, or the `Class` without one,
//! that implies `super()`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, Declaration, Program, Visibility, constructor_call, head_name, is_type_declaration};

use crate::plan::Plan;
use crate::steps::{members, method_references, modifiers};

/// The calls that go with these mentions of a class. Its own `this(..)` are not among them.
pub fn calls_at<'p>(mentions: &[Node<'p>]) -> Vec<Node<'p>> {
    let calls = |&mention: &Node<'p>| {
        let is_it = |holder: Node<'p>, field| holder.get(field).map(head_name) == Some(mention);
        match mention.ancestors().find(|it| !it.kind().is_type()) {
            Some(holder) if is_it(holder, Field::Superclass) => super_calls(holder),
            Some(holder) if is_creation(holder) && is_it(holder, Field::Type) => vec![holder],
            _ => Vec::new(),
        }
    };
    mentions.iter().flat_map(calls).collect()
}

/// Whether it is a `new` of a class, or a reference that stands for one.
pub fn is_creation(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::New | Kind::ConstructorReference)
        && node.get(Field::Type).is_some_and(|it| !it.is(Kind::ArrayType))
}

/// The constructors that a class writes.
pub fn written_in(class: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    class.list(Field::Members).filter(|it| it.is(Kind::Constructor))
}

/// The calls that a named class makes of its superclass's constructors.
pub fn super_calls(class: Node<'_>) -> Vec<Node<'_>> {
    let calls = written_in(class).map(|it| constructor_call(it).unwrap_or(it));
    let calls: Vec<Node<'_>> = calls.filter(|it| !it.is(Kind::ThisCall)).collect();
    if calls.is_empty() { vec![class] } else { calls }
}

/// The class whose `this` a call gives to an inner member of `owner`, unless it names an outer instance (JLS 15.9.2).
pub fn implied_outer<'p>(program: &Program<'p>, call: Node<'p>, owner: Class<'p>) -> Option<Class<'p>> {
    let inside = call.get(Field::Members).filter(|_| call.is(Kind::Class)).unwrap_or(call);
    let mut around = program.enclosing_class(inside)?.and_enclosing().skip(usize::from(!is_creation(call)));
    let holder = around.find(|&it| program.is_subclass(it, owner) && program.has_instance_of(it, inside));
    holder.filter(|_| call.get(Field::Outer).is_none())
}

/// Writes a call out if need be, and returns the `New` or `SuperCall` of the draft.
pub fn write_out<'p>(plan: &mut Plan<'_, 'p>, call: Node<'p>) -> Option<NodeRef> {
    let constructor = match call.kind() {
        Kind::ConstructorReference => return Some(method_references::expand(plan, call, None)?.call),
        Kind::Constructor => call.reference(),
        Kind::Class => *at_least_one(plan, call.into(), plan.program().class_of(call)?).first()?,
        _ => return Some(call.into()),
    };
    let mut super_call = Code::of(Kind::SuperCall);
    if let Some(Ok(implied)) = plan.program().implicit_call(call) {
        super_call = plan.denoting(Declaration::Method(implied.method), super_call);
    }
    let body = plan.node(constructor)?.get(Field::Body)?.reference();
    let statement = plan.insert(Place::First(body), Code::statement(super_call));
    Some(plan.node(statement)?.get(Field::Value)?.reference())
}

/// The constructors of a class of the draft. The default one is written out.
pub(super) fn at_least_one(plan: &mut Plan<'_, '_>, declaration: NodeRef, class: Class<'_>) -> Vec<NodeRef> {
    let written: Vec<NodeRef> = plan.node(declaration).into_iter().flat_map(written_in).map(NodeRef::from).collect();
    if !written.is_empty() {
        return written;
    }
    let keyword = modifiers::keyword(class.modifiers().visibility.max(Visibility::Package));
    vec![add(plan, declaration, Code::of(Kind::Constructor).with(Field::Modifiers, Code::keywords(keyword)))]
}

/// Gives a `Constructor` its name, and puts it into a class of the draft, before the methods and member types.
pub fn add(plan: &mut Plan<'_, '_>, declaration: NodeRef, constructor: Code) -> NodeRef {
    let list = members::list_of(plan, declaration);
    let name = plan.node(declaration).map_or("", Node::name).to_owned();
    let members = || plan.node(list).into_iter().flatten();
    let place = match members().find(|&it| it.is(Kind::Method)) {
        Some(method) => Place::Before(method.into()),
        None => {
            members().rfind(|&it| !is_type_declaration(it)).map_or(Place::First(list), |it| Place::After(it.into()))
        }
    };
    plan.insert(place, constructor.with(Field::Name, name))
}
