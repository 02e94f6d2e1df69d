//! Terms, stored in flat arenas.

mod branches;
mod edits;
mod walks;

use std::ops::Range;
use std::sync::Arc;

use branches::Branches;
pub use branches::{Alarm, MOST_BRANCHES};

use crate::view::Link;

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

    /// In a tree without branches ids are dense, so that a vector can hold something for each node.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Plain,
    /// Its children lie in a branch, whose number is the entry's `start`.
    Deferred,
    /// A look at its children sets off the tree's alarm.
    Sealed,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    tag: Tag,
    state: State,
    /// In a view: the subtree and its links are just as `get` made them, so `put` may keep its source whole.
    is_pristine: bool,
    /// The range of a leaf in `buffer` followed by `added`, or of another node's children in `children`.
    start: u32,
    length: u32,
    parent: NodeId,
    index: u32,
    /// In a source, the range of the node's text. In a view, that of its links.
    extent: (u32, u32),
}

/// A term. Nodes are added children first, and a node has one parent at most.
///
/// What lies below some nodes may be left to *branches*, each of which is a tree that grows when it is first looked at.
///
/// Methods that take a [`NodeId`] panic if it comes from another tree.
#[derive(Clone, Debug)]
pub struct Tree {
    /// The id of the first entry. Lower ones belong to branches.
    first: u32,
    entries: Vec<Entry>,
    children: Vec<NodeId>,
    /// Those that copies of the tree share, and those that come after them.
    settled_links: Option<Arc<[Link]>>,
    links: Vec<Link>,
    /// Shared among a file's text, its trees and their copies.
    buffer: Arc<String>,
    added: String,
    root: NodeId,
    branches: Option<Box<Branches>>,
    alarm: Option<Arc<Alarm>>,
}

impl Default for Tree {
    fn default() -> Self {
        Tree::with_capacity(0)
    }
}

impl Tree {
    /// An empty tree with room for some nodes, whose leaves can be ranges of `buffer`.
    pub fn over(buffer: Arc<String>, capacity: usize) -> Self {
        Tree {
            first: 0,
            entries: Vec::with_capacity(capacity),
            children: Vec::with_capacity(capacity),
            settled_links: None,
            links: Vec::new(),
            buffer,
            added: String::new(),
            root: NodeId::NONE,
            branches: None,
            alarm: None,
        }
    }

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Tree::over(Arc::default(), capacity)
    }

    /// An empty tree for the view of this one. Its leaves can share the text: see [`Tree::add_leaf_like`].
    pub(crate) fn for_view(&self) -> Self {
        let capacity = self.entries.len() + self.entries.len() / 16;
        Tree { first: self.first, links: Vec::with_capacity(capacity), ..Tree::over(self.buffer.clone(), capacity) }
    }

    /// A copy with room for the nodes that a few edits add. A plain clone would be copied again, at twice the size.
    pub(crate) fn clone_with_room(&self) -> Self {
        fn roomy<T: Copy>(items: &[T]) -> Vec<T> {
            let mut copy = Vec::with_capacity(items.len() + items.len() / 32 + 16);
            copy.extend_from_slice(items);
            copy
        }
        Tree {
            entries: roomy(&self.entries),
            children: roomy(&self.children),
            settled_links: self.settled_links.clone(),
            links: self.links.clone(),
            buffer: self.buffer.clone(),
            added: self.added.clone(),
            branches: self.branches.clone(),
            alarm: self.alarm.clone(),
            ..*self
        }
    }

    /// Gives back the room that was not needed. An allocator may ignore `shrink_to_fit`.
    pub fn trim(&mut self) {
        (self.entries, self.children) = (self.entries.clone(), self.children.clone());
        if self.settled_links.is_none() && !self.links.is_empty() {
            self.settled_links = Some(std::mem::take(&mut self.links).into());
        }
    }

    /// The tree that has a node's entry, which is this one or a branch, and that entry.
    #[inline(always)]
    fn entry(&self, node: NodeId) -> (&Tree, &Entry) {
        let holder = if node.0 >= self.first { self } else { self.branch_around(node) };
        (holder, &holder.entries[(node.0 - holder.first) as usize])
    }

    #[inline]
    fn holder_mut(&mut self, node: NodeId) -> &mut Tree {
        if node.0 >= self.first { self } else { self.own_branch_around(node) }
    }

    #[inline]
    fn entry_mut(&mut self, node: NodeId) -> &mut Entry {
        let holder = self.holder_mut(node);
        &mut holder.entries[(node.0 - holder.first) as usize]
    }

    #[inline]
    fn push(&mut self, tag: Tag, start: usize, length: usize) -> NodeId {
        let id = self.next_id();
        self.entries.push(Entry {
            tag,
            state: State::Plain,
            is_pristine: false,
            start: start as u32,
            length: length as u32,
            parent: NodeId::NONE,
            index: 0,
            extent: (0, 0),
        });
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

    #[inline]
    fn set_place(&mut self, node: NodeId, parent: NodeId, index: usize) {
        let entry = self.entry_mut(node);
        (entry.parent, entry.index) = (parent, index as u32);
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
        let &Entry { start, length, .. } = other.entry(leaf).1;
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
    pub fn buffer(&self) -> &Arc<String> {
        &self.buffer
    }

    /// Gives every node that is not a leaf, or in a branch, the tag that `translate` has for its own.
    pub fn retag(&mut self, translate: impl Fn(Tag) -> Tag) {
        for entry in self.entries.iter_mut().filter(|entry| !entry.tag.is_leaf()) {
            entry.tag = translate(entry.tag);
        }
    }

    /// The root: the node given to [`Tree::set_root`], or else the one added last.
    #[inline]
    pub fn root(&self) -> NodeId {
        if self.root == NodeId::NONE { NodeId(self.next_id().0.saturating_sub(1)) } else { self.root }
    }

    /// Makes a node the root.
    pub fn set_root(&mut self, node: NodeId) {
        self.root = node;
    }

    /// How many nodes were ever added, not counting those of branches.
    pub fn node_count(&self) -> usize {
        self.entries.len()
    }

    /// The id that the next node will get. It is higher than all others.
    #[inline]
    pub fn next_id(&self) -> NodeId {
        NodeId(self.first + self.entries.len() as u32)
    }

    /// The node's constructor.
    #[inline]
    pub fn tag(&self, node: NodeId) -> Tag {
        self.entry(node).1.tag
    }

    /// The node's children; a leaf has none.
    #[inline]
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        match self.entry(node) {
            (_, entry) if entry.tag.is_leaf() => &[],
            (holder, entry) if entry.state == State::Plain => holder.children_of(entry),
            (holder, entry) => holder.hidden_children(entry),
        }
    }

    #[inline]
    fn children_of(&self, entry: &Entry) -> &[NodeId] {
        &self.children[entry.start as usize..][..entry.length as usize]
    }

    /// The value of a leaf; empty for any other node.
    #[inline]
    pub fn text(&self, node: NodeId) -> &str {
        let (holder, entry) = self.entry(node);
        let (start, length) = (entry.start as usize, entry.length as usize);
        match start.checked_sub(holder.buffer.len()) {
            _ if !entry.tag.is_leaf() => "",
            None => &holder.buffer[start..start + length],
            Some(start) => &holder.added[start..start + length],
        }
    }

    /// The length of a leaf's text, which is quicker to get than the text; `None` for any other node.
    #[inline]
    pub fn text_length(&self, node: NodeId) -> Option<usize> {
        let entry = self.entry(node).1;
        entry.tag.is_leaf().then_some(entry.length as usize)
    }

    /// The node above, if there is one.
    #[inline]
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        Some(self.entry(node).1.parent).filter(|&parent| parent != NodeId::NONE)
    }

    /// The node's position among its parent's children.
    #[inline]
    pub fn index_in_parent(&self, node: NodeId) -> usize {
        self.entry(node).1.index as usize
    }

    /// The range of [`Tree::buffer`] that a node of a source was parsed from.
    #[inline]
    pub fn span(&self, node: NodeId) -> Range<usize> {
        let (start, end) = self.entry(node).1.extent;
        start as usize..end as usize
    }

    /// Says what [`Tree::span`] is.
    #[inline]
    pub fn set_span(&mut self, node: NodeId, span: Range<usize>) {
        self.entry_mut(node).extent = (span.start as u32, span.end as u32);
    }
}

