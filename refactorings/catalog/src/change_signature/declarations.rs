//! The parameter lists of the methods and lambdas that change, and the doc comments about them.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::lists::{self, Item};
use jrefactor_planning::steps::parameter_docs::{self, Documented};
use jrefactor_planning::steps::written_type::{WrittenType, is_variable_arity};
use jrefactor_planning::steps::{conversions, declarators, variable_names};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Type, formal_parameters};

use super::{Change, Source, calls};
use crate::rename;

/// Overriding methods keep their own names for the parameters.
pub fn rename_parameters<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>) -> Planned {
    let old: Vec<Node<'p>> = formal_parameters(change.node).collect();
    for parameter in &change.parameters {
        if let Some(node) = parameter.old_position().map(|it| old[it]).filter(|node| node.name() != parameter.name) {
            rename::rename(plan, Declaration::Local(node), &parameter.name)?;
        }
    }
    Ok(())
}

pub fn adapt_all<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, links: &[Node<'p>]) {
    let program = plan.program();
    for &link in links {
        adapt_link(plan, change, link);
    }
    for (member, node) in change.declarations() {
        let names = adapt(plan, change, node, &|written| written.in_member(program, &change.family, member));
        let documented = change.parameters.iter().zip(&names).map(|(parameter, name)| match parameter.old_position() {
            Some(position) => Documented::Old(position),
            None => Documented::New(name),
        });
        parameter_docs::arrange_tags(plan, node, &documented.collect::<Vec<_>>());
    }
}

/// Gives a method, constructor or lambda the new parameters, and returns the names that the new ones among them get.
/// `seen` says what a written type is there.
pub fn adapt<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    node: Node<'p>,
    seen: &dyn Fn(&WrittenType<'p>) -> Type<'p>,
) -> Vec<String> {
    let program = plan.program();
    let old: Vec<Node<'p>> = formal_parameters(node).collect();
    for (position, &parameter) in old.iter().enumerate() {
        if !change.keeps(position) && change.inlined != Some(position) {
            check_is_unused(plan, change, parameter);
        }
    }
    let (mut items, mut names) = (Vec::new(), Vec::new());
    for (index, parameter) in change.parameters.iter().enumerate() {
        let is_taken =
            |name: &str| names.iter().any(|it| it == name) || variable_names::is_taken_in(program, node, name);
        let name = if node == change.node || change.node.is(Kind::Record) {
            parameter.name.clone()
        } else {
            variable_names::unused(&parameter.name, is_taken)
        };
        if let Source::Bundle(bundle) = &parameter.source {
            let type_ = bundle.type_code(plan, seen);
            let code = new_parameter(plan, node, &name, type_);
            items.push(Item::New(bundle.receive(plan, change, node, code)));
        }
        match (parameter.old_position().and_then(|position| old.get(position)), &parameter.type_) {
            (Some(&kept), Some(written)) => {
                check_gathering(plan, change, kept, written, seen(written));
                retype(plan, change, kept, written, seen(written));
            }
            (Some(&kept), None) if index + 1 < change.parameters.len() && is_variable_arity(kept) => {
                set_type(plan, kept, declarators::written_type(kept));
            }
            (None, Some(written)) => {
                let type_ = written.spell(plan, seen(written));
                let mut code = new_parameter(plan, node, &name, type_);
                if !node.is(Kind::Lambda) {
                    code = code.with(Field::Modifiers, parameter.modifiers.clone());
                }
                items.push(Item::New(match &parameter.source {
                    Source::Hoisted(hoisted) if node == change.node => plan.declaring(hoisted.parameter, code),
                    _ => code,
                }));
            }
            _ => {}
        }
        items.extend(
            parameter.old_position().and_then(|position| old.get(position)).map(|&kept| Item::Old(kept.into())),
        );
        names.push(name);
    }
    if let Some(list) = node.get(Field::Parameters) {
        lists::rearrange(plan, list, &old.into_iter().map(NodeRef::from).collect::<Vec<_>>(), items);
    }
    names
}

