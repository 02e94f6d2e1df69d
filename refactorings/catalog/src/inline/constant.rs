//! Puts a constant's value in the place of its uses.
//!
//! ```java
//! static final int MASK = 0xFF;    int blue(int pixel) { return pixel & 0xFF; }
//! int blue(int pixel) { return pixel & MASK; }
//! ```
//!
//! A value that the compiler does not compute is now computed at each use instead of once, so these are refused:
//!
//! - It makes an object that the uses share: `static final Object LOCK = new Object();`.
//! - It has effects, or reads what can change: `static final long START = System.nanoTime();`.
//! - It reads a field, or is read by one, before that is initialised.
//! - A use initialises its class, which has effects.
//! - The expression before the dot has effects: `next().MASK`.
//!
//! A final field that its constructors set is inlined too, if `constructed` finds one value in them.
//!
//! The conversion that the declaration made is kept by the shared check: `long MILLIS = 1000` is not `1000`.

use jrefactor_java::{Field, Node};
use jrefactor_planning::steps::{declarators, identity, initializers, names, obstacles, ownership};
use jrefactor_planning::uses::Uses;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Program, State, is_assigned, precedes, reach};

use super::constructed;

/// `only` is the one use to inline, if the user pointed at one.
pub fn inline_constant<'p>(
    plan: &mut Plan<'_, 'p>,
    field: ClassField<'p>,
    only: Option<Node<'p>>,
    keep: bool,
) -> Planned {
    let program = plan.program();
    let declaration = Declaration::Field(field);
    let name = names::describe(program, declaration);
    let only = only.filter(|&it| !is_assigned(it));
    let declarator = match field.node() {
        Some(declarator) if only.is_some() || keep => declarator,
        _ => ownership::source_of(program, declaration, only)?,
    };
    let unfit = |at: Node<'p>, reason: &str| Problem::wrong_target(at, format!("cannot inline `{name}`: {reason}"));
    let assigned = constructed::values(program, field, declarator, &unfit)?;
    let value = assigned.first().copied().map_or_else(|| value_of(program, field, declarator, &name), Ok)?;
    let mut uses = match only {
        Some(only) => Uses { code: vec![only], ..Uses::default() },
        None => plan.uses_of(&[declaration]),
    };
    uses.code.retain(|&it| !is_assigned(it));
    let is_removed = only.is_none() && !keep;
    if uses.code.is_empty() && !is_removed {
        return Err(Problem::wrong_target(
            declarator,
            format!("`{name}` is never used, so there is nothing to inline"),
        ));
    }
    let is_computed = program.field_constant(field).is_none();
    let computed = is_computed
        .then(|| {
            computation_problem(program, field, value, &uses.code, &name)
                .or_else(|| early_read(program, field, &uses.code, &name))
                .or_else(|| constructed::problem(program, field, &assigned, &uses.code, &name))
        })
        .flatten();
    let problems = uses.code.iter().filter_map(|&it| use_problem(program, field, it, &name));
    computed.into_iter().chain(problems).for_each(|problem| plan.report(problem));
    let (on_others, plain): (Vec<_>, Vec<_>) =
        uses.code.iter().partition(|&&it| constructed::needs_receiver(program, value, it));
    initializers::put_at(plan, &plain, value, program.field_type(field));
    on_others.into_iter().for_each(|place| constructed::put_on_receiver(plan, value, place));
    if is_removed {
        assigned.iter().filter_map(|it| it.ancestors().nth(1)).for_each(|statement| plan.delete(statement));
        remove(plan, declarator, &uses, &name);
    }
    Ok(())
}

fn value_of<'p>(program: &Program<'p>, field: ClassField<'p>, declarator: Node<'p>, name: &str) -> Planned<Node<'p>> {
    let reason = match declarator.get(Field::Initializer) {
        _ if field.is_enum_constant() => "is an enum constant",
        _ if !field.modifiers().is_final => "is not final",
        None => "has no initialiser",
        Some(value) if field.is_static() || program.is_constant(value) => return Ok(value),
        Some(_) => "is computed for each object",
    };
    Err(Problem::wrong_target(declarator, format!("cannot inline `{name}`: it {reason}")))
}

