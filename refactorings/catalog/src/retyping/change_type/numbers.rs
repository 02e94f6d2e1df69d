//! The hazards of primitive types, boxes and constants.
//!
//! - A value does not survive the new type: an `int` as a `float`, `null` as an `int`.
//! - `b++` and `b += n` narrow without a word.
//! - A field that nothing has assigned is `0` or `null`.
//! - A constant that becomes an object is no constant, so that reading it initialises its class.
//!
//! From `int` to `long`, what overflows is meant to change, so the check is told to let that arithmetic be.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_planning::steps::conversions;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Constant, Primitive, Program, Type, is_assigned};

use crate::retyping::constraints::{Place, Term};
use crate::retyping::solver::Solver;
use crate::retyping::writing::old_type;

pub fn adapt<'p>(plan: &mut Plan<'_, 'p>, solver: &Solver<'_, 'p>, changes: &[(Place<'p>, Type<'p>)]) {
    let (program, constraints) = (plan.program(), &solver.constraints);
    changes.iter().for_each(|&(place, new)| check_field(plan, place, new));
    let retyped = |term: Term<'p>| {
        let (old, new) = (solver.outline(constraints.shape(term)), solver.outline(term));
        (old != new && (program.unboxed(old).is_some() || program.unboxed(new).is_some())).then_some((old, new))
    };
    let mut values: Vec<_> = constraints.terms.iter().filter(|(node, _)| node.kind().is_expression()).collect();
    values.sort_unstable_by_key(|(node, _)| node.reference());
    for (&value, &term) in values {
        let target = constraints.targets.get(&value).copied().flatten();
        let is_choice = matches!(value.role(), Some(Field::Then | Field::Otherwise))
            && target.is_some_and(|it| constraints.shape(it).is_primitive());
        match (retyped(term), target.and_then(retyped)) {
            (Some((old, new)), _) => adapt_value(plan, value, old, new),
            (None, Some((old, new))) if !is_choice => _ = conversions::carry(plan, value, value.into(), old, new),
            _ => {}
        }
    }
    if let Some((place, _)) = changes.iter().find(|&&(place, new)| is_lengthened(old_type(program, place), new)) {
        let message = "arithmetic on this is done in `long`, so what has overflowed gets another result";
        plan.report(Problem::warning(ProblemCode::TypeChanged, place.holder, message));
    }
}

fn is_lengthened(old: Type<'_>, new: Type<'_>) -> bool {
    matches!(
        (old, new),
        (Type::Primitive(Primitive::Byte | Primitive::Short | Primitive::Int), Type::Primitive(Primitive::Long))
    )
}

fn adapt_value<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, old: Type<'p>, new: Type<'p>) {
    let (program, Some(operation)) = (plan.program(), value.parent()) else { return };
    let is_updated = is_assigned(value) && !operation.is(Kind::Assign);
    if is_lengthened(old, new)
        && differs_only_in_overflow(program, operation, value)
        && (old == Type::INT || !is_updated)
    {
        plan.allow_other_type(value);
    } else if is_updated && program.unboxed(old) != program.unboxed(new) {
        let message = format!("with the type `{new}`, this may get another value than with `{old}`");
        plan.report(Problem::risk(ProblemCode::TypeChanged, operation, message));
    }
}

fn differs_only_in_overflow<'p>(program: &Program<'p>, operation: Node<'p>, operand: Node<'p>) -> bool {
    let (operator, right) = match operation.syntax() {
        Syntax::Binary { operator, right, .. } | Syntax::CompoundAssign { operator, value: right, .. } => {
            (operator, right)
        }
        _ => return operation.is(Kind::Unary),
    };
    match operator {
        _ if operand == right => true,
        BinaryOperator::ShiftRightUnsigned => false,
        BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight => {
            matches!(program.constant(right), Some(Constant::Integer(0..32)))
        }
        _ => true,
    }
}

fn check_field<'p>(plan: &mut Plan<'_, 'p>, place: Place<'p>, new: Type<'p>) {
    let (program, node) = (plan.program(), place.holder);
    let Some(field) = program.field_of(node).filter(|_| node.is(Kind::Declarator)) else { return };
    let is_unset = node.get(Field::Initializer).is_none() && !field.modifiers().is_final;
    if old_type(program, place).is_primitive() != new.is_primitive()
        && (is_unset || program.early_read(field).is_some())
    {
        let message =
            format!("until it is assigned, `{}` would have another value with the type `{new}`", field.name());
        plan.report(Problem::risk(ProblemCode::NullValue, node, message).hint("give it an initial value first"));
    }
    let is_constant_lost = program.field_constant(field).is_some() && !new.is_primitive() && !new.is_lang("String");
    let shows = || {
        program.early_read(field).is_some()
            || (field.is_static() && program.effect_of_loading(field.owner(), node.ast().root()).is_some())
    };
    if is_constant_lost && shows() {
        let message =
            format!("`{}` would be no constant, and so get its value when its class or object does", field.name());
        plan.report(Problem::risk(ProblemCode::InitializationOrder, node, message));
    }
}
