//! Casts that are unchecked where a type parameter is erased, and are checked once its argument is known.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::transfer::member_used_by;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Type};

use super::{Heir, Push};

/// Reports the values in the pushed code that only pass for a `T` or a `T[]`, and would fail as anything narrower.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>, heir: &Heir<'p>) {
    let program = plan.program();
    let Some(Type::Class(supertype)) = program.as_super(program.this_type(heir.class), push.from) else { return };
    let substitution = program.substitution_of(supertype);
    let narrowed = |node: Node<'p>| {
        let type_ = program.type_of(node);
        Some(program.erasure(program.substitute(type_, &substitution))).filter(|&it| it != program.erasure(type_))
    };
    let is_pretence = |node: &Node<'p>| node.is(Kind::Cast) && narrowed(*node).is_some() && pretends(program, *node);
    let mut in_class = push.from.node().into_iter().flat_map(Node::descendants);
    let Some(first_cast) = in_class.find(is_pretence) else { return };
    let mut casts = std::iter::once(first_cast).chain(in_class.filter(is_pretence));
    let array_cast = casts.find(|&cast| program.type_of(cast).component().is_some());
    for member in &heir.members {
        // Such an array may be what any field or method of that type holds.
        let may_be_that_array = |node: Node<'p>| {
            array_cast.is_some()
                && (member_used_by(program, node).is_some() || node.is(Kind::Declarator))
                && program.type_of(node).component().is_some()
        };
        let suspects = member.code().filter(|node| is_pretence(node) || may_be_that_array(*node));
        if let Some((at, type_)) = suspects.filter_map(|node| Some((node, narrowed(node)?))).next() {
            let message = format!("in `{}` this would be cast to `{type_}`, which may fail", heir.class);
            let problem = Problem::risk(ProblemCode::UncheckedCast, at, message);
            plan.report(problem.and_maybe_at(array_cast.filter(|_| !at.is(Kind::Cast)), "this cast is not checked"));
        }
    }
}

/// Whether the operand of a cast is an array that is made without knowing the type, an object that serves all types,
/// or whatever a caller passes.
fn pretends<'p>(program: &Program<'p>, cast: Node<'p>) -> bool {
    let Some(operand) = cast.get(Field::Operand) else { return false };
    let is_shared = matches!(member_used_by(program, operand), Some(it @ Declaration::Field(_)) if it.is_static());
    let is_reflective = operand.is(Kind::Call) && operand.name() == "newInstance";
    let is_array = program.type_of(cast).component().is_some() && !is_reflective && !operand.is(Kind::Null);
    let is_given = matches!(program.referent(operand), Some(Declaration::Local(it)) if it.is(Kind::Parameter));
    is_array || is_shared || is_given || operand.is(Kind::New)
}
