//! Moves a method to the class of one of its parameters, or an instance method to that of a field.
//!
//! ```text
//! class Courier {                                              class Box {
//!     int quote(Box box) { return box.width * rate; }    →         int quote(Courier courier) { return width * courier.rate; }
//! }                                                            }
//! courier.quote(box)                                           box.quote(courier)
//! ```
//!
//! Names, imports, visibility and overriding in the new class are left to the shared check. The hazards of its own:
//!
//! - The variable may be null, and a receiver may not: see [`nulls`].
//! - The variable changes while the method runs, and `this` cannot.
//! - The method is chosen by its old receiver: it overrides or is overridden.
//! - It uses `super` or an enclosing instance, which no parameter can stand for.
//! - The receiver and the arguments of a call run in another order: `next().quote(next().box)`.
//! - `synchronized` locks the receiver.
//! - The call of a static method initialises its class.

mod body;
mod calls;
mod nulls;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{delegates, members, modifiers, obstacles, ownership, type_arguments};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, ClassField, ClassKind, Declaration, Method, Program, Type, Visibility, formal_parameters,
};

use self::body::Body;
pub use self::body::become_this;
pub use self::nulls::{is_caught, may_be_null};
use super::old_receiver::{self, Head, OldReceiver};

/// The variable that becomes `this`.
#[derive(Clone, Copy)]
enum Variable<'p> {
    /// With its position.
    Parameter(Node<'p>, usize),
    Field(ClassField<'p>),
}

impl<'p> Variable<'p> {
    fn declaration(self) -> Declaration<'p> {
        match self {
            Variable::Parameter(node, _) => Declaration::Local(node),
            Variable::Field(field) => Declaration::Field(field),
        }
    }
}

struct Move<'p> {
    method: Method<'p>,
    node: Node<'p>,
    variable: Variable<'p>,
    /// The variable's type, and its class.
    type_: Type<'p>,
    to: Class<'p>,
}

pub fn move_to_variable<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, variable: &str) -> Planned {
    let (program, from) = (plan.program(), method.owner());
    let change = understand(program, method, variable)?;
    let destination = ownership::source_of(program, Declaration::Class(change.to), Some(change.node))?;
    let action = format!("move `{}`", describe(program, Declaration::Method(method)));
    old_receiver::check_is_alone(plan, method, &action);
    let uses = plan.uses_of(&[Declaration::Method(method)]);
    let body = Body::read(plan, &change);
    let reaching = delegates::with_served(plan, &[Declaration::Method(method)], &uses.code);
    nulls::check(plan, &change, &body.variable_uses, &reaching);
    check_initialization(plan, &change, &reaching, &action);
    if plan.is_refused() {
        return Ok(());
    }
    let old_receiver =
        body.needs_old_receiver.then(|| OldReceiver::new(plan, from, |name| body.keeps_name(program, &change, name)));
    let dropped = if let Variable::Parameter(_, position) = change.variable { Some(position) } else { None };
    let head = Head { method, node: change.node, dropped, old_receiver };
    calls::adapt_all(plan, &change, &head, &uses.code);
    head.adapt_docs(plan, &uses.docs);
    let mut moved = change.node.reference();
    if change.to != from {
        let place = members::end_of(plan, destination);
        moved = plan.insert(place, Code::moved(moved));
    }
    plan.forbid_overriding(moved);
    become_this(plan, moved, &body.variable_uses, from, change.to);
    if let Some(old_receiver) = &head.old_receiver {
        old_receiver.stand_in(plan, moved, &body.this_uses);
    }
    let substitution = old_receiver::own_variables(program, change.type_);
    head.adapt_parameters(plan, moved, &substitution);
    head.adapt_type_parameters(plan, moved, &substitution);
    adapt_modifiers(plan, &change, moved);
    type_arguments::substitute(plan, moved, &substitution)
}

/// The call of a static method initialises its class, and a call on an object of another class does not.
fn check_initialization<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, calls: &[Node<'p>], action: &str) {
    let (program, from) = (plan.program(), change.method.owner());
    if !change.method.is_static() || program.initialized_with(change.to).any(|it| it == from) {
        return;
    }
    let effect_at = |&call: &Node<'p>| Some((call, program.effect_of_loading(from, call)?));
    if let Some((call, effect)) = calls.iter().find_map(effect_at) {
        plan.report(obstacles::initialization(call, effect, action, "no longer", from));
    }
}

fn adapt_modifiers<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, method: NodeRef) {
    modifiers::remove(plan, method, Kind::Static);
    if change.to.is_interface() {
        if change.method.visibility() != Visibility::Public {
            modifiers::set_visibility(plan, method, Visibility::Package);
        }
        modifiers::remove(plan, method, Kind::Final);
        modifiers::add(plan, method, Kind::Default);
    } else if change.method.owner().is_interface() && !change.node.has_modifier(Kind::Private) {
        modifiers::remove(plan, method, Kind::Default);
        modifiers::add(plan, method, Kind::Public);
    }
}

fn understand<'p>(program: &Program<'p>, method: Method<'p>, name: &str) -> Planned<Move<'p>> {
    let node = ownership::source_of(program, Declaration::Method(method), None)?;
    let (described, from) = (describe(program, Declaration::Method(method)), method.owner());
    if !node.is(Kind::Method) || node.get(Field::Body).is_none() {
        return Err(Problem::wrong_target(node, format!("`{described}` is not a method with a body")));
    }
    let parameter = formal_parameters(node).enumerate().find(|(_, parameter)| parameter.name() == name);
    let (variable, type_) = match (parameter, program.member_field(from, program.text(name))) {
        (Some((position, parameter)), _) => (Variable::Parameter(parameter, position), program.type_of(parameter)),
        (None, Ok(field)) => (Variable::Field(field), program.field_type_in(program.this_type(from), field)),
        (None, Err(_)) => return Err(no_such_variable(program, method, node, name)),
    };
    let why = match type_.class() {
        Some(to) if to == from && !method.is_static() => format!("it is in `{to}` already"),
        Some(to) if to.kind() == ClassKind::Annotation => "an annotation type has no methods with bodies".to_owned(),
        Some(to) => return Ok(Move { method, node, variable, type_, to }),
        None => format!("`{type_}` is not a class or an interface"),
    };
    Err(Problem::refusal(ProblemCode::UnfitDestination, node, format!("`{described}` cannot move to `{name}`: {why}")))
}

pub fn no_such_variable<'p>(program: &Program<'p>, method: Method<'p>, node: Node<'p>, name: &str) -> Problem {
    let parameters = formal_parameters(node).map(|it| (it.name(), program.type_of(it)));
    let fields = program
        .declared_fields(method.owner())
        .iter()
        .filter(|_| !method.is_static())
        .map(|&it| (it.name(), program.field_type(it)));
    let fitting = parameters.chain(fields).filter(|(_, type_)| {
        type_.class().is_some_and(|it| it.node().is_some() && (it != method.owner() || method.is_static()))
    });
    let names: Vec<String> = fitting.map(|(name, _)| format!("`{name}`")).collect();
    let described = describe(program, Declaration::Method(method));
    let problem = Problem::bad_request(
        ProblemCode::NoSuchTarget,
        format!("`{name}` is not a parameter of `{described}`, a field of its class or a type"),
    );
    match names.is_empty() {
        true => problem.hint("it has no variable whose class is in the project; --create makes a new class"),
        false => problem.hint(format!("it can move to {}", names.join(", "))),
    }
}
