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

/// The links of one node, as a range of [`View::links`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Linkage {
    pub start: u32,
    pub length: u32,
    /// The subtree and its links are just as `get` made them, so `put` may keep its source whole.
    pub pristine: bool,
}

/// A term and its links. Subtrees that an edit takes out stay readable, under the ids that they had.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub(crate) tree: Tree,
    pub(crate) linkages: Vec<Linkage>,
    pub(crate) links: Vec<Link>,
}

impl From<Tree> for View {
    /// A view without links.
    fn from(mut tree: Tree) -> View {
        tree.set_root(tree.root());
        View { linkages: vec![Linkage::default(); tree.node_count()], tree, links: Vec::new() }
    }
}

impl View {
    /// The term.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The links whose view regions start at a node, outermost source region first.
    #[inline]
    pub fn links(&self, node: NodeId) -> &[Link] {
        let Linkage { start, length, .. } = self.linkages[node.index()];
        &self.links[start as usize..][..length as usize]
    }

    /// Whether nothing at or below a node has been edited since `get`.
    #[inline]
    pub fn is_pristine(&self, node: NodeId) -> bool {
        self.linkages[node.index()].pristine
    }

    /// Adds an unlinked node above children that have no parent, for an edit to put in place.
    #[inline]
    pub fn add(&mut self, tag: Tag, children: &[NodeId]) -> NodeId {
        self.linkages.push(Linkage::default());
        self.tree.add(tag, children)
    }

    /// Adds an unlinked leaf, for an edit to put in place.
    #[inline]
    pub fn add_leaf(&mut self, tag: Tag, text: &str) -> NodeId {
        self.linkages.push(Linkage::default());
        self.tree.add_leaf(tag, text)
    }

    /// Adds an unlinked copy of a term, for an edit to put in place.
    pub fn add_term(&mut self, term: &Tree, node: NodeId) -> NodeId {
        let copy = self.tree.add_copy(term, node);
        self.linkages.resize(self.tree.node_count(), Linkage::default());
        copy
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
        self.linkages[copy.index()] = Linkage { start: self.links.len() as u32, ..other.linkages[node.index()] };
        self.links.extend_from_slice(other.links(node));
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
        self.linkages[copy.index()] = self.linkages[node.index()];
        copied(node, copy);
        copy
    }

    /// Drops all links at and below a node.
    pub fn unlink(&mut self, node: NodeId) {
        self.mark_edited(node);
        for node in self.tree.descendants(node) {
            self.linkages[node.index()] = Linkage::default();
        }
    }

    /// Drops the first of a node's links.
    pub fn drop_outermost_link(&mut self, node: NodeId) {
        let linkage = &mut self.linkages[node.index()];
        if linkage.length > 0 {
            (linkage.start, linkage.length) = (linkage.start + 1, linkage.length - 1);
        }
        if let Some(parent) = self.tree.parent(node) {
            self.mark_edited(parent);
        }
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
        let (start, length) = (self.links.len() as u32, links.len() as u32);
        self.linkages[node.index()] = Linkage { start, length, pristine: false };
        self.links.extend_from_slice(links);
    }

    /// Nothing above an edited node is pristine, so the walk can stop at the first that is not.
    pub(crate) fn mark_edited(&mut self, node: NodeId) {
        let mut next = Some(node);
        while let Some(node) = next.filter(|&node| self.is_pristine(node)) {
            self.linkages[node.index()].pristine = false;
            next = self.tree.parent(node);
        }
    }
}
