//! Which doc comments may go: only those of declarations that the edits delete.

use std::ops::Range;

use retentive_lens::NodeId;
use rustc_hash::FxHashSet;

use super::Comment;
use crate::ast::{Ast, FileId, NodeRef};
use crate::document::Document;
use crate::draft::{Documents, Draft};
use crate::generated::{Field, Kind};
use crate::node::Node;
use crate::rebuild::RebuildError;

/// Each declaration that can have a doc comment, with the list that stands for that.
///
/// The methods that the draft's version of the file still has, untouched, are left out, so that they need no parsing. All
/// their comments then count as ordinary ones, none of which may go.
pub(super) fn slots<'a>(ast: &'a Ast, edited: Option<&Ast>) -> Vec<(Node<'a>, Node<'a>)> {
    let tree = ast.tree();
    let stays = |id| edited.is_some_and(|it| it.untouched_member(id).is_some() && it.node(id).is_attached());
    let nodes = tree.ids_with(|branch| !stays(tree.node_above(branch))).map(|id| ast.node(id));
    let may_have_doc = |kind: Kind| kind.is_member() || matches!(kind, Kind::EnumConstant | Kind::Package);
    let declarations = nodes.filter(|node| may_have_doc(node.kind()) && !stays(node.id()) && node.is_attached());
    declarations.filter_map(|declaration| Some((declaration, declaration.get(Field::Doc)?))).collect()
}

/// The concrete syntax that a node of an AST is linked to.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub document: &'a Document,
    pub node: NodeId,
}

impl<'a> Region<'a> {
    pub fn of(node: Node<'_>, documents: &'a dyn Documents) -> Option<Self> {
        let source = node.ast().view.links(node.id()).last()?.source();
        Some(Region { document: documents.document(FileId(source.source.0))?, node: source.node })
    }

    pub fn span(self) -> Range<usize> {
        self.document.cst.span(self.node)
    }

    pub fn comment(self) -> Comment<'a> {
        Comment::at(self.document, self.span())
    }

    fn position(self) -> (FileId, usize) {
        (self.document.ast().file(), self.span().start)
    }
}

/// What the edited ASTs hold of the old files.
#[derive(Default)]
pub(super) struct Survivors {
    /// Declarations and variables of fields that stay, move, or have a new one in their place.
    declarations: FxHashSet<NodeRef>,
    /// Doc comments, by their file and start.
    docs: FxHashSet<(FileId, usize)>,
}

impl Survivors {
    pub fn add_declaration(&mut self, draft: &Draft<'_>, declaration: Node<'_>) {
        let former = |node: Node<'_>| draft.origin(node).or_else(|| draft.predecessor(node));
        self.declarations.extend(with_variables(declaration).filter_map(former));
    }

    pub fn add_doc(&mut self, doc: Region<'_>) {
        self.docs.insert(doc.position());
    }

    pub fn extend(&mut self, other: Survivors) {
        self.declarations.extend(other.declarations);
        self.docs.extend(other.docs);
    }

    /// The doc comments of an old file, unless one is gone while its declaration is not.
    pub fn check_docs(&self, source: &Document, edited: Option<&Ast>) -> Result<Vec<Range<usize>>, RebuildError> {
        let mut spans = Vec::new();
        for (declaration, doc) in slots(source.ast(), edited) {
            let Some(doc) = Region::of(doc, source).filter(|doc| !doc.span().is_empty()) else { continue };
            let survives = |node: Node<'_>| self.declarations.contains(&node.reference());
            if !self.docs.contains(&doc.position()) && with_variables(declaration).any(survives) {
                return Err(doc.comment().failure("a declaration would lose its doc comment"));
            }
            spans.push(doc.span());
        }
        Ok(spans)
    }
}

/// A field lives on in any other that takes one of its variables.
fn with_variables(declaration: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::once(declaration).chain(declaration.list(Field::Declarators))
}
