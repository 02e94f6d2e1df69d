//! The edit operations, each of which keeps the links of a view valid.

use crate::error::EditError;
use crate::guard::Subject;
use crate::lens::Lens;
use crate::rule::Pattern;
use crate::template::Template;
use crate::tree::{Forest, NodeId, Tag};
use crate::view::View;

impl Lens {
    /// Puts `new`, a node added to the view and not yet in place, where `old` is. The links of `old` go with it.
    pub fn replace(&self, view: &mut View, old: NodeId, new: NodeId) {
        if self.region_depth > 1 {
            self.drop_regions(view, old, |path_length, _| path_length > 0);
        }
        view.substitute(old, new);
    }

    /// Replaces `to` by a copy of `from` with the same links, and returns the copy.
    pub fn copy(&self, view: &mut View, from: NodeId, to: NodeId) -> NodeId {
        let copy = view.duplicate(from, &mut |_, _| {});
        self.replace(view, to, copy);
        copy
    }

    /// Replaces `to` by `from`, links and all, and leaves an unlinked copy where `from` was.
    pub fn move_to(&self, view: &mut View, from: NodeId, to: NodeId) -> Result<(), EditError> {
        if from == to {
            return Ok(());
        }
        if view.tree.contains(from, to) {
            return Err(EditError::Nested);
        }
        self.take(view, from);
        self.replace(view, to, from);
        Ok(())
    }

    /// Takes a subtree out, links and all, and returns the unlinked copy that it leaves in its place.
    pub fn take(&self, view: &mut View, node: NodeId) -> NodeId {
        let copy = view.duplicate(node, &mut |_, _| {});
        view.unlink(copy);
        // The term stays the same, so a region that it lies in keeps its link.
        view.substitute(node, copy);
        copy
    }

    /// Exchanges two subtrees, links and all.
    pub fn swap(&self, view: &mut View, first: NodeId, second: NodeId) -> Result<(), EditError> {
        if first == second {
            return Ok(());
        }
        if view.tree.contains(first, second) || view.tree.contains(second, first) {
            return Err(EditError::Nested);
        }
        let spare = view.add(Tag::LIST, &[]);
        self.exchange(view, first, second, spare);
        Ok(())
    }

    /// Inserts `item`, a node added to the view and not yet in place, into a list before position `index`.
    pub fn insert(&self, view: &mut View, list: NodeId, index: usize, item: NodeId) -> Result<(), EditError> {
        let length = self.length(view, list)?;
        if index > length {
            return Err(EditError::NoSuchIndex);
        }
        self.resize(view, list, length + 1);
        view.tree.insert_child(list, index, item);
        Ok(())
    }

    /// Removes the item at `index` from a list.
    pub fn delete(&self, view: &mut View, list: NodeId, index: usize) -> Result<(), EditError> {
        let length = self.length(view, list)?;
        if index >= length {
            return Err(EditError::NoSuchIndex);
        }
        self.resize(view, list, length - 1);
        view.tree.remove_child(list, index);
        Ok(())
    }

    /// Inserts into a list of cells with tag `cons`, where `first` is the cell or the end at the new item's position.
    /// Items move one cell back with their links, while the links of the cells stay where they are.
    pub(crate) fn insert_in_cells(&self, view: &mut View, cons: Tag, first: NodeId, item: NodeId) {
        let (mut cell, mut carried) = (first, item);
        while let &[head, tail] = view.tree.children(cell) {
            self.replace(view, head, carried);
            (cell, carried) = (tail, head);
        }
        let placeholder = view.add(Tag::LIST, &[]);
        let last = view.add(cons, &[carried, placeholder]);
        self.replace(view, cell, last);
        view.substitute(placeholder, cell);
    }

    /// Removes the item of the cell `first` from a list of cells. Later items move one cell forward with their links.
    pub(crate) fn delete_from_cells(&self, view: &mut View, first: NodeId) {
        let mut cell = first;
        let spare = view.add(Tag::LIST, &[]);
        while let &[deleted, tail] = view.tree.children(cell) {
            let Some(&next) = view.tree.children(tail).first() else {
                view.substitute(tail, spare);
                self.replace(view, cell, tail);
                return self.drop_link_that_needs_more(view, tail);
            };
            self.exchange(view, deleted, next, spare);
            cell = tail;
        }
    }

    /// A cell linked by a rule such as `RNode i (Cons x _) ~ Cons i x` cannot be the last, as no `x` has the view `Nil`.
    fn drop_link_that_needs_more(&self, view: &mut View, end: NodeId) {
        let Some(cell) = view.tree.parent(end) else { return };
        let Some(link) = view.links(cell).last() else { return };
        let path = [view.tree.index_in_parent(end)];
        let Some(rest) = self.rule(link.rule).variables.iter().find(|rest| rest.view_path == path) else { return };
        let mut rules = self.relation(rest.relation).chains.iter().flat_map(|chain| &self.relation(chain.target).rules);
        if rules.all(|&rule| self.rule(rule).view.tag() != Some(view.tree.tag(end))) {
            view.drop_innermost_link(cell);
        }
    }

    /// Swaps two subtrees that lie apart, with the help of a node that is not in place.
    fn exchange(&self, view: &mut View, first: NodeId, second: NodeId, spare: NodeId) {
        self.replace(view, first, spare);
        self.replace(view, second, first);
        view.substitute(spare, second);
    }

    /// Whether a node's outermost link is to a wrapper without which its source would not fit the slot that it was in.
    pub fn wrapper_was_needed(&self, view: &View, node: NodeId, sources: &dyn Forest) -> bool {
        let [outer, inner, ..] = view.links(node) else { return false };
        let Some(source) = sources.tree(outer.source.source) else { return false };
        let Some(parent) = source.parent(outer.source.node) else { return false };
        let variants = self.types.iter().flat_map(|data| &data.variants);
        let slot = variants.filter(|variant| variant.tag == source.tag(parent)).find_map(|variant| {
            variant.fields.get(if variant.count.is_some() { 0 } else { source.index_in_parent(outer.source.node) })
        });
        slot.and_then(|slot| slot.guard).is_some_and(|guard| !self.fits(guard, Subject::Old(source, inner.source.node)))
    }

    fn length(&self, view: &View, list: NodeId) -> Result<usize, EditError> {
        let tag = view.tree.tag(list);
        let repeats = self.constructor(tag).is_some_and(|found| matches!(found.template, Template::Repeated(_)));
        if tag == Tag::LIST || repeats { Ok(view.tree.children(list).len()) } else { Err(EditError::NotAList) }
    }

    fn resize(&self, view: &mut View, list: NodeId, length: usize) {
        self.drop_regions(view, list, |_, part| !matches!(part, Pattern::Spread(_, _, count) if count.allows(length)));
        view.mark_edited(list);
    }

    /// Drops the link of the region that `node` belongs to, if `breaks` says so. It is told how far below the region's
    /// top the node lies, and the part of the pattern that stands for it.
    fn drop_regions(&self, view: &mut View, node: NodeId, breaks: impl Fn(usize, &Pattern) -> bool) {
        let mut path = Vec::new();
        let mut top = node;
        while path.len() < self.region_depth {
            // Bare rules have empty regions, and the one other link of a node is its last.
            let part = view.links(top).last().and_then(|link| self.rule(link.rule).view.part_at(&path));
            if part.is_some_and(|part| breaks(path.len(), part)) {
                view.drop_innermost_link(top);
                view.mark_edited(top);
            }
            let Some(parent) = view.tree.parent(top) else { return };
            path.insert(0, view.tree.index_in_parent(top));
            top = parent;
        }
    }
}
