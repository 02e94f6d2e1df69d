//! The abstract syntax tree of one file, as parsed or as edited.

use std::sync::Arc;

use retentive_lens::{NodeId, SourceId, Tree, View};
use rustc_hash::FxHashSet;

use crate::deferred::{Clues, Members};
use crate::generated::{Field, Kind};
use crate::lens::LENS;
use crate::node::Node;

/// A file of the project.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

impl From<FileId> for SourceId {
    fn from(file: FileId) -> SourceId {
        SourceId(file.0)
    }
}

/// A node of the project. It means the same node before and after edits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeRef {
    pub file: FileId,
    pub node: NodeId,
}

/// One file's abstract syntax. Its links to the text are kept out of sight.
#[derive(Clone, Debug)]
pub struct Ast {
    file: FileId,
    pub(crate) view: View,
    pub(crate) deferred: Option<Arc<Members>>,
}

impl Ast {
    pub(crate) fn new(file: FileId, view: View) -> Self {
        Ast { file, view, deferred: None }
    }

    pub(crate) fn with_deferred(self, members: Arc<Members>) -> Self {
        Ast { deferred: Some(members), ..self }
    }

    pub(crate) fn clone_for_edits(&self) -> Self {
        Ast { file: self.file, view: self.view.clone_for_edits(), deferred: self.deferred.clone() }
    }

    #[inline]
    pub(crate) fn tree(&self) -> &Tree {
        self.view.tree()
    }

    #[inline]
    pub fn file(&self) -> FileId {
        self.file
    }

