//! Writes the new method.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::annotations;
use jrefactor_planning::steps::{initializers, members};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, SharedVariable, jumps_out_of};

use super::call::{Callee, declaration, name_of};
use super::exits::Exit;
use super::extraction::Extraction;
use super::fragment::Fragment;
use super::signature::{result_code, result_model, returned_exception, type_code, variable_type_code};

pub(super) fn write<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'_, 'p>, extraction: &Extraction<'p>) -> Planned {
    let (host, first) = (callee.host, extraction.fragment.first());
    if !host.can_be_private(plan.program()) && host.class.node() == host.member.parent() {
        let message = format!("`{}` is public, as a method of an interface must be in Java 8", callee.name);
        plan.report(
            Problem::warning(ProblemCode::VisibilityWidened, first, message)
                .hint("pass --release if the sources are newer"),
        );
    }
    let header = header(plan, callee, extraction)?;
    let body = match &extraction.fragment {
        Fragment::Statements(statements) => statements.iter().map(|&it| Code::moved(it)).collect(),
        Fragment::Step(expression) => vec![Code::statement(Code::original(*expression))],
        Fragment::Value(value) if value.node().is(Kind::ArrayInitializer) => {
            vec![Code::returning(Some(initializers::new_array(plan, callee.signature.result, value.code())))]
        }
        Fragment::Value(value) => vec![Code::returning(Some(value.code()))],
    };
    let place = match host.member.parent().filter(|_| host.member.is(Kind::EnumConstant)) {
        Some(class) => members::end_of(plan, class),
        None => Place::After(host.member.into()),
    };
    let method = plan.declaring(callee.promise, header.with(Field::Body, body));
    let method = plan.insert(place, method);
    if let Fragment::Value(value) = &extraction.fragment {
        value.trim(plan, method);
    }
    let Some(body) = plan.node(method).and_then(|it| it.get(Field::Body)).map(NodeRef::from) else { return Ok(()) };
    let folded = folded_result(plan.program(), extraction);
    declare_locals(plan, extraction, body, folded.map(|it| it.0))?;
    write_returns(plan, extraction, body, folded);
    callee.supplies.iter().for_each(|supply| supply.rewrite(plan, method));
    // The edits above need the code to be in its own file.
    if let Some(class) = host.class.node().filter(|&it| Some(it) != host.member.parent()) {
        let place = members::end_of(plan, class);
        plan.insert(place, Code::moved(method));
    }
    Ok(())
}

fn header<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'_, 'p>, extraction: &Extraction<'p>) -> Planned<Code> {
    let (program, signature, first) = (plan.program(), callee.signature, extraction.fragment.first());
    let model = result_model(program, extraction, signature.result);
    let modifiers = annotations::modifiers_like(program, model, "METHOD", callee.host.keywords(program));
    let type_parameters = signature.type_parameters.iter().filter_map(|it| it.node()).map(Code::original);
    let inputs = extraction.shared.iter().filter(|it| extraction.parameters.contains(&it.variable));
    let mut parameters = Vec::new();
    for supply in &callee.supplies {
        let type_ = type_code(plan, supply.type_, first)?;
        parameters.push(supply.parameter(plan, type_));
    }
    parameters.extend(inputs.map(|input| parameter(plan, input)).collect::<Planned<Vec<_>>>()?);
    let thrown = signature.thrown.iter().map(|&it| type_code(plan, it, first)).collect::<Planned<Vec<_>>>()?;
    Ok(Code::of(Kind::Method)
        .with(Field::Modifiers, Code::list(modifiers))
        .with(Field::TypeParameters, Code::list(type_parameters))
        .with(Field::Type, result_code(plan, extraction, signature.result)?)
        .with(Field::Name, callee.name)
        .with(Field::Parameters, parameters)
        .with(Field::Throws, thrown))
}

/// A parameter is `final` if it was a final parameter, and keeps what a parameter's annotations say about `null`.
fn parameter<'p>(plan: &mut Plan<'_, 'p>, input: &SharedVariable<'p>) -> Planned<Code> {
    let variable = input.variable;
    let holder = variable.parent().filter(|_| variable.is(Kind::Declarator)).unwrap_or(variable);
    let is_kept = |&modifier: &Node<'p>| {
        (modifier.is(Kind::Final) && variable.role() == Some(Field::Parameters)
            || annotations::travels(plan.program(), modifier, "PARAMETER"))
            && (!input.is_written || annotations::says_nullable(modifier))
    };
    let modifiers = Code::list(holder.list(Field::Modifiers).filter(is_kept).map(Code::original));
    let parameter = Code::parameter(variable_type_code(plan, variable)?, variable.name());
    Ok(plan.standing_for(variable, parameter.with(Field::Modifiers, modifiers)))
}

