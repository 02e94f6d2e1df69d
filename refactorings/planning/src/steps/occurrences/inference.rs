//! The type of a generic call that leaves the place from which it inferred its type arguments.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Program, Signature, Type, TypeVariable};

use crate::steps::temporaries::nameable;

/// Its type if a type argument that only its place gave it cannot be written. On its own it can take a wider one:
/// `Collectors.toList()` is then a `Collector<Class<?>, ?, List<Class<?>>>`.
pub(super) fn out_of_place<'p>(program: &Program<'p>, call: Node<'p>) -> Option<Type<'p>> {
    let invocation = program.invocation(Some(call).filter(|&it| it.is(Kind::Call) && program.is_poly(it))?).ok()?;
    let signature = program.signature(invocation.method);
    let values = call.list(Field::Arguments).filter(|it| !it.kind().is_function());
    let given: Vec<_> =
        values.filter_map(|it| signature.parameters.get(it.index()).or(signature.parameters.last())).collect();
    let mut arguments = invocation.type_arguments.to_vec();
    for (argument, &variable) in arguments.iter_mut().zip(signature.type_parameters) {
        if !given.iter().any(|it| it.any(&mut |part| part == Type::Variable(variable))) {
            let collected = || collected_as(program, call, signature, variable);
            let is_unknown = argument.any(&mut |it| it == Type::Unknown);
            *argument = nameable(program, if is_unknown { collected()? } else { *argument });
        }
    }
    let is_wider = invocation.method.is_static() && arguments != invocation.type_arguments;
    is_wider.then(|| program.instantiate(signature, &arguments).result).filter(|it| it.is_denotable())
}

/// Where a missing class hides what a stream holds, the type that its `collect` must give still tells.
fn collected_as<'p>(
    program: &Program<'p>,
    collector: Node<'p>,
    signature: Signature<'p>,
    variable: TypeVariable<'p>,
) -> Option<Type<'p>> {
    let is_collector = signature.result.class()?.qualified_name()? == "java.util.stream.Collector";
    let collect = collector.parent().filter(|it| is_collector && it.is(Kind::Call) && it.name() == "collect")?;
    let target = program.target_type(collect)?;
    let result = program.as_super(*signature.result.arguments().last()?, target.class()?)?;
    let position = result.arguments().iter().position(|&it| it == Type::Variable(variable))?;
    match *target.arguments().get(position)? {
        Type::Wildcard(_) => None,
        argument => Some(argument),
    }
}
