//! Ways through a tree, and the comparison of two.

use super::{NodeId, Tree};

impl Tree {
    /// The node itself, its parent, and so on.
    pub fn lineage(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// The node itself and all below it, parents first and from left to right.
    pub(crate) fn descendants(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![node];
        std::iter::from_fn(move || pending.pop().inspect(|&next| pending.extend(self.children(next).iter().rev())))
    }

    /// Whether `inner` is `outer` or lies below it.
    pub fn contains(&self, outer: NodeId, inner: NodeId) -> bool {
        self.lineage(inner).any(|node| node == outer)
    }

    /// The child positions that lead from the root to a node.
    pub fn path(&self, node: NodeId) -> Vec<usize> {
        let mut path: Vec<usize> = self.lineage(node).map(|node| self.index_in_parent(node)).collect();
        path.pop();
        path.reverse();
        path
    }

    /// The node that a path leads to from `start`.
    #[inline]
    pub fn follow(&self, start: NodeId, path: &[usize]) -> Option<NodeId> {
        path.iter().try_fold(start, |node, &index| self.children(node).get(index).copied())
    }

    /// The first place, in this tree and the other, where two subtrees differ.
    pub fn difference(&self, node: NodeId, other: &Tree, other_node: NodeId) -> Option<(NodeId, NodeId)> {
        self.difference_beyond(node, other, other_node, |_, _| false)
    }

    /// As [`Tree::difference`], with no look at the subtrees that the caller knows to be the same.
    pub fn difference_beyond(
        &self,
        node: NodeId,
        other: &Tree,
        other_node: NodeId,
        are_known_same: impl Fn(NodeId, NodeId) -> bool,
    ) -> Option<(NodeId, NodeId)> {
        let mut pending = vec![(node, other_node)];
        while let Some((left, right)) = pending.pop() {
            if are_known_same(left, right) {
                continue;
            }
            let (lefts, rights) = (self.children(left), other.children(right));
            let tag = self.tag(left);
            let is_same =
                if tag.is_leaf() { self.text(left) == other.text(right) } else { lefts.len() == rights.len() };
            if tag != other.tag(right) || !is_same {
                return Some((left, right));
            }
            pending.extend(lefts.iter().copied().zip(rights.iter().copied()).rev());
        }
        None
    }

    /// Whether two subtrees are the same term.
    pub fn same_term(&self, node: NodeId, other: &Tree, other_node: NodeId) -> bool {
        self.difference(node, other, other_node).is_none()
    }
}
