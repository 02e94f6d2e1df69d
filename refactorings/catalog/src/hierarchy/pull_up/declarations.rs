//! Abstract declarations in a supertype, for methods whose bodies stay where they are.

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{abstraction, members, modifiers, overriding};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Class, Declaration, Method, Program, Substitution, Type};

use super::Destination;

/// Declares methods at the end of the class that stands for the destination in the draft. `below` are its subclasses.
pub fn declare<'p>(
    plan: &mut Plan<'_, 'p>,
    to: &Destination<'p>,
    class: NodeRef,
    methods: &[Method<'p>],
    below: &[Class<'p>],
) -> Planned {
    let program = plan.program();
    for &method in methods {
        let Some(node) = abstraction::model_of(method) else { continue };
        if let Some(problem) = obstacle(program, to, method, node) {
            plan.report(problem);
            continue;
        }
        let place = members::end_of(plan, class);
        let declaration = plan.insert(place, abstraction::declaration_of_method(program, method, node));
        abstraction::trim_parameters(plan, declaration);
        to.rewrite_types(plan, method.owner(), declaration)?;
        let bodies = implementations(program, to, method, below);
        let owners: Vec<Class<'p>> = bodies.iter().map(|body| body.owner()).collect();
        let mut visibility = jrefactor_semantics::Visibility::Public;
        if !to.is_interface {
            visibility = abstraction::overridable_visibility(method.visibility(), to.base, &owners);
            modifiers::set_visibility(plan, declaration, visibility);
            modifiers::add(plan, declaration, Kind::Abstract);
        }
        overriding::widen(plan, &bodies, visibility);
    }
    Ok(())
}

fn obstacle<'p>(program: &Program<'p>, to: &Destination<'p>, method: Method<'p>, node: Node<'p>) -> Option<Problem> {
    let name = describe(program, Declaration::Method(method));
    if method.is_static() {
        return Some(Problem::wrong_target(node, format!("`{name}` is static, and cannot be abstract")));
    }
    if let Some(rival) = to.declaration_of(program, method) {
        return Some(to.clash(node, &name, Declaration::Method(rival)));
    }
    signature_of(node).find_map(|part| to.missing_type_parameter(program, method.owner(), part))
}

/// The parts of a method, or of the variable behind an accessor, that its abstract declaration repeats.
pub fn signature_of(method: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let fields = [Field::TypeParameters, Field::Type, Field::Parameters, Field::Throws];
    let holder = method.parent().filter(|_| method.is(Kind::Declarator)).unwrap_or(method);
    fields.into_iter().filter_map(move |field| holder.get(field))
}

/// The methods that will override the new declaration.
fn implementations<'p>(
    program: &Program<'p>,
    to: &Destination<'p>,
    method: Method<'p>,
    below: &[Class<'p>],
) -> Vec<Method<'p>> {
    let declared = program.signature(method).parameters;
    let matches = |other: &Method<'p>| {
        let arguments = Substitution::new(&to.parameters, &to.arguments_of(program, other.owner()));
        let seen = |type_: Type<'p>| program.substitute(to.lift(program, method.owner(), type_), &arguments);
        let parameters = program.signature(*other).parameters.iter().map(|&it| program.erasure(it));
        parameters.eq(declared.iter().map(|&it| program.erasure(seen(it))))
    };
    let namesakes = below.iter().flat_map(|&class| program.declared_methods_named(class, method.name())).copied();
    namesakes.filter(|other| !other.is_static() && (program.overrides(*other, method) || matches(other))).collect()
}
