//! Turns code into nodes of a draft, and fills its holes.

use retentive_lens::{NodeId, Tag};

use super::{Csts, Draft, Provenance};
use crate::ast::{FileId, NodeRef};
use crate::code::Code;
use crate::generated::{Field, Kind};
use crate::lens::LENS;

/// The copies for the holes of some code, from left to right.
type Copies = std::vec::IntoIter<NodeId>;

impl Draft<'_> {
    pub(super) fn put_in_place(&mut self, old: NodeRef, code: &Code) -> NodeRef {
        if self.view(old).is_none() {
            return old;
        }
        // Copies come first, so that they do not see what the moves take away.
        let mut copies = Vec::new();
        if self.copy_holes(old.file, code, &mut copies).is_none() {
            return self.fail(old, "gets code with a hole for a node that does not exist");
        }
        let Some(view) = self.view(old) else { return old };
        let placeholder = view.add(Tag::LIST, &[]);
        LENS.replace(view, old.node, placeholder);
        let Some(node) = self.build(old, code, &mut copies.into_iter()) else {
            return self.fail(old, "gets code that moves a node around it");
        };
        if let Some(view) = self.view(old) {
            LENS.replace(view, placeholder, node);
        }
        NodeRef { file: old.file, node }
    }

    fn copy_holes(&mut self, file: FileId, code: &Code, copies: &mut Vec<NodeId>) -> Option<()> {
        match code {
            Code::Node(_, children) => {
                children.iter().try_for_each(|child| crate::deeper(|| self.copy_holes(file, child, copies)))?
            }
            Code::Marked(_, inner) => self.copy_holes(file, inner, copies)?,
            Code::Copy(node) => copies.push(self.copy_current(file, *node)?),
            Code::Move(node) if node.file != file => copies.push(self.copy_current(file, *node)?),
            Code::Original(node) => copies.push(self.copy_original(file, *node)?),
            Code::Move(node) => drop(self.node(*node)?),
            Code::Text(_) => {}
        }
        Some(())
    }

    fn copy_original(&mut self, file: FileId, original: NodeRef) -> Option<NodeId> {
        let ast = self.documents.document(original.file)?.ast();
        if !ast.has(original.node) {
            return None;
        }
        let state = self.files.get_mut(&file)?;
        let mut pairs = Vec::new();
        let copy = state.ast.view.add_linked(&ast.view, original.node, &mut |from, to| pairs.push((from, to)));
        for (node, to) in pairs {
            state.set_provenance(to, Provenance::original(NodeRef { file: original.file, node }));
        }
        self.drop_needed_parentheses(NodeRef { file, node: copy });
        Some(copy)
    }

    fn copy_current(&mut self, file: FileId, source: NodeRef) -> Option<NodeId> {
        self.node(source)?;
        if !self.files.contains_key(&source.file) {
            return self.copy_original(file, source);
        }
        let mut state = self.files.remove(&file)?;
        let other = self.files.get(&source.file);
        let mut pairs = Vec::new();
        let copy = match other {
            Some(other) => {
                state.ast.view.add_linked(&other.ast.view, source.node, &mut |from, to| pairs.push((from, to)))
            }
            None => state.ast.view.duplicate(source.node, &mut |from, to| pairs.push((from, to))),
        };
        for (from, to) in pairs {
            let provenance = other.unwrap_or(&state).provenance(from);
            state.set_provenance(to, provenance);
        }
        self.files.insert(file, state);
        self.drop_needed_parentheses(NodeRef { file, node: copy });
        Some(copy)
    }

    /// Builds code that is to replace `old`, which is already out of its place.
    fn build(&mut self, old: NodeRef, code: &Code, copies: &mut Copies) -> Option<NodeId> {
        match code {
            Code::Text(text) => Some(self.view(old)?.add_leaf(Tag::TEXT, text)),
            Code::Node(tag, children) => {
                let children = children.iter().map(|child| crate::deeper(|| self.build(old, child, copies)));
                let children = children.collect::<Option<Vec<NodeId>>>()?;
                let node = self.view(old)?.add(*tag, &children);
                self.bare_value(NodeRef { file: old.file, node });
                Some(node)
            }
            Code::Marked(mark, inner) => {
                let node = self.build(old, inner, copies)?;
                let state = self.files.get_mut(&old.file)?;
                state.set_provenance(node, Provenance { mark: Some(*mark), ..state.provenance(node) });
                Some(node)
            }
            Code::Move(node) if node.file == old.file => {
                self.take_out(*node, old)?;
                self.drop_needed_parentheses(*node);
                Some(node.node)
            }
            Code::Move(node) => {
                self.remove_item(*node);
                copies.next()
            }
            Code::Copy(_) | Code::Original(_) => copies.next(),
        }
    }

    /// Frees a node from its parent.
    fn take_out(&mut self, node: NodeRef, replaced: NodeRef) -> Option<()> {
        let current = self.node(node)?;
        if current == current.ast().root() {
            return None;
        }
        let dies_anyway = self.node(replaced)?.contains(current);
        if current.container().is_none() || self.remove_item(node) {
            return Some(());
        }
        let state = self.files.get_mut(&node.file)?;
        let view = &mut state.ast.view;
        let mut pairs = Vec::new();
        let rest = if dies_anyway {
            view.add(Tag::LIST, &[])
        } else {
            view.duplicate(node.node, &mut |from, to| pairs.push((from, to)))
        };
        view.unlink(rest);
        LENS.replace(view, node.node, rest);
        for (from, to) in pairs {
            state.set_provenance(to, state.provenance(from));
        }
        Some(())
    }

    /// Removes a node from its list. Returns whether it was in one.
    pub(super) fn remove_item(&mut self, item: NodeRef) -> bool {
        let Some(node) = self.node(item) else { return false };
        let Some(list) = node.container().filter(|list| list.is(Kind::List)) else { return false };
        let (list, index) = (list.id(), node.index());
        self.view(item).is_some_and(|view| LENS.delete(view, list, index).is_ok())
    }

    /// Parentheses that set an operand off from its neighbours have no use around all of a new variable's value or result.
    fn bare_value(&mut self, node: NodeRef) {
        let value = self.node(node).and_then(|node| match node.kind() {
            Kind::Declarator => node.get(Field::Initializer),
            Kind::Return => node.get(Field::Value),
            _ => None,
        });
        if let Some(value) = value.map(NodeRef::from) {
            self.drop_parentheses(value);
        }
    }

    /// Leaves out all parentheses around an expression that its place does not need.
    pub(super) fn drop_parentheses(&mut self, value: NodeRef) {
        let Some(view) = self.view(value) else { return };
        while view.links(value.node).len() > 1 {
            view.drop_outermost_link(value.node);
        }
    }

    /// Parentheses that only the old place needed stay behind; those added for clarity travel.
    pub(super) fn drop_needed_parentheses(&mut self, node: NodeRef) {
        let sources = Csts(self.documents);
        if let Some(view) = self.view(node)
            && LENS.wrapper_was_needed(view, node.node, &sources)
        {
            view.drop_outermost_link(node.node);
        }
    }
}
