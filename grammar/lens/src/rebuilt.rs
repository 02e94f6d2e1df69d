//! The source that `put` builds.

use rustc_hash::FxHashMap;

use crate::tree::{Forest, NodeId, SourceNode, Tag, Tree};

/// A new source that knows where its parts came from, so that a printer can reuse their text.
#[derive(Clone, Debug, Default)]
pub struct Rebuilt {
    pub(crate) tree: Tree,
    origins: Vec<Option<SourceNode>>,
    /// The items of rebuilt lists, each with the view that it was built from.
    pub(crate) views: FxHashMap<NodeId, NodeId>,
}

impl Rebuilt {
    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Rebuilt {
            tree: Tree::with_capacity(capacity),
            origins: Vec::with_capacity(capacity),
            views: FxHashMap::default(),
        }
    }

    /// The new source, in which a [`Tag::KEPT`] node stands for the whole old subtree that is its origin.
    #[inline]
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The old node that a link made this one from; `None` if it is new.
    #[inline]
    pub fn origin(&self, node: NodeId) -> Option<SourceNode> {
        self.origins[node.index()]
    }

    /// The node of the view that an item was built from, if it is in a list with a link and is new or changed there.
    pub fn view_of_item(&self, item: NodeId) -> Option<NodeId> {
        self.views.get(&item).copied()
    }

    /// The new source as a plain term, with kept subtrees copied in from the sources that `put` was given.
    pub fn to_tree(&self, sources: &dyn Forest) -> Tree {
        let mut tree = Tree::with_capacity(self.tree.node_count());
        let root = self.expand(self.tree.root(), sources, &mut tree, &mut Vec::new());
        tree.set_root(root);
        tree
    }

    fn expand(&self, node: NodeId, sources: &dyn Forest, into: &mut Tree, children: &mut Vec<NodeId>) -> NodeId {
        let tag = self.tree.tag(node);
        if tag.is_leaf() {
            return into.add_leaf(tag, self.tree.text(node));
        }
        if tag == Tag::KEPT
            && let Some(old) = self.origin(node)
            && let Some(source) = sources.tree(old.source)
        {
            return into.add_copy(source, old.node);
        }
        let mark = children.len();
        for &child in self.tree.children(node) {
            let child = crate::deeper(|| self.expand(child, sources, into, children));
            children.push(child);
        }
        let expanded = into.add(tag, &children[mark..]);
        children.truncate(mark);
        expanded
    }

    #[inline]
    pub(crate) fn add(&mut self, tag: Tag, children: &[NodeId], origin: Option<SourceNode>) -> NodeId {
        self.origins.push(origin);
        self.tree.add(tag, children)
    }

    pub(crate) fn add_leaf(&mut self, tag: Tag, text: &str) -> NodeId {
        self.origins.push(None);
        self.tree.add_leaf(tag, text)
    }
}
