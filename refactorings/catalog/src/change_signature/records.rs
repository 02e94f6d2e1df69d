//! The components of a record change as the parameters of its canonical constructor do. Its patterns follow.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::{new_types, variable_names};
use jrefactor_planning::{Plan, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassKind, Declaration, Method, Program, enclosing_member, formal_parameters};

use super::{Change, is_tied_to_components};

/// The canonical constructor, if the declaration is a record of the project.
pub fn constructor_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<Method<'p>> {
    let Declaration::Class(class) = declaration else { return None };
    program.constructors(class).iter().copied().find(|&it| record_of(program, it).is_some())
}

/// The record whose canonical constructor this is.
pub fn record_of<'p>(program: &Program<'p>, method: Method<'p>) -> Option<Node<'p>> {
    let owner = method.owner();
    let is_canonical = owner.kind() == ClassKind::Record && method.is_constructor();
    owner.node().filter(|_| is_canonical && is_tied_to_components(program, method))
}

pub(super) fn adapt<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>) {
    if !change.node.is(Kind::Record) {
        return;
    }
    if let Some(constructor) = change.method.node().filter(|it| it.is(Kind::Constructor)) {
        for name in change.parameters.iter().filter(|it| it.old_position().is_none()).map(|it| it.name.as_str()) {
            let assignment = Code::assign(Code::field_access(Code::this(), name), Code::name(name));
            new_types::append(plan, constructor, Field::Body, Code::statement(assignment));
        }
    }
    let names = uses::find(plan.program(), &[Declaration::Class(change.method.owner())]).code;
    let pattern_of = |name: Node<'p>| {
        let whole = name.parent().filter(|_| name.role() == Some(Field::Base)).unwrap_or(name);
        whole.parent().filter(|it| it.is(Kind::RecordPattern))
    };
    let mut given = Vec::new();
    for pattern in names.into_iter().filter_map(pattern_of) {
        check_pattern(plan, change, pattern);
        adapt_pattern(plan, change, pattern, &mut given);
    }
}

/// A part of a pattern whose component goes must have matched everything, and so must one whose type changes go on to.
fn check_pattern<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, pattern: Node<'p>) {
    let program = plan.program();
    for (position, (part, component)) in pattern.list(Field::Patterns).zip(formal_parameters(change.node)).enumerate() {
        let is_open = part.get(Field::Type).is_none_or(|it| program.is_var(it));
        let is_total = is_open
            || part.is(Kind::TypePattern)
                && program.is_subtype(program.type_of(component), program.type_of(part)).is_yes();
        let (code, why) = match change.parameters.iter().find(|it| it.old_position() == Some(position)) {
            None if !is_total => (ProblemCode::StillUsed, "which would be gone"),
            Some(kept) if kept.type_.is_some() && !is_open => (ProblemCode::TypeChanged, "whose type would change"),
            _ => continue,
        };
        plan.report(Problem::refusal(code, part, format!("this pattern tests `{}`, {why}", component.name())));
    }
}

fn adapt_pattern<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    pattern: Node<'p>,
    given: &mut Vec<(Node<'p>, String)>,
) {
    let (program, Some(list)) = (plan.program(), pattern.get(Field::Patterns)) else { return };
    let old: Vec<NodeRef> = list.children().map(NodeRef::from).collect();
    let scope = pattern.ancestors().filter(|it| it.is(Kind::Method)).last().or(enclosing_member(pattern));
    let scope = scope.unwrap_or(pattern);
    let mut items = Vec::new();
    for parameter in &change.parameters {
        if let Some(position) = parameter.old_position() {
            items.extend(old.get(position).copied().map(Item::Old));
            continue;
        }
        let name = variable_names::unused(&parameter.name, |name| {
            given.iter().any(|it| it.0 == scope && it.1 == name) || variable_names::is_taken_in(program, scope, name)
        });
        let part = Code::of(Kind::TypePattern).with(Field::Type, Code::type_name(None, "var"));
        items.push(Item::New(part.with(Field::Name, name.as_str())));
        given.push((scope, name));
    }
    lists::rearrange(plan, list, &old, items);
}
