//! The new class's constructors. They pass on what the siblings gave to the old superclass, and set the final fields.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::transfer::{Copies, Member};
use jrefactor_planning::steps::type_arguments::spell;
use jrefactor_planning::steps::{declarators, members, new_types, temporaries, variable_names};
use jrefactor_planning::{Meaning, Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program, Type, constructor_call, formal_parameters};

use super::header;
use crate::hierarchy::pull_up::{Pull, fields};

/// A call of the old superclass's constructor.
struct Caller<'p> {
    /// A sibling's constructor, or the sibling itself if it has none.
    source: Node<'p>,
    /// The `SuperCall`, if it is written.
    call: Option<Node<'p>>,
    callee: Method<'p>,
}

/// Adds the constructors that the siblings need. Returns whether there are any.
pub fn forward<'p>(plan: &mut Plan<'_, 'p>, pull: &Pull<'p>, class: NodeRef, copies: &Copies) -> Planned<bool> {
    let program = plan.program();
    let finals: Vec<Member<'p>> = pull.members.iter().copied().filter(|&it| fields::is_blank_final(it)).collect();
    if finals.is_empty() && pull.to.base.is_missing() && pass_nothing(program, pull) {
        return Ok(false);
    }
    let callers = callers(program, pull)?;
    let is_plain = |caller: &Caller<'p>| {
        let signature = program.signature(caller.callee);
        signature.parameters.is_empty() && signature.thrown.is_empty()
    };
    if finals.is_empty() && callers.iter().all(is_plain) {
        callers.iter().filter_map(|caller| caller.call).for_each(|call| plan.redirect(call, Meaning::Any));
        return Ok(false);
    }
    let first_method = copies.items.iter().copied().find(|&item| plan.node(item).is_some_and(|it| it.is(Kind::Method)));
    for &callee in program.constructors(pull.to.base) {
        let callers: Vec<&Caller<'p>> = callers.iter().filter(|caller| caller.callee == callee).collect();
        let Some(first) = callers.first() else { continue };
        let promise = plan.promise();
        let is_public = plan.node(class).is_some_and(|node| node.has_modifier(Kind::Public));
        let code = constructor(plan, pull, first, &finals)?;
        let code = code.with(Field::Modifiers, Code::keywords(is_public.then_some(Kind::Protected)));
        let code = plan.declaring(promise, code);
        let place = first_method.map_or_else(|| members::end_of(plan, class), Place::Before);
        let new = plan.insert(place, code);
        pull.to.rewrite_types(plan, pull.to.heirs[0].0, new)?;
        callers.into_iter().try_for_each(|caller| hand_over(plan, pull, caller, promise, &finals))?;
    }
    Ok(true)
}

/// Whether the siblings call the constructor without arguments, which then throws nothing that must be declared.
fn pass_nothing<'p>(program: &Program<'p>, pull: &Pull<'p>) -> bool {
    let mut constructors =
        pull.to.heirs.iter().flat_map(|heir| program.constructors(heir.0)).filter_map(|it| it.node());
    constructors.all(|constructor| match constructor_call(constructor) {
        Some(call) if call.is(Kind::ThisCall) => true,
        call => {
            call.is_none_or(|call| call.list(Field::Arguments).len() == 0) && constructor.list(Field::Throws).len() == 0
        }
    })
}

fn callers<'p>(program: &Program<'p>, pull: &Pull<'p>) -> Planned<Vec<Caller<'p>>> {
    let mut callers = Vec::new();
    for &(class, _) in &pull.to.heirs {
        for source in program.constructors(class).iter().filter_map(|it| it.node().or(class.node())) {
            let call = constructor_call(source);
            let invocation = match call {
                Some(call) if call.is(Kind::ThisCall) => continue,
                Some(call) => program.invocation(call).ok(),
                None => match program.implicit_call(source) {
                    Some(implicit) => implicit.ok(),
                    None if Some(source) == class.node() => continue,
                    None => None,
                },
            };
            match invocation {
                Some(invocation) => callers.push(Caller { source, call, callee: invocation.method }),
                None => {
                    let message = format!("cannot tell which constructor of `{}` this calls", pull.to.base);
                    let problem = Problem::refusal(ProblemCode::UnknownReference, call.unwrap_or(source), message);
                    return Err(problem.hint_at_classpath());
                }
            }
        }
    }
    Ok(callers)
}

