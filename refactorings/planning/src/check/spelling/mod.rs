//! Spells a reference again so that it denotes what it must: with an import, a qualifier, a cast, or wider access.
//!
//! Each call takes one step. The comparison runs again, and asks for the next step if that was not enough.

mod classes;
mod members;

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_semantics::{Class, Declaration, Type, head_name};

use super::comparison::Comparison;
use super::references::Reference;
use super::repair::{Edit, Repair, Tier};
use crate::plan::Meaning;
use crate::uses::is_in_doc;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn respell(&self, reference: &Reference<'o, 'n>, successors: &[Declaration<'n>]) -> Option<Repair> {
        let node = reference.node;
        if matches!(node.kind(), Kind::This | Kind::Super) {
            return self.qualify_keyword(node, reference.host?);
        }
        let Some(wanted) = self.nearest(node, successors) else { return self.drop_import(node) };
        if let Some(repair) = self.read_through_getter(reference, wanted).filter(|_| self.is_within_reach(node, wanted))
        {
            return Some(repair);
        }
        let is_soft = is_in_doc(node);
        let widening = self.widen(node, wanted).or_else(|| self.widen_for_heir(reference, wanted));
        if let Some(repair) = widening.filter(|_| !is_soft && self.is_within_reach(node, wanted)) {
            return Some(repair);
        }
        match wanted {
            Declaration::Class(class) => self.respell_class(reference, class),
            Declaration::Field(_) | Declaration::Method(_) if is_soft => self.respell_link(node, wanted),
            Declaration::Field(_) | Declaration::Method(_) => self.respell_member(reference, wanted),
            _ => None,
        }
    }

    /// Of the copies of a declaration, the one that a place can mean.
    fn nearest(&self, node: Node<'n>, successors: &[Declaration<'n>]) -> Option<Declaration<'n>> {
        match successors {
            [only] => Some(*only),
            _ => successors
                .iter()
                .copied()
                .find(|&candidate| self.is_member_here(node, candidate))
                .or(successors.first().copied().filter(|first| first.is_static())),
        }
    }

    /// Whether the receiver, or else a class around the node, is of a class that has the member.
    fn is_member_here(&self, node: Node<'n>, member: Declaration<'n>) -> bool {
        let Some(owner) = member.owner() else { return false };
        match node.get(Field::Receiver) {
            Some(receiver) => self.new.as_super(self.new.type_of(receiver), owner).is_some(),
            None => self
                .new
                .enclosing_class(node)
                .is_some_and(|class| class.and_enclosing().any(|class| self.new.is_subclass(class, owner))),
        }
    }

    /// Wider access is of no use to an instance member that the receiver does not have.
    fn is_within_reach(&self, node: Node<'n>, wanted: Declaration<'n>) -> bool {
        let is_constructor = matches!(wanted, Declaration::Method(method) if method.is_constructor());
        wanted.is_static()
            || is_constructor
            || matches!(wanted, Declaration::Class(_))
            || self.is_member_here(node, wanted)
    }

    fn qualify_keyword(&self, keyword: Node<'n>, host: Class<'n>) -> Option<Repair> {
        let mut repair = Repair::new(Tier::Names);
        let is_innermost = self.new.enclosing_class(keyword) == Some(host);
        let edit = match keyword.get(Field::Qualifier) {
            Some(qualifier) if is_innermost => Edit::Delete(qualifier.into()),
            _ if is_innermost || host.is_anonymous() => return None,
            Some(qualifier) if self.new.type_of(qualifier).class() == Some(host) => return None,
            Some(qualifier) => Edit::Replace(qualifier.into(), class_name(&mut repair, host, Kind::TypeName)),
            None => Edit::Insert(
                Place::Last(keyword.slot(Field::Qualifier)?.into()),
                class_name(&mut repair, host, Kind::TypeName),
            ),
        };
        Some(repair.with(edit))
    }

    /// Whether a name is held to denote this class, be it spelt right yet or not.
    fn must_be(&self, name: Node<'n>, class: Class<'n>) -> bool {
        let name = head_name(name);
        let key = match self.edits.meaning(name.into()) {
            Meaning::Old(key) => Some(key),
            Meaning::Like(old) => self.old.node(old).and_then(|old| self.old.referent(old)).map(Declaration::key),
            Meaning::New(_) | Meaning::Any => self.new.referent(name).map(Declaration::key),
        };
        key.is_some_and(|key| self.has_key(Declaration::Class(class), &key))
    }

    pub fn cast_type(&self, repair: &mut Repair, type_: Type<'n>) -> Option<Code> {
        repair.type_code(self.new.upward_projection(type_))
    }
}

fn class_name(repair: &mut Repair, class: Class<'_>, kind: Kind) -> Code {
    repair.denoting(Declaration::Class(class), Code::of(kind).with(Field::Name, class.name()))
}
