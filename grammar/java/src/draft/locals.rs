//! The variables that edits have declared, by member and name, so that a new one can keep clear of them.

use retentive_lens::NodeId;
use rustc_hash::FxHashMap;

use super::DraftFile;
use crate::{Kind, Node};

#[derive(Clone, Debug, Default)]
pub(super) struct NewLocals {
    /// The first node that has not been looked at.
    unseen: Option<NodeId>,
    declarators: FxHashMap<(NodeId, String), Vec<NodeId>>,
}

impl DraftFile {
    /// The new `Declarator`s of this name in the outermost member around a node.
    pub fn new_variables(&self, near: Node<'_>, name: &str) -> impl Iterator<Item = Node<'_>> {
        let found = near.outermost_member().and_then(|it| self.locals.declarators.get(&(it.id(), name.to_owned())));
        let nodes = found.into_iter().flatten().map(|&id| self.ast.node(id));
        nodes.filter(move |it| it.name() == name && it.is_attached())
    }

    /// Takes note of those that the latest edit has made or renamed.
    pub(super) fn note_new_variables(&mut self) {
        let tree = self.ast.tree();
        let first = self.locals.unseen.replace(tree.next_id()).unwrap_or(self.first_new);
        for node in tree.ids_since(first).map(|id| self.ast.node(id)) {
            let renamed =
                || node.container().filter(|it| node.is(Kind::Text) && (self.first_new..first).contains(&it.id()));
            if let Some(variable) = Some(renamed().unwrap_or(node)).filter(|it| it.is(Kind::Declarator))
                && let Some(member) = variable.outermost_member()
            {
                self.locals
                    .declarators
                    .entry((member.id(), variable.name().to_owned()))
                    .or_default()
                    .push(variable.id());
            }
        }
    }
}
