//! Puts a local's value in the place of each of its uses.
//!
//! ```java
//! int sum = a + b;                 return (a + b) * 2;
//! return sum * 2;
//! ```
//!
//! The value is now computed at each use instead of once at the declaration, so these are refused:
//!
//! - What it reads changes on the way: `int old = a[0]; a[0] = 1; return old;`.
//! - Its effects would be repeated, skipped or reordered: `int n = next(); if (c) use(n);`.
//! - It makes an object that several uses share: `List<T> l = new ArrayList<>(); l.add(x); return l;`.
//! - A lambda would capture a variable that changes: `int copy = i; run(() -> use(copy));`.
//!
//! The conversion that the declaration made is kept by the shared check: `double d = 1; d / 2` is not `1 / 2`.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::{declarators, identity, initializers, obstacles, statements};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, State, is_assigned, is_statement_expression};
use rustc_hash::FxHashSet;

/// A local that is given a value once.
struct Definition<'p> {
    variable: Node<'p>,
    value: Node<'p>,
    /// The statement `x = value;`, if the declaration has no initialiser.
    assignment: Option<Node<'p>>,
    /// The names that read it, in the order of the source.
    reads: Vec<Node<'p>>,
}

/// `variable` is the node of a `Declaration::Local`.
pub fn inline_local<'p>(plan: &mut Plan<'_, 'p>, variable: Node<'p>, keep: bool) -> Planned {
    let program = plan.program();
    let definition = definition_of(program, variable)?;
    if definition.reads.is_empty() {
        return remove_unused(plan, &definition, keep);
    }
    check_uses(program, &definition)?;
    check_evaluations(plan, &definition, keep);
    initializers::put_at(plan, &definition.reads, definition.value, program.type_of(variable));
    if keep {
        plan.keep_unused(variable);
    } else {
        definition.assignment.into_iter().for_each(|statement| plan.delete(statement));
        declarators::delete(plan, variable);
    }
    Ok(())
}

fn definition_of<'p>(program: &Program<'p>, variable: Node<'p>) -> Planned<Definition<'p>> {
    let name = variable.name();
    if !variable.is(Kind::Declarator) {
        let reason = match variable.kind() {
            Kind::ResourceVariable => "is a resource, which its `try` must close",
            Kind::TypePattern => "gets its value from a pattern",
            _ => "has no initialiser: it is a parameter, or the variable of a loop or a `catch`",
        };
        return Err(Problem::wrong_target(variable, format!("cannot inline `{name}`: it {reason}")));
    }
    let scope = variable.ancestors().nth(1).map(|it| if it.is(Kind::Group) { it.parent().unwrap_or(it) } else { it });
    let found = uses::find(program, &[Declaration::Local(variable)]);
    if let Some(&doubtful) = found.doubtful.first() {
        let message = format!("cannot tell whether this refers to `{name}`");
        return Err(Problem::refusal(ProblemCode::UnknownReference, doubtful, message).hint_at_classpath());
    }
    let found: FxHashSet<_> = found.code.into_iter().collect();
    let names = scope.into_iter().flat_map(Node::descendants).filter(|it| it.is(Kind::Name) && found.contains(it));
    let (writes, reads): (Vec<_>, Vec<_>) = names.partition(|&it| is_assigned(it));
    let (value, assignment) = match (variable.get(Field::Initializer), &writes[..]) {
        (Some(value), []) => (value, None),
        (None, []) => {
            return Err(Problem::wrong_target(variable, format!("cannot inline `{name}`: it is never given a value")));
        }
        (None, &[target]) if let Some((value, statement)) = sole_assignment(target, &reads) => (value, Some(statement)),
        _ => {
            let problem = Problem::refusal(
                ProblemCode::Reassigned,
                variable,
                format!("cannot inline `{name}`: it does not have one value at all its uses"),
            );
            return Err(writes.iter().fold(problem, |problem, &write| problem.and_at(write, "it is assigned here")));
        }
    };
    Ok(Definition { variable, value, assignment, reads })
}

/// The value and the statement of `x = value;`, if every read follows it in its own list of statements.
fn sole_assignment<'p>(target: Node<'p>, reads: &[Node<'p>]) -> Option<(Node<'p>, Node<'p>)> {
    let assignment = target.parent().filter(|it| it.is(Kind::Assign))?;
    let statement =
        assignment.parent().filter(|&it| it.is(Kind::ExpressionStatement) && statements::anchor_of(it) == Some(it))?;
    let later = statements::reach_of(statement).into_iter().skip(1).collect::<FxHashSet<_>>();
    let covers = reads.iter().all(|read| read.ancestors().any(|it| later.contains(&it)));
    Some((assignment.get(Field::Value).filter(|_| covers)?, statement))
}

