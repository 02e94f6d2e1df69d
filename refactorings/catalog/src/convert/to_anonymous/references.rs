//! What a method reference does, as parameters and an expression.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::steps::{method_references, obstacles, statements, variable_names};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Type;

/// `None` if a problem has been reported.
pub(super) fn write_out<'p>(
    plan: &mut Plan<'_, 'p>,
    reference: Node<'p>,
    types: Vec<Code>,
) -> Option<(Vec<Code>, Code)> {
    match reference.get(Field::Type).map(|it| plan.program().type_of(it)).filter(|it| it.component().is_some()) {
        Some(array) => Some(array_creation(plan, reference, array, types)),
        None => method_references::write_out(plan, reference, None, Some(types), bound_receiver),
    }
}

fn array_creation<'p>(
    plan: &mut Plan<'_, 'p>,
    reference: Node<'p>,
    array: Type<'p>,
    types: Vec<Code>,
) -> (Vec<Code>, Code) {
    let name = variable_names::unused("length", |name| variable_names::is_taken_in(plan.program(), reference, name));
    let levels: Vec<Type<'p>> = std::iter::successors(array.component(), |it| it.component()).collect();
    let creation = Code::of(Kind::NewArray)
        .with_optional(Field::Type, levels.last().and_then(|&it| plan.type_code(it)))
        .with(Field::Sizes, vec![Code::of(Kind::Size).with(Field::Value, Code::name(name.as_str()))])
        .with(Field::Dimensions, Code::list(levels.iter().skip(1).map(|_| Code::of(Kind::Dimension))));
    (types.into_iter().map(|it| Code::parameter(it, name.as_str())).collect(), creation)
}

fn bound_receiver<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, receiver: Node<'p>) -> Code {
    evaluate_first(plan, reference, receiver).unwrap_or_else(|problem| {
        plan.report(problem);
        Code::moved(receiver)
    })
}

/// Evaluates and checks the receiver before the statement, as far as the moment can matter.
fn evaluate_first<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, receiver: Node<'p>) -> Planned<Code> {
    let program = plan.program();
    if program.names_type_or_package(receiver) || receiver.is(Kind::Super) {
        return Ok(Code::moved(receiver));
    }
    let (is_fixed, may_be_null) = (method_references::is_fixed(program, receiver), !program.is_non_null(receiver));
    let anchor = statements::anchor_of(reference);
    if let Some(obstacle) = anchor.filter(|_| may_be_null).and_then(|it| program.obstacle(reference, it)) {
        return Err(obstacles::problem(program, reference, obstacle, "check the receiver ahead of its statement"));
    }
    match anchor {
        _ if !is_fixed => {
            let local = operands::run_first(plan, reference, &Operand::receiver(program, receiver), true)?;
            if may_be_null {
                let checked = plan.null_check(Code::moved(receiver));
                plan.replace(receiver, checked);
            }
            return Ok(Code::Move(local));
        }
        _ if !may_be_null => {}
        Some(anchor) => {
            let check = plan.null_check(Code::original(receiver));
            statements::insert_before(plan, anchor, Code::statement(check));
        }
        None => {
            let message = "the class would fail for a null receiver only when it is called";
            let problem = Problem::risk(ProblemCode::NullReceiver, receiver, message);
            return Err(problem.hint("if it is never null, pass --allow null-receiver"));
        }
    }
    Ok(Code::moved(receiver))
}
