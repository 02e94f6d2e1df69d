//! A static member class that becomes an inner one.
//!
//! - Each call of a constructor needs an outer instance, a subclass's `super()` too.
//! - The type parameters of the outer class become part of its type, which is raw where they are not in scope.
//! - Serialization stores the outer instance with it.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::nesting::constructors;
use jrefactor_planning::steps::{modifiers, serialization};
use jrefactor_planning::uses::is_in_doc;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, is_type_declaration};

pub fn make_inner<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, node: Node<'p>) -> Planned {
    let program = plan.program();
    let Some(owner) = class.enclosing().filter(|it| node.is(Kind::Class) && !it.is_interface()) else {
        return Err(Problem::wrong_target(node, format!("`{class}` is static without the keyword too")));
    };
    let is_old = program.sources().release(node.file()).is_some_and(|it| it < 16);
    if let Some(member) = node.list(Field::Members).find(|&it| is_old && needs_static_class(program, it)) {
        let message = "before Java 16, an inner class has no static members but constants";
        plan.report(Problem::refusal(ProblemCode::InvalidDeclaration, member, message));
    }
    if serialization::is_serializable(program, class) {
        let message = format!("each `{class}` would be serialized together with its `{owner}`");
        plan.report(Problem::risk(ProblemCode::NotSerialized, node, message));
    }
    let mentions = plan.uses_of(&[Declaration::Class(class)]).code;
    for call in constructors::calls_at(&mentions) {
        // An object of the class itself will have an outer instance to pass on.
        let inside = call.get(Field::Members).filter(|_| call.is(Kind::Class)).unwrap_or(call);
        if !program.has_instance_of(class, inside) && constructors::implied_outer(program, call, owner).is_none() {
            let message = format!("there is no `{owner}` here to be the outer instance of a `{class}`");
            plan.report(Problem::refusal(ProblemCode::OuterInstance, call, message));
        }
    }
    if program.this_type(owner).as_class_type().is_some_and(|it| it.is_parameterized()) {
        let is_outside = |&it: &Node<'p>| {
            let has_instance = it.is(Kind::TypeName) && (node.contains(it) || program.has_instance_of(owner, it));
            it.kind().is_type() && !has_instance && !is_in_doc(it) && !it.ancestors().any(|it| it.kind().is_import())
        };
        for mention in mentions.into_iter().filter(is_outside) {
            let message = format!("`{class}` would need the type arguments of `{owner}` here");
            plan.report(Problem::refusal(ProblemCode::InvalidType, mention, message));
        }
    }
    modifiers::remove(plan, node, Kind::Static);
    Ok(())
}

fn needs_static_class<'p>(program: &Program<'p>, member: Node<'p>) -> bool {
    let is_constant = member.is(Kind::Field) && member.list(Field::Declarators).all(|it| program.is_constant(it));
    (member.has_modifier(Kind::Static) && !is_constant) || (is_type_declaration(member) && !member.is(Kind::Class))
}
