//! What the refactorings offer at an editor's cursor.
//!
//! Editors ask at every move of the cursor. So an offer looks only at the code there and at the declarations that it names:
//! it plans nothing and searches no other file. Its request may still be refused.

pub(crate) mod free_names;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Selection;
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_semantics::{Class, Declaration, Method, Program};

use crate::Target;

/// The options of a refactoring, which know where it fits.
pub trait Offering {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer>;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OfferKind {
    Extract,
    Inline,
    Move,
    Rewrite,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Offer {
    pub kind: OfferKind,
    pub title: String,
    /// The request, as the words of a recipe's line.
    pub words: Vec<String>,
}

impl OfferKind {
    pub(crate) fn offer(self, title: impl Into<String>, words: &[&str]) -> Offer {
        Offer { kind: self, title: title.into(), words: words.iter().map(|&word| word.into()).collect() }
    }
}

/// A position or a selection in a file.
pub struct Cursor<'a, 'p> {
    pub program: &'a Program<'p>,
    /// The path of the file, as a request has it.
    pub file: &'a str,
    /// The cursor itself, as a request has it.
    pub place: &'a str,
    /// What the name there declares or refers to.
    pub target: Option<Target<'p>>,
    /// The innermost expression, statement or member.
    pub code: Option<Node<'p>>,
    /// What is selected, or else what a bare cursor points at, each with its place.
    pub selection: Option<(Selection<'p>, String)>,
    /// The place of a node's name.
    pub place_of: &'a dyn Fn(Node<'p>) -> Option<String>,
}

impl<'p> Cursor<'_, 'p> {
    /// The declaration whose own name the cursor is on.
    pub(crate) fn declared(&self) -> Option<(Declaration<'p>, Node<'p>)> {
        let declaration = self.target.filter(|target| target.reference.is_none())?.declaration;
        Some((declaration, self.source_of(declaration)?))
    }

    pub(crate) fn declared_class(&self) -> Option<(Class<'p>, Node<'p>)> {
        let (Declaration::Class(class), node) = self.declared()? else { return None };
        Some((class, node))
    }

    /// A method or constructor.
    pub(crate) fn declared_method(&self) -> Option<(Method<'p>, Node<'p>)> {
        let (Declaration::Method(method), node) = self.declared()? else { return None };
        Some((method, node))
    }

    /// A method or field that another class could have instead, with the class that has it.
    pub(crate) fn declared_member(&self) -> Option<(Declaration<'p>, Class<'p>)> {
        let (member, node) = self.declared()?;
        Some((member, member.owner().filter(|_| node.is(Kind::Method) || node.is(Kind::Declarator))?))
    }

    /// The node of a declaration that may be edited.
    pub(crate) fn source_of(&self, declaration: Declaration<'p>) -> Option<Node<'p>> {
        declaration.node().filter(|node| !self.program.sources().is_generated(node.file()))
    }

    /// The selection, if it is an expression that a name could stand for.
    pub(crate) fn value(&self) -> Option<(Occurrence<'p>, &str)> {
        let (selection, place) = self.selection.as_ref()?;
        let value = Occurrence::selected(self.program, selection).ok()?;
        // The value of `a = b;` is of no use to anyone.
        let is_step = matches!(value.node().kind(), Kind::Assign | Kind::CompoundAssign | Kind::Unary)
            && value.node().parent().is_some_and(|it| it.is(Kind::ExpressionStatement));
        (!is_step).then_some((value, place))
    }

    /// What a value reads by simple names, unless it declares that itself.
    pub(crate) fn inputs(&self, value: &Occurrence<'p>) -> Vec<Declaration<'p>> {
        let is_simple =
            |node: &Node<'p>| matches!(node.kind(), Kind::Name | Kind::Call) && node.get(Field::Receiver).is_none();
        let inputs = value.descendants().filter(is_simple).filter_map(|node| self.program.referent(node));
        inputs.filter(|input| input.node().is_none_or(|node| !value.node().contains(node))).collect()
    }

    /// A class as a request names it.
    pub(crate) fn naming(&self, class: Class<'p>) -> Option<String> {
        class.node().map_or_else(|| class.qualified_name(), self.place_of)
    }
}

pub(crate) fn is_in_annotation(node: Node<'_>) -> bool {
    node.ancestors().any(|it| it.is(Kind::Annotation))
}

/// Whether an expression lies where statements could go before it.
pub(crate) fn is_in_body(node: Node<'_>) -> bool {
    let mut within = node.ancestors().take_while(|it| !it.kind().is_member());
    within.any(|it| it.kind().is_statement() || it.is(Kind::Lambda)) && !is_in_annotation(node)
}
