//! Typed, read-only access to the abstract syntax of `java.lens`.

use std::fmt;
use std::hash::{Hash, Hasher};

use retentive_lens::{NodeId, Tag, Tree};
use rustc_hash::FxHashSet;

use crate::ast::{Ast, FileId, NodeRef};
use crate::generated::{Field, Kind, fields_of, kind_of};

/// A node of one file's AST. Lists and names are nodes too, so that edits can address them.
///
/// [`Node::syntax`] takes a node apart for matching; [`Node::get`] and [`Node::list`] reach a field of whatever kind
/// of node has it.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    ast: &'a Ast,
    id: NodeId,
}

impl Kind {
    /// Whether it is a lambda, or a reference to a method or constructor.
    #[inline]
    pub fn is_function(self) -> bool {
        matches!(self, Kind::Lambda | Kind::MethodReference | Kind::ConstructorReference)
    }
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn new(ast: &'a Ast, id: NodeId) -> Self {
        Node { ast, id }
    }

    #[inline]
    fn tree(self) -> &'a Tree {
        self.ast.tree()
    }

    #[inline]
    fn at(self, id: NodeId) -> Node<'a> {
        Node { ast: self.ast, id }
    }

    /// The AST that holds this node.
    #[inline]
    pub fn ast(self) -> &'a Ast {
        self.ast
    }

    /// The file that holds this node.
    #[inline]
    pub fn file(self) -> FileId {
        self.ast.file()
    }

    /// The id within its file, which is the same after edits.
    #[inline]
    pub fn id(self) -> NodeId {
        self.id
    }

    /// The id within the project.
    #[inline]
    pub fn reference(self) -> NodeRef {
        NodeRef { file: self.file(), node: self.id }
    }

    /// Which constructor this is.
    #[inline]
    pub fn kind(self) -> Kind {
        kind_of(self.tag())
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        self.tree().tag(self.id)
    }

    /// Whether this is a node of the given kind.
    #[inline]
    pub fn is(self, kind: Kind) -> bool {
        self.kind() == kind
    }

    /// The value of a name or literal leaf; empty for any other node.
    #[inline]
    pub fn text(self) -> &'a str {
        self.tree().text(self.id)
    }

    /// The items of a list, or the fields of another node, in the order of the source.
    #[inline]
    pub fn children(self) -> Children<'a> {
        Children { ast: self.ast, ids: self.tree().children(self.id).iter() }
    }

    /// The number of children.
    #[inline]
    pub fn len(self) -> usize {
        self.tree().children(self.id).len()
    }

    /// Whether there are no children.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The child at a position.
    #[inline]
    pub fn child(self, index: usize) -> Option<Node<'a>> {
        self.tree().children(self.id).get(index).map(|&id| self.at(id))
    }

    /// The position among the children of [`Node::container`].
    #[inline]
    pub fn index(self) -> usize {
        self.tree().index_in_parent(self.id)
    }

    /// The node directly above, which may be a list.
    #[inline]
    pub fn container(self) -> Option<Node<'a>> {
        self.tree().parent(self.id).map(|id| self.at(id))
    }

    /// The nearest node above that is not a list.
    pub fn parent(self) -> Option<Node<'a>> {
        self.place().map(|(parent, _)| parent)
    }

    /// The field of [`Node::parent`] that this node is, or is an item of.
    pub fn role(self) -> Option<Field> {
        self.place().map(|(_, field)| field)
    }

    /// [`Node::parent`] and [`Node::role`] at once.
    pub fn place(self) -> Option<(Node<'a>, Field)> {
        let mut node = self;
        loop {
            let container = node.container()?;
            if !container.is(Kind::List) {
                return fields_of(container.kind()).get(node.index()).map(|&(field, _)| (container, field));
            }
            node = container;
        }
    }

    /// The parent, its parent and so on, lists left out.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The outermost method, constructor, field, initialiser or enum constant around this node. No local is seen beyond it.
    pub fn outermost_member(self) -> Option<Node<'a>> {
        use Kind::{CompactConstructor, Constructor, EnumConstant, Initializer, Method};
        let is_member =
            |kind| matches!(kind, Method | Constructor | CompactConstructor | Initializer | EnumConstant | Kind::Field);
        self.ancestors().filter(|it| is_member(it.kind())).last()
    }

    /// Whether `other` is this node or lies below it.
    pub fn contains(self, other: Node<'_>) -> bool {
        self.file() == other.file() && self.tree().contains(self.id, other.id)
    }

    /// This node and all below it, lists and leaves too, in the order of the source. It needs no stack.
    pub fn descendants(self) -> Descendants<'a> {
        Descendants { ast: self.ast, pending: vec![self.id], last: None, on_the_way: None }
    }

    /// As [`Node::descendants`], but only those that are one of the goals or lie above one.
    pub fn descendants_towards(self, goals: impl IntoIterator<Item = Node<'a>>) -> Descendants<'a> {
        let mut on_the_way = FxHashSet::default();
        for goal in goals {
            let mut lineage = self.tree().lineage(goal.id);
            while lineage.next().is_some_and(|id| on_the_way.insert(id)) {}
        }
        let pending = Vec::from_iter(on_the_way.contains(&self.id).then_some(self.id));
        Descendants { ast: self.ast, pending, last: None, on_the_way: Some(on_the_way) }
    }

    /// The part of the file that the node is in: a method that is parsed on its own, or else the `Unit`. If that is
    /// far above in an edited file, the error is a node on the way, at which to ask again.
    pub fn part_of_file(self) -> Result<Node<'a>, Node<'a>> {
        const STEPS: usize = 64;
        let (tree, root) = (self.tree(), self.ast.root());
        if root.is_unedited() && self.is_unedited() {
            let branch = tree.branch_of(self.id).or_else(|| tree.branch_below(self.id));
            return Ok(branch.map_or(root, |branch| self.at(tree.node_above(branch))));
        }
        match tree.lineage(self.id).enumerate().find(|&(step, id)| step == STEPS || tree.branch_below(id).is_some()) {
            Some((STEPS, id)) => Err(self.at(id)),
            found => Ok(found.map_or(root, |(_, id)| self.at(id))),
        }
    }

    /// The nodes of some kind in a part of a file, in the order of [`Ord`]. The `Unit` leaves out the other parts.
    pub fn nodes_of_part(self, kind: Kind) -> Vec<Node<'a>> {
        let (mut nodes, mut found) = (self.descendants(), Vec::new());
        let is_apart =
            |node: Node<'a>| node != self && (node.kind().is_import() || self.tree().branch_below(node.id).is_some());
        while let Some(node) = nodes.next() {
            found.extend(node.is(kind).then_some(node));
            if is_apart(node) || self.tree().is_sealed(node.id) {
                nodes.skip_children();
            }
        }
        found.sort_unstable();
        found
    }

    /// The node that stands for a field. For an optional field it is a list of at most one item, to insert into.
    #[inline]
    pub fn slot(self, field: Field) -> Option<Node<'a>> {
        let index = fields_of(self.kind()).iter().position(|&(name, _)| name == field)?;
        self.child(index)
    }

    /// The value of a field: `None` if this kind of node has no such field, or if it is optional and absent.
    #[inline]
    pub fn get(self, field: Field) -> Option<Node<'a>> {
        let fields = fields_of(self.kind());
        let index = fields.iter().position(|&(name, _)| name == field)?;
        let slot = self.child(index)?;
        if fields[index].1 { slot.child(0) } else { Some(slot) }
    }

    /// The items of a list field; none if the field is absent.
    #[inline]
    pub fn list(self, field: Field) -> Children<'a> {
        match self.get(field) {
            Some(list) if list.is(Kind::List) => list.children(),
            _ => Children { ast: self.ast, ids: [].iter() },
        }
    }

    /// The text of the `name` field; empty if there is none.
    #[inline]
    pub fn name(self) -> &'a str {
        let known = self.ast.untouched_member(self.id).and_then(|(members, branch)| members.name(branch));
        known.unwrap_or_else(|| self.get(Field::Name).map_or("", Node::text))
    }

    /// Whether the `modifiers` field holds this keyword.
    pub fn has_modifier(self, keyword: Kind) -> bool {
        self.list(Field::Modifiers).any(|modifier| modifier.is(keyword))
    }

    /// Whether the node is part of its file, and not of something that an edit took out.
    pub fn is_attached(self) -> bool {
        self.ast.root().contains(self)
    }

    /// Whether nothing at or below this node has been edited. It may have been moved or copied as a whole.
    pub fn is_unedited(self) -> bool {
        self.ast.view.is_pristine(self.id)
    }

    /// Whether an expression has parentheses of its own, and not only those that its place will give it.
    pub fn is_parenthesized(self) -> bool {
        self.ast.view.links(self.id).len() > 1
    }

    /// Whether two subtrees are the same abstract syntax.
    pub fn same_syntax(self, other: Node<'_>) -> bool {
        self.tree().same_term(self.id, other.tree(), other.id)
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.reference() == other.reference()
    }
}

