//! Writes a method reference out as a lambda, so that the call in it can be changed: `Main::minus` becomes
//! `(from, taken) -> Main.minus(from, taken)`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, FunctionType, Invocation, Program, Type, formal_parameters};

use super::operands::{self, Operand};
use super::{statements, variable_names};
use crate::plan::{Meaning, Plan};
use crate::problem::Problem;
use crate::uses;

/// The parts of the new lambda.
pub struct Expanded {
    pub lambda: NodeRef,
    pub parameters: Vec<NodeRef>,
    /// A `Call` or a `New`.
    pub call: NodeRef,
    pub arguments: Vec<NodeRef>,
}

/// Whether the first parameter of the function is the receiver, as in `String::length`.
pub fn is_unbound<'p>(program: &Program<'p>, reference: Node<'p>) -> bool {
    reference.get(Field::Receiver).is_some_and(|receiver| program.names_type_or_package(receiver))
        && program.referent(reference).is_some_and(|method| !method.is_static())
}

/// From which type to which a reference converts the result, and then each argument.
pub fn conversions_of<'p>(program: &Program<'p>, reference: Node<'p>) -> Option<Vec<(Type<'p>, Type<'p>)>> {
    let (function, call) = (program.function_type(reference).ok()?.descriptor, program.invocation(reference).ok()?);
    let arguments = function.parameters.iter().skip(usize::from(is_unbound(program, reference)));
    let arguments = arguments.enumerate().map(|(index, &from)| (from, call.parameter_for(index)));
    Some(std::iter::once((call.result, function.result)).chain(arguments).collect())
}

/// Replaces a method or constructor reference, or reports why not. `name` is the method's, if that changes.
pub fn expand<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, name: Option<&str>) -> Option<Expanded> {
    expand_with(plan, reference, name, bound_receiver)
}

/// As [`expand`], and a null receiver goes on failing at once, in a statement before `anchor`.
pub fn expand_checked<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, anchor: Node<'p>) -> Option<Expanded> {
    let expanded = expand_with(plan, reference, None, fixed_receiver)?;
    let receiver = Code::copy(plan.node(expanded.call)?.get(Field::Receiver)?);
    let check = plan.null_check(receiver);
    statements::insert_before(plan, anchor, Code::statement(check));
    Some(expanded)
}

fn expand_with<'a, 'p>(
    plan: &mut Plan<'a, 'p>,
    reference: Node<'p>,
    name: Option<&str>,
    bind: fn(&mut Plan<'a, 'p>, Node<'p>, Node<'p>) -> Code,
) -> Option<Expanded> {
    let function = plan.program().function_type(reference).ok().filter(|_| needs_types(plan.program(), reference));
    let types = function.and_then(|it| it.descriptor.parameters.iter().map(|&it| plan.type_code(it)).collect());
    let (parameters, call) = write_out(plan, reference, name, types, bind)?;
    let lambda =
        plan.replace(reference, Code::of(Kind::Lambda).with(Field::Parameters, parameters).with(Field::Value, call));
    let node = plan.node(lambda)?;
    let call = node.get(Field::Value)?;
    let items = |node: Node<'_>, field: Field| node.list(field).map(NodeRef::from).collect();
    Some(Expanded {
        lambda,
        parameters: items(node, Field::Parameters),
        call: call.into(),
        arguments: items(call, Field::Arguments),
    })
}

/// The parameters and the call that a reference stands for. `bind` is given the reference and the receiver that it
/// evaluates, and answers with the call's receiver.
pub fn write_out<'a, 'p>(
    plan: &mut Plan<'a, 'p>,
    reference: Node<'p>,
    name: Option<&str>,
    types: Option<Vec<Code>>,
    bind: fn(&mut Plan<'a, 'p>, Node<'p>, Node<'p>) -> Code,
) -> Option<(Vec<Code>, Code)> {
    let program = plan.program();
    let (Ok(function), Ok(invocation)) = (program.function_type(reference), program.invocation(reference)) else {
        let message = "this reference would have to become a lambda, and what it calls or implements is not known";
        plan.report(Problem::refusal(ProblemCode::UnknownReference, reference, message));
        return None;
    };
    let is_unbound = is_unbound(program, reference);
    let (mut parameters, mut reads) = (Vec::new(), Vec::new());
    let mut types = types.into_iter().flatten();
    for name in parameter_names(plan, reference, function, invocation, is_unbound) {
        let parameter = match types.next() {
            Some(type_) => Code::parameter(type_, name.as_str()),
            None => Code::of(Kind::InferredParameter).with(Field::Name, name.as_str()),
        };
        let promise = plan.promise();
        parameters.push(plan.declaring(promise, parameter));
        reads.push(plan.denoting(promise, Code::name(name)));
    }
    let call = match (reference.get(Field::Receiver), reference.get(Field::Type)) {
        (Some(receiver), _) => {
            let receiver =
                if is_unbound && !reads.is_empty() { reads.remove(0) } else { bind(plan, reference, receiver) };
            Code::call(Some(receiver), name.unwrap_or(reference.name()), reads)
        }
        (None, written) => {
            Code::of(Kind::New).with(Field::Type, created_type(program, written?)).with(Field::Arguments, reads)
        }
    };
    let call = call.with_optional(Field::TypeArguments, reference.get(Field::TypeArguments).map(Code::moved));
    Some((parameters, plan.denoting(Meaning::from(Declaration::Method(invocation.method)), call)))
}