/// What a view keeps for its nodes. It lies with them, so that a branch has its own.
impl Tree {
    #[inline]
    pub(crate) fn links(&self, node: NodeId) -> &[Link] {
        let (holder, &Entry { extent: (start, end), .. }) = self.entry(node);
        let (start, end, settled) = (start as usize, end as usize, holder.settled_links());
        if end <= settled.len() {
            &settled[start..end]
        } else {
            &holder.links[start - settled.len()..end - settled.len()]
        }
    }

    #[inline]
    fn settled_links(&self) -> &[Link] {
        self.settled_links.as_deref().unwrap_or_default()
    }

    pub(crate) fn set_links(&mut self, node: NodeId, links: &[Link]) {
        let holder = self.holder_mut(node);
        let start = (holder.settled_links().len() + holder.links.len()) as u32;
        holder.links.extend_from_slice(links);
        self.entry_mut(node).extent = (start, start + links.len() as u32);
    }

    /// Keeps only some of a node's links, given by their positions.
    pub(crate) fn narrow_links(&mut self, node: NodeId, kept: Range<usize>) {
        let extent = &mut self.entry_mut(node).extent;
        *extent = (extent.0 + kept.start as u32, extent.0 + kept.end as u32);
    }

    /// The links of the nodes that are being added. `get` knows them before it adds the node.
    #[inline]
    pub(crate) fn new_links(&mut self) -> &mut Vec<Link> {
        &mut self.links
    }

    /// Gives a node that `get` has just made a range of [`Tree::new_links`].
    #[inline]
    pub(crate) fn claim_links(&mut self, node: NodeId, links: Range<usize>) {
        self.set_span(node, links);
    }

    #[inline]
    pub(crate) fn is_pristine(&self, node: NodeId) -> bool {
        self.entry(node).1.is_pristine
    }

    pub(crate) fn set_pristine(&mut self, node: NodeId, is_pristine: bool) {
        self.entry_mut(node).is_pristine = is_pristine;
    }

    pub(crate) fn mark_all_pristine(&mut self) {
        self.entries.iter_mut().for_each(|entry| entry.is_pristine = true);
    }

    /// The same term, with no links and no branches.
    pub(crate) fn unlinked(mut self) -> Tree {
        if self.branches.is_some() {
            let mut whole = Tree::default();
            whole.add_copy(&self, self.root());
            return whole;
        }
        self.entries.iter_mut().for_each(|entry| (entry.is_pristine, entry.extent) = (false, (0, 0)));
        Tree { settled_links: None, links: Vec::new(), ..self }
    }
}
