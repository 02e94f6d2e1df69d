//! Where it matters that a value is a constant, which neither a call nor a parameter is.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::occurrences::is_in_annotation;
use jrefactor_semantics::{Program, Type};

use super::fragment::Fragment;
use super::likeness::local_of;

/// Whether the expression is a constant, and the code around it may compile or behave differently if it is none.
pub(super) fn is_needed_as_constant<'p>(program: &Program<'p>, expression: Node<'p>) -> bool {
    let constants =
        || std::iter::once(expression).chain(expression.ancestors()).take_while(|&it| program.is_constant(it));
    let Some(whole) = constants().last() else { return false };
    let type_ = program.type_of(whole);
    // A conditional takes the narrower type of its other result if that holds the constant.
    let decides_choice = || {
        type_ == Type::BOOLEAN || type_.is_primitive() && whole.parent().is_some_and(|it| program.type_of(it) != type_)
    };
    whole.is(Kind::Declarator)
        || is_in_annotation(whole)
        || whole.parent().is_some_and(|it| it.is(Kind::ConstantLabel))
        || whole.role() == Some(Field::Condition)
        || matches!(whole.role(), Some(Field::Then | Field::Otherwise)) && decides_choice()
        || program.target_type(whole).is_some_and(|target| !program.is_assignable(type_, target).is_yes())
        // Only constants are joined into the same object every time.
        || constants().skip(1).any(|it| program.type_of(it).is_lang("String"))
}

/// The constant locals of the caller that the method must declare again, as no parameter would do, each after those that
/// it is computed from.
pub(super) fn to_be_copied<'p>(program: &Program<'p>, inputs: &[Node<'p>], fragment: &Fragment<'p>) -> Vec<Node<'p>> {
    let is_needed = |&variable: &Node<'p>| {
        let mut uses = fragment.descendants().filter(|&it| local_of(program, it) == Some(variable));
        variable.is(Kind::Declarator)
            && program.is_constant(variable)
            && uses.any(|name| is_needed_as_constant(program, name))
    };
    let mut pending: Vec<_> = inputs.iter().copied().filter(is_needed).collect();
    let mut found = Vec::new();
    while let Some(variable) = pending.pop() {
        if !found.contains(&variable) {
            found.push(variable);
            pending.extend(variable.descendants().filter_map(|it| local_of(program, it)));
        }
    }
    found.sort();
    found
}
