//! Whether the method allows for null in the variable that becomes its receiver.
//!
//! If it always dereferences the variable, null made it throw before, too, and only a `catch` can tell when.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_planning::steps::{construction, hierarchy};
use jrefactor_planning::{Plan, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Evaluation, Primitive, Program, Type, formal_parameters, has_null_case};

use super::{Move, Variable};

/// How many calls deep a value that is handed on is followed.
const DEPTH: u32 = 3;
const HINT: &str = "if it is never null, pass --allow null-receiver";

/// `reads` are those of the variable in the method, and `calls` the references to the method.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, reads: &[Node<'p>], calls: &[Node<'p>]) {
    let program = plan.program();
    let variable = change.variable.declaration();
    let name = variable.name();
    if let Some(sign) = reads.iter().copied().find(|&read| is_tested(read)).or_else(|| nullable_annotation(variable)) {
        let message = format!("the method allows for `{name}` being null, and a receiver cannot be");
        return plan.report(Problem::refusal(ProblemCode::NullReceiver, sign, message));
    }
    let value_at = |call: Node<'p>| match change.variable {
        Variable::Parameter(_, position) => call.list(Field::Arguments).nth(position),
        Variable::Field(_) => None,
    };
    if let Some(null) = calls.iter().filter_map(|&call| value_at(call)).find(|value| value.is(Kind::Null)) {
        return plan.report(Problem::refusal(
            ProblemCode::NullReceiver,
            null,
            format!("`{name}` is null here, and a receiver cannot be"),
        ));
    }
    let is_set = |call: Node<'p>| match change.variable {
        Variable::Parameter(..) => {
            value_at(call).is_some_and(|value| reads.contains(&value) || is_never_null(program, value, DEPTH))
        }
        Variable::Field(_) => is_always_set(program, variable, DEPTH),
    };
    if let Some(&call) = calls.iter().find(|&&call| is_caught(program, call, None) && !is_set(call)) {
        let message = format!(
            "`{name}` may be null in this call, which would then fail before the method has begun, and that is caught"
        );
        return plan
            .report(Problem::risk(ProblemCode::NullReceiver, value_at(call).unwrap_or(call), message).hint(HINT));
    }
    if change.node.get(Field::Body).is_some_and(|body| always_dereferences(program, body, reads, DEPTH)) {
        return;
    }
    if let Some(&call) = calls.iter().find(|&&call| !is_set(call)) {
        let message =
            format!("`{name}` may be null in this call; the method allows for that, and a receiver cannot be null");
        let problem = Problem::risk(ProblemCode::NullReceiver, value_at(call).unwrap_or(call), message);
        plan.report(problem.hint(HINT));
    }
}

fn is_tested(read: Node<'_>) -> bool {
    read.parent().is_some_and(|parent| match parent.syntax() {
        Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } => {
            (left.is(Kind::Null) || right.is(Kind::Null)) && !parent.parent().is_some_and(|it| it.is(Kind::Assert))
        }
        _ => has_null_case(parent),
    })
}

fn nullable_annotation(variable: Declaration<'_>) -> Option<Node<'_>> {
    let node = variable.node()?;
    let declaration = if node.is(Kind::Declarator) { node.parent()? } else { node };
    let says_so = |annotation: &Node<'_>| {
        annotation.get(Field::Type).is_some_and(|it| matches!(it.name(), "Nullable" | "CheckForNull"))
    };
    declaration.list(Field::Modifiers).find(says_so)
}

/// Whether a field starts with an object and is given nothing else.
fn is_always_set<'p>(program: &Program<'p>, field: Declaration<'p>, depth: u32) -> bool {
    let initializer = field.node().and_then(|node| node.get(Field::Initializer));
    let uses = uses::find(program, &[field]).code.into_iter().filter(|it| it.role() == Some(Field::Target));
    let values: Vec<Node<'p>> = uses.filter_map(|it| it.parent()?.get(Field::Value)).chain(initializer).collect();
    let is_final = field.modifiers().is_some_and(|it| it.is_final);
    let is_set_by_constructors = || match field {
        Declaration::Field(field) => {
            construction::settings(program, field).is_some() && program.early_read(field).is_none()
        }
        _ => false,
    };
    (initializer.is_some() || (!values.is_empty() && (is_final || is_set_by_constructors())))
        && values.into_iter().all(|it| is_never_null(program, it, depth))
}

/// Whether a value may be null, for all that the project's fields and calls tell.
pub fn may_be_null<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    !is_never_null(program, value, DEPTH)
}

/// Follows a value back through the fields and parameters of the project.
fn is_never_null<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    program.is_non_null(value)
        || depth.checked_sub(1).is_some_and(|depth| match program.referent(value) {
            Some(field @ Declaration::Field(_)) => is_always_set(program, field, depth),
            Some(Declaration::Local(parameter)) if parameter.is(Kind::Parameter) => {
                is_always_given(program, parameter, depth)
            }
            _ => false,
        })
}

