//! `Codecs.box(Codecs.PLAIN)` in code that has come into `Codecs`.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, Declaration};

use super::{Comparison, Leftover};

impl<'n> Comparison<'_, '_, 'n> {
    pub(super) fn own_qualifiers(&self) -> Vec<Leftover> {
        let mut found = Vec::new();
        for mut nodes in self.edited_units().map(Node::descendants) {
            while let Some(node) = nodes.next() {
                let has_arrived = self.is_graft(node) && self.new_home(node).is_some();
                if has_arrived {
                    found.extend(node.descendants().filter_map(|it| self.own_qualifier(it)));
                }
                if has_arrived || node.is_unedited() {
                    nodes.skip_children();
                }
            }
        }
        found
    }

    /// The class around a node, if the node was outside of that before.
    fn new_home(&self, node: Node<'n>) -> Option<Class<'n>> {
        let (old, class) = (self.origin(node)?, self.new.enclosing_class(node)?);
        self.origin(class.node()?).is_none_or(|former| !former.contains(old)).then_some(class)
    }

    fn own_qualifier(&self, access: Node<'n>) -> Option<Leftover> {
        let qualifier = access.get(Field::Receiver).filter(|it| it.is(Kind::Name))?;
        let class = self.new_home(qualifier).filter(|it| it.name() == qualifier.name())?;
        let member = self.new.referent(access).filter(|it| it.is_static() && it.owner() == Some(class))?;
        let is_in_scope = match (access.kind(), member) {
            (Kind::Call, _) => access.list(Field::TypeArguments).len() == 0 && access.name() != "yield",
            (Kind::FieldAccess, Declaration::Field(_)) => {
                self.new.lookup_variable(access, access.name()).is_ok_and(|it| it.declaration == member)
            }
            _ => false,
        };
        (is_in_scope && self.new.referent(qualifier) == Some(Declaration::Class(class)))
            .then(|| Leftover::Qualified(access.into(), self.edits.meaning(access.into())))
    }
}
