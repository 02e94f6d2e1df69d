//! The abstract syntax tree of one file, as parsed or as edited.

use retentive_lens::{NodeId, SourceId, Tree, View};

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

    /// How many nodes there are, counting those that edits took out.
    pub fn node_count(&self) -> usize {
        self.tree().node_count()
    }

    /// A subtree on one line, as a term of `java.lens`.
    pub fn show(&self, node: NodeId) -> String {
        LENS.show(self.tree(), node)
    }
}
