//! Comments whose regions were dropped get a new home at the nearest place that survives.

mod companions;
mod insertions;

use std::cmp::Reverse;
use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::output::{Copied, Grave, Item, Printed, Site};
use super::piece::ListShape;
use super::small_bodies::Bodies;
use super::source::{BLANKS, Source, indent_of, last_line_start};
use super::spacing::is_member_list;
use crate::ast::FileId;
use crate::document::Document;

/// The ordinary comments that may be missing from the new files, by their file and start.
pub(crate) type Excuses = FxHashSet<(FileId, usize)>;

enum Home {
    /// Above this range of an output, or after it for a comment that trailed.
    At(usize, Range<usize>),
    /// On a line of its own after this position, with this indentation.
    OwnLine(usize, usize, String),
    /// On a line of its own before the parameter that starts at this position.
    Parameter(usize, usize),
}

/// Gives the comments of `sources` that no output holds a place in one. Returns those that may go: the `excuses`
/// that the edits give, and the comments of a deleted twin that the moved member has too. A doc comment gets no excuse,
/// since only the edits say whether it may go, and a home only if its member lives on as something that cannot have one.
/// Also returns the small bodies that no longer fit on their lines.
pub(crate) fn rehome(sources: &[&Document], outputs: &mut [Printed], mut excuses: Excuses) -> (Excuses, Bodies) {
    let mut insertions = Vec::new();
    let mut by_file: FxHashMap<FileId, Vec<(usize, &Copied)>> = FxHashMap::default();
    for (index, output) in outputs.iter().enumerate() {
        output.copies.iter().for_each(|copy| by_file.entry(copy.file).or_default().push((index, copy)));
    }
    for source in sources.iter().map(|document| Source(document)) {
        let mut copies = by_file.remove(&source.file()).unwrap_or_default();
        copies.sort_by_key(|(_, copy)| copy.range.start);
        let search = Search { source, outputs, copies };
        for comment in search.lost_comments() {
            if excuses.contains(&(source.file(), comment.start)) {
                continue;
            }
            let (items, is_doc) = enclosing_items(source, &comment);
            if let Some(home) = search.component_home(&items) {
                insertions.push(search.insertion(&comment, home, &insertions));
            } else if is_doc {
                let home = items.first().and_then(|&member| search.successor_home(member));
                insertions.extend(home.map(|home| search.insertion(&comment, home, &insertions)));
            } else if search.has_twin(&comment, &items) {
                excuses.insert((source.file(), comment.start));
            } else if let Some(insertion) = search.beside_expression(&comment, &items) {
                insertions.push(insertion);
            } else if let Some(home) = search.best_home(&comment, &items) {
                if search.is_said_by_callee(&comment, &home) {
                    excuses.insert((source.file(), comment.start));
                } else {
                    insertions.push(search.insertion(&comment, search.closing(&comment, home), &insertions));
                }
            }
        }
        search.spread_markers(&mut insertions);
    }
    let cramped = insertions::cramped_bodies(&insertions, outputs);
    insertions::apply(insertions, outputs);
    (excuses, cramped)
}

/// The statements and members that a comment lies in or belongs to, innermost first, and whether it is a doc comment.
fn enclosing_items(source: Source<'_>, comment: &Range<usize>) -> (Vec<NodeId>, bool) {
    let mut items = Vec::new();
    let mut node = source.0.cst.tree.root();
    while source.kind(node) != Some(CstKind::Doc) {
        let children = source.children(node);
        let is_vertical = source.shape(node).list == Some(ListShape::Vertical);
        let reach = |child: NodeId| match source.kind(child) {
            _ if is_vertical => source.extent(child),
            Some(CstKind::Doc) => source.span(child),
            _ => source.bounds(child),
        };
        let after =
            if is_vertical { children.partition_point(|&child| source.span(child).end <= comment.start) } else { 0 };
        let nearby = children.iter().skip(after.saturating_sub(1)).take(if is_vertical { 2 } else { usize::MAX });
        let Some(&child) = nearby.into_iter().find(|&&child| reach(child).contains(&comment.start)) else { break };
        items.extend(is_vertical.then_some(child));
        node = child;
    }
    items.reverse();
    (items, source.kind(node) == Some(CstKind::Doc))
}

struct Search<'a> {
    source: Source<'a>,
    outputs: &'a [Printed],
    /// What the outputs hold of the source, by start, each with the number of its output.
    copies: Vec<(usize, &'a Copied)>,
}

