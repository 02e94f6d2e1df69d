//! A field whose initialiser comes to run at another moment.
//!
//! - A static field has one value, so the objects must not have had different ones, nor mutable ones of their own.
//! - An earlier static initialiser may make an object that reads it: `static final Till MAIN = new Till();`.
//! - `other.rule` no longer fails for null.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::nesting::outer;
use jrefactor_planning::steps::transfer::{class_of_this, member_used_by, own_instance};
use jrefactor_planning::steps::{identity, modifiers, new_types, obstacles};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::reach::{self, Reached};
use jrefactor_semantics::{ClassField, Declaration, Program, State, is_assigned, precedes};

use crate::inline::constructed;

/// `holder` is the declaration of `declarator` in the draft.
pub fn make_static<'p>(
    plan: &mut Plan<'_, 'p>,
    field: ClassField<'p>,
    declarator: Node<'p>,
    holder: NodeRef,
) -> Planned {
    let program = plan.program();
    let name = describe(program, Declaration::Field(field));
    let differs = format!("the value of `{name}` could differ between objects");
    let refusal =
        |at: Node<'p>, why: &str| Problem::refusal(ProblemCode::ValueMayChange, at, format!("{differs}: {why}"));
    let assigned = constructed::values(program, field, declarator, &refusal)?;
    let Some(value) = declarator.get(Field::Initializer).or(assigned.first().copied()) else {
        return Err(refusal(declarator, "the constructors set it"));
    };
    if let Some(part) = value.descendants().find(|&it| uses_object(program, value, it)) {
        return Err(refusal(part, "it depends on the object"));
    }
    let mut uses = plan.uses_of(&[Declaration::Field(field)]).code;
    uses.retain(|&it| !is_assigned(it));
    if program.field_constant(field).is_none() {
        let effects = program.effects_of(value);
        let type_ = program.field_type(field);
        let is_settled =
            |it: &State<'p>| matches!(*it, State::Field(other) if other.is_static() && program.is_settled(other));
        let is_shared = identity::shows(program, value, type_, &uses);
        if is_shared && (identity::is_creation(value) || !program.is_value(type_)) {
            let message = format!("all objects would share one `{name}`, and each has its own");
            plan.report(Problem::risk(ProblemCode::SharedObject, value, message));
        } else if is_shared || !effects.reads.iter().all(is_settled) || !effects.writes.is_empty() {
            plan.report(Problem::risk(ProblemCode::ValueMayChange, value, differs));
        } else if effects.may_throw() && !is_library_constant(program, value) {
            let message = format!("if this throws, all of `{}` becomes unusable", field.owner());
            plan.report(Problem::warning(ProblemCode::InitializationOrder, value, message));
        }
        keep_order(plan, field, declarator, value, holder, &uses);
    }
    uses.iter().for_each(|&access| adapt_receiver(plan, field, access));
    modifiers::add(plan, holder, Kind::Static);
    take_value(plan, declarator, &assigned);
    Ok(())
}

/// Initialises a field with the value that its constructors assigned, in place of their statements.
fn take_value<'p>(plan: &mut Plan<'_, 'p>, declarator: Node<'p>, assigned: &[Node<'p>]) {
    let Some(&value) = assigned.first() else { return };
    new_types::append(plan, declarator, Field::Initializer, Code::moved(value));
    for statement in assigned.iter().filter_map(|it| it.parent()?.parent()) {
        let block = statement.parent().filter(|it| it.is(Kind::Initializer) && it.list(Field::Body).len() == 1);
        plan.delete(block.unwrap_or(statement));
    }
}

/// Whether a library makes the value from constants, so that it fails for every object or for none.
fn is_library_constant<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    let is_of_library = matches!(program.referent(value), Some(Declaration::Method(it)) if it.owner().node().is_none());
    is_of_library && value.list(Field::Arguments).all(|it| program.is_constant(it))
}

