//! From Java text to its concrete syntax tree. It knows nothing of the abstract syntax.
//!
//! This crate is internal to jrefactor: its interface may change in any release.

mod builder;
mod classifier;
mod error;
mod escapes;
mod identifier;
mod javadoc;
mod kind;
mod lexer;
mod limits;
mod member;
mod outline;
mod pairs;
mod token;

use std::ops::Range;
use std::sync::Arc;

use lalrpop_util::lalrpop_mod;
use retentive_lens::{NodeId, Tree};

pub use error::SyntaxError;
pub use identifier::{identifier_value, is_identifier, may_be_spelt_otherwise};
pub use javadoc::trim_doc_margin_end;
pub use kind::Kind;
pub use member::{Fault, Parsed, may_have_class, parse_member};
pub use outline::Deferred;

lalrpop_mod!(
    #[allow(clippy::all)]
    java
);

/// Positions are stored in 32 bits, and a tree has a few nodes for each byte at most.
const LARGEST_FILE: usize = 256 << 20;

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    fn new(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A concrete syntax tree over the whole text of a file. What lies between a node's children is the node's own text.
#[derive(Clone, Debug)]
pub struct Cst {
    /// Its buffer is the text of the file.
    pub tree: Tree,
    /// Every comment, in order; a line comment without its line ending.
    pub comments: Vec<Span>,
    /// Every text block, in order.
    pub text_blocks: Vec<Span>,
}

impl Cst {
    /// From a node's first token, or its doc comment, to its last. The root spans the file.
    #[inline]
    pub fn span(&self, node: NodeId) -> Range<usize> {
        self.tree.span(node)
    }
}

/// Parses one file.
pub fn parse(text: &str) -> Result<Cst, SyntaxError> {
    parse_shared(&Arc::new(text.to_owned()))
}

/// As [`parse`], without a copy of the text.
pub fn parse_shared(text: &Arc<String>) -> Result<Cst, SyntaxError> {
    let mut lexed = lexer::lex(text, 0..text.len(), None, limits::FILE)?;
    if lexed.tokens.len() > limits::MEMBER.tokens {
        for member in lexer::lex(text, 0..text.len(), Some(outline::Ends::Braces), limits::OUTLINE)?.deferred {
            lexer::lex(text, member.text.range(), None, limits::MEMBER)?;
        }
    }
    let tree = build(&mut lexed, Tree::over(text.clone(), 0), false)?;
    Ok(Cst { tree, comments: lexed.comments, text_blocks: lexed.text_blocks })
}

/// Parses a file but for its methods and constructors, which are deferred nodes, and are left to [`parse_member`].
pub fn parse_outline(text: &Arc<String>) -> Result<(Cst, Vec<Deferred>), SyntaxError> {
    let attempt = |ends| {
        let mut lexed = lexer::lex(text, 0..text.len(), Some(ends), limits::OUTLINE)?;
        let tree = build(&mut lexed, Tree::trunk_over(text.clone(), 0), false)?;
        Ok((Cst { tree, comments: lexed.comments, text_blocks: lexed.text_blocks }, lexed.deferred))
    };
    let outlined: Result<_, SyntaxError> = attempt(outline::Ends::Braces);
    // The parser of the whole finds the first fault, which an outline may have passed over.
    outlined.or_else(|_| attempt(outline::Ends::Indentation)).map_err(|error| parse_shared(text).err().unwrap_or(error))
}

/// Fills an empty tree from some tokens of its text.
fn build(lexed: &mut lexer::Lexed, tree: Tree, is_member: bool) -> Result<Tree, SyntaxError> {
    let text = tree.buffer().clone();
    let marks = classifier::classify(&mut lexed.tokens, &text)?;
    let mut builder = builder::Builder::new(&text, lexed, tree, is_member);
    let tokens = classifier::stream(&lexed.tokens, &marks);
    let root =
        java::UnitParser::new().parse(&mut builder, tokens).map_err(|error| error::describe(error, &text, lexed))?;
    let mut tree = builder.finish();
    tree.set_root(root);
    Ok(tree)
}

/// The tokens of any piece of Java, without comments.
pub fn token_spans(text: &str) -> Result<Vec<Range<usize>>, SyntaxError> {
    Ok(lexer::lex(text, 0..text.len(), None, limits::NONE)?.tokens.iter().map(|token| token.span.range()).collect())
}