/// The value of a statement `variable = value;` that does not name the variable again.
fn value_assigned<'p>(program: &Program<'p>, statement: Node<'p>, variable: Node<'p>) -> Option<Node<'p>> {
    let assignment =
        statement.get(Field::Value).filter(|it| it.is(Kind::Assign) && statement.is(Kind::ExpressionStatement))?;
    let is_variable = program.referent(assignment.get(Field::Target)?) == Some(Declaration::Local(variable));
    assignment.get(Field::Value).filter(|_| is_variable)
}

fn names<'p>(program: &Program<'p>, code: Node<'p>, variable: Node<'p>) -> bool {
    code.descendants().any(|it| it.is(Kind::Name) && program.referent(it) == Some(Declaration::Local(variable)))
}

/// The last statement and its value, if it only gives the output the value that can as well be returned at once.
fn folded_result<'p>(program: &Program<'p>, extraction: &Extraction<'p>) -> Option<(Node<'p>, Node<'p>)> {
    let (output, last) = (extraction.output?, extraction.fragment.parts().pop()?);
    let is_plain = last.list(Field::Declarators).eq([output])
        && last.list(Field::Modifiers).all(|it| !it.is(Kind::Annotation))
        && !names(program, last, output);
    let initializer = output.get(Field::Initializer).filter(|it| is_plain && !it.is(Kind::ArrayInitializer));
    let is_declared_earlier = extraction.redeclared().any(|it| it == output);
    Some((last, initializer.or_else(|| value_assigned(program, last, output).filter(|_| !is_declared_earlier))?))
}

/// A local is declared where it is first assigned, if that is a statement of the body itself; else at the top.
fn declare_locals<'p>(
    plan: &mut Plan<'_, 'p>,
    extraction: &Extraction<'p>,
    body: NodeRef,
    folded: Option<Node<'p>>,
) -> Planned {
    let (program, parts) = (plan.program(), extraction.fragment.parts());
    let mut previous = None;
    for &constant in &extraction.constants {
        let type_ = variable_type_code(plan, constant)?;
        let code = declaration(plan, constant, type_, constant.get(Field::Initializer).map(Code::original));
        let code = code.with(Field::Modifiers, Code::keywords([Kind::Final]));
        previous = Some(plan.insert(previous.map_or(Place::First(body), Place::After), code));
    }
    for local in extraction.locals() {
        let variable = local.variable;
        let statement = parts.iter().copied().find(|it| it.contains(local.first_mention));
        let value = statement.and_then(|it| value_assigned(program, it, variable));
        let first_assignment = statement.zip(value).filter(|&(_, value)| !names(program, value, variable));
        let is_returned_earlier = extraction.output == Some(variable) && !jumps_out_of(&parts).is_empty();
        let type_ = variable_type_code(plan, variable)?;
        match first_assignment.filter(|_| !is_returned_earlier) {
            Some((statement, _)) if Some(statement) == folded => {}
            Some((statement, value)) => {
                let code = declaration(plan, variable, type_, Some(Code::moved(value)));
                plan.replace(statement, code);
            }
            None => {
                let code = declaration(plan, variable, type_, None);
                previous = Some(plan.insert(previous.map_or(Place::First(body), Place::After), code));
            }
        }
    }
    Ok(())
}

/// Turns each way out of the fragment into a `return`.
fn write_returns<'p>(
    plan: &mut Plan<'_, 'p>,
    extraction: &Extraction<'p>,
    body: NodeRef,
    folded: Option<(Node<'p>, Node<'p>)>,
) {
    let parts = extraction.fragment.parts();
    let result = |plan: &mut Plan<'_, 'p>, jumps: Kind| match extraction.exit {
        Exit::MayJump(_) => Some(Code::of(jumps)),
        _ => extraction.output.map(|variable| name_of(plan, variable)),
    };
    for jump in jumps_out_of(&parts) {
        let own = jump.get(Field::Value);
        let kept = own.filter(|_| matches!(extraction.exit, Exit::Delivers(_)));
        let value = kept.map(Code::moved).or_else(|| result(plan, Kind::True));
        if !jump.is(Kind::Return) || (kept.is_none() && (own.is_some() || value.is_some())) {
            plan.replace(jump, Code::returning(value));
        }
    }
    let last = parts[parts.len() - 1];
    if let Some(value) = returned_exception(extraction).or(folded.map(|it| it.1)) {
        plan.replace(last, Code::returning(Some(Code::moved(value))));
    } else if let Some(value) = result(plan, Kind::False).filter(|_| plan.program().can_complete_normally(last)) {
        plan.insert(Place::Last(body), Code::returning(Some(value)));
    }
}
