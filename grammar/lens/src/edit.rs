//! The edit operations, each of which keeps the links of a view valid.

use crate::error::EditError;
use crate::guard::Subject;
use crate::lens::Lens;
use crate::rule::Pattern;
use crate::tree::{Forest, NodeId, Tag};
use crate::view::View;

impl Lens {
    /// Puts `new`, a node added to the view and not yet in place, where `old` is. The links of `old` go with it.
    pub fn replace(&self, view: &mut View, old: NodeId, new: NodeId) {
        self.drop_regions(view, old, |path_length, _| path_length > 0);
        if let Some(parent) = view.tree.parent(old) {
            view.mark_edited(parent);
        }
        view.tree.substitute(old, new);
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
        self.replace(view, node, copy);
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
        let placeholder = view.add(Tag::LIST, &[]);
        self.replace(view, first, placeholder);
        self.replace(view, second, first);
        self.replace(view, placeholder, second);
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
        if view.tree.tag(list) == Tag::LIST { Ok(view.tree.children(list).len()) } else { Err(EditError::NotAList) }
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
                view.linkages[top.index()].length -= 1;
                view.mark_edited(top);
            }
            let Some(parent) = view.tree.parent(top) else { return };
            path.insert(0, view.tree.index_in_parent(top));
            top = parent;
        }
    }
}
