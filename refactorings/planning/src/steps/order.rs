//! The order in which to rewrite expressions that may lie in one another.

use jrefactor_java::Node;

/// A key that sorts expressions as they complete: from left to right, and each after those inside it. Parsed nodes are
/// numbered in that order.
pub fn completion_order(expression: Node<'_>) -> Node<'_> {
    expression
}