impl Search<'_> {
    fn lost_comments(&self) -> Vec<Range<usize>> {
        let mut copies = self.copies.iter().map(|(_, copy)| &copy.range).peekable();
        let mut covered = 0;
        let is_lost = |comment: &Range<usize>| {
            while let Some(copy) = copies.next_if(|copy| copy.start <= comment.start) {
                covered = covered.max(copy.end);
            }
            covered <= comment.start
        };
        self.source.0.comments().filter(is_lost).collect()
    }

    /// The code that survives of an old range, in the order of the old text.
    fn survivors(&self, range: Range<usize>) -> impl Iterator<Item = (usize, &Copied)> {
        let first = self.copies.partition_point(|(_, copy)| copy.range.start < range.start);
        let within = self.copies[first..].iter().take_while(move |(_, copy)| copy.range.start < range.end);
        within.filter(|(_, copy)| self.source.skip_trivia(copy.range.start) < copy.range.end).copied()
    }

    fn is_deleted_member(&self, item: NodeId) -> bool {
        let source = self.source;
        self.is_member(item) && self.item_home(item).is_none() && self.grave(source.span(item).start).is_some()
    }

    /// What survives of a deleted field, the first in the new text, if a name of it does.
    fn rest_of_field(&self, item: NodeId) -> Option<(usize, &Copied)> {
        let source = self.source;
        let list = source.children(item).iter().find(|&&it| source.kind(it) == Some(CstKind::Declarators))?;
        let name = source.span(*source.children(*list).first()?).start;
        let is_deleted = source.kind(item) == Some(CstKind::Field) && self.grave(source.span(item).start).is_some();
        self.survivors(name..name + 1).next().filter(|_| is_deleted)?;
        self.survivors(source.span(item)).min_by_key(|(output, copy)| (*output, copy.at))
    }

    /// The record's component that a field has become.
    fn component_home(&self, items: &[NodeId]) -> Option<Home> {
        let (output, copy) = self.rest_of_field(*items.first()?)?;
        let before = self.outputs[output].text[..copy.at].trim_end_matches(BLANKS);
        before.ends_with(['(', ',']).then_some(Home::Parameter(output, copy.at))
    }

    /// The local that a field has become, or the code of a lambda that was a method.
    fn successor_home(&self, member: NodeId) -> Option<Home> {
        let span = self.source.span(member);
        let is_gone = |class: NodeId| {
            let end = self.source.span(class).end;
            !self.copies.iter().any(|(_, copy)| copy.range.contains(&(end - 1)))
        };
        let mut around = self.source.0.cst.tree.lineage(member).take(3);
        let is_unwrapped = around.any(|it| self.source.kind(it) == Some(CstKind::AnonymousBody) && is_gone(it));
        let rest = self.rest_of_field(member).or_else(|| self.survivors(span).last().filter(|_| is_unwrapped))?;
        let Home::At(output, holder) = self.holder(rest)? else { return None };
        let is_member = |item: &Item| item.range == holder && self.origin_of(item).is_some_and(|it| self.is_member(it));
        (!self.outputs[output].items.iter().any(is_member)).then(|| self.item_home(member))?
    }

    fn is_member(&self, item: NodeId) -> bool {
        self.source.list_of(item, ListShape::Vertical).is_some_and(|list| is_member_list(self.source.kind(list)))
    }

    /// The moved member that has the same code as a deleted one among the items.
    fn twin_home(&self, items: &[NodeId]) -> Option<Home> {
        let code = self.source.bare_code(*items.iter().rfind(|&&item| self.is_deleted_member(item))?);
        self.outputs.iter().enumerate().find_map(|(index, output)| {
            let twin = output.moved_members.iter().find(|member| member.code == code)?;
            let item = output.items.iter().find(|item| item.origin == Some(twin.origin))?;
            Some(Home::At(index, item.range.clone()))
        })
    }

    fn has_twin(&self, comment: &Range<usize>, items: &[NodeId]) -> bool {
        let source = self.source;
        let words = |text: &str| text.split_whitespace().collect::<String>();
        let wanted = words(&source.text()[comment.clone()]);
        let holds_it = |output: &Printed| {
            output.moved_members.iter().any(|member| words(&output.text[member.range.clone()]).contains(&wanted))
        };
        items.iter().any(|&item| self.is_deleted_member(item)) && self.outputs.iter().any(holds_it)
    }

    fn grave(&self, position: usize) -> Option<(usize, &Grave)> {
        let graves = self
            .outputs
            .iter()
            .enumerate()
            .flat_map(|(index, output)| output.graves.iter().map(move |grave| (index, grave)));
        let around = graves.filter(|(_, grave)| grave.file == self.source.file() && grave.range.contains(&position));
        around.min_by_key(|(_, grave)| grave.range.len())
    }

    /// The new item that an old one became, or that holds the first of what is left of it.
    fn item_home(&self, item: NodeId) -> Option<Home> {
        let origin = Some((self.source.file(), item));
        for (index, output) in self.outputs.iter().enumerate() {
            if let Some(same) = output.items.iter().find(|printed| printed.origin == origin) {
                return Some(Home::At(index, same.range.clone()));
            }
        }
        self.holder(self.survivors(self.source.span(item)).min_by_key(|(output, copy)| (*output, copy.at))?)
    }

    /// The innermost new item that holds the start of some copied code.
    fn holder(&self, (index, copy): (usize, &Copied)) -> Option<Home> {
        let first_token = self.source.skip_trivia(copy.range.start);
        let begins_there = |printed: &&Item| {
            printed.range.start >= copy.at
                && self.origin_of(printed).is_some_and(|node| self.source.span(node).start == first_token)
        };
        let items = &self.outputs[index].items;
        // Inner items are noted before those around them.
        let holder = items
            .iter()
            .find(begins_there)
            .or_else(|| items.iter().find(|printed| printed.range.contains(&copy.at)))?;
        Some(Home::At(index, holder.range.clone()))
    }

    fn origin_of(&self, item: &Item) -> Option<NodeId> {
        item.origin.filter(|(file, _)| *file == self.source.file()).map(|(_, node)| node)
    }

    /// The home of a comment on or in a deleted item.
    fn heir(&self, comment: &Range<usize>, item: NodeId) -> Option<Home> {
        let (source, home) = (self.source, self.item_home(item)?);
        let (span, extent) = (source.span(item), source.extent(item));
        let replacement = self.grave(extent.start).and_then(|(index, grave)| match (&grave.site, &home) {
            (Site::Replaced(site), Home::At(output, holder)) if grave.range == extent && *output == index => {
                site.contains(&holder.start).then(|| Home::At(index, site.clone()))
            }
            _ => None,
        });
        // What trails `if (a) return b;` stays with `b`.
        let is_on_last_part = comment.start >= span.end && source.kind(item) != Some(CstKind::ExpressionStatement);
        let last_part =
            || self.survivors(span).min_by_key(|(output, copy)| (Reverse(copy.range.end), *output, copy.at));
        match replacement {
            Some(_) if is_on_last_part => self.holder(last_part()?).or(replacement),
            _ => replacement.or(Some(home)),
        }
    }

    /// The home of a comment on one of several variables that has left their declaration.
    fn declarator_home(&self, comment: &Range<usize>, declaration: NodeId) -> Option<Home> {
        let source = self.source;
        let list = source.children(declaration).iter().find(|&&it| source.kind(it) == Some(CstKind::Declarators))?;
        let mut spans = source.children(*list).iter().map(|&declarator| source.span(declarator));
        let span = match source.starts_line(comment.start) {
            true => spans.find(|span| span.end > comment.start),
            false => spans.rfind(|span| span.start < comment.start),
        };
        self.holder(self.survivors(span?).min_by_key(|(output, copy)| (*output, copy.at))?)
    }

    fn best_home(&self, comment: &Range<usize>, items: &[NodeId]) -> Option<Home> {
        self.twin_home(items).or_else(|| self.trailed_home(comment, items)).or_else(|| self.home(comment, items))
    }

    /// A comment that closes a region goes below the code that others go above.
    fn closing(&self, comment: &Range<usize>, home: Home) -> Home {
        match home {
            Home::At(output, range) if self.source.closes_region(comment) => {
                let text = &self.outputs[output].text;
                Home::OwnLine(output, range.end, indent_of(&text[last_line_start(&text[..range.start])..]).to_owned())
            }
            home => home,
        }
    }

    fn home(&self, comment: &Range<usize>, items: &[NodeId]) -> Option<Home> {
        let from_grave = |position: usize| {
            self.grave(position).map(|(index, grave)| match &grave.site {
                Site::Replaced(range) => Home::At(index, range.clone()),
                Site::Empty(at, indent) => Home::OwnLine(index, *at, indent.clone()),
            })
        };
        // A comment between items has its own grave, if its neighbours died while the item around it lives.
        let is_alive = |item: &&NodeId| from_grave(self.source.span(**item).start).is_none();
        let (dead, alive) = items.split_at(items.iter().position(|item| is_alive(&item)).unwrap_or(items.len()));
        // An item that has moved has a grave too, but a comment in it belongs to the part that was replaced.
        let own_grave = self.grave(comment.start).map(|(_, grave)| grave.range.start);
        let is_within_grave = |item: &&NodeId| own_grave.is_none_or(|start| start <= self.source.span(**item).start);
        let home = dead.iter().take_while(is_within_grave).find_map(|&item| self.heir(comment, item));
        let home =
            home.or_else(|| from_grave(comment.start)).or_else(|| self.declarator_home(comment, *alive.first()?));
        let last_resort =
            || self.outputs.first().map(|output| Home::OwnLine(0, output.text.trim_end().len(), String::new()));
        home.or_else(|| alive.iter().find_map(|&item| self.item_home(item))).or_else(last_resort)
    }
}