    /// The `Unit`.
    pub fn root(&self) -> Node<'_> {
        self.node(self.tree().root())
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        Node::new(self, id)
    }

    /// Every node, children first, and counting those that edits took out. It parses all methods.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.nodes_near(Clues::None)
    }

    /// As [`Ast::nodes`], without the methods that do not parse. A sample of the code can do without those.
    pub fn sound_nodes(&self) -> impl Iterator<Item = Node<'_>> {
        let (tree, deferred) = (self.tree(), self.deferred.as_deref());
        let is_sound = move |branch| deferred.is_none_or(|members| members.is_sound(tree, branch));
        tree.ids_with(is_sound).filter(move |&id| tree.branch_below(id).is_none_or(is_sound)).map(|id| self.node(id))
    }

    /// The classes that lie in no method, and their fields.
    pub(crate) fn outer_declarations(&self) -> impl Iterator<Item = Node<'_>> {
        let nodes = self.tree().ids_with(|_| false).filter(|&id| self.tree().branch_below(id).is_none());
        nodes.map(|id| self.node(id)).filter(|node| node.kind().is_member() || node.is(Kind::Unit))
    }

    /// A walk in the order of the source that meets every class and member. It enters only the methods that have a class.
    pub fn declarations(&self) -> impl Iterator<Item = Node<'_>> {
        let mut nodes = self.root().descendants();
        std::iter::from_fn(move || {
            let node = nodes.next()?;
            if self
                .untouched_member(node.id())
                .is_some_and(|(it, branch)| !it.may_have(self.tree(), branch, &Clues::Class))
            {
                nodes.skip_children();
            }
            Some(node)
        })
    }

    /// The nodes outside methods, and those of the methods that have one of the clues or have been edited.
    fn nodes_near<'a>(&'a self, clues: Clues<'_>) -> impl Iterator<Item = Node<'a>> {
        let is_wanted = move |branch| self.deferred.as_ref().is_none_or(|it| it.may_have(self.tree(), branch, &clues));
        self.tree().ids_with(is_wanted).map(|id| self.node(id))
    }

    /// The nodes of the file that are of some kinds, children first. It is much faster than a walk.
    pub fn nodes_of(&self, is_wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = Node<'_>> {
        let nodes = self.nodes_near(Clues::for_kinds(&is_wanted));
        nodes.filter(move |node| is_wanted(node.kind()) && self.holds(*node))
    }

    /// The nodes of the file whose `name` this is, be they declarations or references.
    pub fn nodes_named<'a>(&'a self, name: &str) -> Vec<Node<'a>> {
        let word = FxHashSet::from_iter([name]);
        let leaves = self.leaves_among(&word).filter(|leaf| leaf.role() == Some(Field::Name));
        leaves.filter_map(Node::parent).filter(|&node| self.holds(node)).collect()
    }

    /// The methods of the file that have this name, in whatever class. It parses none that only call one.
    pub fn methods_named<'a>(&'a self, name: &str) -> Vec<Node<'a>> {
        let word = FxHashSet::from_iter([name]);
        let nodes = self.nodes_near(Clues::Both(Box::new([Clues::for_words(&word), Clues::Class])));
        nodes.filter(|node| node.is(Kind::Method) && node.name() == name && self.holds(*node)).collect()
    }

    /// The classes, named or not, that may have one of these names in their headers.
    pub fn classes_near<'a>(&'a self, words: &FxHashSet<&str>) -> impl Iterator<Item = Node<'a>> {
        let may_be_class = |node: &Node<'a>| node.slot(Field::Members).is_some() && self.holds(*node);
        self.nodes_near(Clues::Both(Box::new([Clues::for_words(words), Clues::Class]))).filter(may_be_class)
    }

    /// The strings and text blocks of the file, or at least those of the methods whose text passes a test.
    pub fn strings_near<'a>(&'a self, may_have_one: &dyn Fn(&str) -> bool) -> Vec<Node<'a>> {
        let is_string = |node: &Node<'a>| matches!(node.kind(), Kind::StringLiteral | Kind::TextBlock);
        self.nodes_near(Clues::Passing(may_have_one)).filter(|node| is_string(node) && self.holds(*node)).collect()
    }

    fn holds(&self, node: Node<'_>) -> bool {
        self.root().is_unedited() || node.is_attached()
    }

    /// Those of [`Ast::nodes`] that are leaves with one of these names.
    pub fn leaves_among<'a>(&'a self, words: &FxHashSet<&str>) -> impl Iterator<Item = Node<'a>> {
        let bit = |length: usize| 1_u64 << (length % 64);
        let (tree, lengths) = (self.tree(), words.iter().fold(0, |bits, word| bits | bit(word.len())));
        let may_match = move |node: &Node<'a>| tree.text_length(node.id()).is_some_and(|it| lengths & bit(it) != 0);
        self.nodes_near(Clues::for_words(words)).filter(may_match).filter(|leaf| words.contains(leaf.text()))
    }

    /// Whether there is such a node, be it one that an edit took out. The id is from this AST or an edited copy.
    #[inline]
    pub fn has(&self, id: NodeId) -> bool {
        self.tree().has(id)
    }

    /// The members and the number of the one that this node stands for, if no edit has touched that.
    #[inline]
    pub(crate) fn untouched_member(&self, id: NodeId) -> Option<(&Members, usize)> {
        let branch = self.tree().branch_below(id).filter(|&branch| !self.tree().has_edited(branch))?;
        Some((self.deferred.as_ref()?, branch))
    }

    /// The text of a node that need not be looked into to know that it is as it was parsed: a deferred method without
    /// edits, or a body that does not parse.
    pub(crate) fn verbatim(&self, id: NodeId) -> Option<&str> {
        let whole = self.untouched_member(id).map(|(members, branch)| members.text(branch));
        let broken = || self.tree().branch_of(id).filter(|_| self.tree().is_sealed(id) && self.node(id).is_unedited());
        whole.or_else(|| Some(self.deferred.as_ref()?.body(broken()?)))
    }

    /// A subtree on one line, as a term of `java.lens`.
    pub fn show(&self, node: NodeId) -> String {
        LENS.show(self.tree(), node)
    }
}
