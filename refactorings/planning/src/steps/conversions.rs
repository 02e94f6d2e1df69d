//! Values that go into a parameter or result of another type than before.
//!
//! Where the new type would show, the shared check casts a value back to the old one. That is right only if the value
//! came through unharmed, which is made sure here.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Constant, Declaration, Method, Primitive, Program, Type, is_assigned};

use crate::plan::Plan;
use crate::problem::Problem;
use crate::uses;

/// Checks a value that was converted to `old` and now is to `new`, and returns what stands in its place. `node` is the
/// value in the draft.
pub fn carry<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, node: NodeRef, old: Type<'p>, new: Type<'p>) -> NodeRef {
    let program = plan.program();
    let own = program.standalone_type(value);
    let cast = match (old, new) {
        _ if old == new => None,
        (_, Type::Primitive(wanted)) => {
            let is_boxed_otherwise = program.unboxed(old).is_none() && program.unboxed(own) != Some(wanted);
            if is_boxed_otherwise || !is_exact(program, value, own, wanted) {
                plan.report(mismatch(value, own, new));
            } else if !old.is_primitive() && !program.is_non_null(value) {
                let problem = Problem::risk(
                    ProblemCode::NullValue,
                    value,
                    format!("this may be null, which `{new}` cannot hold"),
                );
                plan.report(problem);
            }
            // A constant narrows in an assignment, but not as an argument.
            (value.role() == Some(Field::Arguments) && !program.is_assignable(own, new).is_possible()).then_some(new)
        }
        (Type::Primitive(_), _) if program.is_assignable(old, new).is_possible() => {
            if own == program.boxed(old) {
                check_unboxing(plan, value, old);
            }
            (own != old && own != program.boxed(old)).then_some(old)
        }
        // Each result is converted for itself.
        _ if value.is(Kind::SwitchExpression) && program.unboxed(old).is_some() => {
            for &result in program.result_expressions(value) {
                carry(plan, result, result.into(), old, new);
            }
            None
        }
        // `Byte b = 0` narrows the constant before it boxes it.
        _ if let Some(narrow) = program.unboxed(old).map(Type::Primitive)
            && own.is_primitive()
            && own != narrow
            && program.is_assignable(old, new).is_possible() =>
        {
            Some(narrow)
        }
        _ => {
            let is_generic = new.any(&mut |part| matches!(part, Type::Variable(_)));
            if !is_generic && !program.is_assignable_expression(value, new).is_possible() {
                plan.report(mismatch(value, own, new));
            }
            None
        }
    };
    match cast.and_then(|type_| plan.type_code(type_)) {
        Some(type_) => {
            let cast = plan.replace(node, Code::cast(type_, Code::Move(node)));
            plan.allow_other_type(cast);
            cast
        }
        None => node,
    }
}

/// Checks a value that was converted to `old`, and no longer goes into a primitive type.
pub fn check_unboxing<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, old: Type<'p>) {
    let program = plan.program();
    if old.is_primitive() && !program.standalone_type(value).is_primitive() && !program.is_non_null(value) {
        let message = format!("this throws if it is null, but would no longer be unboxed to `{old}`");
        plan.report(Problem::risk(ProblemCode::OrderOfEffects, value, message));
    }
}

fn mismatch<'p>(value: Node<'p>, own: Type<'p>, new: Type<'p>) -> Problem {
    Problem::refusal(
        ProblemCode::TypeMismatch,
        value,
        format!("`{new}` cannot hold this value of type `{own}` unchanged"),
    )
}

/// Whether a conversion keeps every value that the expression can have (JLS 5.1.2).
fn is_exact<'p>(program: &Program<'p>, value: Node<'p>, own: Type<'p>, wanted: Primitive) -> bool {
    let Some(own) = program.unboxed(own) else { return false };
    let rounds = matches!(
        (own, wanted),
        (Primitive::Int | Primitive::Long, Primitive::Float) | (Primitive::Long, Primitive::Double)
    );
    match program.constant(value) {
        Some(Constant::Integer(number)) if rounds => number.unsigned_abs() <= 1 << f32::MANTISSA_DIGITS,
        Some(_) if !rounds => program.is_assignable_expression(value, Type::Primitive(wanted)).is_yes(),
        _ => own.widens_to(wanted) && !rounds,
    }
}

/// Checks what a body does with a parameter that gets the type `new`.
pub fn retype_parameter<'p>(plan: &mut Plan<'_, 'p>, family: &[Method<'p>], parameter: Node<'p>, new: Type<'p>) {
    let program = plan.program();
    let old = program.type_of(parameter);
    for name in uses::find(program, &[Declaration::Local(parameter)]).code {
        let assignment = name.parent().filter(|_| is_assigned(name));
        match assignment.map(|it| (it, it.get(Field::Value).filter(|_| it.is(Kind::Assign)))) {
            Some((_, Some(value))) => drop(carry(plan, value, value.into(), old, new)),
            Some((update, None)) if program.unboxed(old) != program.unboxed(new) => {
                let message = format!("as a `{new}`, `{}` may get another value here", parameter.name());
                plan.report(Problem::risk(ProblemCode::TypeChanged, update, message));
            }
            None if needs_old_type(program, family, name, new) => {
                if let Some(type_) = plan.type_code(old).filter(|_| plan.node(name).is_some_and(Node::is_attached)) {
                    plan.replace(name, Code::cast(type_, Code::moved(name)));
                }
            }
            _ => {}
        }
    }
}

/// Whether a read goes into a call that a supertype of its own type would not fit, as an argument or as the receiver.
fn needs_old_type<'p>(program: &Program<'p>, family: &[Method<'p>], read: Node<'p>, new: Type<'p>) -> bool {
    let old = program.type_of(read);
    let Some((call, role)) = read.place().filter(|_| !old.is_primitive() && program.is_subtype(old, new).is_yes())
    else {
        return false;
    };
    let Some(invocation) = call.get(Field::Arguments).and_then(|_| program.invocation(call).ok()) else { return false };
    let called = invocation.method;
    if role == Field::Arguments {
        let wanted = program.erasure(invocation.parameter_for(read.index()));
        let is_inferred = !program.signature(called).type_parameters.is_empty();
        let declared = program.signature(called).parameters.get(read.index()).filter(|_| is_inferred);
        let wanted = declared.filter(|_| !invocation.is_variable_arity).map_or(wanted, |&it| program.erasure(it));
        return !family.contains(&called) && !program.is_assignable(new, wanted).is_possible();
    }
    let has_it =
        |&method: &Method<'p>| program.as_super(new, method.owner()).is_some() || method.owner().is_lang("Object");
    role == Field::Receiver
        && new.is_known()
        && !has_it(&called)
        && !program.overridden_methods(called).iter().any(has_it)
}
