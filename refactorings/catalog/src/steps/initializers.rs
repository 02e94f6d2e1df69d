//! A variable's initialiser in the place of a use.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_semantics::Type;

use crate::Plan;

/// A copy of the value of a variable of this type, to stand as an expression: `{1, 2}` becomes `new int[] {1, 2}`.
/// The check adds the cast or the type arguments that the declaration had made needless.
pub fn as_expression<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, type_: Type<'p>) -> Code {
    if !value.is(Kind::ArrayInitializer) {
        return Code::original(value);
    }
    new_array(plan, type_, Code::original(value))
}

/// `new int[] {1, 2}`, from an array type and an `ArrayInitializer`.
pub fn new_array<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, initializer: Code) -> Code {
    let levels: Vec<_> = std::iter::successors(Some(type_), |it| it.component()).collect();
    let dimensions = levels[1..].iter().map(|_| Code::of(Kind::Dimension));
    Code::of(Kind::NewArray)
        .with_optional(Field::Type, plan.type_code(levels[levels.len() - 1]))
        .with(Field::Dimensions, Code::list(dimensions))
        .with(Field::Initializer, initializer)
}
