//! Abstract methods made from concrete ones, and the classes that hold them.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Method, Program, Role, Visibility, formal_parameters};

use super::modifiers;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::uses;

/// The keywords that say something of a body alone.
const OF_BODY: [Kind; 5] = [Kind::Final, Kind::Synchronized, Kind::Native, Kind::Strictfp, Kind::Default];

/// A declaration without body or keywords for a `Method`, or for the accessor of a record's component. It has the doc
/// comment and the annotations that speak to callers.
fn declaration_of(method: Node<'_>) -> Code {
    let declaration = Code::of(Kind::Method).with(Field::Name, method.name()).with(Field::Modifiers, contract(method));
    let Some(written) = method.get(Field::Type) else { return declaration };
    if !method.is(Kind::Method) {
        return declaration.with_optional(Field::Type, super::declarators::written_type(method));
    }
    let copied = [Field::Doc, Field::TypeParameters, Field::Dimensions, Field::Throws];
    copied
        .into_iter()
        .fold(declaration, |code, field| code.with_optional(field, method.get(field).map(Code::original)))
        .with(Field::Type, Code::original(written))
        .with_optional(Field::Parameters, method.get(Field::Parameters).map(Code::original))
}

/// What an abstract declaration of a method is made from: its own node, or the variable behind an implicit accessor.
pub fn model_of(method: Method<'_>) -> Option<Node<'_>> {
    let accessor = method.generated().filter(|it| matches!(it.role, Role::Getter | Role::Setter));
    method.node().or(accessor.map(|it| it.source))
}

/// A declaration without body or keywords for any method with a [`model_of`].
pub fn declaration_of_method<'p>(program: &Program<'p>, method: Method<'p>, model: Node<'p>) -> Code {
    let Some(type_) = method.generated().and_then(|_| super::declarators::written_type(model)) else {
        return declaration_of(model);
    };
    let declaration = Code::of(Kind::Method).with(Field::Name, method.name());
    let signature = program.signature(method);
    if signature.parameters.is_empty() {
        return declaration.with(Field::Type, type_);
    }
    let result = super::types::type_code(signature.result, &mut |_, code| code);
    declaration.with_optional(Field::Type, result).with(Field::Parameters, vec![Code::parameter(type_, model.name())])
}

fn contract(declaration: Node<'_>) -> Vec<Code> {
    declaration.list(Field::Modifiers).filter(|&modifier| speaks_to_callers(modifier)).map(Code::original).collect()
}

/// Any other annotation may tell a framework to do something, which it must not do twice.
pub fn speaks_to_callers(modifier: Node<'_>) -> bool {
    modifier.get(Field::Type).map(Node::name).is_some_and(|name| {
        name.contains("Null") || name.contains("null") || name.ends_with("ReturnValue") || name == "Deprecated"
    })
}

/// Takes from the parameters of a new [`declaration_of_method`] what matters only to the old body and the old class.
pub fn trim_parameters(plan: &mut Plan<'_, '_>, declaration: NodeRef) {
    let Some(node) = plan.node(declaration) else { return };
    let receiver = node.list(Field::Parameters).filter(|parameter| parameter.is(Kind::ReceiverParameter));
    let all_modifiers = formal_parameters(node).flat_map(|parameter| parameter.list(Field::Modifiers));
    let idle = all_modifiers.filter(|&modifier| !speaks_to_callers(modifier));
    let doomed: Vec<NodeRef> = receiver.chain(idle).map(NodeRef::from).collect();
    doomed.into_iter().for_each(|node| plan.delete(node));
}

/// Makes a method abstract where it stands.
pub fn drop_body<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>) {
    let Some(node) = method.node().filter(|_| !method.is_abstract()) else { return };
    if let Some(body) = node.get(Field::Body) {
        plan.delete(body);
    }
    if !method.owner().is_interface() {
        modifiers::add(plan, node, Kind::Abstract);
    }
    OF_BODY.into_iter().for_each(|keyword| modifiers::remove(plan, node, keyword));
    for name in ["SafeVarargs", "SuppressWarnings"] {
        modifiers::remove_annotation(plan, node, name);
    }
    formal_parameters(node).for_each(|parameter| modifiers::remove(plan, parameter, Kind::Final));
}

/// Lets a class hold abstract methods, or reports where it is instantiated.
pub fn make_class_abstract<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>) {
    let Some(node) = class.node().filter(|_| !class.is_interface() && !class.modifiers().is_abstract) else { return };
    if let Some((&first, others)) = instantiations(plan.program(), class).split_first() {
        let message = format!("`{class}` would become abstract, but it is instantiated");
        let problem = Problem::refusal(ProblemCode::Instantiated, first, message);
        let problem = others.iter().fold(problem, |problem, &other| problem.and_at(other, "and here"));
        plan.report(problem.hint("create instances of a subclass instead"));
    }
    if class.kind() == ClassKind::Class {
        modifiers::add(plan, node, Kind::Abstract);
    }
}

/// The places that make an object of exactly this class.
pub fn instantiations<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<Node<'p>> {
    if class.modifiers().is_abstract {
        return Vec::new();
    }
    let constructors: Vec<_> = program.constructors(class).iter().copied().map(Declaration::Method).collect();
    let found = uses::find(program, &constructors);
    let instantiates = |node: &Node<'p>| {
        matches!(node.kind(), Kind::New | Kind::EnumConstant | Kind::ConstructorReference)
            && node.get(Field::Members).is_none()
    };
    found.code.into_iter().chain(found.doubtful).filter(instantiates).collect()
}

/// The least visibility, no less than `present`, with which all the classes can override a method of `owner`.
pub fn overridable_visibility(present: Visibility, owner: Class<'_>, classes: &[Class<'_>]) -> Visibility {
    let is_neighbourly = classes.iter().all(|class| class.package() == owner.package());
    present.max(match owner.is_interface() {
        true => Visibility::Public,
        false if is_neighbourly => Visibility::Package,
        false => Visibility::Protected,
    })
}
