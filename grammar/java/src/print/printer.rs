//! The walk over a rebuilt file.

use std::rc::Rc;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::{NodeId, Rebuilt, Tag};
use rustc_hash::FxHashMap;

use super::output::{Item, Output, Printed};
use super::piece::{ListShape, Old, Piece, Shape};
use super::shift::{Depth, Move, Shift, converts};
use super::small_bodies::Bodies;
use super::source::{Source, has_line_break};
use crate::ast::FileId;
use crate::draft::{Documents, DraftFile};
use crate::habits::{Habits, Style};

/// What a node learns from those around it.
#[derive(Clone)]
pub(super) struct Context {
    pub shift: Shift,
    /// The start of the line on which the construct began that a new block would close under.
    pub owner_line: usize,
    /// The constructor of the nearest node above that is not a list.
    pub owner: Option<CstKind>,
}

pub(super) struct Printer<'a> {
    pub rebuilt: &'a Rebuilt,
    edits: Option<&'a DraftFile>,
    documents: &'a dyn Documents,
    styles: FxHashMap<FileId, Style>,
    /// The old version of the file being printed.
    home: Option<Source<'a>>,
    /// The file that a new one came from.
    pub model: Option<Source<'a>>,
    pub spread: &'a Bodies,
    pub habits: Habits<'a>,
    pub output: Output<'a>,
}

impl<'a> Printer<'a> {
    pub fn new(
        rebuilt: &'a Rebuilt,
        edits: Option<&'a DraftFile>,
        documents: &'a dyn Documents,
        style: Style,
        spread: &'a Bodies,
    ) -> Self {
        let model =
            edits.filter(|file| file.is_created()).and_then(|file| documents.document(file.model())).map(Source);
        Printer {
            rebuilt,
            edits,
            documents,
            styles: FxHashMap::default(),
            home: None,
            model,
            spread,
            habits: Habits::of(documents, edits.map(DraftFile::model)),
            output: Output::new(style, model.map_or("", Source::header)),
        }
    }

    pub fn print(mut self) -> Printed {
        let root = self.piece(self.rebuilt.tree().root());
        self.home = root.origin.map(|origin| origin.source);
        self.node(root, &Context { shift: None, owner_line: 0, owner: None });
        self.output.printed
    }

