//! What the syntax alone tells of assignments.

use crate::generated::{Field, Kind, Syntax, UnaryOperator};
use crate::node::Node;

/// Whether the expression is the target of an assignment, `++` or `--`.
pub fn is_assigned(expression: Node<'_>) -> bool {
    use UnaryOperator::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
    expression.place().is_some_and(|(parent, role)| {
        role == Field::Target
            || matches!(
                parent.syntax(),
                Syntax::Unary { operator: PreIncrement | PreDecrement | PostIncrement | PostDecrement, .. }
            )
    })
}

/// Whether a name that a `Parameter` or `LocalVariables` declares is assigned where it may be in scope. `is_other`
/// tells the names that are known to mean something else.
pub fn is_reassigned(declaration: Node<'_>, is_other: impl Fn(Node<'_>) -> bool) -> bool {
    let declares = |name: &str| {
        declaration.name() == name || declaration.list(Field::Declarators).any(|declarator| declarator.name() == name)
    };
    let scope = declaration.ancestors().find(|it| !it.is(Kind::Group));
    let mut nodes = scope.into_iter().flat_map(Node::descendants);
    nodes.any(|it| it.is(Kind::Name) && declares(it.name()) && is_assigned(it) && !is_other(it))
}
