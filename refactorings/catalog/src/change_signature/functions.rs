//! Lambdas and method references: those that implement a method of the family, and those that refer to one.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::method_references::{self, Expanded};
use jrefactor_planning::steps::variable_names;
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Type};

use super::{Change, Source, calls, declarations};

fn is_reference(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::MethodReference | Kind::ConstructorReference)
}

pub(super) fn adapt_all<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    uses: &[Node<'p>],
    implementations: &[Node<'p>],
) {
    let program = plan.program();
    let mut references: Vec<Node<'p>> =
        uses.iter().copied().filter(|&it| is_reference(it) && !implementations.contains(&it)).collect();
    for &function in implementations {
        match program.function_type(function) {
            Ok(implemented) if function.is(Kind::Lambda) => {
                declarations::adapt(plan, change, function, &|it| {
                    it.seen_from(program, &change.family, implemented.interface, implemented.method)
                });
            }
            _ => references.push(function),
        }
    }
    for reference in references {
        if plan.node(reference).is_some_and(Node::is_attached) {
            adapt_reference(plan, change, reference, implementations.contains(&reference));
        }
    }
}

/// A reference passes its values on in the order in which it gets them. Where that is no longer right, a lambda takes
/// its place.
fn adapt_reference<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, reference: Node<'p>, implements: bool) {
    let program = plan.program();
    let referred = program.invocation(reference).ok().filter(|invocation| change.family.contains(&invocation.method));
    let is_spread = referred.is_some_and(|it| it.is_variable_arity)
        && change.parameters.last().is_some_and(|it| it.type_.as_ref().is_some_and(|it| !it.is_variable_arity));
    let changes_alike = implements && referred.is_some() && !method_references::is_unbound(program, reference);
    // A delegate would take the reference for itself.
    if changes_alike || !(change.rearranges() || is_spread || (referred.is_some() && change.delegation.is_some())) {
        return;
    }
    check_conversions(plan, change, reference, implements);
    let name = referred.filter(|it| !it.method.is_constructor()).map(|_| change.name.as_str());
    let Some(expanded) = method_references::expand(plan, reference, name) else { return };
    if let Some(invocation) = referred {
        calls::arrange(plan, change, reference, expanded.call, invocation, &expanded.arguments);
    }
    if implements {
        arrange_parameters(plan, change, reference, &expanded);
    }
}

/// The check knows no old type for the values in the new lambda, so it cannot restore a conversion that the reference made.
fn check_conversions<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, reference: Node<'p>, implements: bool) {
    let program = plan.program();
    let Some(conversions) = method_references::conversions_of(program, reference) else { return };
    let receivers = usize::from(implements && method_references::is_unbound(program, reference));
    let parameters = change
        .parameters
        .iter()
        .filter_map(|it| Some((it.old_position()?.checked_sub(receivers)? + 1, it.type_.as_ref()?.type_)));
    let is_boxed_otherwise = |(index, new): (usize, Type<'p>)| {
        let Some(&(from, to)) = conversions.get(index) else { return false };
        let (from, to) = (program.unboxed(from), program.unboxed(to));
        match program.unboxed(new) {
            Some(_) => from.is_some() && to.is_none() && from != program.unboxed(new),
            None => from.is_some() && to.is_some() && from != to && new != Type::Void,
        }
    };
    let result = change.result.as_ref().map(|it| (0, it.type_));
    if parameters.chain(result).any(is_boxed_otherwise) {
        let message = "a value that this passes on would be boxed into another class";
        plan.report(Problem::risk(ProblemCode::TypeChanged, reference, message).hint("write it as a lambda first"));
    }
}

fn arrange_parameters<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, reference: Node<'p>, expanded: &Expanded) {
    let program = plan.program();
    if (0..expanded.parameters.len()).any(|position| !change.keeps(position)) {
        let target = program.referent(reference).map_or("new", Declaration::name);
        plan.report(Problem::refusal(
            ProblemCode::StillUsed,
            reference,
            format!("cannot remove a parameter that this passes to `{target}`"),
        ));
        return;
    }
    let Some(list) = plan.node(expanded.lambda).and_then(|it| it.get(Field::Parameters)) else { return };
    let mut names: Vec<String> = list.children().map(|it| it.name().to_owned()).collect();
    let (list, is_typed) = (list.reference(), list.children().any(|it| it.is(Kind::Parameter)));
    let function = program.function_type(reference).ok().filter(|_| is_typed);
    let mut items = Vec::new();
    for parameter in &change.parameters {
        if let Some(position) = parameter.old_position() {
            items.push(Item::Old(expanded.parameters[position]));
            continue;
        }
        let name = variable_names::unused(&parameter.name, |name| {
            names.iter().any(|it| it == name) || variable_names::is_taken_in(program, reference, name)
        });
        let type_ = function.and_then(|function| {
            let seen =
                |it: &WrittenType<'p>| it.seen_from(program, &change.family, function.interface, function.method);
            match &parameter.source {
                Source::Bundle(bundle) => Some(bundle.type_code(plan, &seen)),
                _ => parameter.type_.as_ref().map(|written| written.spell(plan, seen(written))),
            }
        });
        if let Source::Bundle(bundle) = &parameter.source {
            bundle.receive_in_reference(plan, expanded, &name);
        }
        items.push(Item::New(match type_ {
            Some(type_) => Code::parameter(type_, name.as_str()),
            None => Code::of(Kind::InferredParameter).with(Field::Name, name.as_str()),
        }));
        names.push(name);
    }
    lists::rearrange(plan, list, &expanded.parameters, items);
}
