//! A parsed file: its text, its concrete syntax, and its AST with the links between them.

use std::ops::Range;
use std::sync::Arc;

use jrefactor_parser::{Cst, Kind as CstKind, SyntaxError};
use retentive_lens::{NodeId, PutError, Tree};

use crate::ast::{Ast, FileId};
use crate::deferred::{Members, Moment};
use crate::generated::source_tag;
use crate::lens::LENS;
use crate::node::Node;

#[derive(Debug)]
pub struct Document {
    pub(crate) cst: Arc<Cst>,
    ast: Ast,
}

impl Document {
    /// Parses a file's decoded text and gets its AST.
    pub fn parse(file: FileId, text: &str) -> Result<Document, SyntaxError> {
        Document::parse_shared(file, &Arc::new(text.to_owned()))
    }

    /// As [`Document::parse`], without a copy of the text.
    pub fn parse_shared(file: FileId, text: &Arc<String>) -> Result<Document, SyntaxError> {
        let mut cst = jrefactor_parser::parse_shared(text)?;
        retag(&mut cst.tree);
        let view =
            LENS.get(LENS.first_relation(), &cst.tree, file.into()).map_err(|error| without_view(&cst, error))?;
        Ok(Document { cst: Arc::new(cst), ast: Ast::new(file, view) })
    }

    /// Parses a file, but each of its methods only once that is looked at. One with a syntax error does not fail this:
    /// see [`Document::fault_met_since`].
    pub fn parse_lazily(file: FileId, text: &Arc<String>) -> Result<Document, SyntaxError> {
        let (mut cst, places) = jrefactor_parser::parse_outline(text)?;
        retag(&mut cst.tree);
        cst.tree.trim();
        let members = Arc::new(Members::new(&cst, places));
        let for_source = members.clone();
        cst.tree.grow_with(move |branch, empty| for_source.grow_source(branch, empty));
        let cst = Arc::new(cst);
        let (source, for_view) = (cst.clone(), members.clone());
        let grow = move |branch| for_view.grow_view(file, &source, branch);
        let view = LENS.get_deferring(LENS.first_relation(), &cst.tree, file.into(), grow);
        let view = view.map_err(|error| without_view(&cst, error))?;
        Ok(Document { cst, ast: Ast::new(file, view).with_deferred(members) })
    }

    /// The syntax error of a method that has been looked into since some moment, here or in an edited copy of the AST.
    pub fn fault_met_since(&self, moment: Moment) -> Option<&SyntaxError> {
        self.ast.deferred.as_ref().filter(|_| moment != Moment::now())?.fault_met_since(moment)
    }

    #[inline]
    pub fn text(&self) -> &str {
        self.cst.tree.buffer()
    }

    #[inline]
    pub fn ast(&self) -> &Ast {
        &self.ast
    }

    /// The text of a node, with its doc comment and without parentheses around it. `None` for what has no text of its
    /// own, such as an operator or the `value` of `@A(x)`.
    pub fn span(&self, node: NodeId) -> Option<Range<usize>> {
        self.spans(node).last()
    }

    /// The text of a node within each pair of parentheses around it, the outermost pair first, and then without any.
    pub fn spans(&self, node: NodeId) -> impl Iterator<Item = Range<usize>> {
        let links = if self.ast.has(node) { self.ast.view.links(node) } else { &[] };
        links.iter().map(|link| self.cst.span(link.source().node))
    }

    /// The nodes whose text meets a range, parents first, with those that have no text of their own.
    pub fn nodes_at(&self, range: Range<usize>) -> impl Iterator<Item = Node<'_>> {
        let mut nodes = self.ast.root().descendants();
        std::iter::from_fn(move || {
            loop {
                let node = nodes.next()?;
                match self.spans(node.id()).next() {
                    Some(span) if span.start > range.end || span.end < range.start => nodes.skip_children(),
                    _ => return Some(node),
                }
            }
        })
    }

    /// Every comment, in order.
    pub fn comments(&self) -> impl Iterator<Item = Range<usize>> {
        self.cst.comments.iter().map(|comment| comment.range())
    }
}

/// Gives the nodes of the parser the tags that their kinds have in `java.lens`.
pub(crate) fn retag(tree: &mut Tree) {
    tree.retag(|tag| CstKind::of(tag).map_or(tag, source_tag));
}

fn without_view(cst: &Cst, error: PutError) -> SyntaxError {
    let node = cst.tree.follow(cst.tree.root(), &error.path);
    SyntaxError { span: node.map_or(0..0, |node| cst.span(node)), message: error.message }
}