/// The value's effects stay, as a statement.
fn remove_unused<'p>(plan: &mut Plan<'_, 'p>, definition: &Definition<'p>, keep: bool) -> Planned {
    let Definition { variable, value, assignment, .. } = *definition;
    let name = variable.name();
    if keep {
        return Err(Problem::wrong_target(variable, format!("`{name}` is never used, so there is nothing to inline")));
    }
    let program = plan.program();
    let has_effects = program.effects_of_step(value, value).has_any();
    let unboxes = program.type_of(variable).is_primitive() && !program.type_of(value).is_primitive();
    let is_in_list = variable.parent().is_some_and(|it| it.is(Kind::LocalVariables));
    if has_effects && is_statement_expression(value) && is_in_list && !unboxes {
        let old = assignment.map_or_else(|| declarators::isolate(plan, variable), |it| it.reference());
        plan.replace(old, Code::statement(Code::original(value)));
        if assignment.is_some() {
            declarators::delete(plan, variable);
        }
        return Ok(());
    }
    if has_effects {
        plan.report(Problem::risk(
            ProblemCode::OrderOfEffects,
            value,
            format!("`{name}` is never used, and the effects or exceptions of its value would be lost"),
        ));
    }
    assignment.into_iter().for_each(|statement| plan.delete(statement));
    declarators::delete(plan, variable);
    Ok(())
}

/// The places where the value could not be written at all.
fn check_uses<'p>(program: &Program<'p>, definition: &Definition<'p>) -> Planned {
    let Definition { variable, value, .. } = *definition;
    let name = variable.name();
    let is_variable = matches!(value.kind(), Kind::Name | Kind::FieldAccess | Kind::This);
    let watch = program.watch(program.effects_of(value), value);
    let changing = program.effects_of(value).reads.into_iter().find_map(|state| match state {
        State::Local(local) => (!program.is_effectively_final(local)).then_some(local),
        _ => None,
    });
    for &read in &definition.reads {
        if read.parent().is_some_and(|it| it.is(Kind::ResourceValue)) && (!is_variable || changing.is_some()) {
            return Err(Problem::wrong_target(
                read,
                format!("cannot inline `{name}`: a `try` needs a final variable to close"),
            ));
        }
        if let Some((local, later)) = changing.and_then(|local| Some((local, watch.deferral_of(read)?))) {
            let message = format!(
                "cannot inline `{name}`: `{}` is not effectively final, so it cannot be captured",
                local.name()
            );
            return Err(
                Problem::refusal(ProblemCode::ValueMayChange, read, message).and_at(later, "this would capture it")
            );
        }
    }
    Ok(())
}

/// The first use takes over the evaluation at the declaration, unless that stays. Any other only repeats it.
fn check_evaluations<'p>(plan: &mut Plan<'_, 'p>, definition: &Definition<'p>, keep: bool) {
    let program = plan.program();
    let (value, action) = (definition.value, format!("inline `{}`", definition.variable.name()));
    let (taking_over, repeating) = definition.reads.split_at(usize::from(!keep));
    if let Some(problem) = repeating.first().and_then(|&again| repetition_problem(program, definition, again, &action))
    {
        return plan.report(problem);
    }
    let moved = taking_over.iter().filter_map(|&read| program.obstacle_with_conversions(&[value], read));
    let watch = program.watch(program.effects_of(value), value);
    let changed = repeating.iter().filter_map(|&read| watch.change_after_start(read));
    if let Some(obstacle) = moved.chain(changed).next() {
        plan.report(obstacles::problem(program, value, obstacle, &action));
    }
}

fn repetition_problem<'p>(
    program: &Program<'p>,
    definition: &Definition<'p>,
    again: Node<'p>,
    action: &str,
) -> Option<Problem> {
    let value = definition.value;
    let writes = program.effects_of(value).writes;
    if writes.is_empty() && !identity::shows(program, value, program.type_of(definition.variable), &definition.reads) {
        return None;
    }

    let problem = if writes.is_empty() || identity::is_creation(value) {
        Problem::risk(
            ProblemCode::SharedObject,
            value,
            format!("cannot {action}: its uses share one object, and each would make its own"),
        )
    } else if writes.contains(&State::Unknown) {
        let message = format!("cannot {action}: its value may have effects, and would be computed more than once");
        Problem::risk(ProblemCode::OrderOfEffects, value, message)
            .hint("if you know that it has none, pass --allow order-of-effects")
    } else {
        Problem::refusal(
            ProblemCode::OrderOfEffects,
            value,
            format!("cannot {action}: its value has effects, and would be computed more than once"),
        )
    };
    Some(problem.and_at(again, "it would be computed again here"))
}
