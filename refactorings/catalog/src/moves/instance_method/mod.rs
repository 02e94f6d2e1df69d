//! Moves an instance method to the class of one of its parameters or of a field.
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

mod body;
mod calls;
mod declaration;
mod nulls;

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{hierarchy, members, ownership, variable_names};
use jrefactor_planning::{Plan, Planned, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, ClassKind, Declaration, Method, Program, Type, formal_parameters};

use self::body::Body;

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

/// The parameter that stands for the old `this`.
struct OldReceiver {
    name: String,
    promise: Promise,
}

impl OldReceiver {
    fn read(&self, plan: &mut Plan<'_, '_>) -> Code {
        plan.denoting(self.promise, Code::name(self.name.as_str()))
    }
}

pub fn move_instance_method<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, variable: &str) -> Planned {
    let program = plan.program();
    let change = understand(program, method, variable)?;
    let destination = ownership::source_of(program, Declaration::Class(change.to), Some(change.node))?;
    check_is_alone(plan, &change);
    ownership::check_record_patterns(plan, method);
    let uses = plan.uses_of(&[Declaration::Method(method)]);
    let body = Body::read(plan, &change);
    nulls::check(plan, &change, &body.variable_uses, &uses.code);
    if plan.is_refused() {
        return Ok(());
    }
    let old_receiver = body.needs_old_receiver.then(|| {
        let wanted = variable_names::for_class(method.owner());
        let name = variable_names::unused(&wanted, |name| body.keeps_name(program, &change, name));
        OldReceiver { name, promise: plan.promise() }
    });
    calls::adapt_all(plan, &change, old_receiver.as_ref(), &uses.code);
    declaration::adapt_docs(plan, &change, old_receiver.as_ref(), &uses.docs);
    let place = members::end_of(plan, destination);
    let moved = plan.insert(place, Code::moved(change.node));
    plan.forbid_overriding(moved);
    body.rewrite(plan, &change, moved, old_receiver.as_ref());
    declaration::adapt(plan, &change, moved, old_receiver.as_ref())
}

fn understand<'p>(program: &Program<'p>, method: Method<'p>, name: &str) -> Planned<Move<'p>> {
    let node = ownership::source_of(program, Declaration::Method(method), None)?;
    let (described, from) = (describe(program, Declaration::Method(method)), method.owner());
    if !node.is(Kind::Method) || method.is_static() || node.get(Field::Body).is_none() {
        return Err(Problem::wrong_target(node, format!("`{described}` is not an instance method with a body")));
    }
    let parameter = formal_parameters(node).enumerate().find(|(_, parameter)| parameter.name() == name);
    let (variable, type_) = match (parameter, program.member_field(from, program.text(name))) {
        (Some((position, parameter)), _) => (Variable::Parameter(parameter, position), program.type_of(parameter)),
        (None, Ok(field)) => (Variable::Field(field), program.field_type_in(program.this_type(from), field)),
        (None, Err(_)) => return Err(no_such_variable(program, method, node, name)),
    };
    let why = match type_.class() {
        Some(to) if to == from => format!("it is in `{to}` already"),
        Some(to) if to.kind() == ClassKind::Annotation => "an annotation type has no methods with bodies".to_owned(),
        Some(to) => return Ok(Move { method, node, variable, type_, to }),
        None => format!("`{type_}` is not a class or an interface"),
    };
    Err(Problem::refusal(ProblemCode::UnfitDestination, node, format!("`{described}` cannot move to `{name}`: {why}")))
}

fn no_such_variable<'p>(program: &Program<'p>, method: Method<'p>, node: Node<'p>, name: &str) -> Problem {
    let parameters = formal_parameters(node).map(|it| (it.name(), program.type_of(it)));
    let fields = program.declared_fields(method.owner()).iter().map(|&it| (it.name(), program.field_type(it)));
    let fitting = parameters
        .chain(fields)
        .filter(|(_, type_)| type_.class().is_some_and(|it| it.node().is_some() && it != method.owner()));
    let names: Vec<String> = fitting.map(|(name, _)| format!("`{name}`")).collect();
    let described = describe(program, Declaration::Method(method));
    let problem = Problem::bad_request(
        ProblemCode::NoSuchTarget,
        format!("`{name}` is neither a parameter of `{described}` nor a field of its class"),
    );
    match names.is_empty() {
        true => problem.hint("an instance method moves to a variable whose class is in the project, and it has none"),
        false => problem.hint(format!("it can move to {}", names.join(", "))),
    }
}

fn check_is_alone<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>) {
    let program = plan.program();
    let name = describe(program, Declaration::Method(change.method));
    if let Some(&other) = hierarchy::family(program, change.method).get(1) {
        let other_name = describe(program, Declaration::Method(other));
        let message = format!("cannot move `{name}`: calls choose between it and `{other_name}` by their receiver");
        plan.report(
            Problem::refusal(ProblemCode::Overridden, change.node, message).and_maybe_at(other.node(), "declared here"),
        );
    } else if change
        .node
        .list(Field::Modifiers)
        .any(|it| jrefactor_planning::steps::modifiers::is_annotation(it, "Override"))
    {
        plan.report(Problem::refusal(
            ProblemCode::Overridden,
            change.node,
            format!("cannot move `{name}`: it overrides a method"),
        ));
    }
}
