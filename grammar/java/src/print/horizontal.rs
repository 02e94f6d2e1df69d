//! Arguments, parameters, modifiers and the like. Separators belong to the list, and comments to the items.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::Count;

use super::piece::{ListShape, Old, Piece, repetition, vanishes};
use super::printer::{Context, Printer};
use super::shift::Depth;
use super::source::has_line_break;

/// The text around an old item of a separated list.
struct Surroundings {
    /// Its comments before it.
    leading: Range<usize>,
    /// Its comments between it and the separator.
    close: Range<usize>,
    separator: Range<usize>,
    /// Its comments at the end of the line.
    trailing: Range<usize>,
    /// Where the text of the list goes on.
    end: usize,
}

fn surroundings(item: Old<'_>) -> Option<Surroundings> {
    let source = item.source;
    let list = source.list_of(item.node, ListShape::Horizontal)?;
    let template = repetition(source.0.cst.tree.tag(list)).filter(|template| template.count != Count::AtMostOne)?;
    let (span, bounds, index) = (source.span(item.node), source.bounds(list), source.index(item.node));
    let limit = source.children(list).get(index + 1).map_or(bounds.end, |&next| source.span(next).start);
    let mark = template.separator.trim_matches([' ', '\n', '\x0b']);
    let token = source.skip_trivia(span.end).min(limit);
    let is_separated = !mark.is_empty() && token < limit && source.text()[token..].starts_with(mark);
    let comments_end = source.comments_end(span.end).min(limit);
    let ends_line = source.ends_line(comments_end) && comments_end > span.end;
    let close = span.end..if ends_line { span.end } else { comments_end };
    let separator = if is_separated { comments_end..token + mark.len() } else { comments_end..comments_end };
    let trailing =
        if ends_line { span.end..comments_end } else { separator.end..source.trailing_end(separator.end).min(limit) };
    let end = separator.end.max(trailing.end);
    let free = index.checked_sub(1).map_or(bounds.start, |previous| source.span(source.children(list)[previous]).end);
    Some(Surroundings { leading: leading_start(item, free)..span.start, close, separator, trailing, end })
}

/// The start of the comments that touch an item from before, less those that end the line of something else.
fn leading_start(item: Old<'_>, from: usize) -> usize {
    let source = item.source;
    let mut start = source.span(item.node).start;
    for comment in source.comments_in(from..start).rev() {
        let trails_other = source.ends_line(source.comments_end(comment.start)) && !source.starts_line(comment.start);
        if trails_other || !source.text()[comment.end..start].trim_ascii().is_empty() {
            break;
        }
        start = comment.start;
    }
    start
}

impl<'a> Printer<'a> {
    /// Whether an old item of a separated list has comments that would travel with it.
    pub fn has_comments(&self, item: Old<'a>) -> bool {
        surroundings(item)
            .is_some_and(|around| !(around.leading.is_empty() && around.close.is_empty() && around.trailing.is_empty()))
    }

    pub fn horizontal_list(&mut self, list: Piece<'a>, old: Old<'a>, context: &Context) {
        let (source, items) = (old.source, self.children(list));
        let Some(template) = repetition(list.tag) else { return };
        let around = source.children(old.node).iter().map(|&node| surroundings(Old { source, node }));
        let around = around.collect::<Option<Vec<Surroundings>>>().unwrap_or_default();
        let Some((first, last)) = around.first().zip(around.last()).filter(|_| !items.is_empty()) else {
            if !(vanishes(template) && items.is_empty()) {
                self.tokens(&template.before, context);
                self.default_items(list, template, context);
            }
            return;
        };
        let bounds = source.bounds(old.node);
        let copy =
            |printer: &mut Self, range: Range<usize>| printer.output.copy(source, range, &context.shift, Depth::Offset);
        let space_after = |index: usize| around[index].end..around[index + 1].leading.start;
        let is_one_a_line = around.len() > 1
            && (0..around.len() - 1)
                .all(|index| has_line_break(&source.text()[around[index].close.end..space_after(index).end]));
        copy(self, bounds.start..first.leading.start);
        for (index, &item) in items.iter().enumerate() {
            let former = self.old_index(item, old).map(|at| Old { source, node: source.children(old.node)[at] });
            let Some(&next) = items.get(index + 1) else {
                if self.ends_declaration(item, old) {
                    self.horizontal_item(item, former, context, |printer| printer.output.write(";"));
                    return self.output.skip(source, bounds.end..source.trailing_end(bounds.end + 1));
                }
                self.horizontal_item(item, former, context, |printer| copy(printer, last.separator.clone()));
                break;
            };
            // The old separator to use: the one at this position, or the one that stood before the next item.
            let model = match self.old_index(next, old) {
                _ if items.len() == around.len() => Some(index),
                Some(at) if at > 0 => Some(at - 1),
                _ => is_one_a_line.then(|| index.min(around.len() - 2)),
            };
            let mark = template.separator.trim_end_matches([' ', '\n']);
            self.horizontal_item(item, former, context, |printer| match model {
                Some(model) => copy(printer, around[model].separator.clone()),
                None => printer.tokens(mark, context),
            });
            match model {
                Some(model) => copy(self, space_after(model)),
                None if template.separator.ends_with('\n') => self.output.new_line(0, &self.output.indent()),
                None => self.tokens(&template.separator[mark.len()..], context),
            }
        }
        copy(self, last.end..bounds.end);
    }

