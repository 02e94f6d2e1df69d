//! A view together with its links.

use std::sync::Arc;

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

/// The links of one node, as a range of [`Links::all`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Linkage {
    pub start: u32,
    pub length: u32,
}

/// The links of a view's nodes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// It may end before the last nodes, which then have no links.
    pub by_node: Vec<Linkage>,
    pub all: Vec<Link>,
}

impl Links {
    #[inline]
    fn linkage(&self, node: NodeId) -> Linkage {
        self.by_node.get(node.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn set(&mut self, node: NodeId, linkage: Linkage) {
        while self.by_node.len() <= node.index() {
            self.by_node.push(Linkage::default());
        }
        self.by_node[node.index()] = linkage;
    }

    fn set_new(&mut self, node: NodeId, links: &[Link]) {
        self.set(node, Linkage { start: self.all.len() as u32, length: links.len() as u32 });
        self.all.extend_from_slice(links);
    }
}

/// A term and its links. Subtrees that an edit takes out stay readable, under the ids that they had.
#[derive(Clone, Debug, Default)]
pub struct View {
    pub(crate) tree: Tree,
    /// Copies of a view share these until an edit changes a link, which a change of leaves does not.
    links: Arc<Links>,
    /// For each node: the subtree and its links are just as `get` made them, so `put` may keep its source whole.
    pristine: Vec<bool>,
}

impl From<Tree> for View {
    /// A view without links.
    fn from(mut tree: Tree) -> View {
        tree.set_root(tree.root());
        View { pristine: vec![false; tree.node_count()], tree, links: Arc::default() }
    }
}

impl View {
    /// The result of `get`.
    pub(crate) fn unedited(tree: Tree, links: Links) -> View {
        View { pristine: vec![true; tree.node_count()], tree, links: Arc::new(links) }
    }

    /// A copy with room for the nodes that a few edits add.
    pub fn clone_for_edits(&self) -> View {
        let tree = self.tree.clone_with_room(self.tree.node_count() / 32 + 64);
        View { tree, links: self.links.clone(), pristine: self.pristine.clone() }
    }

    /// The term.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The links whose view regions start at a node, outermost source region first.
    #[inline]
    pub fn links(&self, node: NodeId) -> &[Link] {
        let Linkage { start, length } = self.links.linkage(node);
        &self.links.all[start as usize..][..length as usize]
    }

    /// Whether nothing at or below a node has been edited since `get`.
    #[inline]
    pub fn is_pristine(&self, node: NodeId) -> bool {
        self.pristine[node.index()]
    }

    /// Adds an unlinked node above children that have no parent, for an edit to put in place.
    #[inline]
    pub fn add(&mut self, tag: Tag, children: &[NodeId]) -> NodeId {
        self.pristine.push(false);
        self.tree.add(tag, children)
    }

    /// Adds an unlinked leaf, for an edit to put in place.
    #[inline]
    pub fn add_leaf(&mut self, tag: Tag, text: &str) -> NodeId {
        self.pristine.push(false);
        self.tree.add_leaf(tag, text)
    }

    /// Adds an unlinked copy of a term, for an edit to put in place.
    pub fn add_term(&mut self, term: &Tree, node: NodeId) -> NodeId {
        let copy = self.tree.add_copy(term, node);
        self.pristine.resize(self.tree.node_count(), false);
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
        Arc::make_mut(&mut self.links).set_new(copy, other.links(node));
        self.pristine[copy.index()] = other.is_pristine(node);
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
        self.set_linkage(copy, self.links.linkage(node));
        self.pristine[copy.index()] = self.is_pristine(node);
        copied(node, copy);
        copy
    }

    /// Drops all links at and below a node.
    pub fn unlink(&mut self, node: NodeId) {
        self.mark_edited(node);
        let links = Arc::make_mut(&mut self.links);
        for node in self.tree.descendants(node) {
            links.set(node, Linkage::default());
            self.pristine[node.index()] = false;
        }
    }

    /// Drops the first of a node's links.
    pub fn drop_outermost_link(&mut self, node: NodeId) {
        let Linkage { start, length } = self.links.linkage(node);
        if length > 0 {
            self.set_linkage(node, Linkage { start: start + 1, length: length - 1 });
        }
        if let Some(parent) = self.tree.parent(node) {
            self.mark_edited(parent);
        }
    }

    /// Drops the last of a node's links.
    pub(crate) fn drop_innermost_link(&mut self, node: NodeId) {
        let Linkage { start, length } = self.links.linkage(node);
        self.set_linkage(node, Linkage { start, length: length.saturating_sub(1) });
    }

    fn set_linkage(&mut self, node: NodeId, linkage: Linkage) {
        Arc::make_mut(&mut self.links).set(node, linkage);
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
        Arc::make_mut(&mut self.links).set_new(node, links);
        self.pristine[node.index()] = false;
    }

    /// Nothing above an edited node is pristine, so the walk can stop at the first that is not.
    pub(crate) fn mark_edited(&mut self, node: NodeId) {
        let mut next = Some(node);
        while let Some(node) = next.filter(|&node| self.is_pristine(node)) {
            self.pristine[node.index()] = false;
            next = self.tree.parent(node);
        }
    }
}