/// A lambda writes the types of all its parameters or of none.
fn new_parameter<'p>(plan: &Plan<'_, 'p>, owner: Node<'p>, name: &str, type_: Code) -> Code {
    match formal_parameters(owner).next().and_then(|it| it.get(Field::Type)) {
        None if owner.is(Kind::Lambda) => Code::of(Kind::InferredParameter).with(Field::Name, name),
        Some(written) if plan.program().is_var(written) => Code::parameter(Code::like(written), name),
        _ => Code::parameter(type_, name),
    }
}

fn retype<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    parameter: Node<'p>,
    written: &WrittenType<'p>,
    seen: Type<'p>,
) {
    let program = plan.program();
    if program.type_of(parameter) != seen {
        conversions::retype_parameter(plan, &change.family, parameter, seen);
    }
    if parameter.get(Field::Type).is_some_and(|type_| !program.is_var(type_)) {
        let code = written.spell(plan, seen);
        set_type(plan, parameter, Some(code));
    }
}

/// A parameter that starts or stops gathering its arguments holds an array in place of a value, or the other way round.
fn check_gathering<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    parameter: Node<'p>,
    written: &WrittenType<'p>,
    new: Type<'p>,
) {
    let program = plan.program();
    let holds = match (program.type_of(parameter).component(), new.component()) {
        (None, Some(_)) if written.is_variable_arity => "an array around the value",
        (Some(_), None) if is_variable_arity(parameter) => "a value in place of an array",
        _ => return,
    };
    let is_handed_on = |read: &Node<'p>| {
        matches!(read.place(), Some((call, Field::Arguments)) if read.index() == parameter.index()
            && program.invocation(call).is_ok_and(|it| change.family.contains(&it.method)))
    };
    for read in uses::find(program, &[Declaration::Local(parameter)]).code.into_iter().filter(|it| !is_handed_on(it)) {
        let message = format!("`{}` would hold {holds} here", parameter.name());
        plan.report(Problem::risk(ProblemCode::TypeChanged, read, message));
    }
}

/// Replaces the type of a parameter or method, with the brackets that follow its name.
pub fn set_type<'p>(plan: &mut Plan<'_, 'p>, declaration: Node<'p>, code: Option<Code>) {
    let (Some(written), Some(code)) = (declaration.get(Field::Type), code) else { return };
    plan.replace(written, code);
    declaration.list(Field::Dimensions).for_each(|dimension| plan.delete(dimension));
}

/// A parameter that is only handed on in its own place, as in `super.shine(colour, level)`, is not read.
fn check_is_unused<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, parameter: Node<'p>) {
    let program = plan.program();
    let mut reads = uses::find(program, &[Declaration::Local(parameter)]).code;
    reads.retain(|&read| !calls::is_dropped(program, change, read));
    if let Some((&first, others)) = reads.split_first() {
        let problem = Problem::refusal(
            ProblemCode::StillUsed,
            first,
            format!("cannot remove `{}`: it is used here", parameter.name()),
        );
        let problem = others.iter().fold(problem, |problem, &other| problem.and_at(other, "and here"));
        plan.report(problem.hint("--params is the whole new list, and a parameter that it leaves out is removed"));
    }
}

fn adapt_link<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, link: Node<'p>) {
    let program = plan.program();
    let (Some(list), Some(Declaration::Method(member))) = (link.get(Field::Signature), program.referent(link)) else {
        return;
    };
    let mut old: Vec<NodeRef> = list.children().map(NodeRef::from).collect();
    let mut items = Vec::new();
    for parameter in &change.parameters {
        let code = match &parameter.source {
            Source::Bundle(bundle) => Some(bundle.class_name(plan)),
            _ => parameter.type_.as_ref().and_then(|written| link_type(plan, change, member, written)),
        };
        match (parameter.old_position().and_then(|position| old.get_mut(position)), code) {
            (Some(kept), code) => {
                *kept = code.map_or(*kept, |code| plan.replace(*kept, code));
                items.push(Item::Old(*kept));
            }
            (None, code) => items.extend(code.map(Item::New)),
        }
    }
    lists::rearrange(plan, list, &old, items);
}

fn link_type<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    member: Method<'p>,
    written: &WrittenType<'p>,
) -> Option<Code> {
    let type_ = written.in_member(plan.program(), &change.family, member);
    parameter_docs::link_type(plan, type_, written.is_variable_arity)
}