/// Whether a part of a value uses an instance from outside that value.
fn uses_object<'p>(program: &Program<'p>, value: Node<'p>, part: Node<'p>) -> bool {
    let instance = match part.kind() {
        Kind::This | Kind::Super => class_of_this(program, part),
        _ => member_used_by(program, part).filter(|it| !it.is_static()).and_then(|_| own_instance(program, part)),
    };
    instance.and_then(|it| it.node()).is_some_and(|class| !value.contains(class))
}

/// Has the field set before the first static initialiser that may read it, and after those that it needs.
fn keep_order<'p>(
    plan: &mut Plan<'_, 'p>,
    field: ClassField<'p>,
    declarator: Node<'p>,
    value: Node<'p>,
    holder: NodeRef,
    uses: &[Node<'p>],
) {
    let (program, owner) = (plan.program(), field.owner());
    let risk = |at: Node<'p>, why: &str| {
        let message = format!("`{}` would get its value at another moment, and {why}", field.name());
        Problem::risk(ProblemCode::InitializationOrder, at, message)
    };
    if let Some(read) = program.early_read(field) {
        plan.report(risk(read, "this may read it before that"));
    }
    let earlier = reach::static_initializers(owner).into_iter().filter(|&it| precedes(it, declarator));
    let reached = Reached::by(program, earlier, owner);
    let readers = uses.iter().filter_map(|&it| reached.starter_of(it));
    let reader = readers.reduce(|one, other| if precedes(other, one) { other } else { one });
    let is_set_later = |it: ClassField<'p>| {
        let is_early = |node: Node<'p>| !program.is_blank_final(it) && precedes(node, reader.unwrap_or(declarator));
        it.owner() == owner
            && it.is_static()
            && program.field_constant(it).is_none()
            && !it.node().is_some_and(is_early)
    };
    let mut touches = reach::touches(program, &[value]).into_iter();
    if let Some(touch) = touches.find(|it| matches!(it.declaration, Declaration::Field(other) if is_set_later(other))) {
        plan.report(risk(touch.at, "this may not be set by then"));
    }
    match reader {
        Some(constant) if constant.is(Kind::EnumConstant) => {
            plan.report(risk(constant, "this may read it before that"))
        }
        Some(reader) => {
            let member = plan.node(reader).and_then(|it| it.parent().filter(|_| it.is(Kind::Declarator)));
            let place = Place::Before(member.map_or(reader.reference(), NodeRef::from));
            plan.insert(place, Code::moved(holder));
        }
        None => {}
    }
}

/// A static field needs no object, but the receiver's effects and its null check stay.
fn adapt_receiver<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, access: Node<'p>) {
    let program = plan.program();
    let current = plan.node(access).and_then(|it| it.get(Field::Receiver)).map(NodeRef::from);
    let Some((receiver, current)) = access.get(Field::Receiver).zip(current) else { return };
    if matches!(receiver.kind(), Kind::This | Kind::Super) {
        let name = plan.denoting(Declaration::Field(field), Code::name(field.name()));
        plan.replace(access, name);
    } else if !program.is_non_null(receiver) {
        let checked = outer::not_null(plan, receiver, Code::moved(current));
        plan.replace(current, checked);
    } else if !program.has_effects(receiver) && !field.owner().is_anonymous() {
        let class = plan.class_receiver(field.owner());
        plan.replace(current, class);
    }
}

/// A constant has its value from the start, and a use of it initialises no class.
pub fn check_loss_of_constant<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, declarator: Node<'p>) {
    let program = plan.program();
    if program.field_constant(field).is_none() {
        return;
    }
    let action = format!("make `{}` a variable", field.name());
    if let Some(read) = program.early_read(field) {
        let message = format!("cannot {action}: this may read it before it is initialised");
        plan.report(Problem::risk(ProblemCode::ValueMayChange, read, message).and_at(declarator, "declared here"));
    }
    let uses = if field.is_static() { plan.uses_of(&[Declaration::Field(field)]).code } else { Vec::new() };
    if let Some((at, effect)) = uses.iter().find_map(|&it| Some((it, program.effect_of_loading(field.owner(), it)?))) {
        plan.report(obstacles::initialization(at, effect, &action, "now", field.owner()));
    }
}
