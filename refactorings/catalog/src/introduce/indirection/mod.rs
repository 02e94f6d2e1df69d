//! Sends the calls of a method through a new static one.
//!
//! ```java
//! word.substring(1)    →    Texts.tail(word, 1)        static String tail(String s, int i) { return s.substring(i); }
//! ```
//!
//! Receiver and arguments run in the order that they did. Hidden names, access and inferred types are left to the shared
//! check. The hazards of its own:
//!
//! - The method looks at who calls it: `MethodHandles.lookup()`.
//! - `super.m()` is not dispatched, and a call through another method would be.
//! - A call now initialises the class of the new method.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_planning::steps::forwarders::Forwarder;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{hierarchy, method_references, overriding, transfer};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program, Type};

use crate::arrangement::NewMemberOptions;
use crate::{Refactoring, Targets};

/// Send the calls of a method, which may be a library's, through a new static one
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor introduce indirection Dial.level --name levelOf --in Panel
  jrefactor introduce indirection src/Main.java:4:33 --name tail --in Texts      the method that is called there")]
pub struct Options {
    /// A method, or the place of a call
    method: String,
    /// The new method's name
    #[arg(long, value_name = "N")]
    name: String,
    /// The class that gets it
    #[arg(long = "in", value_name = "TYPE")]
    host: String,
    #[command(flatten)]
    member: NewMemberOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let target = targets.target_preferring(&self.method, &|found| matches!(found, Declaration::Method(_)))?;
        let method = target.method(program).or_else(|| accessor_of(program, target.declaration));
        let method = method.filter(|it| !it.is_constructor()).ok_or_else(|| {
            target.misfit(program, "a method").hint("for a constructor, there is `introduce factory`")
        })?;
        if minds_its_call(method) {
            let name = describe(program, Declaration::Method(method));
            let message = format!("what `{name}` does depends on where it is called");
            return Err(Problem::error(ProblemCode::WrongTarget, message).and_maybe_at(target.reference, ""));
        }
        let forwarder = Forwarder::new(plan, method, targets.class(&self.host)?, &self.name)?;
        let found = uses::find(program, &[Declaration::Method(method)]);
        let mut calls = Vec::new();
        for call in found.code.into_iter().chain(calls_of_twins(program, method)) {
            match reason_to_stay(program, method, call) {
                _ if !method.is_static() && overriding::super_of(call).is_some() || call.is(Kind::ElementValue) => {}
                Some(why) => {
                    plan.report(Problem::warning(ProblemCode::OccurrenceLeft, call, format!("this stays: {why}")))
                }
                None => calls.push(call),
            }
        }
        for call in found.doubtful {
            let message = "this stays: a missing class hides which method it calls";
            plan.report(Problem::warning(ProblemCode::OccurrenceLeft, call, message));
        }
        forwarder.declare(plan, &calls)?;
        calls.sort();
        calls.into_iter().for_each(|call| reroute(plan, &forwarder, method, call));
        self.member.apply(plan, targets)
    }
}

/// The name of a record's component stands for its accessor too.
fn accessor_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<Method<'p>> {
    let Declaration::Field(field) = declaration else { return None };
    let mut namesakes = program.declared_methods_named(field.owner(), field.name()).iter().copied();
    namesakes.find(|it| it.node().is_some() && it.node() == field.node())
}

/// A type may inherit one signature from several abstract methods. A call on it means each of them (JLS 15.12.2.5).
fn calls_of_twins<'p>(program: &Program<'p>, method: Method<'p>) -> Vec<Node<'p>> {
    let result = |it: Method<'p>| program.erasure(program.signature(it).result);
    let is_twin = |&other: &Method<'p>| {
        let (one, another) = (method.owner(), other.owner());
        other.is_abstract()
            && !program.is_subclass(one, another)
            && !program.is_subclass(another, one)
            && result(other) == result(method)
            && program.signature(other).thrown == program.signature(method).thrown
    };
    let family =
        if method.is_abstract() && method.node().is_some() { hierarchy::family(program, method) } else { Vec::new() };
    let twins: Vec<_> = family.into_iter().filter(is_twin).map(Declaration::Method).collect();
    let mut calls = if twins.is_empty() { Vec::new() } else { uses::find(program, &twins).code };
    calls.retain(|&call| {
        let own = transfer::own_instance(program, call).map(|it| program.this_type(it));
        let site = call.get(Field::Receiver).map(|it| program.type_of(it)).or(own);
        call.is(Kind::Call) && site.is_some_and(|it| program.as_super(it, method.owner()).is_some())
    });
    calls
}