/// That the value may throw does not matter: it did not when the class was initialised.
fn computation_problem<'p>(
    program: &Program<'p>,
    field: ClassField<'p>,
    value: Node<'p>,
    uses: &[Node<'p>],
    name: &str,
) -> Option<Problem> {
    let effects = program.effects_of(value);
    let is_shared = identity::shows(program, value, program.field_type(field), uses);
    let is_fixed = |state: &State<'p>| match *state {
        State::Field(other) => other.modifiers().is_final && !is_set_later(other, field),
        _ => false,
    };
    let (code, reason) = if is_shared && (effects.writes.is_empty() || identity::is_creation(value)) {
        (ProblemCode::SharedObject, "its uses share one object, and each would make its own")
    } else if !effects.writes.is_empty() {
        (ProblemCode::OrderOfEffects, "its value may have effects, and would be computed at each use")
    } else if !effects.reads.iter().all(is_fixed) {
        (ProblemCode::ValueMayChange, "its value reads something that may have changed by the time of a use")
    } else {
        return None;
    };
    let problem = Problem::risk(code, value, format!("cannot inline `{name}`: {reason}"));
    Some(problem.hint(format!("if you know that it cannot matter, pass --allow {code}")))
}

fn is_set_later<'p>(other: ClassField<'p>, field: ClassField<'p>) -> bool {
    other.owner() == field.owner()
        && other.is_static()
        && other.node().zip(field.node()).is_some_and(|(other, own)| precedes(own, other))
}

fn use_problem<'p>(program: &Program<'p>, field: ClassField<'p>, reference: Node<'p>, name: &str) -> Option<Problem> {
    let receiver = reference.get(Field::Receiver).filter(|&it| !program.names_type_or_package(it));
    if receiver.is_some_and(|it| program.has_effects(it) || !field.is_static() && !program.is_non_null(it)) {
        let message = format!("cannot inline `{name}`: the expression before the dot may have effects or throw");
        return Some(Problem::risk(ProblemCode::OrderOfEffects, reference, message));
    }
    let effect = program.effect_of_initializing(Declaration::Field(field), reference)?;
    Some(obstacles::initialization(reference, effect, &format!("inline `{name}`"), "no longer", field.owner()))
}

/// An initialiser that runs before the field's own sees `null` or zero.
fn early_read<'p>(program: &Program<'p>, field: ClassField<'p>, uses: &[Node<'p>], name: &str) -> Option<Problem> {
    let mut earlier = reach::static_initializers(field.owner());
    earlier.truncate(earlier.iter().position(|&it| Some(it) == field.node())?);
    let read = reach::touches(program, &earlier).into_iter().find(|touch| uses.contains(&touch.at))?;
    let message = format!("cannot inline `{name}`: this may read it before it is initialised");
    Some(Problem::risk(ProblemCode::ValueMayChange, read.at, message))
}

fn remove<'p>(plan: &mut Plan<'_, 'p>, declarator: Node<'p>, uses: &Uses<'p>, name: &str) {
    for &import in &uses.static_imports {
        if plan.program().imported_members(import).is_ok_and(|members| members.len() == 1) {
            plan.delete(import);
        }
    }
    let own_doc = declarator.parent().filter(|it| it.list(Field::Declarators).len() == 1);
    for &link in uses.docs.iter().filter(|&&link| own_doc.is_none_or(|it| !it.contains(link))) {
        plan.report(Problem::warning(
            ProblemCode::DanglingLink,
            link,
            format!("this doc comment refers to `{name}`, which goes"),
        ));
    }
    declarators::delete(plan, declarator);
}
