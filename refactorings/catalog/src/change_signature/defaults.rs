//! The value that a call passes for a new parameter.
//!
//! Its names mean what they mean at the call. One that means nothing there may be a type or static member that the
//! method itself can see, so that `Mode mode=Mode.FAST` also works in files that do not import `Mode`.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::written_type::type_in_sight;
use jrefactor_planning::steps::{overriding, variable_names};
use jrefactor_semantics::{Declaration, Program, enclosing_member};

use super::Change;

pub fn at_call<'p>(plan: &mut Plan<'_, 'p>, method: Node<'p>, call: Node<'p>, value: &Code) -> Code {
    let Code::Node(tag, children) = value else { return value.clone() };
    let children = children.iter().map(|child| jrefactor_java::deeper(|| at_call(plan, method, call, child)));
    let code = Code::Node(*tag, children.collect());
    match borrowed_meaning(plan.program(), method, call, value) {
        Some(declaration) => plan.denoting(declaration, code),
        None => code,
    }
}

/// An overrider hands its own new parameter on to `super`, unless computing the value may do something.
pub fn handed_on<'p>(
    program: &Program<'p>,
    change: &Change<'p>,
    call: Node<'p>,
    name: &str,
    value: &Code,
) -> Option<Code> {
    let overrider = overriding::super_of(call).and_then(enclosing_member)?;
    let is_of_family = program.method_of(overrider).is_some_and(|it| change.family.contains(&it));
    let has_that_name = overrider == change.node || !variable_names::is_taken_in(program, overrider, name);
    (is_of_family && has_that_name && is_plain(value)).then(|| Code::name(name))
}

/// Whether code is a literal or a name, dotted or not.
fn is_plain(code: &Code) -> bool {
    match code.kind() {
        Some(Kind::FieldAccess) => code.get(Field::Receiver).is_some_and(is_plain),
        kind => {
            code.get(Field::Text).is_some() || matches!(kind, Some(Kind::Name | Kind::True | Kind::False | Kind::Null))
        }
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
        Kind::Call if code.get(Field::Receiver).is_none() && program.lookup_methods(call, name).is_err() => {
            match program.lookup_methods(method, name).ok()?.methods {
                &[only] if only.is_static() => Some(Declaration::Method(only)),
                _ => None,
            }
        }
        _ => None,
    }
}
