//! Where it matters that a value is a constant, which neither a call nor a parameter is.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::occurrences::is_in_annotation;
use jrefactor_semantics::{Declaration, Program};

use super::fragment::Fragment;

/// Whether the expression is a constant, and the code around it may compile or behave differently if it is none.
pub(super) fn is_needed_as_constant<'p>(program: &Program<'p>, expression: Node<'p>) -> bool {
    let constants =
        || std::iter::once(expression).chain(expression.ancestors()).take_while(|&it| program.is_constant(it));
    let Some(whole) = constants().last() else { return false };
    let type_ = program.type_of(whole);
    whole.is(Kind::Declarator)
        || is_in_annotation(whole)
        || whole.parent().is_some_and(|it| it.is(Kind::ConstantLabel))
        || matches!(whole.role(), Some(Field::Condition | Field::Then | Field::Otherwise))
        || program.target_type(whole).is_some_and(|target| !program.is_assignable(type_, target).is_yes())
        // Only constants are joined into the same object every time.
        || constants().skip(1).any(|it| program.type_of(it).is_lang("String"))
}

/// Whether the method must declare a constant local of the caller again, instead of taking it as a parameter.
pub(super) fn must_be_copied<'p>(program: &Program<'p>, variable: Node<'p>, fragment: &Fragment<'p>) -> bool {
    let is_local = |name: Node<'p>| matches!(program.referent(name), Some(Declaration::Local(_)));
    let is_use = |name: &Node<'p>| name.is(Kind::Name) && program.referent(*name) == Some(Declaration::Local(variable));
    variable.is(Kind::Declarator)
        && program.is_constant(variable)
        && !variable.descendants().any(is_local)
        && fragment.descendants().filter(is_use).any(|name| is_needed_as_constant(program, name))
}
