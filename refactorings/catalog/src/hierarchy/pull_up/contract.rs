//! A pulled body in the place of an abstract declaration, which callers and other subclasses go by.

use jrefactor_java::{Code, Field, Node, NodeRef};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::{modifiers, overriding};
use jrefactor_semantics::{Declaration, Method, formal_parameters};

use super::Pull;

/// Deletes the declaration, and gives the copy of the `body` what it said.
pub fn take_over<'p>(
    plan: &mut Plan<'_, 'p>,
    pull: &Pull<'p>,
    declaration: Method<'p>,
    body: Method<'p>,
    copy: NodeRef,
) {
    let program = plan.program();
    let Some((old, own)) = declaration.node().zip(body.node()) else { return };
    hand_down_doc(plan, old, own, copy);
    // `accept(String)` implements `accept(T)` only in a subclass.
    let differs = |declared, own| declared != pull.to.lift(program, body.owner(), own);
    let (wide, narrow) = (program.signature(declaration), program.signature(body));
    let is_generic = !wide.type_parameters.is_empty();
    for (index, (declared, parameter)) in formal_parameters(old).zip(formal_parameters(own)).enumerate() {
        if let Some(parameter) = plan.counterpart(copy, parameter)
            && !is_generic
            && differs(wide.parameters[index], narrow.parameters[index])
        {
            adopt(plan, declared, parameter, Field::Type);
            adopt(plan, declared, parameter, Field::Dimensions);
        }
    }
    let mut others = overriding::redeclarations(program, declaration, &pull.below);
    others.retain(|&other| pull.member_for(Declaration::Method(other)).is_none());
    let returns_more = |&other: &Method<'p>| {
        !program.is_subtype(program.erasure(program.signature(other).result), program.erasure(narrow.result)).is_yes()
    };
    if !is_generic && differs(wide.result, narrow.result) && others.iter().any(returns_more) {
        adopt(plan, old, copy, Field::Type);
        adopt(plan, old, copy, Field::Dimensions);
    }
    if others.iter().any(|&other| !program.signature(other).thrown.is_empty()) && wide.thrown != narrow.thrown {
        adopt(plan, old, copy, Field::Throws);
    }
    if others.iter().any(|other| other.visibility() < body.visibility()) {
        modifiers::set_visibility(plan, copy, declaration.visibility());
    }
    plan.stand_in(copy, old);
    plan.delete(old);
}

/// Gives a `body` without a doc comment, or its `copy`, that of the declaration that it overrode, if the tags fit.
pub fn hand_down_doc<'p>(plan: &mut Plan<'_, 'p>, declaration: Node<'p>, body: Node<'p>, copy: NodeRef) {
    let names = |method| formal_parameters(method).map(Node::name);
    if names(declaration).eq(names(body)) && plan.has_doc(declaration) && !plan.has_doc(body) {
        adopt(plan, declaration, copy, Field::Doc);
    }
}

/// Gives a declaration of the draft one part of an old one.
pub fn adopt(plan: &mut Plan<'_, '_>, from: Node<'_>, to: NodeRef, field: Field) {
    if let Some((part, place)) = from.get(field).zip(plan.node(to).and_then(|node| node.get(field)).map(NodeRef::from))
    {
        plan.replace(place, Code::original(part));
    }
}
