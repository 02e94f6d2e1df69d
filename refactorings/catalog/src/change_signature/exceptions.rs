//! The `throws` clause. The shared check finds the calls and the `catch` clauses that it no longer suits.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::steps::{new_types, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program, Type};

use super::Change;

/// The types of a list such as `IOException, java.sql.SQLException`.
pub fn read<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, list: &str) -> Planned<Vec<Type<'p>>> {
    let (program, mut types) = (plan.program(), Vec::new());
    for text in list.split(',').map(str::trim).filter(|_| !list.trim().is_empty()) {
        let code = Code::parse_type(text).map_err(|it| Problem::bad_request(ProblemCode::InvalidType, it.message))?;
        let type_ = WrittenType::of_result(plan, method, &code)?.type_;
        if type_ == Type::Void || !program.is_subtype(type_, program.lang_type("Throwable")).is_possible() {
            return Err(Problem::bad_request(ProblemCode::InvalidType, format!("`{text}` is not an exception")));
        }
        types.extend((!types.contains(&type_)).then_some(type_));
    }
    Ok(types)
}

pub fn change<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, implicit_callers: &[Node<'p>]) -> Planned {
    let (program, Some(wanted)) = (plan.program(), &change.thrown) else { return Ok(()) };
    for &caller in implicit_callers {
        let declared: Vec<Type<'p>> = caller.list(Field::Throws).map(|it| program.type_of(it)).collect();
        if let Some(type_) = wanted.iter().find(|&&it| !is_allowed(program, it, &declared)) {
            let message = format!("the implicit `super()` would throw `{type_}`, which is not declared here");
            plan.report(Problem::refusal(ProblemCode::UnhandledException, caller, message));
        }
    }
    for &member in &change.family {
        let seen = |&type_: &Type<'p>| {
            WrittenType::of_type(plan, type_).map_or(type_, |it| it.in_member(program, &change.family, member))
        };
        let seen: Vec<Type<'p>> = wanted.iter().map(seen).collect();
        let new = if member == change.method { seen } else { fitted(program, change, member, &seen) };
        if new != program.signature(member).thrown {
            let node = ownership::source_of(program, Declaration::Method(member), Some(change.node))?;
            if node.is(Kind::CompactConstructor) {
                return Err(Problem::wrong_target(node, "a canonical constructor has no `throws`"));
            }
            write(plan, node, &new);
        }
    }
    Ok(())
}

fn is_allowed<'p>(program: &Program<'p>, type_: Type<'p>, list: &[Type<'p>]) -> bool {
    !program.is_checked(type_).is_possible() || list.iter().any(|&it| program.is_subtype(type_, it).is_yes())
}

/// A method above must allow the new exceptions. One below loses those that are no longer allowed, and gains the new
/// ones only if it calls a method of the family.
fn fitted<'p>(program: &Program<'p>, change: &Change<'p>, member: Method<'p>, wanted: &[Type<'p>]) -> Vec<Type<'p>> {
    let is_below = program.is_subclass(member.owner(), change.method.owner());
    let is_above = program.is_subclass(change.method.owner(), member.owner());
    let mut list = program.signature(member).thrown.to_vec();
    list.retain(|&it| !is_below || is_allowed(program, it, wanted));
    let calls_family = |node: Node<'p>| {
        node.is(Kind::Call) && program.invocation(node).is_ok_and(|it| change.family.contains(&it.method))
    };
    if is_above || (is_below && member.node().is_some_and(|it| it.descendants().any(calls_family))) {
        let missing: Vec<Type<'p>> = wanted.iter().copied().filter(|&it| !is_allowed(program, it, &list)).collect();
        list.extend(missing);
    }
    list
}

fn write<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, types: &[Type<'p>]) {
    let (program, Some(list)) = (plan.program(), method.get(Field::Throws)) else { return };
    let tags: Vec<Node<'p>> = method.list(Field::Doc).filter(|it| it.is(Kind::ThrowsTag)).collect();
    let tagged = |tag: &Node<'p>| tag.get(Field::Type).map_or(Type::Unknown, |it| program.type_of(it));
    let mut items = Vec::new();
    for &type_ in types {
        if let Some(kept) = list.children().find(|&it| program.type_of(it) == type_) {
            items.push(Item::Old(kept.into()));
        } else if let Some(code) = plan.type_code(type_) {
            if !tags.is_empty() && !tags.iter().any(|it| tagged(it) == type_) {
                new_types::append(plan, method, Field::Doc, Code::of(Kind::ThrowsTag).with(Field::Type, code.clone()));
            }
            items.push(Item::New(code));
        }
    }
    lists::rearrange(plan, list, &list.children().map(NodeRef::from).collect::<Vec<_>>(), items);
    for tag in tags {
        let type_ = tagged(&tag);
        if program.is_checked(type_).is_yes() && !types.iter().any(|&it| program.is_subtype(type_, it).is_possible()) {
            plan.delete(tag);
        }
    }
}
