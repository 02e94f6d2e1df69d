//! Subtrees that are made only when they are looked at.
//!
//! A deferred node lies in the trunk, and all below it in a tree of its own. Each branch has a range of ids in reserve,
//! so an id does not depend on what has grown so far. Copies of a tree share its branches until they edit one.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::{Entry, NodeId, State, Tag, Tree};

/// The first id of a trunk. The ids of its branches are lower, so children still come before their parents.
const TRUNK: u32 = 1 << 31;

/// Ids are reserved in pages of this many.
const PAGE: usize = 1 << 10;

/// With so many branches, there are still ids for 2^29 nodes in them.
pub const MOST_BRANCHES: usize = 1 << 20;

/// What is to be done when a sealed node is looked into.
pub struct Alarm(pub Box<dyn Fn() + Send + Sync>);

/// Gets a branch's number, and an empty tree with that branch's ids. The root of its result stands for the deferred node.
type Grower = Box<dyn Fn(usize, Tree) -> Tree + Send + Sync>;

#[derive(Clone, Default)]
pub(super) struct Branches {
    shared: Arc<Shared>,
    /// By number, the copies that edits have changed. It is empty until there is one.
    edited: Vec<Option<Box<Tree>>>,
}

#[derive(Default)]
struct Shared {
    all: Vec<Branch>,
    /// For each page of ids, the number of its branch.
    by_page: Vec<u32>,
    grower: Option<Grower>,
}

struct Branch {
    node: NodeId,
    ids: Range<u32>,
    grown: OnceLock<Box<Tree>>,
}

impl fmt::Debug for Branches {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} branches", self.shared.all.len())
    }
}

impl fmt::Debug for Alarm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Alarm")
    }
}

/// Building a tree with branches. All of this comes before the tree is first copied.
impl Tree {
    /// As [`Tree::over`], for a tree that may have deferred nodes.
    pub fn trunk_over(buffer: Arc<String>, capacity: usize) -> Tree {
        Tree { first: TRUNK, branches: Some(Box::default()), ..Tree::over(buffer, capacity) }
    }

    /// Adds a node whose children are left to the next branch, which has at most so many nodes.
    pub fn add_deferred(&mut self, tag: Tag, most_nodes: usize) -> NodeId {
        let (node, shared) = (self.next_id(), self.unshared_branches());
        let (number, first) = (shared.all.len(), shared.by_page.len() * PAGE);
        shared.by_page.extend(std::iter::repeat_n(number as u32, most_nodes.div_ceil(PAGE)));
        let end = shared.by_page.len() * PAGE;
        assert!(end <= TRUNK as usize, "the branches have too many nodes");
        shared.all.push(Branch { node, ids: first as u32..end as u32, grown: OnceLock::new() });
        self.push(tag, number, 0);
        self.entry_mut(node).state = State::Deferred;
        node
    }

    /// Says how the branches are made.
    pub fn grow_with(&mut self, grower: impl Fn(usize, Tree) -> Tree + Send + Sync + 'static) {
        self.unshared_branches().grower = Some(Box::new(grower));
    }

    fn unshared_branches(&mut self) -> &mut Shared {
        Arc::get_mut(&mut self.branches.get_or_insert_default().shared).expect("the tree has no copies yet")
    }

    /// Makes room for some more nodes.
    pub fn reserve(&mut self, nodes: usize) {
        self.entries.reserve(nodes);
        self.children.reserve(nodes);
    }

    /// From now on, each look at the children of this node sets off the alarm. A tree has one alarm.
    pub fn seal(&mut self, node: NodeId, alarm: Alarm) {
        self.entry_mut(node).state = State::Sealed;
        self.alarm = Some(Arc::new(alarm));
    }

    /// How many ids a branch has in reserve.
    pub(crate) fn room_of_branch(&self, number: usize) -> usize {
        self.all_branches()[number].ids.len()
    }
}

impl Tree {
    fn all_branches(&self) -> &[Branch] {
        self.branches.as_ref().map_or(&[], |branches| &branches.shared.all)
    }

    /// The number of the branch that holds the children of a deferred node.
    #[inline]
    pub fn branch_below(&self, node: NodeId) -> Option<usize> {
        let entry = self.entries.get(node.0.wrapping_sub(self.first) as usize)?;
        (entry.state == State::Deferred).then_some(entry.start as usize)
    }

    /// The number of the branch that a node was made in.
    #[inline]
    pub fn branch_of(&self, node: NodeId) -> Option<usize> {
        Some(*self.branches.as_ref()?.shared.by_page.get(node.index() / PAGE)? as usize)
    }

