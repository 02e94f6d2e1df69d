//! The new record, or the class of final fields that stands in for one.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::abstraction::speaks_to_callers;
use jrefactor_planning::steps::{declarators, members, modifiers, new_types};
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::{Class, TypeVariable, Visibility, formal_parameters};

use crate::change_signature::Change;
use crate::change_signature::bundle::Bundle;

/// The class goes into or beside `home`.
pub fn declare<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    bundle: &Bundle<'p>,
    parameters: &[Node<'p>],
    variables: &[TypeVariable<'p>],
    home: Class<'p>,
    is_nested: bool,
) -> Planned {
    // An inner class can hold no static one before Java 16, and others cannot name a local one.
    let can_hold = |it: &Class<'p>| it.qualified_name().is_some() && !it.is_inner_member();
    let host = home.and_enclosing().find(can_hold).filter(|_| is_nested);
    let visibility = visibility(change, home, host);
    let keywords = [
        modifiers::keyword(visibility).filter(|_| !host.is_some_and(Class::is_interface)),
        (!bundle.is_record && host.is_some_and(|it| !it.is_interface())).then_some(Kind::Static),
        (!bundle.is_record).then_some(Kind::Final),
    ];
    let code = match bundle.is_record {
        true => with_parameters(Code::of(Kind::Record), change.node, parameters),
        false => Code::of(Kind::Class).with(Field::Members, class_members(change, bundle, parameters, visibility)),
    };
    let code = code
        .with(Field::Modifiers, Code::keywords(keywords.into_iter().flatten()))
        .with(Field::Name, bundle.class_name.as_str())
        .with(Field::TypeParameters, new_types::type_parameters(plan, variables));
    let code = plan.declaring(bundle.class, code);
    let class = match host.and_then(Class::node) {
        Some(host) => {
            let place = members::end_of(plan, host);
            plan.insert(place, code)
        }
        None => {
            let neighbour = home.node().unwrap_or(change.node);
            new_types::check_name(plan.program(), &bundle.class_name, neighbour)?;
            new_types::create(plan, &bundle.class_name, neighbour, code)
        }
    };
    let components: Vec<NodeRef> =
        plan.node(class).into_iter().flat_map(formal_parameters).map(NodeRef::from).collect();
    for (component, &old) in components.into_iter().zip(parameters) {
        modifiers::remove(plan, component, Kind::Final);
        if old.list(Field::Dimensions).len() > 0 {
            move_brackets(plan, component, old);
        }
    }
    Ok(())
}

/// Whoever can call the method must be able to make the object.
fn visibility<'p>(change: &Change<'p>, home: Class<'p>, host: Option<Class<'p>>) -> Visibility {
    let package = home.package();
    let is_exported = change.family.iter().any(|it| {
        it.owner().package() != package
            || it.visibility() >= Visibility::Protected && new_types::is_exported(it.owner())
    });
    match host {
        _ if is_exported => Visibility::Public,
        Some(host) if change.method.visibility() == Visibility::Private && !host.is_interface() => Visibility::Private,
        _ => Visibility::Package,
    }
}

/// Gives a record or a constructor the parameters, and their `@param` tags.
fn with_parameters<'p>(declaration: Code, method: Node<'p>, parameters: &[Node<'p>]) -> Code {
    let tag_of =
        |it: &Node<'p>| method.list(Field::Doc).find(|tag| tag.is(Kind::ParameterTag) && tag.name() == it.name());
    declaration
        .with(Field::Doc, Code::list(parameters.iter().filter_map(tag_of).map(Code::original)))
        .with(Field::Parameters, Code::list(parameters.iter().copied().map(Code::original)))
}

fn class_members<'p>(
    change: &Change<'p>,
    bundle: &Bundle<'p>,
    parameters: &[Node<'p>],
    visibility: Visibility,
) -> Vec<Code> {
    let access = modifiers::keyword(visibility).filter(|_| visibility == Visibility::Public);
    let field = |&parameter: &Node<'p>| {
        let annotations = parameter.list(Field::Modifiers).filter(|&it| speaks_to_callers(it)).map(Code::original);
        let keywords = access.into_iter().chain([Kind::Final]).map(Code::of);
        let field = Code::variable(Kind::Field, declarators::written_type(parameter)?, parameter.name(), None);
        Some(field.with(Field::Modifiers, Code::list(annotations.chain(keywords))))
    };
    let assignment = |it: &Node<'p>| {
        Code::statement(Code::assign(Code::field_access(Code::this(), it.name()), Code::name(it.name())))
    };
    let constructor = with_parameters(Code::of(Kind::Constructor), change.node, parameters)
        .with(Field::Modifiers, Code::keywords(access))
        .with(Field::Name, bundle.class_name.as_str())
        .with(Field::Body, Code::list(parameters.iter().map(assignment)));
    parameters.iter().filter_map(field).chain([constructor]).collect()
}

/// A component has no brackets after its name.
fn move_brackets<'p>(plan: &mut Plan<'_, 'p>, component: NodeRef, old: Node<'p>) {
    let parts = plan.node(component).and_then(|it| it.get(Field::Type).zip(it.get(Field::Dimensions)));
    let parts = parts.map(|(type_, brackets)| (type_.reference(), brackets.reference()));
    if let Some(((type_, brackets), code)) = parts.zip(declarators::written_type(old)) {
        plan.replace(type_, code);
        plan.replace(brackets, Code::list([]));
    }
}
