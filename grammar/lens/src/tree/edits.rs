//! Changes to the children of a node. They know nothing of links.

use super::{Entry, NodeId, State, Tree};

impl Tree {
    /// Puts `new`, which has no parent, in the place of `old`.
    pub(crate) fn substitute(&mut self, old: NodeId, new: NodeId) {
        let index = self.index_in_parent(old);
        match self.parent(old) {
            Some(parent) => {
                let (entry, children) = self.children_mut(parent);
                children[entry.start as usize + index] = new;
                self.set_place(new, parent, index);
                self.set_place(old, NodeId::NONE, 0);
            }
            None if self.root() == old => self.root = new,
            None => {}
        }
    }

    /// Inserts `item`, which has no parent, among the children of `list`.
    pub(crate) fn insert_child(&mut self, list: NodeId, index: usize, item: NodeId) {
        let (entry, children) = self.children_mut(list);
        let range = entry.start as usize..(entry.start + entry.length) as usize;
        // A list can grow only at the end of the arena.
        if range.end != children.len() {
            entry.start = children.len() as u32;
            children.extend_from_within(range);
        }
        children.insert(entry.start as usize + index, item);
        entry.length += 1;
        self.renumber(list, index);
    }

    pub(crate) fn remove_child(&mut self, list: NodeId, index: usize) {
        let (entry, children) = self.children_mut(list);
        let items = &mut children[entry.start as usize..][..entry.length as usize];
        let item = items[index];
        items[index..].rotate_left(1);
        entry.length -= 1;
        self.set_place(item, NodeId::NONE, 0);
        self.renumber(list, index);
    }

    fn renumber(&mut self, list: NodeId, from: usize) {
        for index in from..self.children(list).len() {
            self.set_place(self.children(list)[index], list, index);
        }
    }

    /// The entry that says where a node's children are, and the arena that they are in.
    fn children_mut(&mut self, node: NodeId) -> (&mut Entry, &mut Vec<NodeId>) {
        let &Entry { state, start, .. } = self.entry(node).1;
        let node = if state == State::Deferred { self.branch(start as usize).root() } else { node };
        let holder = self.holder_mut(node);
        (&mut holder.entries[(node.0 - holder.first) as usize], &mut holder.children)
    }
}
