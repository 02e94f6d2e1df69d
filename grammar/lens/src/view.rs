//! A view together with its links.

use crate::rule::RuleId;
use crate::tree::{NodeId, SourceNode, Tag, Tree};

/// Ties the view region that starts at some node to the source region that one rule made it from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Link {
    pub(crate) source: SourceNode,
    pub(crate) rule: RuleId,
}

impl Link {
    /// The top of the source region.
    pub fn source(&self) -> SourceNode {
        self.source
    }
}

/// A term and its links. Subtrees that an edit takes out stay readable, under the ids that they had.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub(crate) tree: Tree,
}

impl From<Tree> for View {
    /// A view without links.
    fn from(tree: Tree) -> View {
        let mut tree = tree.unlinked();
        tree.set_root(tree.root());
        View { tree }
    }
}

impl View {
    /// A copy with room for the nodes that a few edits add.
    pub fn clone_for_edits(&self) -> View {
        View { tree: self.tree.clone_with_room() }
    }

    /// The term with its links, to be a branch of another view.
    pub fn into_branch(self) -> Tree {
        self.tree
    }

    /// The term.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The links whose view regions start at a node, outermost source region first.
    #[inline]
    pub fn links(&self, node: NodeId) -> &[Link] {
        self.tree.links(node)
    }

    /// Whether nothing at or below a node has been edited since `get`.
    #[inline]
    pub fn is_pristine(&self, node: NodeId) -> bool {
        self.tree.is_pristine(node)
    }

    /// Adds an unlinked node above children that have no parent, for an edit to put in place.
    #[inline]
    pub fn add(&mut self, tag: Tag, children: &[NodeId]) -> NodeId {
        self.tree.add(tag, children)
    }

    /// Adds an unlinked leaf, for an edit to put in place.
    #[inline]
    pub fn add_leaf(&mut self, tag: Tag, text: &str) -> NodeId {
        self.tree.add_leaf(tag, text)
    }

    /// Adds an unlinked copy of a term, for an edit to put in place.
    pub fn add_term(&mut self, term: &Tree, node: NodeId) -> NodeId {
        self.tree.add_copy(term, node)
    }

    /// Adds a copy of a subtree of another view, with its links. `copied` is told each original and its copy.
    pub fn add_linked(&mut self, other: &View, node: NodeId, copied: &mut dyn FnMut(NodeId, NodeId)) -> NodeId {
        let tag = other.tree.tag(node);
        let copy = if tag.is_leaf() {
            self.add_leaf(tag, other.tree.text(node))
        } else {
            let originals = other.tree.children(node).iter();
            let children: Vec<NodeId> =
                originals.map(|&child| crate::deeper(|| self.add_linked(other, child, copied))).collect();
            self.add(tag, &children)
        };
        self.tree.set_links(copy, other.links(node));
        self.tree.set_pristine(copy, other.is_pristine(node));
        copied(node, copy);
        copy
    }

    /// Adds a copy of one of this view's own subtrees, with its links. `copied` is told each original and its copy.
    pub fn duplicate(&mut self, node: NodeId, copied: &mut dyn FnMut(NodeId, NodeId)) -> NodeId {
        let tag = self.tree.tag(node);
        let copy = if tag.is_leaf() {
            let text = self.tree.text(node).to_owned();
            self.add_leaf(tag, &text)
        } else {
            let mut children = self.tree.children(node).to_vec();
            for child in &mut children {
                *child = crate::deeper(|| self.duplicate(*child, copied));
            }
            self.add(tag, &children)
        };
        let links = self.links(node).to_vec();
        self.tree.set_links(copy, &links);
        self.tree.set_pristine(copy, self.is_pristine(node));
        copied(node, copy);
        copy
    }

    /// Drops all links at and below a node.
    pub fn unlink(&mut self, node: NodeId) {
        self.mark_edited(node);
        for node in self.tree.descendants(node).collect::<Vec<NodeId>>() {
            self.set_links(node, &[]);
        }
    }

    /// Drops the first of a node's links.
    pub fn drop_outermost_link(&mut self, node: NodeId) {
        let count = self.links(node).len();
        self.tree.narrow_links(node, count.min(1)..count);
        if let Some(parent) = self.tree.parent(node) {
            self.mark_edited(parent);
        }
    }

    /// Drops the last of a node's links.
    pub(crate) fn drop_innermost_link(&mut self, node: NodeId) {
        self.tree.narrow_links(node, 0..self.links(node).len().saturating_sub(1));
    }

    /// Puts `new`, which has no parent, in the place of `old`, whatever regions that lies in.
    #[inline]
    pub(crate) fn substitute(&mut self, old: NodeId, new: NodeId) {
        if let Some(parent) = self.tree.parent(old) {
            self.mark_edited(parent);
        }
        self.tree.substitute(old, new);
    }

    /// Gives a node these links, outermost source region first. Nothing at or above it may be pristine.
    pub(crate) fn set_links(&mut self, node: NodeId, links: &[Link]) {
        self.tree.set_links(node, links);
        self.tree.set_pristine(node, false);
    }

    /// Nothing above an edited node is pristine, so the walk can stop at the first that is not.
    pub(crate) fn mark_edited(&mut self, node: NodeId) {
        let mut next = Some(node);
        while let Some(node) = next.filter(|&node| self.is_pristine(node)) {
            self.tree.set_pristine(node, false);
            next = self.tree.parent(node);
        }
    }
}