/// The methods of the JDK that look at their caller, or take their signature from the call.
fn minds_its_call(method: Method<'_>) -> bool {
    let (owner, name) = (method.owner(), method.name());
    match (owner.package(), owner.name()) {
        ("java.lang", "Class") => matches!(name, "forName" | "newInstance"),
        ("java.lang", "ClassLoader") => name == "registerAsParallelCapable",
        ("java.lang", "Thread") => matches!(name, "getStackTrace" | "getAllStackTraces" | "dumpStack"),
        ("java.lang", "StackWalker") => name != "getInstance",
        ("java.lang.invoke", "MethodHandles") => name == "lookup",
        ("java.lang.invoke", "MethodHandle" | "VarHandle") => method.is_variable_arity(),
        ("java.lang.reflect", "Field") => name.starts_with("set") || name == "get" || is_primitive_getter(name),
        ("java.lang.reflect", _) => {
            matches!(name, "invoke" | "newInstance" | "setAccessible" | "trySetAccessible" | "canAccess")
                && !matches!(owner.name(), "Array" | "InvocationHandler")
        }
        ("java.util", "ResourceBundle") => name == "getBundle",
        ("java.util", "ServiceLoader") => name.starts_with("load"),
        ("java.util.concurrent.atomic", _) => name == "newUpdater",
        _ => false,
    }
}

fn is_primitive_getter(name: &str) -> bool {
    let type_ = name.strip_prefix("get");
    matches!(type_, Some("Boolean" | "Byte" | "Char" | "Short" | "Int" | "Long" | "Float" | "Double"))
}

fn reason_to_stay<'p>(program: &Program<'p>, method: Method<'p>, call: Node<'p>) -> Option<&'static str> {
    let value = call.get(Field::Receiver).filter(|&it| !program.names_type_or_package(it));
    let is_of_outer_anonymous = || {
        let instance = transfer::own_instance(program, call);
        instance.is_some_and(|it| it.is_anonymous() && program.enclosing_class(call) != Some(it))
    };
    Some(match value {
        _ if program.sources().is_generated(call.file()) => "it is in a generated source",
        Some(_) if call.kind().is_function() && !method_references::is_unbound(program, call) => {
            "a reference to a static method cannot hold on to a receiver"
        }
        Some(receiver) if method.is_static() && program.has_effects(receiver) => "its receiver must be evaluated",
        Some(receiver) if program.type_of(receiver).component().is_some() && method.name() == "clone" => {
            "an array has a `clone` of its own"
        }
        None if !method.is_static() && is_of_outer_anonymous() => "its receiver is an anonymous class around it",
        _ => return None,
    })
}

/// The type of the method's class that a receiver must be cast to, since only then are its wildcards captured.
fn bound_with_wildcards<'p>(program: &Program<'p>, method: Method<'p>, call: Node<'p>) -> Option<Type<'p>> {
    let own = program.type_of(call.get(Field::Receiver)?);
    let bound = program.as_super(own, method.owner())?;
    let has_wildcards = bound.as_class_type()?.arguments.iter().any(|it| matches!(it, Type::Wildcard(_)));
    (has_wildcards && matches!(own, Type::Variable(variable) if !variable.is_captured())).then_some(bound)
}

fn reroute<'p>(plan: &mut Plan<'_, 'p>, forwarder: &Forwarder<'p>, method: Method<'p>, call: Node<'p>) {
    let program = plan.program();
    if let Some(list) = call.get(Field::Arguments).filter(|_| !method.is_static()) {
        let receiver = match plan.node(call).and_then(|it| it.get(Field::Receiver)) {
            Some(written) => {
                let receiver = Code::moved(written);
                match bound_with_wildcards(program, method, call).and_then(|bound| plan.type_code(bound)) {
                    Some(bound) => Code::cast(bound, receiver),
                    None => receiver,
                }
            }
            None => {
                let class = transfer::own_instance(program, call).unwrap_or(method.owner());
                let qualifier = (program.enclosing_class(call) != Some(class)).then(|| plan.class_name(class));
                plan.denoting(Declaration::Class(class), Code::this().with_optional(Field::Qualifier, qualifier))
            }
        };
        plan.insert(Place::First(list.into()), receiver);
    }
    let written = call.list(Field::TypeArguments);
    let is_complete = written.len() == forwarder.type_parameter_count();
    forwarder.replace(plan, call, written.filter(|_| is_complete).map(Code::moved).collect());
}
