//! The value of a final field that its constructors set.
//!
//! ```java
//! final int seconds;  Lease() { seconds = 60 * 60; }  int days() { return seconds / DAY; }
//! ```
//!
//! Beyond what holds for a constant, these are refused:
//!
//! - The value reads a parameter, or a field that is set later.
//! - It may throw, which now keeps the object from being made.
//! - The field is read before it is set, as by a method that a superclass's constructor calls.
//! - The field is `transient`, and so has no value in an object that was read back.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::{construction, serialization, transfer};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Program, State, constructor_call};

/// The values, all alike, of the statements `field = value;` in its constructors or in an initialiser block. There are
/// none unless it is a final instance field without an initialiser.
pub fn values<'p>(
    program: &Program<'p>,
    field: ClassField<'p>,
    declarator: Node<'p>,
    refusal: &dyn Fn(Node<'p>, &str) -> Problem,
) -> Planned<Vec<Node<'p>>> {
    if field.is_static() || !declarator.is(Kind::Declarator) || !program.is_blank_final(field) {
        return Ok(Vec::new());
    }
    let value_in = |code: Node<'p>| {
        let expressions = code.list(Field::Body).filter(|it| it.is(Kind::ExpressionStatement));
        let mut assignments = expressions.filter_map(|it| it.get(Field::Value)).filter(|it| it.is(Kind::Assign));
        let sets_it = |it: &Node<'p>| {
            it.get(Field::Target).and_then(|it| program.referent(it)) == Some(Declaration::Field(field))
        };
        assignments.find(sets_it)?.get(Field::Value)
    };
    let mut values = Vec::from_iter(construction::initializers(field.owner()).into_iter().find_map(value_in));
    if values.is_empty() {
        for constructor in program.constructors(field.owner()).iter().map(|it| it.node()) {
            if !constructor.and_then(constructor_call).is_some_and(|it| it.is(Kind::ThisCall)) {
                let reason = "a constructor does not set it in one plain statement";
                values.push(
                    constructor.and_then(value_in).ok_or_else(|| refusal(constructor.unwrap_or(declarator), reason))?,
                );
            }
        }
    }
    for &value in &values {
        let is_foreign =
            |it: &Node<'p>| matches!(program.referent(*it), Some(Declaration::Local(local)) if !value.contains(local));
        if let Some(local) = value.descendants().find(is_foreign) {
            return Err(refusal(local, "its value depends on a variable of the constructor"));
        }
        if !program.is_same_expression(values[0], value) {
            return Err(
                refusal(value, "its constructors give it different values").and_at(values[0], "this is another")
            );
        }
    }
    Ok(values)
}

pub(super) fn problem<'p>(
    program: &Program<'p>,
    field: ClassField<'p>,
    values: &[Node<'p>],
    uses: &[Node<'p>],
    name: &str,
) -> Option<Problem> {
    let &value = values.first()?;
    let is_unset = |state: &State<'p>| match *state {
        State::Field(other) => !other.is_static() && values.iter().any(|&it| program.may_be_unset(other, it)),
        _ => false,
    };
    let effects = program.effects_of_step(value, value);
    let is_transient = field.node().and_then(Node::parent).is_some_and(|it| it.has_modifier(Kind::Transient));
    let (code, at, reason) = if let Some(&read) = uses.iter().find(|&&it| program.may_be_unset(field, it)) {
        (ProblemCode::ValueMayChange, read, "this may read it before it is set")
    } else if effects.reads.iter().any(is_unset) {
        (ProblemCode::ValueMayChange, value, "its value reads a field that may not be set yet")
    } else if effects.may_throw() {
        (ProblemCode::OrderOfEffects, value, "its value may throw, and the constructor no longer would")
    } else if is_transient && serialization::is_serializable(program, field.owner()) {
        (ProblemCode::NotSerialized, value, "an object that is read back does not have this value")
    } else {
        return None;
    };
    let problem = Problem::risk(code, at, format!("cannot inline `{name}`: {reason}"));
    Some(problem.hint(format!("if you know that it cannot matter, pass --allow {code}")))
}

/// The parts of a value that are, or are implicitly on, the object under construction.
fn parts_on_this<'p>(program: &Program<'p>, value: Node<'p>) -> Vec<Node<'p>> {
    let class = program.enclosing_class(value);
    let is_on_this = |&it: &Node<'p>| match it.kind() {
        Kind::This | Kind::Super => transfer::class_of_this(program, it) == class,
        Kind::Name | Kind::Call if it.get(Field::Receiver).is_none() => {
            transfer::member_used_by(program, it).is_some_and(|it| !it.is_static())
                && transfer::own_instance(program, it) == class
        }
        _ => false,
    };
    value.descendants().filter(is_on_this).collect()
}

/// Whether a use is on another object than `this`, which the value must then be computed from.
pub(super) fn needs_receiver<'p>(program: &Program<'p>, value: Node<'p>, place: Node<'p>) -> bool {
    place.get(Field::Receiver).is_some()
        && transfer::own_instance(program, place).is_none()
        && !program.is_constant(value)
        && !parts_on_this(program, value).is_empty()
}

/// `other.area` becomes `other.width * other.height`.
pub(super) fn put_on_receiver<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, place: Node<'p>) {
    let (program, Some(receiver)) = (plan.program(), place.get(Field::Receiver)) else { return };
    let copy = plan.replace(place, Code::original(value));
    let counterparts = plan.counterparts(copy);
    for part in parts_on_this(program, value) {
        let (Some(&new), Some(meaning)) = (counterparts.get(&part.reference()), program.referent(part)) else {
            continue;
        };
        let receiver = Code::original(receiver);
        match (part.kind(), plan.node(new).and_then(|it| it.slot(Field::Receiver)).map(Node::reference)) {
            (Kind::Name, _) => {
                let access = plan.denoting(meaning, Code::field_access(receiver, part.name()));
                plan.replace(new, access);
            }
            (Kind::Call, Some(slot)) => {
                plan.insert(Place::Last(slot), receiver);
                plan.redirect(new, meaning);
            }
            (Kind::This, _) => _ = plan.replace(new, receiver),
            _ => plan.report(Problem::refusal(
                ProblemCode::SuperReference,
                part,
                "this `super` cannot stand for another object",
            )),
        }
    }
}
