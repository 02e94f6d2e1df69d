//! Terms, stored in flat arenas.

use std::ops::Range;
use std::sync::Arc;

/// The constructor of a node. A [`Lens`](crate::Lens) numbers those that it declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Tag(pub u16);

impl Tag {
    /// A leaf that holds a string.
    pub const TEXT: Tag = Tag(0);
    /// A leaf that holds an integer, in decimal.
    pub const INT: Tag = Tag(1);
    /// A value of a list type such as `[T]`.
    pub const LIST: Tag = Tag(2);
    /// In a [`Rebuilt`](crate::Rebuilt) source: a whole subtree of an old source.
    pub const KEPT: Tag = Tag(3);
    /// The first tag of a declared constructor.
    pub const FIRST_DECLARED: Tag = Tag(4);

    /// Whether nodes with this tag hold text and no children.
    #[inline]
    pub fn is_leaf(self) -> bool {
        self <= Tag::INT
    }
}

/// A node of one [`Tree`]. Edits never change or reuse an id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    const NONE: NodeId = NodeId(u32::MAX);

    /// Ids are dense, so that a vector can hold something for each node.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One of several source trees, numbered by the caller.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u32);

/// A node of one of several source trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceNode {
    /// The tree.
    pub source: SourceId,
    /// The node in it.
    pub node: NodeId,
}

/// The source trees that links may point into.
pub trait Forest {
    /// The tree with this number.
    fn tree(&self, source: SourceId) -> Option<&Tree>;
}

impl Forest for Tree {
    fn tree(&self, _: SourceId) -> Option<&Tree> {
        Some(self)
    }
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    tag: Tag,
    /// The range of a leaf in `buffer` followed by `added`, or of another node's children in `children`.
    start: u32,
    length: u32,
    parent: NodeId,
    index: u32,
}

/// A term. Nodes are added children first, and a node has one parent at most.
///
/// Methods that take a [`NodeId`] panic if it comes from another tree.
#[derive(Clone, Debug)]
pub struct Tree {
    entries: Vec<Entry>,
    children: Vec<NodeId>,
    /// Shared among a file's text, its trees and their copies.
    buffer: Arc<String>,
    added: String,
    root: NodeId,
}

impl Default for Tree {
    fn default() -> Self {
        Tree::with_capacity(0)
    }
}