/// Whether a parameter is never assigned, and there are calls, each of which passes an object.
fn is_always_given<'p>(program: &Program<'p>, parameter: Node<'p>, depth: u32) -> bool {
    let Some(method) = parameter.parent().and_then(|it| program.method_of(it)) else { return false };
    let position = method.node().and_then(|node| formal_parameters(node).position(|it| it == parameter));
    let is_assigned =
        uses::find(program, &[Declaration::Local(parameter)]).code.into_iter().any(jrefactor_semantics::is_assigned);
    if is_assigned || method.is_variable_arity() || hierarchy::family(program, method).len() > 1 {
        return false;
    }
    let calls = uses::find(program, &[Declaration::Method(method)]).code;
    let argument = |call: &Node<'p>| call.list(Field::Arguments).nth(position?);
    !calls.is_empty() && calls.iter().all(|call| argument(call).is_some_and(|it| is_never_null(program, it, depth)))
}

/// Whether the statements cannot end, but by an exception, before they have dereferenced one of the reads.
fn always_dereferences<'p>(program: &Program<'p>, statements: Node<'p>, reads: &[Node<'p>], depth: u32) -> bool {
    let holds_in = |branch: Node<'p>| jrefactor_java::deeper(|| always_dereferences(program, branch, reads, depth));
    for statement in statements {
        let head = statement.get(Field::Condition).filter(|_| statement.is(Kind::If)).unwrap_or(statement);
        if reads.iter().any(|&read| head.contains(read) && may_be_rejected(program, read, depth)) {
            return false;
        }
        if statement.is(Kind::Throw) || dereferences_in_passing(program, statement, reads, depth) {
            return true;
        }
        let may_leave = |code: Node<'p>| program.effects_of(code).jumps;
        let Syntax::If { body, otherwise, .. } = statement.syntax() else {
            if may_leave(statement) {
                return false;
            }
            continue;
        };
        let (first, second) = (holds_in(body), otherwise.is_some_and(holds_in));
        if first && second {
            return true;
        }
        if (!first && may_leave(body)) || (!second && otherwise.is_some_and(may_leave)) {
            return false;
        }
    }
    false
}

/// Whether a value is looked at for null in a roundabout way, so that null may end in another exception.
fn may_be_rejected<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    let Some((parent, role)) = value.place() else { return false };
    let variable = match (parent.kind(), role, program.referent(parent)) {
        (Kind::InstanceOf | Kind::Matches, ..) => return true,
        (Kind::Cast, ..) => return may_be_rejected(program, parent, depth),
        (Kind::Declarator, ..) => Some(parent),
        (_, Field::Arguments, Some(Declaration::Method(method))) => match method.node() {
            _ if program.is_dereferenced(value) => None,
            Some(node) => formal_parameters(node).nth(value.index()),
            // Such as `Objects.isNull`, `Optional.ofNullable` and `Assert.hasText`.
            None => {
                let is_verdict = matches!(program.type_of(parent), Type::Void | Type::Primitive(Primitive::Boolean));
                return method.is_static() && (is_verdict || method.name().contains("Null"));
            }
        },
        _ => return is_tested(value),
    };
    variable.is_some_and(|variable| {
        let mut reads = uses::find(program, &[Declaration::Local(variable)]).code.into_iter();
        reads.any(|read| is_tested(read) || depth > 0 && may_be_rejected(program, read, depth - 1))
    })
}

/// Whether a statement or expression gets to a dereference whichever way its `?:` go, and does not catch what that throws.
fn dereferences_in_passing<'p>(program: &Program<'p>, code: Node<'p>, reads: &[Node<'p>], depth: u32) -> bool {
    let is_reached = |point: Node<'p>| {
        let route = program.route(code, point);
        route.guard.is_none() && route.evaluation != Evaluation::Later && !is_caught(program, point, Some(code))
    };
    let holds_in = |branch: Node<'p>| jrefactor_java::deeper(|| dereferences_in_passing(program, branch, reads, depth));
    let holds_in_both = |choice: Node<'p>| match choice.syntax() {
        Syntax::Conditional { then, otherwise, .. } => is_reached(choice) && holds_in(then) && holds_in(otherwise),
        _ => false,
    };
    let fails_if_null = |read: Node<'p>| program.is_dereferenced(read) || callee_dereferences(program, read, depth);
    reads.iter().any(|&read| code.contains(read) && fails_if_null(read) && is_reached(read))
        || code.descendants().any(holds_in_both)
}

/// Whether a `try` around a place, and within `code` if that is given, catches a `NullPointerException`.
pub fn is_caught<'p>(program: &Program<'p>, place: Node<'p>, code: Option<Node<'p>>) -> bool {
    let thrown = program.lang_type("NullPointerException");
    let around = place.ancestors().take_while(|&it| code.is_none_or(|code| code.contains(it)));
    let mut caught = around.flat_map(|it| it.list(Field::Catches)).flat_map(|clause| program.caught_types(clause));
    caught.any(|it| program.is_subtype(thrown, it).is_possible())
}

/// Whether a value is an argument of a method of the project that always dereferences it.
fn callee_dereferences<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    let Some((call, Field::Arguments)) = value.place().filter(|_| depth > 0) else { return false };
    let Some(Declaration::Method(method)) = program.referent(call) else { return false };
    let Some(node) = method.node().filter(|_| !method.is_variable_arity()) else { return false };
    let Some((parameter, body)) = formal_parameters(node).nth(value.index()).zip(node.get(Field::Body)) else {
        return false;
    };
    let reads = uses::find(program, &[Declaration::Local(parameter)]).code;
    !reads.iter().any(|&it| is_tested(it) || jrefactor_semantics::is_assigned(it))
        && always_dereferences(program, body, &reads, depth - 1)
        && hierarchy::family(program, method).len() == 1
}
