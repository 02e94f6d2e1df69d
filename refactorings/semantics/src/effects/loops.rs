//! Which loops surely end. One that may not is as much in need of its guard as an exception is.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use crate::declarations::Declaration;
use crate::program::Program;

impl<'p> Program<'p> {
    /// Whether a `for` steps a local of its own by one towards a bound, as in `for (int i = 0; i < n; i++)`.
    pub(super) fn is_counted(&self, statement: Node<'p>) -> bool {
        use BinaryOperator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
        let Some(Syntax::Binary { left, operator, right }) = statement.get(Field::Condition).map(Node::syntax) else {
            return false;
        };
        let Some(Declaration::Local(counter)) = self.referent(left).filter(|_| left.is(Kind::Name)) else {
            return false;
        };
        let [target] = self.assignments_to(counter)[..] else { return false };
        let step = target.parent().filter(|it| it.role() == Some(Field::Updates) && it.parent() == Some(statement));
        let Some(Syntax::Unary { operator: step, .. }) = step.map(Node::syntax) else { return false };
        let approaches = matches!(
            (operator, step),
            (Less | LessOrEqual, PreIncrement | PostIncrement)
                | (Greater | GreaterOrEqual, PreDecrement | PostDecrement)
        );
        // No `int` is above `Integer.MAX_VALUE`, so `i <= n` may hold for ever.
        approaches
            && (matches!(operator, Less | Greater) || self.is_constant(right))
            && self.is_assignable_expression(right, self.type_of(left)).is_yes()
    }
}