impl Tree {
    /// An empty tree with room for some nodes, whose leaves can be ranges of `buffer`.
    pub fn over(buffer: Arc<String>, capacity: usize) -> Self {
        let (entries, children) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
        Tree { entries, children, buffer, added: String::new(), root: NodeId::NONE }
    }

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Tree::over(Arc::default(), capacity)
    }

    /// An empty tree whose leaves can share the text of this one's: see [`Tree::add_leaf_like`].
    pub(crate) fn sharing_text(&self, capacity: usize) -> Self {
        Tree::over(self.buffer.clone(), capacity)
    }

    /// A copy with room for some more nodes. A plain clone would be copied again, at twice the size, for the first.
    pub(crate) fn clone_with_room(&self, room: usize) -> Self {
        let mut copy = self.sharing_text(self.entries.len().max(self.children.len()) + room);
        copy.entries.extend_from_slice(&self.entries);
        copy.children.extend_from_slice(&self.children);
        Tree { added: self.added.clone(), root: self.root, ..copy }
    }

    #[inline]
    fn push(&mut self, tag: Tag, start: usize, length: usize) -> NodeId {
        let id = NodeId(self.entries.len() as u32);
        self.entries.push(Entry { tag, start: start as u32, length: length as u32, parent: NodeId::NONE, index: 0 });
        id
    }

    /// Adds a node above `children`.
    #[inline]
    pub fn add(&mut self, tag: Tag, children: &[NodeId]) -> NodeId {
        let id = self.push(tag, self.children.len(), children.len());
        self.children.extend(children.iter().copied());
        for (index, &child) in children.iter().enumerate() {
            self.set_place(child, id, index);
        }
        id
    }

    /// Adds a [`Tag::TEXT`] or [`Tag::INT`] leaf.
    #[inline]
    pub fn add_leaf(&mut self, tag: Tag, text: &str) -> NodeId {
        let start = self.buffer.len() + self.added.len();
        self.added.push_str(text);
        self.push(tag, start, text.len())
    }

    /// Adds a leaf with the text of one of another tree.
    #[inline]
    pub(crate) fn add_leaf_like(&mut self, tag: Tag, other: &Tree, leaf: NodeId) -> NodeId {
        let Entry { start, length, .. } = other.entries[leaf.index()];
        if Arc::ptr_eq(&self.buffer, &other.buffer) && (start as usize) < self.buffer.len() {
            return self.push(tag, start as usize, length as usize);
        }
        self.add_leaf(tag, other.text(leaf))
    }

    /// Adds a [`Tag::TEXT`] leaf that is a range of [`Tree::buffer`].
    #[inline]
    pub fn add_range(&mut self, range: Range<usize>) -> NodeId {
        self.push(Tag::TEXT, range.start, range.len())
    }

    /// Adds a copy of a subtree of another tree.
    pub fn add_copy(&mut self, other: &Tree, node: NodeId) -> NodeId {
        if other.tag(node).is_leaf() {
            return self.add_leaf(other.tag(node), other.text(node));
        }
        let children: Vec<NodeId> =
            other.children(node).iter().map(|&child| crate::deeper(|| self.add_copy(other, child))).collect();
        self.add(other.tag(node), &children)
    }

    /// The text that the leaves are ranges of.
    pub fn buffer(&self) -> &str {
        &self.buffer
    }

    /// Gives every node that is not a leaf the tag that `translate` has for its own.
    pub fn retag(&mut self, translate: impl Fn(Tag) -> Tag) {
        for entry in self.entries.iter_mut().filter(|entry| !entry.tag.is_leaf()) {
            entry.tag = translate(entry.tag);
        }
    }

    /// The root: the node given to [`Tree::set_root`], or else the one added last.
    #[inline]
    pub fn root(&self) -> NodeId {
        if self.root == NodeId::NONE { NodeId(self.entries.len().saturating_sub(1) as u32) } else { self.root }
    }

    /// Makes a node the root.
    pub fn set_root(&mut self, node: NodeId) {
        self.root = node;
    }

    /// How many nodes were ever added.
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// The ids of all nodes that were ever added, in that order.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.entries.len() as u32).map(NodeId)
    }

    /// The node's constructor.
    #[inline]
    pub fn tag(&self, node: NodeId) -> Tag {
        self.entries[node.index()].tag
    }

    /// The node's children; a leaf has none.
    #[inline]
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let entry = &self.entries[node.index()];
        if entry.tag.is_leaf() { &[] } else { &self.children[entry.start as usize..][..entry.length as usize] }
    }

    /// The value of a leaf; empty for any other node.
    #[inline]
    pub fn text(&self, node: NodeId) -> &str {
        let entry = &self.entries[node.index()];
        let (start, length) = (entry.start as usize, entry.length as usize);
        match start.checked_sub(self.buffer.len()) {
            _ if !entry.tag.is_leaf() => "",
            None => &self.buffer[start..start + length],
            Some(start) => &self.added[start..start + length],
        }
    }

    /// The length of a leaf's text, which is quicker to get than the text; `None` for any other node.
    #[inline]
    pub fn text_length(&self, node: NodeId) -> Option<usize> {
        let entry = &self.entries[node.index()];
        entry.tag.is_leaf().then_some(entry.length as usize)
    }

    /// The node above, if there is one.
    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.entries[node.index()].parent).filter(|&parent| parent != NodeId::NONE)
    }

    /// The node's position among its parent's children.
    #[inline]
    pub fn index_in_parent(&self, node: NodeId) -> usize {
        self.entries[node.index()].index as usize
    }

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
        let mut pending = vec![(node, other_node)];
        while let Some((left, right)) = pending.pop() {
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

    #[inline]
    fn set_place(&mut self, node: NodeId, parent: NodeId, index: usize) {
        let entry = &mut self.entries[node.index()];
        (entry.parent, entry.index) = (parent, index as u32);
    }

    /// Puts `new`, which has no parent, in the place of `old`.
    pub(crate) fn substitute(&mut self, old: NodeId, new: NodeId) {
        let index = self.index_in_parent(old);
        match self.parent(old) {
            Some(parent) => {
                self.children[self.entries[parent.index()].start as usize + index] = new;
                self.set_place(new, parent, index);
                self.set_place(old, NodeId::NONE, 0);
            }
            None if self.root() == old => self.root = new,
            None => {}
        }
    }

    /// Inserts `item`, which has no parent, among the children of `list`.
    pub(crate) fn insert_child(&mut self, list: NodeId, index: usize, item: NodeId) {
        let Entry { start, length, .. } = self.entries[list.index()];
        let mut range = start as usize..(start + length) as usize;
        // A list can grow only at the end of the arena.
        if range.end != self.children.len() {
            self.children.extend_from_within(range.clone());
            range.start = self.children.len() - length as usize;
        }
        self.children.insert(range.start + index, item);
        let entry = &mut self.entries[list.index()];
        (entry.start, entry.length) = (range.start as u32, length + 1);
        self.renumber(list, index);
    }

    pub(crate) fn remove_child(&mut self, list: NodeId, index: usize) {
        let entry = &mut self.entries[list.index()];
        let items = &mut self.children[entry.start as usize..][..entry.length as usize];
        let item = items[index];
        items[index..].rotate_left(1);
        entry.length -= 1;
        self.set_place(item, NodeId::NONE, 0);
        self.renumber(list, index);
    }

    fn renumber(&mut self, list: NodeId, from: usize) {
        for index in from..self.children(list).len() {
            self.set_place(self.children(list)[index], list, index);
        }
    }
}
