//! The opposite of a condition, as a person would write it.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, Syntax, UnaryOperator};
use jrefactor_semantics::{Primitive, Program};

/// Whether a condition compares two integers, so that no operand can be NaN.
pub fn is_ordered<'p>(program: &Program<'p>, condition: Node<'p>) -> bool {
    let is_integral = |it: Node<'p>| program.unboxed(program.type_of(it)).is_some_and(|it| it < Primitive::Float);
    [Field::Left, Field::Right].into_iter().all(|side| condition.get(side).is_some_and(is_integral))
}

/// The opposite of a condition of the draft. `<` turns into `>=` only if it [`is_ordered`].
pub fn negation(condition: Node<'_>, is_ordered: bool) -> Code {
    opposite(condition, is_ordered).unwrap_or_else(|| Code::unary(UnaryOperator::Not, Code::moved(condition)))
}

/// The [`negation`], if it needs no `!`.
pub fn opposite(condition: Node<'_>, is_ordered: bool) -> Option<Code> {
    use BinaryOperator::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let (left, operator, right) = match condition.syntax() {
        Syntax::True => return Some(Code::of(Kind::False)),
        Syntax::False => return Some(Code::of(Kind::True)),
        Syntax::Unary { operator: UnaryOperator::Not, operand } => return Some(Code::moved(operand)),
        Syntax::Binary { left, operator, right } => (left, operator, right),
        _ => return None,
    };
    let opposite = match operator {
        Equal => NotEqual,
        NotEqual => Equal,
        Less if is_ordered => GreaterOrEqual,
        GreaterOrEqual if is_ordered => Less,
        Greater if is_ordered => LessOrEqual,
        LessOrEqual if is_ordered => Greater,
        _ => return None,
    };
    Some(Code::binary(Code::moved(left), opposite, Code::moved(right)))
}
