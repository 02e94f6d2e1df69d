//! The nodes that the printer walks, and how each kind is laid out.

use std::sync::LazyLock;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::{Count, NodeId, Repetition, Tag, Template};

use super::source::Source;
use crate::generated::{source_kind, source_tag};
use crate::lens::LENS;

/// A node of a parsed file.
#[derive(Clone, Copy)]
pub(super) struct Old<'a> {
    pub source: Source<'a>,
    pub node: NodeId,
}

impl PartialEq for Old<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.node == other.node && std::ptr::eq(self.source.0, other.source.0)
    }
}

/// A node of the new file.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub tag: Tag,
    /// The old node whose text it takes.
    pub origin: Option<Old<'a>>,
    /// The node that `put` built; `None` if the piece is the whole subtree at its origin.
    pub built: Option<NodeId>,
}

impl Piece<'_> {
    pub fn kind(self) -> Option<CstKind> {
        source_kind(self.tag)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ListShape {
    /// An item a line: statements, members, imports.
    Vertical,
    /// Separated by a token: arguments, types.
    Horizontal,
    /// Each item followed by white space: modifiers.
    Terminated,
    /// The references in a doc comment.
    Prose,
}

/// What follows for layout from the default text of a constructor.
#[derive(Clone, Copy, Default)]
pub(crate) struct Shape {
    pub list: Option<ListShape>,
    /// A list that takes the white space before it along when it becomes empty.
    pub leans_back: bool,
    /// A list that takes the white space after it along when it becomes empty.
    pub leans_forward: bool,
    pub outgrows_span: bool,
}

static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
    let count = CstKind::ALL.iter().map(|&kind| source_tag(kind).0 + 1).max().unwrap_or(0);
    (0..count).map(|tag| Shape::derive(Tag(tag))).collect()
});

impl Shape {
    #[inline]
    pub fn of(tag: Tag) -> Shape {
        SHAPES.get(usize::from(tag.0)).copied().unwrap_or_default()
    }

    fn derive(tag: Tag) -> Shape {
        let Some(list) = repetition(tag) else {
            return Shape { outgrows_span: source_kind(tag) == Some(CstKind::Group), ..Shape::default() };
        };
        let shape = match source_kind(tag) {
            Some(CstKind::Doc | CstKind::Description) => ListShape::Prose,
            Some(CstKind::PackageClause) => ListShape::Vertical,
            _ if list.separator == "\n" => ListShape::Vertical,
            _ if list.count != Count::AtMostOne && list.separator == " " && list.close == " " => ListShape::Terminated,
            _ => ListShape::Horizontal,
        };
        let is_space = |character: char| matches!(character, ' ' | '\n' | '\x0b');
        let leans_back = vanishes(list) && shape != ListShape::Prose && list.open.starts_with(is_space);
        let leans_forward = vanishes(list) && list.close.ends_with(is_space);
        let outgrows_span = leans_back || leans_forward || (vanishes(list) && shape == ListShape::Vertical);
        Shape { list: Some(shape), leans_back, leans_forward, outgrows_span }
    }
}

pub(super) fn repetition(tag: Tag) -> Option<&'static Repetition> {
    match &LENS.constructor(tag)?.template {
        Template::Repeated(repetition) => Some(repetition),
        _ => None,
    }
}

/// Whether a list has no text when it has no items.
pub(super) fn vanishes(list: &Repetition) -> bool {
    list.before.is_empty() && list.after.is_empty()
}