    #[inline]
    fn piece(&self, node: NodeId) -> Piece<'a> {
        let origin = self.rebuilt.origin(node).and_then(|origin| {
            let file = FileId(origin.source.0);
            let known = self.home.filter(|source| source.file() == file);
            Some(Old { source: known.or_else(|| self.documents.document(file).map(Source))?, node: origin.node })
        });
        match (self.rebuilt.tree().tag(node), origin) {
            (Tag::KEPT, Some(old)) => whole(old),
            (tag, _) => Piece { tag, origin, built: Some(node) },
        }
    }

    #[inline]
    pub fn child_count(&self, piece: Piece<'a>) -> usize {
        match (piece.built, piece.origin) {
            (Some(node), _) => self.rebuilt.tree().children(node).len(),
            (None, origin) => origin.map_or(0, |old| old.source.children(old.node).len()),
        }
    }

    #[inline]
    pub fn child(&self, piece: Piece<'a>, index: usize) -> Piece<'a> {
        match (piece.built, piece.origin) {
            (Some(node), _) => self.piece(self.rebuilt.tree().children(node)[index]),
            (None, origin) => {
                origin.map_or(piece, |old| whole(Old { node: old.source.children(old.node)[index], ..old }))
            }
        }
    }

    pub fn children(&self, piece: Piece<'a>) -> Vec<Piece<'a>> {
        (0..self.child_count(piece)).map(|index| self.child(piece, index)).collect()
    }

    /// Prints a node that stands where `former` stood, if anything did.
    #[inline]
    pub fn place(&mut self, piece: Piece<'a>, former: Option<Old<'a>>, context: &Context) {
        if self.needs_clarity(piece, context) {
            return self.place_in_parentheses(piece, former, context);
        }
        if let Some(text) = former.and_then(|former| self.edited_text_block(piece, former)) {
            return self.output.write(&text);
        }
        let Some(old) = piece.origin.filter(|&old| Some(old) != former) else { return self.node(piece, context) };
        let (shape, bounds) = (Shape::of(piece.tag), old.source.bounds(old.node));
        if !bounds.is_empty() && shape.leans_back {
            self.output.trim_white_space();
        } else if matches!(piece.kind(), Some(CstKind::Braced | CstKind::Members | CstKind::Cases | CstKind::Code)) {
            self.before_brace(context, former.is_some_and(|former| former.source.kind(former.node) == piece.kind()));
        } else if piece.kind() == Some(CstKind::Bare) {
            self.output.space();
        }
        if self.becomes_empty_lambda(piece, old, context) {
            return self.output.write("{}");
        }
        let shift = if has_line_break(&old.source.text()[bounds.clone()]) {
            let is_aligned = self.output.is_at_line_start() && old.source.starts_line(bounds.start);
            let margin = if is_aligned { old.source.indent_at(bounds.start) } else { old.source.margin(old.node) };
            self.shift_from(old, margin, &self.output.indent())
        } else {
            None
        };
        self.node(piece, &Context { shift, ..context.clone() });
    }

    /// New content of a text block has the margin of the old.
    #[inline]
    fn edited_text_block(&self, piece: Piece<'a>, former: Old<'a>) -> Option<String> {
        let leaf =
            piece.built.filter(|_| piece.origin.is_none() && crate::lens::LENS.constructor(piece.tag).is_none())?;
        crate::leaves::with_margin_of(
            self.rebuilt.tree().text(leaf),
            &former.source.text()[former.source.span(former.node)],
        )
    }

    /// The shift that gives the first line of an old node this indentation.
    pub fn shift_for(&mut self, old: Old<'a>, new: &str) -> Shift {
        self.shift_from(old, old.source.indent_at(old.source.span(old.node).start), new)
    }

    /// A file that shows no unit of indentation takes that of the code that arrives, or else that of its project.
    pub fn adopt_unit(&mut self, items: &[Piece<'a>]) {
        let own = self.output.printed.style.unit.take();
        let arriving = || items.iter().find_map(|item| Style::of(item.origin?.source).unit);
        self.output.printed.style.unit = own.or_else(arriving).or_else(|| self.habits.unit());
    }

    fn shift_from(&mut self, old: Old<'a>, old_indent: &str, new: &str) -> Shift {
        let from = self.styles.entry(old.source.file()).or_insert_with(|| Style::of(old.source));
        let to = &mut self.output.printed.style;
        // A file that shows no unit takes that of the first code to arrive.
        to.unit = to.unit.take().or_else(|| from.unit.clone());
        let units = from.unit.clone().zip(to.unit.clone()).filter(|(from, to)| from != to);

        let is_home = self.home.is_some_and(|home| std::ptr::eq(home.0, old.source.0));
        (!is_home || old_indent != new)
            .then(|| Rc::new(Move { old: old_indent.to_owned(), new: new.to_owned(), units }))
    }

    pub fn node(&mut self, piece: Piece<'a>, context: &Context) {
        if let (None, Some(old)) = (piece.built, piece.origin)
            && !converts(&context.shift)
        {
            return self.output.copy(old.source, old.source.bounds(old.node), &context.shift, Depth::Offset);
        }
        crate::deeper(|| {
            let (shape, kind) = (Shape::of(piece.tag).list, piece.kind());
            let is_owner = shape.is_none() && !matches!(kind, Some(CstKind::Code | CstKind::Bare));
            let owned = is_owner.then(|| Context {
                shift: context.shift.clone(),
                owner_line: self.output.line_start(),
                owner: kind,
            });
            let context = owned.as_ref().unwrap_or(context);
            let start = self.output.position();
            match (piece.origin, shape) {
                (None, _) => self.default_text(piece, context),
                (Some(old), Some(ListShape::Vertical))
                    if converts(&context.shift) || !self.is_in_place(piece, old) || self.is_spread(old) =>
                {
                    self.vertical_list(piece, old, context);
                }
                (Some(old), Some(shape)) if shape != ListShape::Vertical && !self.keeps_positions(piece, old) => {
                    match shape {
                        ListShape::Prose => self.prose_list(piece, old, context),
                        ListShape::Terminated => self.terminated_list(piece, Some(old), context),
                        _ => self.horizontal_list(piece, old, context),
                    }
                }
                (Some(old), _) => self.region(piece, old, context),
            }
            if let Some(old) = piece.origin {
                self.note_small_body(old, start);
            }
        });
    }

    /// Whether a list has the same items as before, though they may have changed within.
    fn is_in_place(&self, list: Piece<'a>, old: Old<'a>) -> bool {
        let items = old.source.children(old.node);
        items.len() == self.child_count(list)
            && items
                .iter()
                .enumerate()
                .all(|(index, &node)| self.child(list, index).origin == Some(Old { node, ..old }))
    }

    /// Whether each item of a list is the old one, or something without comments of its own that replaces it.
    fn keeps_positions(&self, list: Piece<'a>, old: Old<'a>) -> bool {
        let (items, shape) = (old.source.children(old.node), Shape::of(list.tag).list);
        let stays = |(index, &node): (usize, &NodeId)| match self.child(list, index).origin {
            Some(item) if item != (Old { node, ..old }) => {
                shape != Some(ListShape::Terminated) && !self.has_comments(item)
            }
            None => {
                let kinds = [old.source.kind(node), self.child(list, index).kind()];
                shape != Some(ListShape::Terminated) || !kinds.contains(&Some(CstKind::Annotation))
            }
            Some(_) => true,
        };
        items.len() == self.child_count(list) && items.iter().enumerate().all(stays)
    }

    /// The position that an item had in this old list.
    pub fn old_index(&self, item: Piece<'a>, list: Old<'a>) -> Option<usize> {
        let origin = item.origin?;
        let parent = origin.source.0.cst.tree.parent(origin.node)?;
        (Old { node: parent, ..origin } == list).then(|| origin.source.index(origin.node))
    }

    /// The position in an old list of the item in whose place the one at `index` was put.
    pub fn replaced_index(&self, list: Piece<'a>, index: usize, old: Old<'a>) -> Option<usize> {
        let view = self.rebuilt.view_of_item(self.rebuilt.tree().children(list.built?)[index])?;
        let former = self.edits?.predecessor(view).filter(|former| former.file == old.source.file())?;
        let span = old.source.0.span(former.node)?;
        let items = old.source.children(old.node);
        let at = items.partition_point(|&item| old.source.span(item).start < span.start);
        items.get(at).filter(|&&item| old.source.span(item) == span).map(|_| at)
    }

    /// Prints a node's old text around its new children.
    fn region(&mut self, piece: Piece<'a>, old: Old<'a>, context: &Context) {
        let (source, bounds) = (old.source, old.source.bounds(old.node));
        let is_vertical = Shape::of(piece.tag).list == Some(ListShape::Vertical);
        let mut cursor = bounds.start;
        for (index, &node) in source.children(old.node).iter().enumerate() {
            let (child, former) = (self.child(piece, index), Old { source, node });
            let is_opened =
                self.is_spread(old) && matches!(child.kind(), Some(CstKind::Constants | CstKind::EnumMembers));
            if child.built.is_none() && child.origin == Some(former) && !converts(&context.shift) && !is_opened {
                continue;
            }
            let hole = source.bounds(node);
            let is_nested = source.kind(node) == Some(CstKind::Bare);
            if is_nested && child.origin.is_none() && child.kind() == Some(CstKind::Braced) {
                self.add_braces(child, former, cursor, context);
                cursor = hole.end;
                continue;
            }
            self.output.copy(
                source,
                cursor..hole.start,
                &context.shift,
                if is_nested { Depth::Levels } else { Depth::Offset },
            );
            if source.kind(node) == Some(CstKind::EnumMembers)
                && (is_opened || hole.is_empty() && self.child_count(child) > 0)
            {
                cursor = self.enum_members(child, former, context);
                continue;
            }
            if is_opened && self.child_count(child) > 0 {
                self.open_body(context);
                self.output.skip(source, hole.start..source.skip_white_space(hole.start));
            }
            let start = self.output.position();
            self.place(child, Some(former), context);
            self.release_comment(child, former);
            cursor = cursor.max(hole.end);
            if is_vertical {
                let end = source.trailing_end(cursor).min(bounds.end).max(cursor);
                self.output.copy(source, cursor..end, &context.shift, Depth::Offset);
                cursor = end;
                self.note_item(child, start);
            }
        }
        self.output.copy(source, cursor..bounds.end, &context.shift, Depth::Offset);
    }

    /// Records that a statement, member or import was printed from `start` to here.
    pub fn note_item(&mut self, item: Piece<'a>, start: usize) {
        let origin = item.origin.map(|old| (old.source.file(), old.node));
        let range = start..self.output.position();
        self.output.printed.items.push(Item { origin, range });
    }
}

#[inline]
pub(super) fn whole(old: Old<'_>) -> Piece<'_> {
    Piece { tag: old.source.0.cst.tree.tag(old.node), origin: Some(old), built: None }
}
