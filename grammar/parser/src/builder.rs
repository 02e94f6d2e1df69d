//! What the grammar's actions call to build the tree. `left` and `right` are token numbers, `right` exclusive.

use std::ops::Range;

use lalrpop_util::ParseError;
use retentive_lens::{NodeId, Tree};

use crate::error::SyntaxError;
use crate::kind::Kind;
use crate::lexer::Lexed;
use crate::token::Token;

type Built = Result<NodeId, ParseError<u32, Token, Box<SyntaxError>>>;

pub struct Builder<'t> {
    pub(crate) text: &'t str,
    pub(crate) lexed: &'t Lexed,
    tree: Tree,
    /// Whether the tokens are those of one member, which is then the root.
    is_member: bool,
}

/// No text has more nodes for each byte than this, in its CST or its AST.
const NODES_PER_BYTE: usize = 6;

impl<'t> Builder<'t> {
    /// `tree` is empty.
    pub(crate) fn new(text: &'t str, lexed: &'t Lexed, mut tree: Tree, is_member: bool) -> Self {
        tree.reserve(lexed.tokens.len() * 7 / 4 + 16);
        Builder { text, lexed, tree, is_member }
    }

    pub(crate) fn finish(self) -> Tree {
        self.tree
    }

    #[inline]
    pub(crate) fn start_of(&self, token: u32) -> usize {
        self.lexed.tokens.get(token as usize).map_or(self.text.len(), |lexeme| lexeme.span.range().start)
    }

    /// The end of the token before this one.
    #[inline]
    pub(crate) fn end_before(&self, token: u32) -> usize {
        self.lexed
            .tokens
            .get((token as usize).wrapping_sub(1))
            .map_or(self.lexed.start, |lexeme| lexeme.span.range().end)
    }

    #[inline]
    pub(crate) fn span(&self, left: u32, right: u32) -> Range<usize> {
        self.start_of(left)..self.end_before(right)
    }

    #[inline]
    pub(crate) fn span_of(&self, node: NodeId) -> Range<usize> {
        self.tree.span(node)
    }

    fn kind(&self, node: NodeId) -> Option<Kind> {
        Kind::of(self.tree.tag(node))
    }

    #[inline]
    pub(crate) fn add(&mut self, kind: Kind, children: &[NodeId], span: Range<usize>) -> NodeId {
        let node = self.tree.add(kind.tag(), children);
        self.tree.set_span(node, span);
        node
    }

    #[inline]
    pub(crate) fn add_leaf(&mut self, span: Range<usize>) -> NodeId {
        let leaf = self.tree.add_range(span.clone());
        self.tree.set_span(leaf, span);
        leaf
    }

    /// The node for a method or constructor that the outline has passed over.
    pub(crate) fn deferred(&mut self, kind: Kind, token: u32) -> NodeId {
        let span = self.doc_start(token)..self.end_before(token + 1);
        let node = self.tree.add_deferred(kind.tag(), span.len() * NODES_PER_BYTE + 16);
        self.tree.set_span(node, span);
        node
    }

    pub(crate) fn leaf(&mut self, token: u32) -> NodeId {
        self.add_leaf(self.span(token, token + 1))
    }

    pub(crate) fn node(&mut self, kind: Kind, left: u32, children: &[NodeId], right: u32) -> NodeId {
        self.add(kind, children, self.span(left, right))
    }

    /// A node with no text of its own around its one child.
    pub(crate) fn around(&mut self, kind: Kind, child: NodeId) -> NodeId {
        self.add(kind, &[child], self.span_of(child))
    }

    pub(crate) fn binary(&mut self, kind: Kind, first: NodeId, second: NodeId) -> NodeId {
        self.add(kind, &[first, second], self.span_of(first).start..self.span_of(second).end)
    }

    /// A node without text, where its text would stand: directly before a token.
    pub(crate) fn absent_before(&mut self, kind: Kind, token: u32) -> NodeId {
        self.add(kind, &[], self.start_of(token)..self.start_of(token))
    }

