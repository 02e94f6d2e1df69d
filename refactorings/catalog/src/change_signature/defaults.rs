//! The value that a call passes for a new parameter.
//!
//! Its names mean what they mean at the call. One that means nothing there may be a type or static member that the
//! method itself can see, so that `Mode mode=Mode.FAST` also works in files that do not import `Mode`.

use jrefactor_java::{Code, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::written_type::type_in_sight;
use jrefactor_semantics::{Declaration, Program};

pub fn at_call<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, call: Node<'p>, value: &Code) -> Code {
    let Code::Node(tag, children) = value else { return value.clone() };
    let children = children.iter().map(|child| jrefactor_java::deeper(|| at_call(plan, method, call, child)));
    let code = Code::Node(*tag, children.collect());
    match borrowed_meaning(plan.program(), method, call, value) {
        Some(declaration) => plan.denoting(declaration, code),
        None => code,
    }
}

fn borrowed_meaning<'p>(
    program: &Program<'p>,
    method: Node<'p>,
    call: Node<'p>,
    code: &Code,
) -> Option<Declaration<'p>> {
    let name = program.text(code.name_text());
    let as_type = || program.lookup_type(call, name).err().and_then(|_| type_in_sight(program, method, name));
    match code.kind()? {
        Kind::TypeName => as_type(),
        Kind::Name if program.lookup_variable(call, name).is_err() => {
            let field = program.lookup_variable(method, name).ok().map(|binding| binding.declaration);
            field.filter(|field| field.is_static()).or_else(as_type)
        }
        Kind::Call
            if code.get(jrefactor_java::Field::Receiver).is_none() && program.lookup_methods(call, name).is_err() =>
        {
            match program.lookup_methods(method, name).ok()?.methods {
                &[only] if only.is_static() => Some(Declaration::Method(only)),
                _ => None,
            }
        }
        _ => None,
    }
}
