//! What follows when a method comes to override another, or stops doing so.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, Declaration, Method, Program, Visibility};

use super::{modifiers, ownership};
use crate::plan::{Meaning, Plan};

/// Puts `@Override` on a method of the draft, unless it is there.
pub fn annotate(plan: &mut Plan<'_, '_>, method: NodeRef) {
    let is_annotated = |list: &Node<'_>| list.children().any(|it| modifiers::is_annotation(it, "Override"));
    let list = plan.node(method).and_then(|node| node.get(Field::Modifiers)).filter(|list| !is_annotated(list));
    let Some(list) = list.map(NodeRef::from) else { return };
    let name = plan.class_name(plan.program().lang_class("Override"));
    plan.insert(Place::First(list), Code::of(Kind::Annotation).with(Field::Type, name));
}

/// The methods of these classes that override or hide a method.
pub fn redeclarations<'p>(program: &Program<'p>, method: Method<'p>, classes: &[Class<'p>]) -> Vec<Method<'p>> {
    let namesakes = classes.iter().flat_map(|&class| program.declared_methods_named(class, method.name()));
    namesakes.copied().filter(|&other| program.redeclares(other, method)).collect()
}

/// The method that a class has in place of one that it overrides, or inherits an override of.
pub fn override_in<'p>(program: &Program<'p>, class: Class<'p>, method: Method<'p>) -> Option<Method<'p>> {
    let mut members = program.member_methods(class, method.name()).iter().copied();
    members.find(|&other| program.overrides_from(other, method, class))
}

/// Gives the methods at least this visibility, as those must have that override a method which has it.
pub fn widen<'p>(plan: &mut Plan<'_, 'p>, methods: &[Method<'p>], visibility: Visibility) {
    for &method in methods.iter().filter(|method| method.visibility() < visibility) {
        match ownership::source_of(plan.program(), Declaration::Method(method), None) {
            Ok(node) => modifiers::set_visibility(plan, node, visibility),
            Err(problem) => plan.report(problem),
        }
    }
}

/// The `super` before the dot of a reference.
pub fn super_of(reference: Node<'_>) -> Option<Node<'_>> {
    reference.get(Field::Receiver).filter(|receiver| receiver.is(Kind::Super))
}

/// Makes a reference of the draft on `this` and no longer on `super`, for a member that is now of the same class.
pub fn drop_super<'p>(plan: &mut Plan<'_, 'p>, reference: NodeRef) {
    let Some(node) = plan.node(reference) else { return };
    let Some(receiver) = super_of(node) else { return };
    let program = plan.program();
    // `Outer.super` names the class of the instance, and `Interface.super` does not.
    let names_class = |name: &Node<'_>| {
        let old = plan.origin(*name).and_then(|origin| program.node(origin));
        old.and_then(|old| program.type_of(old).class()).is_some_and(|class| !class.is_interface())
    };
    let qualifier = receiver.get(Field::Qualifier).filter(names_class).map(Code::moved);
    let is_plain_call = node.is(Kind::Call) && qualifier.is_none() && node.list(Field::TypeArguments).len() == 0;
    let (receiver, meaning) = (receiver.reference(), plan.origin(receiver).map_or(Meaning::Any, Meaning::Like));
    if is_plain_call {
        plan.delete(receiver);
    } else {
        let this = plan.denoting(meaning, Code::this().with_optional(Field::Qualifier, qualifier));
        let this = plan.replace(receiver, this);
        plan.allow_other_type(this);
    }
}
