//! The order in which to rewrite expressions that may lie in one another.

use jrefactor_java::{FileId, Node};

/// A key that sorts expressions as they complete: from left to right, and each after those inside it.
pub fn completion_order(expression: Node<'_>) -> (FileId, Vec<usize>) {
    let lineage = std::iter::successors(Some(expression), |it| it.container()).filter(|it| it.container().is_some());
    let mut path: Vec<usize> = std::iter::once(usize::MAX).chain(lineage.map(Node::index)).collect();
    path.reverse();
    (expression.file(), path)
}
