//! A parsed file: its text, its concrete syntax, and its AST with the links between them.

use std::ops::Range;
use std::sync::Arc;

use jrefactor_parser::{Cst, Kind as CstKind, SyntaxError};
use retentive_lens::NodeId;

use crate::ast::{Ast, FileId};
use crate::generated::source_tag;
use crate::lens::LENS;

#[derive(Debug)]
pub struct Document {
    pub(crate) cst: Cst,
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
        cst.tree.retag(|tag| CstKind::of(tag).map_or(tag, source_tag));
        let view = LENS.get(LENS.first_relation(), &cst.tree, file.into()).map_err(|error| {
            let node = cst.tree.follow(cst.tree.root(), &error.path);
            SyntaxError { span: node.map_or(0..0, |node| cst.span(node)), message: error.message }
        })?;
        Ok(Document { cst, ast: Ast::new(file, view) })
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
        let links = if node.index() < self.ast.node_count() { self.ast.view.links(node) } else { &[] };
        links.iter().map(|link| self.cst.span(link.source().node))
    }

    /// Every comment, in order.
    pub fn comments(&self) -> impl Iterator<Item = Range<usize>> {
        self.cst.comments.iter().map(|comment| comment.range())
    }
}