/// A reference can help to choose an overload or to infer a type, and a lambda only if it writes its types.
fn needs_types<'p>(program: &Program<'p>, reference: Node<'p>) -> bool {
    let Some((call, Field::Arguments)) = reference.place() else { return false };
    let Ok(invocation) = program.invocation(call) else { return false };
    let (method, count) = (invocation.method, invocation.parameters.len());
    let namesakes = if method.is_constructor() {
        program.constructors(method.owner())
    } else {
        program.member_methods(method.owner(), method.name())
    };
    let is_overloaded = namesakes.iter().filter(|&&it| program.signature(it).parameters.len() == count).count() > 1;
    let infers_from_it = program.signature(method).parameters.get(reference.index()).is_some_and(|&declared| {
        let own = program.signature(method).type_parameters;
        let inputs = program.function_type_of(declared).map_or(&[][..], |it| it.descriptor.parameters);
        inputs.iter().any(|input| input.any(&mut |part| matches!(part, Type::Variable(it) if own.contains(&it))))
    });
    is_overloaded || (infers_from_it && program.target_type(call).is_none())
}

fn parameter_names<'p>(
    plan: &Plan<'_, 'p>,
    reference: Node<'p>,
    function: FunctionType<'p>,
    invocation: &Invocation<'p>,
    is_unbound: bool,
) -> Vec<String> {
    let receiver = is_unbound.then(|| variable_names::for_class(invocation.method.owner()));
    let declared = match invocation.method.node() {
        Some(method) => formal_parameters(method).collect(),
        None => function
            .method
            .node()
            .into_iter()
            .flat_map(formal_parameters)
            .skip(usize::from(is_unbound))
            .collect::<Vec<_>>(),
    };
    let wanted = receiver
        .into_iter()
        .chain(declared.into_iter().map(|it| it.name().to_owned()))
        .chain(std::iter::repeat("value".to_owned()));
    let mut names: Vec<String> = Vec::new();
    for wanted in wanted.take(function.descriptor.parameters.len()) {
        let is_taken = |name: &str| {
            names.iter().any(|it| it == name)
                || variable_names::is_taken_in(plan.program(), reference, name)
                || statements::anchor_of(reference).is_some_and(|anchor| statements::is_in_new_code(plan, anchor, name))
        };
        names.push(variable_names::unused(&wanted, is_taken));
    }
    names
}

/// A reference evaluates its receiver at once, and a lambda at each call.
fn bound_receiver<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, receiver: Node<'p>) -> Code {
    let program = plan.program();
    if program.names_type_or_package(receiver) || receiver.is(Kind::Super) {
        return Code::moved(receiver);
    }
    if !program.is_non_null(receiver) {
        let message = "this reference becomes a lambda, which fails for a null receiver only when it is called";
        plan.report(Problem::warning(ProblemCode::LaterNullCheck, reference, message));
    }
    fixed_receiver(plan, reference, receiver)
}

fn fixed_receiver<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, receiver: Node<'p>) -> Code {
    let program = plan.program();
    if is_fixed(program, receiver) {
        return Code::moved(receiver);
    }
    match operands::run_first(plan, reference, &Operand::receiver(program, receiver), true) {
        Ok(local) => Code::Move(local),
        Err(problem) => {
            plan.report(problem);
            Code::moved(receiver)
        }
    }
}

/// Whether a receiver has the same value whenever it is evaluated.
pub fn is_fixed<'p>(program: &Program<'p>, receiver: Node<'p>) -> bool {
    std::iter::successors(Some(receiver), |it| it.get(Field::Receiver)).all(|part| {
        match (part.kind(), program.referent(part)) {
            (Kind::This | Kind::StringLiteral, _) => true,
            (Kind::Name, Some(local @ Declaration::Local(_))) => {
                !uses::find(program, &[local]).code.into_iter().any(jrefactor_semantics::is_assigned)
            }
            (Kind::Name | Kind::FieldAccess, Some(Declaration::Field(field))) => {
                field.modifiers().is_final && !program.may_be_unset(field, part) && !program.is_redirected(field, part)
            }
            _ => program.names_type_or_package(part),
        }
    })
}

/// `Box::new` infers its type arguments, as `new Box<>()` does.
fn created_type<'p>(program: &Program<'p>, written: Node<'p>) -> Code {
    let type_ = program.type_of(written);
    let is_generic =
        type_.arguments().is_empty() && type_.class().is_some_and(|it| !program.type_parameters(it).is_empty());
    if is_generic {
        Code::of(Kind::Parameterized).with(Field::Base, Code::moved(written))
    } else {
        Code::moved(written)
    }
}
