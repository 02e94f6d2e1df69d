//! The code that a user has marked.

use jrefactor_java::Node;

#[derive(Clone, Debug)]
pub enum Selection<'p> {
    /// One expression, whatever parentheses are around it. It may also be the name of a type or package.
    Expression(Node<'p>),
    /// Neighbours in one list of statements, or the one statement after a label or an arrow. There is at least one.
    Statements(Vec<Node<'p>>),
    /// `b + c` in `a + b + c + d`, which is no subtree: the `Binary` nodes whose right operands are selected, innermost
    /// first. There are at least two, and each is the left operand of the next.
    Operands(Vec<Node<'p>>),
}

impl<'p> Selection<'p> {
    /// A node to show a problem at.
    pub fn first(&self) -> Node<'p> {
        match self {
            Selection::Expression(expression) => *expression,
            Selection::Statements(nodes) | Selection::Operands(nodes) => nodes[0],
        }
    }
}
