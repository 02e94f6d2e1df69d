//! Turns a lambda or a method reference into an anonymous class.
//!
//! ```java
//! run(() -> ring());   →   run(new Runnable() { @Override public void run() { ring(); } });
//! ```
//!
//! The hazards:
//!
//! - `notice::length` evaluates `notice`, and fails if that is null, when the reference is made.
//! - A class cannot implement `Consumer<? super String>`, nor an intersection.
//! - A class holds on to the instance around it, and is serialized with it.
//! - A lambda that captures nothing is the same object each time.

mod references;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::serialization::{captures_this, is_serializable_closure};
use jrefactor_planning::steps::temporaries::nameable;
use jrefactor_planning::steps::transfer::class_of_this;
use jrefactor_planning::steps::{closures, statements, variable_names};
use jrefactor_planning::{Meaning, Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{FunctionType, Program, Type, TypeVariable};

use crate::{Refactoring, Targets};

/// Turn a lambda or method reference into an anonymous class
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-anonymous src/Words.java:8:33")]
pub struct Options {
    /// The place of its `->` or `::`, as FILE:LINE:COLUMN
    target: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let code = targets.code_at(&self.target)?;
        let reference = || code.parent().filter(|it| it.is(Kind::MethodReference));
        let Some(function) = Some(code).filter(|it| it.kind().is_function()).or_else(reference) else {
            let problem = Problem::wrong_target(code, "this is neither a lambda nor a method reference");
            return Err(problem.hint("give the place of its `->` or `::`"));
        };
        to_anonymous(plan, function)
    }
}

fn to_anonymous<'p>(plan: &mut Plan<'_, 'p>, function: Node<'p>) -> Planned {
    let program = plan.program();
    let implemented = implemented_by(program, function)?;
    check(plan, function, implemented);
    let descriptor = implemented.descriptor;
    let types = descriptor.parameters.iter().map(|&it| written(plan, it, function)).collect::<Planned<Vec<Code>>>()?;
    let (parameters, body) = match function.get(Field::Value) {
        Some(value) => (parameters_of(plan, function, types), body_of(plan, value)),
        None => {
            let Some((parameters, value)) = references::write_out(plan, function, types) else { return Ok(()) };
            (parameters, statement_of(value, descriptor.result == Type::Void))
        }
    };
    let thrown = descriptor.thrown.iter().filter(|&&it| may_throw(program, function, it));
    let thrown = thrown.map(|&it| written(plan, it, function)).collect::<Planned<Vec<Code>>>()?;
    let type_parameters = descriptor.type_parameters.iter().map(|&it| type_parameter(plan, it, function));
    let type_parameters = type_parameters.collect::<Planned<Vec<Code>>>()?;
    let annotation = Code::of(Kind::Annotation).with(Field::Type, plan.class_name(program.lang_class("Override")));
    let method = Code::of(Kind::Method)
        .with(Field::Modifiers, vec![annotation, Code::of(Kind::Public)])
        .with(Field::TypeParameters, type_parameters)
        .with(Field::Type, written(plan, descriptor.result, function)?)
        .with(Field::Name, implemented.method.name())
        .with(Field::Parameters, parameters)
        .with(Field::Throws, thrown)
        .with(Field::Body, body);
    let interface = written(plan, implemented.interface, function)?;
    let creation = Code::of(Kind::New).with(Field::Type, interface).with(Field::Members, vec![method]);
    let creation = plan.replace(needless_cast(program, function).unwrap_or(function), creation);
    imply_nameless_this(plan, function, creation);
    Ok(())
}

/// No qualifier names an anonymous class around the new one, but its members are in scope.
fn imply_nameless_this<'p>(plan: &mut Plan<'_, 'p>, function: Node<'p>, creation: NodeRef) {
    let program = plan.program();
    let Some(host) = program.enclosing_class(function).filter(|it| it.is_anonymous()) else { return };
    for this in function.descendants().filter(|&it| it.is(Kind::This) && class_of_this(program, it) == Some(host)) {
        let current = plan.counterpart(creation, this).and_then(|it| plan.node(it));
        let user = current.filter(|it| it.role() == Some(Field::Receiver)).and_then(Node::parent);
        match (user.map(|it| (it.kind(), it.reference())), this.parent()) {
            (Some((Kind::Call, _)), _) => plan.delete(this),
            (Some((Kind::FieldAccess, access)), Some(old)) => {
                let name = plan.denoting(Meaning::Like(old.into()), Code::name(old.name()));
                plan.replace(access, name);
            }
            _ => {}
        }
    }
}