    /// A node without text, where its text would stand: directly after the token before this one.
    pub(crate) fn absent_after(&mut self, kind: Kind, token: u32) -> NodeId {
        self.add(kind, &[], self.end_before(token)..self.end_before(token))
    }

    /// A list that may have no text, and that leans on what follows it.
    pub(crate) fn prefix(&mut self, kind: Kind, left: u32, items: &[NodeId], right: u32) -> NodeId {
        if items.is_empty() { self.absent_before(kind, left) } else { self.node(kind, left, items, right) }
    }

    /// A list that may have no text, and that leans on what precedes it.
    pub(crate) fn suffix(&mut self, kind: Kind, left: u32, items: Option<Vec<NodeId>>, right: u32) -> NodeId {
        if left >= right {
            return self.absent_after(kind, left);
        }
        let (items, span) = (items.unwrap_or_default(), self.span(left, right));
        // The first item may begin with a doc comment.
        let start = items.first().map_or(span.start, |&first| self.span_of(first).start.min(span.start));
        self.add(kind, &items, start..span.end)
    }

    pub(crate) fn optional(&mut self, kind: Kind, left: u32, item: Option<NodeId>, right: u32) -> NodeId {
        match item {
            Some(item) => self.node(kind, left, &[item], right),
            None => self.absent_after(kind, left),
        }
    }

    /// A node whose first child is the doc comment before it.
    pub(crate) fn declaration(&mut self, kind: Kind, left: u32, others: &[NodeId], right: u32) -> NodeId {
        let doc = self.doc_before(left);
        let mut children = [doc; 10];
        children[1..=others.len()].copy_from_slice(others);
        self.add(kind, &children[..=others.len()], self.span_of(doc).start..self.end_before(right))
    }

    pub(crate) fn primitive(&mut self, keyword: Kind, span: Range<usize>) -> NodeId {
        let keyword = self.add(keyword, &[], span);
        self.around(Kind::Primitive, keyword)
    }

    pub(crate) fn cast(&mut self, left: u32, target: NodeId, operand: NodeId, right: u32) -> NodeId {
        match (self.kind(target), self.tree.children(target)) {
            (Some(Kind::Primitive), &[keyword]) => self.node(Kind::PrimitiveCast, left, &[keyword, operand], right),
            _ => self.node(Kind::Cast, left, &[target, operand], right),
        }
    }

    /// `x instanceof @A T`, whose annotations were read as the modifiers of a pattern.
    pub(crate) fn annotated_instance_test(&mut self, operand: NodeId, modifiers: NodeId, target: NodeId) -> Built {
        let annotations = self.tree.children(modifiers).to_vec();
        if annotations.iter().any(|&modifier| self.kind(modifier) != Some(Kind::Annotation)) {
            return refuse(self.span_of(target), "expected the name of a pattern variable after this type");
        }
        // The annotations belong to the leftmost name, so the nodes above it are built again.
        let mut spine = vec![target];
        while let Some(&node) =
            spine.last().filter(|&&node| !matches!(self.kind(node), Some(Kind::TypeName | Kind::Primitive)))
        {
            spine.push(self.tree.children(node)[0]);
        }
        let mut built = self.add(Kind::SomeAnnotations, &annotations, self.span_of(modifiers));
        built = self.binary(Kind::Annotated, built, spine.pop().unwrap_or(target));
        for node in spine.into_iter().rev() {
            let children = [&[built], &self.tree.children(node)[1..]].concat();
            let kind = self.kind(node).unwrap_or(Kind::Annotated);
            built = self.add(kind, &children, self.span_of(built).start..self.span_of(node).end);
        }
        Ok(self.binary(Kind::InstanceOf, operand, built))
    }

