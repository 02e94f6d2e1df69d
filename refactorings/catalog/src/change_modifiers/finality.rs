//! No subclass of a final class can implement an interface, so a cast between the two stops compiling (JLS 5.1.6.1).

use jrefactor_java::{BinaryOperator, Field, Node, NodeRef, Syntax};
use jrefactor_planning::{Plan, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, Type, enclosing_member};

pub fn check_casts<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>) {
    let (program, key) = (plan.program(), class.key());
    // A file may have a value of the class from a member that names it.
    let members = uses::find(program, &[Declaration::Class(class)]).code.into_iter().filter_map(enclosing_member);
    let declarations = members.flat_map(|it| it.list(Field::Declarators).chain([it]));
    let words: Vec<&str> = declarations.map(Node::name).chain([class.name()]).filter(|it| !it.is_empty()).collect();
    let mut casts: Vec<NodeRef> =
        uses::search_files(program, &program.sources().files_mentioning(&words), |program, unit| {
            let Some(Declaration::Class(class)) = program.declaration(&key) else { return Vec::new() };
            unit.descendants().filter(|&it| needs_subclass(program, it, class)).map(NodeRef::from).collect()
        });
    casts.sort_unstable();
    for cast in casts {
        let message = format!("only a subclass of `{class}` could have both of these types");
        plan.report(Problem::refusal(ProblemCode::TypeMismatch, cast, message));
    }
}

fn needs_subclass<'p>(program: &Program<'p>, node: Node<'p>, class: Class<'p>) -> bool {
    let sides = match node.syntax() {
        Syntax::Cast { type_, operand } | Syntax::InstanceOf { operand, type_ } => {
            (program.type_of(type_), program.type_of(operand))
        }
        Syntax::TypePattern { type_, .. } => (program.type_of(type_), program.matched_type(node)),
        Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } => {
            (program.type_of(left), program.type_of(right))
        }
        _ => return false,
    };
    let is_apart = |one: Type<'p>, other: Type<'p>| {
        let other = program.erasure(other).class().filter(|it| it.is_interface());
        program.erasure(one).class() == Some(class) && other.is_some_and(|it| !program.is_subclass(class, it))
    };
    is_apart(sides.0, sides.1) || is_apart(sides.1, sides.0)
}