impl Eq for Node<'_> {}

/// By file, and then as in the source, but with a node after those below it. New nodes come last.
impl Ord for Node<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        (self.file(), self.tree().rank(self.id)).cmp(&(other.file(), other.tree().rank(other.id)))
    }
}

impl PartialOrd for Node<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.reference().hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}({}:{})", self.kind(), self.file().0, self.id.index())
    }
}

impl From<Node<'_>> for NodeRef {
    fn from(node: Node<'_>) -> NodeRef {
        node.reference()
    }
}

impl<'a> IntoIterator for Node<'a> {
    type Item = Node<'a>;
    type IntoIter = Children<'a>;

    fn into_iter(self) -> Children<'a> {
        self.children()
    }
}

/// The children of a node.
#[derive(Clone)]
pub struct Children<'a> {
    ast: &'a Ast,
    ids: std::slice::Iter<'a, NodeId>,
}

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        self.ids.next().map(|&id| Node::new(self.ast, id))
    }

    fn nth(&mut self, index: usize) -> Option<Node<'a>> {
        self.ids.nth(index).map(|&id| Node::new(self.ast, id))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.ids.size_hint()
    }
}

impl<'a> DoubleEndedIterator for Children<'a> {
    fn next_back(&mut self) -> Option<Node<'a>> {
        self.ids.next_back().map(|&id| Node::new(self.ast, id))
    }
}

impl ExactSizeIterator for Children<'_> {}

/// A walk over a subtree, parents first.
pub struct Descendants<'a> {
    ast: &'a Ast,
    pending: Vec<NodeId>,
    last: Option<NodeId>,
    /// The nodes that the walk is confined to.
    on_the_way: Option<FxHashSet<NodeId>>,
}

impl Descendants<'_> {
    /// Leaves out what lies below the node that was returned last.
    pub fn skip_children(&mut self) {
        self.last = None;
    }
}

impl<'a> Iterator for Descendants<'a> {
    type Item = Node<'a>;

    #[inline]
    fn next(&mut self) -> Option<Node<'a>> {
        let children = self.last.map_or(&[][..], |last| self.ast.tree().children(last)).iter().rev();
        match &self.on_the_way {
            Some(on_the_way) => self.pending.extend(children.filter(|child| on_the_way.contains(child))),
            None => self.pending.extend(children),
        }
        self.last = self.pending.pop();
        self.last.map(|id| Node::new(self.ast, id))
    }
}