    pub(crate) fn effect(&mut self, expression: NodeId) -> Built {
        use Kind::{Call, New, PostDecrement, PostIncrement, SuperCall, ThisCall};
        match self.kind(expression) {
            Some(Call | New | PostIncrement | PostDecrement | ThisCall | SuperCall) => Ok(expression),
            _ => refuse(self.span_of(expression), "expected a statement, found an expression without effect"),
        }
    }

    pub(crate) fn any_pattern(&mut self, token: u32) -> Built {
        let span = self.span(token, token + 1);
        if crate::identifier_value(&self.text[span.clone()]) != "_" {
            return refuse(span, "expected a pattern: a type and a name, or `_`");
        }
        Ok(self.add(Kind::AnyPattern, &[], span))
    }

    pub(crate) fn try_statement(&mut self, left: u32, parts: [NodeId; 4], right: u32) -> Built {
        if [parts[0], parts[2], parts[3]].iter().all(|&part| self.tree.children(part).is_empty()) {
            return refuse(self.span(left, left + 1), "expected resources, `catch` or `finally` with this `try`");
        }
        Ok(self.node(Kind::Try, left, &parts, right))
    }

    pub(crate) fn new_array(
        &mut self,
        left: u32,
        element: NodeId,
        brackets: &[NodeId],
        value: Option<NodeId>,
        right: u32,
    ) -> Built {
        let is_size = |bracket: &NodeId| self.kind(*bracket) == Some(Kind::Size);
        let (sizes, dimensions) = brackets.split_at(brackets.iter().take_while(|bracket| is_size(bracket)).count());
        if dimensions.iter().any(is_size) || sizes.is_empty() == value.is_none() {
            return refuse(self.span(left, right), "expected either sizes in the first brackets or an initializer");
        }
        let sizes = self.run(Kind::Sizes, sizes, self.span_of(element).end);
        let dimensions = self.run(Kind::Dimensions, dimensions, self.span_of(sizes).end);
        let value = self.run(Kind::ArrayValue, value.as_slice(), self.span_of(dimensions).end);
        Ok(self.node(Kind::NewArray, left, &[element, sizes, dimensions, value], right))
    }

    /// A list from its first item to its last, or else an empty one at a position.
    pub(crate) fn run(&mut self, kind: Kind, items: &[NodeId], position: usize) -> NodeId {
        let ends = items.first().zip(items.last());
        let span = ends.map_or(position..position, |(&first, &last)| self.span_of(first).start..self.span_of(last).end);
        self.add(kind, items, span)
    }

    /// A file's package, imports and members can all begin with the same tokens, so they are read as one list.
    pub(crate) fn unit(&mut self, items: &[NodeId]) -> Built {
        use Kind::{ModuleImport, OnDemandImport, Package, StaticImport, StaticOnDemandImport, TypeImport};
        if self.is_member {
            return if let &[member] = items { Ok(member) } else { refuse(self.span(0, 1), "expected one member") };
        }
        let is_package = |item: &&NodeId| self.kind(**item) == Some(Package);
        let is_import = |item: &&NodeId| {
            matches!(
                self.kind(**item),
                Some(TypeImport | OnDemandImport | StaticImport | StaticOnDemandImport | ModuleImport)
            )
        };
        let (package, rest) = items.split_at(items.iter().take(1).filter(is_package).count());
        let (imports, members) = rest.split_at(rest.iter().take_while(is_import).count());
        if let Some(&late) = members.iter().find(|item| is_package(item) || is_import(item)) {
            return refuse(self.span_of(late), "expected a declaration; the package comes first, and then the imports");
        }
        let members = self.run(Kind::TopLevel, members, self.text.len());
        let imports = self.run(Kind::Imports, imports, self.span_of(members).start);
        let package = self.run(Kind::PackageClause, package, self.span_of(imports).start);
        Ok(self.add(Kind::Unit, &[package, imports, members], 0..self.text.len()))
    }
}

fn refuse(span: Range<usize>, message: &str) -> Built {
    Err(ParseError::User { error: Box::new(SyntaxError::new(span, message)) })
}
