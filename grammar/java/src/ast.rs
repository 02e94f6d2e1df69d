//! The abstract syntax tree of one file, as parsed or as edited.

use retentive_lens::{NodeId, SourceId, Tree, View};
use rustc_hash::FxHashSet;

use crate::generated::Kind;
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
}

impl Ast {
    pub(crate) fn new(file: FileId, view: View) -> Self {
        Ast { file, view }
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

    /// Every node, in no useful order, and counting those that edits took out. It is much faster than a walk.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        self.tree().ids().map(|id| self.node(id))
    }

    /// The nodes of the file that are of some kinds, in no useful order. It is as fast as [`Ast::nodes`].
    pub fn nodes_of(&self, is_wanted: impl Fn(Kind) -> bool) -> impl Iterator<Item = Node<'_>> {
        let is_unedited = self.root().is_unedited();
        self.nodes().filter(move |node| is_wanted(node.kind()) && (is_unedited || node.is_attached()))
    }

    /// Those of [`Ast::nodes`] that are leaves with one of these texts.
    pub fn leaves_among<'a>(&'a self, words: &FxHashSet<&str>) -> impl Iterator<Item = Node<'a>> {
        let bit = |length: usize| 1_u64 << (length % 64);
        let (tree, lengths) = (self.tree(), words.iter().fold(0, |bits, word| bits | bit(word.len())));
        let may_match = move |&id: &NodeId| tree.text_length(id).is_some_and(|length| lengths & bit(length) != 0);
        tree.ids().filter(may_match).filter(|&id| words.contains(tree.text(id))).map(|id| self.node(id))
    }

    /// How many nodes there are, counting those that edits took out.
    pub fn node_count(&self) -> usize {
        self.tree().node_count()
    }

    /// A subtree on one line, as a term of `java.lens`.
    pub fn show(&self, node: NodeId) -> String {
        LENS.show(self.tree(), node)
    }
}