/// A type parameter of the interface's method, which only a method reference can implement.
fn type_parameter<'p>(plan: &mut Plan<'_, 'p>, variable: TypeVariable<'p>, at: Node<'p>) -> Planned<Code> {
    let bound = plan.program().upper_bound(variable);
    let bounds = bound.parts().iter().filter(|it| !it.is_lang("Object")).map(|&it| written(plan, it, at));
    let bounds = bounds.collect::<Planned<Vec<Code>>>()?;
    let code = Code::of(Kind::TypeParameter).with(Field::Name, variable.name()).with(Field::Bounds, bounds);
    Ok(match variable.node() {
        Some(node) => plan.standing_for(node, code),
        None => code,
    })
}

/// The function's type, with a bound in the place of each type argument that Java cannot write.
fn implemented_by<'p>(program: &Program<'p>, function: Node<'p>) -> Planned<FunctionType<'p>> {
    let unknown = || {
        Problem::refusal(ProblemCode::UnknownType, function, "cannot tell which interface this implements")
            .hint_at_classpath()
    };
    let found = program.function_type(function).map_err(|_| unknown())?;
    let Some(class) = found.interface.class() else {
        let message = format!("an anonymous class cannot implement `{}`", found.interface);
        return Err(Problem::refusal(ProblemCode::UnnameableType, function, message));
    };

    if found.interface.is_denotable() {
        return Ok(found);
    }
    let arguments: Vec<Type<'p>> = found.interface.arguments().iter().map(|&it| nameable(program, it)).collect();
    program.function_type_of(program.parameterized(class, &arguments)).map_err(|_| unknown())
}

fn check<'p>(plan: &mut Plan<'_, 'p>, function: Node<'p>, implemented: FunctionType<'p>) {
    let program = plan.program();
    if is_serializable_closure(program, function)
        && !program.is_static_context(function)
        && !captures_this(program, function)
    {
        let message = "an anonymous class would be serialized with the object around it, which this does without";
        plan.report(Problem::risk(ProblemCode::NotSerialized, function, message));
    }
    if let Some(risk) = implemented.interface.class().and_then(|it| closures::identity_risk(program, function, it)) {
        plan.report(risk);
    }
}

fn written<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, at: Node<'p>) -> Planned<Code> {
    plan.type_code(type_).ok_or_else(|| match type_.is_known() {
        true => Problem::refusal(ProblemCode::UnnameableType, at, format!("Java cannot write the type `{type_}`")),
        false => Problem::refusal(ProblemCode::UnknownType, at, "cannot tell the type of this").hint_at_classpath(),
    })
}

fn parameters_of<'p>(plan: &mut Plan<'_, 'p>, lambda: Node<'p>, types: Vec<Code>) -> Vec<Code> {
    let program = plan.program();
    let mut given: Vec<String> = Vec::new();
    let parameter = |(old, type_): (Node<'p>, Code)| {
        let is_typed = old.get(Field::Type).is_some_and(|it| !program.is_var(it));
        let name = match old.name() {
            // A method's parameter needs a name.
            "_" => variable_names::unused("unused", |name| {
                given.iter().any(|it| it == name) || variable_names::is_taken_in(program, lambda, name)
            }),
            _ if is_typed => return Code::moved(old),
            name => name.to_owned(),
        };
        given.push(name.clone());
        let modifiers = old.get(Field::Modifiers).map(Code::moved);
        plan.standing_for(old, Code::parameter(type_, name).with_optional(Field::Modifiers, modifiers))
    };
    lambda.list(Field::Parameters).zip(types).map(parameter).collect()
}

fn body_of<'p>(plan: &Plan<'_, 'p>, value: Node<'p>) -> Code {
    match value.get(Field::Body).filter(|_| value.is(Kind::LambdaBlock)) {
        Some(statements) => Code::moved(statements),
        None => statement_of(Code::moved(value), statements::is_discarded(plan, value)),
    }
}

fn statement_of(value: Code, is_discarded: bool) -> Code {
    Code::list([if is_discarded { Code::statement(value) } else { Code::returning(Some(value)) }])
}

/// Whether the function throws a checked exception that `allowed` covers.
fn may_throw<'p>(program: &Program<'p>, function: Node<'p>, allowed: Type<'p>) -> bool {
    let thrown = match function.get(Field::Value) {
        Some(value) => program.checked_exceptions(value.get(Field::Body).unwrap_or(value)),
        None => program.invocation(function).map_or_else(|_| Vec::new(), |it| it.thrown.to_vec()),
    };
    thrown.into_iter().any(|it| program.is_checked(it).is_possible() && program.is_subtype(it, allowed).is_possible())
}

/// A cast that only gave the function its type. Where a type is inferred from it, it stays.
fn needless_cast<'p>(program: &Program<'p>, function: Node<'p>) -> Option<Node<'p>> {
    let cast = function.parent().filter(|it| it.is(Kind::Cast))?;
    let declared = cast.parent().filter(|it| it.is(Kind::Declarator)).and_then(|it| it.parent()?.get(Field::Type));
    let is_inferred_from = cast.role() == Some(Field::Arguments) || declared.is_some_and(|it| program.is_var(it));
    (!is_inferred_from).then_some(cast)
}