fn constructor<'p>(
    plan: &mut Plan<'_, 'p>,
    pull: &Pull<'p>,
    caller: &Caller<'p>,
    finals: &[Member<'p>],
) -> Planned<Code> {
    let program = plan.program();
    let signature = program.signature_in(header::extended_type(program, &pull.to), caller.callee);
    let write = |plan: &mut Plan<'_, 'p>, type_: Type<'p>| {
        let message = || format!("the new constructor would name `{type_}`, which Java cannot write");
        spell(plan, type_).ok_or_else(|| Problem::refusal(ProblemCode::UnnameableType, caller.source, message()))
    };
    let names = parameter_names(program, caller, finals);
    let mut parameters = Vec::new();
    for (index, (&type_, name)) in signature.parameters.iter().zip(&names).enumerate() {
        let is_variable = caller.callee.is_variable_arity() && index + 1 == names.len();
        let written = match type_.component().filter(|_| is_variable) {
            Some(element) => Code::of(Kind::VarargsType).with(Field::Element, write(plan, element)?),
            None => write(plan, type_)?,
        };
        let model = caller.callee.node().and_then(|it| formal_parameters(it).nth(index));
        let is_as_declared = |it: &Node<'p>| program.type_of(*it) == type_;
        parameters.push(annotations::parameter_like(program, model.filter(is_as_declared), written, name));
    }
    let own = finals.iter().filter_map(|it| {
        Some(annotations::parameter_like(program, Some(it.node), declarators::written_type(it.node)?, it.node.name()))
    });
    let at = position_of_finals(program, caller.callee);
    parameters.splice(at..at, own);
    let arguments = Code::list(names.iter().map(|name| Code::name(name.as_str())));
    let call =
        plan.denoting(Declaration::Method(caller.callee), Code::of(Kind::SuperCall).with(Field::Arguments, arguments));
    let call = (!names.is_empty()).then(|| Code::statement(call));
    let assignments = finals.iter().map(|field| {
        let target = plan.denoting(field.declaration, Code::field_access(Code::this(), field.node.name()));
        Code::statement(Code::assign(target, Code::name(field.node.name())))
    });
    let body = Code::list(call.into_iter().chain(assignments));
    let thrown = signature.thrown.iter().map(|&type_| write(plan, type_)).collect::<Planned<Vec<Code>>>()?;
    let variables = Code::list(signature.type_parameters.iter().map(|&it| new_types::rewritten(plan, it)));
    Ok(Code::of(Kind::Constructor)
        .with(Field::TypeParameters, variables)
        .with(Field::Name, pull.to.name.as_str())
        .with(Field::Parameters, parameters)
        .with(Field::Throws, thrown)
        .with(Field::Body, body))
}

/// The values of final fields come last, but before any number of further arguments.
fn position_of_finals<'p>(program: &Program<'p>, callee: Method<'p>) -> usize {
    program.signature(callee).parameters.len() - usize::from(callee.is_variable_arity())
}

/// Those of the old constructor. A library has none, so they come from the caller's arguments or from the types.
fn parameter_names<'p>(program: &Program<'p>, caller: &Caller<'p>, finals: &[Member<'p>]) -> Vec<String> {
    let declared: Vec<Node<'p>> = caller.callee.node().into_iter().flat_map(formal_parameters).collect();
    let mut names: Vec<String> = Vec::new();
    for (index, &type_) in program.signature(caller.callee).parameters.iter().enumerate() {
        let argument = caller.call.and_then(|call| call.list(Field::Arguments).nth(index));
        let argument = argument.filter(|&it| matches!(program.referent(it), Some(Declaration::Local(_))));
        let stem = declared
            .get(index)
            .copied()
            .or(argument)
            .map_or_else(|| temporaries::name_for_type(type_), |it| it.name().to_owned());
        let is_taken = |name: &str| names.iter().any(|it| it == name) || finals.iter().any(|it| it.node.name() == name);
        names.push(variable_names::unused(&stem, is_taken));
    }
    names
}

/// Makes a sibling call the new constructor, with the values that it gave to the final fields.
fn hand_over<'p>(
    plan: &mut Plan<'_, 'p>,
    pull: &Pull<'p>,
    caller: &Caller<'p>,
    constructor: Promise,
    finals: &[Member<'p>],
) -> Planned {
    let program = plan.program();
    let mut assignments = Vec::new();
    for version in finals.iter().flat_map(|&field| pull.versions_of(field)) {
        assignments.extend(fields::assignments(program, pull, version)?);
    }
    assignments.retain(|assignment| assignment.constructor == caller.source);
    let values = assignments.iter().map(|assignment| Code::original(assignment.value));
    match caller.call {
        Some(call) => {
            let next = call.list(Field::Arguments).nth(position_of_finals(program, caller.callee));
            for value in values {
                match next {
                    Some(next) => drop(plan.insert(Place::Before(next.into()), value)),
                    None => new_types::append(plan, call, Field::Arguments, value),
                }
            }
            plan.redirect(call, constructor);
        }
        None if assignments.is_empty() => {}
        None => {
            let call = plan.denoting(constructor, Code::of(Kind::SuperCall).with(Field::Arguments, Code::list(values)));
            let first = caller.source.list(Field::Body).next().unwrap_or(assignments[0].statement);
            // In the place of an assignment, the call keeps its comments.
            if assignments.iter().any(|assignment| assignment.statement == first) {
                plan.replace(first, Code::statement(call));
                assignments.retain(|assignment| assignment.statement != first);
            } else {
                plan.insert(Place::Before(first.into()), Code::statement(call));
            }
        }
    }
    assignments.iter().for_each(|assignment| plan.delete(assignment.statement));
    Ok(())
}