    /// The deferred node above a branch.
    pub fn node_above(&self, branch: usize) -> NodeId {
        self.all_branches()[branch].node
    }

    /// Whether this copy of the tree has changed anything in a branch.
    #[inline]
    pub fn has_edited(&self, branch: usize) -> bool {
        self.branches.as_ref().is_some_and(|it| it.edited.get(branch).is_some_and(Option::is_some))
    }

    /// Whether a look at the node's children would set off an alarm.
    #[inline]
    pub fn is_sealed(&self, node: NodeId) -> bool {
        self.entry(node).1.state == State::Sealed
    }

    /// A branch, which grows if it has not yet.
    #[inline(always)]
    pub fn branch(&self, number: usize) -> &Tree {
        let branches = self.branches.as_ref().expect("the node is of this tree");
        match (branches.edited.get(number), branches.shared.all[number].grown.get()) {
            (Some(Some(tree)), _) | (_, Some(tree)) => tree,
            _ => self.grow(&branches.shared, number),
        }
    }

    #[cold]
    fn grow<'a>(&self, shared: &'a Shared, number: usize) -> &'a Tree {
        let Branch { node, ids, grown } = &shared.all[number];
        grown.get_or_init(|| {
            let empty = Tree { first: ids.start, ..Tree::over(self.buffer.clone(), 0) };
            let mut tree = shared.grower.as_ref().expect("a tree with branches has a grower")(number, empty);
            assert!(tree.first == ids.start && tree.next_id().0 <= ids.end, "a branch has outgrown its ids");
            for (index, child) in tree.children_of(tree.entry(tree.root()).1).to_vec().into_iter().enumerate() {
                tree.set_place(child, *node, index);
            }
            tree.trim();
            Box::new(tree)
        })
    }

    #[inline(never)]
    pub(super) fn branch_around(&self, node: NodeId) -> &Tree {
        self.branch(self.branch_of(node).expect("the node is of this tree"))
    }

    pub(super) fn own_branch_around(&mut self, node: NodeId) -> &mut Tree {
        let number = self.branch_of(node).expect("the node is of this tree");
        let copy = (!self.has_edited(number)).then(|| Box::new(self.branch(number).clone()));
        let Branches { shared, edited } = &mut **self.branches.get_or_insert_default();
        edited.resize_with(shared.all.len(), || None);
        edited[number].get_or_insert_with(|| copy.unwrap_or_default())
    }

    /// The children of one of this very tree's entries, if it is deferred or sealed.
    pub(super) fn hidden_children(&self, entry: &Entry) -> &[NodeId] {
        if entry.state == State::Deferred {
            let branch = self.branch(entry.start as usize);
            return branch.children(branch.root());
        }
        self.alarm.iter().for_each(|alarm| alarm.0());
        self.children_of(entry)
    }

    /// Whether an id is that of a node, provided that it is of this tree or of a copy of it.
    #[inline]
    pub fn has(&self, node: NodeId) -> bool {
        node < self.next_id() && (node.0 >= self.first || self.branch_of(node).is_some())
    }

    /// The ids of all nodes that were ever added, in the order that they would have without branches.
    pub fn ids(&self) -> impl Iterator<Item = NodeId> {
        self.ids_with(|_| true)
    }

    /// As [`Tree::ids`], but only with some of the branches. The others do not grow.
    pub fn ids_with(&self, is_wanted: impl Fn(usize) -> bool) -> impl Iterator<Item = NodeId> {
        let mut next = self.first;
        let wanted = (0..self.all_branches().len()).filter(move |&number| is_wanted(number));
        let runs = wanted.map(Some).chain([None]).flat_map(move |number| {
            let end = number.map_or(self.next_id(), |number| self.node_above(number)).0;
            let branch = number.map(|number| self.branch(number));
            // The root of a branch comes last, and only stands for the deferred node.
            [std::mem::replace(&mut next, end)..end, branch.map_or(0..0, |it| it.first..it.root().0)]
        });
        runs.flatten().map(NodeId)
    }

    /// The ids of the nodes that were added since this one was [`Tree::next_id`].
    pub fn ids_since(&self, first: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (first.0..self.next_id().0).map(NodeId)
    }

    /// A key that sorts nodes as [`Tree::ids`] does.
    pub fn rank(&self, node: NodeId) -> (NodeId, NodeId) {
        (self.branch_of(node).map_or(node, |branch| self.node_above(branch)), node)
    }
}