    /// Whether a variable with a comment after it has become the last of its declaration, so that the `;` must come first.
    fn ends_declaration(&self, last: Piece<'a>, list: Old<'a>) -> bool {
        let source = list.source;
        source.kind(list.node) == Some(CstKind::Declarators)
            && source.text()[source.bounds(list.node).end..].starts_with(';')
            && last.origin.and_then(surroundings).is_some_and(|around| !around.trailing.is_empty())
    }

    /// Prints an item with its comments, and its separator before those that end the line.
    pub fn horizontal_item(
        &mut self,
        item: Piece<'a>,
        former: Option<Old<'a>>,
        context: &Context,
        separator: impl FnOnce(&mut Self),
    ) {
        let Some((old, around)) = item.origin.and_then(|old| Some((old, surroundings(old)?))) else {
            self.place(item, former, context);
            return separator(self);
        };
        let is_multi_line = has_line_break(&old.source.text()[around.leading.clone()]);
        let shift = if former.is_some() || !is_multi_line {
            context.shift.clone()
        } else {
            self.shift_for(old, &self.output.indent())
        };
        self.output.copy(old.source, around.leading, &shift, Depth::Offset);
        self.place(item, former, context);
        self.output.copy(old.source, around.close, &shift, Depth::Offset);
        separator(self);
        self.output.copy(old.source, around.trailing, &shift, Depth::Offset);
    }

    /// Modifiers: each keeps the white space that followed it, so an annotation keeps its own line.
    pub fn terminated_list(&mut self, list: Piece<'a>, old: Option<Old<'a>>, context: &Context) {
        use CstKind::{AnnotationType, Class, Constructor, Enum, Field, Interface, Method, Record};
        let is_on_member = matches!(
            context.owner,
            Some(Class | Interface | Enum | Record | AnnotationType | Field | Method | Constructor)
        );
        if matches!(context.owner, Some(CstKind::ArrayType | CstKind::VarargsType)) && self.child_count(list) > 0 {
            self.output.space();
        }
        let is_on_local = context.owner == Some(CstKind::LocalVariables);
        let mut is_leading = true;
        for item in self.children(list) {
            let former = item.origin.filter(|_| old.is_some_and(|old| self.old_index(item, old).is_some()));
            let indent = self.output.indent();
            self.place(item, former, context);
            is_leading &= item.kind() == Some(CstKind::Annotation);
            let followed = item.origin.filter(|old| old.source.list_of(old.node, ListShape::Terminated).is_some());
            match followed.filter(|_| former.is_some() || item.kind() == Some(CstKind::Annotation)) {
                Some(old) => {
                    let (end, shift) = (
                        old.source.span(old.node).end,
                        if former.is_some() { context.shift.clone() } else { self.shift_for(old, &indent) },
                    );
                    self.output.copy(old.source, end..old.source.skip_trivia(end), &shift, Depth::Offset);
                }
                None if is_leading && (is_on_member || is_on_local && self.has_values(item)) => {
                    self.output.new_line(0, &indent)
                }
                None => {}
            }
            self.output.space();
        }
    }

    fn has_values(&self, annotation: Piece<'a>) -> bool {
        self.children(annotation).last().is_some_and(|values| values.kind() != Some(CstKind::NoValues))
    }
}
