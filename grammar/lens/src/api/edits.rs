//! The edit operations, addressed by paths and checked against the view's type.

use super::{Error, LinkedView, Term};
use crate::error::{EditError, show_path};
use crate::lens::{Side, TypeId, Variant};
use crate::tree::{NodeId, Tag};
use crate::view::View;

/// How far a view may outgrow twice its source. Forty copies of it into itself would fill any memory.
const MOST_GROWTH: usize = 4_000_000;

impl LinkedView {
    /// Replaces a subterm, and drops the links at and below it.
    pub fn replace(&mut self, path: &[usize], term: &Term) -> Result<(), Error> {
        let (old, type_id) = self.locate(path)?;
        let new = self.add(term, type_id)?;
        self.stage.lens.replace(&mut self.view, old, new);
        Ok(())
    }

    /// Replaces the subterm at `to` by a copy of that at `from`, with the same links.
    pub fn copy(&mut self, from: &[usize], to: &[usize]) -> Result<(), Error> {
        self.make_room()?;
        let (from, to) = self.locate_pair(from, to)?;
        if from != to {
            self.stage.lens.copy(&mut self.view, from, to);
        }
        Ok(())
    }

    /// As [`copy`](Self::copy), but what stays at `from` loses its links. `to` may not lie below `from`.
    pub fn move_to(&mut self, from: &[usize], to: &[usize]) -> Result<(), Error> {
        self.make_room()?;
        let (from, to) = self.locate_pair(from, to)?;
        self.stage.lens.move_to(&mut self.view, from, to).map_err(Error::of_edit)
    }

    /// Exchanges two subterms with their links. Neither may lie below the other.
    pub fn swap(&mut self, first: &[usize], second: &[usize]) -> Result<(), Error> {
        let (first, second) = self.locate_pair(first, second)?;
        self.stage.lens.swap(&mut self.view, first, second).map_err(Error::of_edit)
    }

    /// Inserts an unlinked item before position `index` of a list. The other items keep their links.
    ///
    /// A list is a built-in one, or a value of any type with the shape of `data List a = Nil | Cons a (List a)`.
    pub fn insert(&mut self, list: &[usize], index: usize, item: &Term) -> Result<(), Error> {
        let (node, type_id) = self.locate(list)?;
        if let Some((cons, item_type)) = self.cell_of(type_id) {
            let (first, item) = (self.cell_at(node, index)?, self.add(item, item_type)?);
            self.stage.lens.insert_in_cells(&mut self.view, cons, first, item);
            return Ok(());
        }
        let item_type = self.resizable(node, type_id, self.view.tree().children(node).len() + 1)?;
        let item = self.add(item, item_type)?;
        self.stage.lens.insert(&mut self.view, node, index, item).map_err(Error::of_edit)
    }

    /// Removes the item at position `index` of a list. The other items keep their links.
    pub fn delete(&mut self, list: &[usize], index: usize) -> Result<(), Error> {
        let (node, type_id) = self.locate(list)?;
        if self.cell_of(type_id).is_some() {
            let first = self.cell_at(node, index)?;
            self.cell_at(first, 1)?;
            self.stage.lens.delete_from_cells(&mut self.view, first);
            return Ok(());
        }
        self.resizable(node, type_id, self.view.tree().children(node).len().saturating_sub(1))?;
        self.stage.lens.delete(&mut self.view, node, index).map_err(Error::of_edit)
    }

    fn locate(&self, path: &[usize]) -> Result<(NodeId, TypeId), Error> {
        let found = self.stage.lens.locate(self.view.tree(), self.stage.type_on(Side::View), path);
        found.ok_or_else(|| Error::new(format!("the view has nothing at {}", show_path(path))))
    }

    /// Two places of the same type.
    fn locate_pair(&self, first: &[usize], second: &[usize]) -> Result<(NodeId, NodeId), Error> {
        let ((left, left_type), (right, right_type)) = (self.locate(first)?, self.locate(second)?);
        if left_type != right_type {
            let [left_type, right_type] = [left_type, right_type].map(|id| &self.stage.lens.type_data(id).name);
            let (first, second) = (show_path(first), show_path(second));
            return Err(Error::new(format!("{first} has the type `{left_type}`, but {second} has `{right_type}`")));
        }
        Ok((left, right))
    }

    fn add(&mut self, term: &Term, type_id: TypeId) -> Result<NodeId, Error> {
        let tree = self.stage.lens.tree(term, type_id)?;
        Ok(self.view.add_term(&tree, tree.root()))
    }

    /// Forgets the subtrees that edits have taken out, once they are many.
    fn make_room(&mut self) -> Result<(), Error> {
        let (tree, limit) = (self.view.tree(), MOST_GROWTH + 2 * self.source.node_count());
        if tree.node_count() <= 2 * limit {
            return Ok(());
        }
        if tree.descendants(tree.root()).nth(limit).is_some() {
            return Err(Error::new(format!("the view has grown to more than {limit} nodes")));
        }
        let mut compact = View::default();
        let root = compact.add_linked(&self.view, tree.root(), &mut |_, _| {});
        compact.tree.set_root(root);
        self.view = compact;
        Ok(())
    }

    /// For a type with the shape of the paper's `List a`: the tag of its `Cons`, and the type of its items.
    fn cell_of(&self, type_id: TypeId) -> Option<(Tag, TypeId)> {
        let [first, second] = &self.stage.lens.type_data(type_id).variants[..] else { return None };
        let cons = if first.fields.is_empty() { second } else { Some(first).filter(|_| second.fields.is_empty())? };
        let [item, rest] = cons.fields[..] else { return None };
        (rest.type_id == type_id).then_some((cons.tag, item.type_id))
    }

    fn cell_at(&self, list: NodeId, index: usize) -> Result<NodeId, Error> {
        let cell = (0..index).try_fold(list, |cell, _| self.view.tree().children(cell).get(1).copied());
        cell.ok_or_else(|| Error::of_edit(EditError::NoSuchIndex))
    }

    /// The type of the items of a built-in list, if it may have this length.
    fn resizable(&self, list: NodeId, type_id: TypeId, length: usize) -> Result<TypeId, Error> {
        let data = self.stage.lens.type_data(type_id);
        match data.variant(self.view.tree().tag(list)) {
            Some(Variant { count: Some(count), fields, .. }) if count.allows(length) => Ok(fields[0].type_id),
            Some(Variant { count: Some(_), .. }) => {
                Err(Error::new(format!("a list of type `{}` cannot have {length} items", data.name)))
            }
            _ => Err(Error::new(format!("`{}` is not a list type", data.name))),
        }
    }
}
