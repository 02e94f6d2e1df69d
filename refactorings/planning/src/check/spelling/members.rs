//! A reference to a field or method gets a receiver, or another one.

use jrefactor_java::{Code, Field, Kind, Node, Place};
use jrefactor_semantics::{Declaration, enclosing_member, is_assigned};

use super::class_name;
use crate::check::comparison::Comparison;
use crate::check::references::{Reference, is_bare_yield};
use crate::check::repair::{Edit, Repair, Tier};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub(super) fn respell_member(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> Option<Repair> {
        let node = reference.node;
        if !matches!(node.kind(), Kind::Name | Kind::FieldAccess | Kind::Call | Kind::MethodReference) {
            return self.select_overload(reference, member);
        }
        if node.name() != member.name() {
            return None;
        }
        match node.get(Field::Receiver) {
            None if self.is_among_overloads(reference, member) && !is_bare_yield(node) => {
                self.select_overload(reference, member)
            }
            None => self.add_receiver(reference, member),
            Some(receiver) => {
                self.change_receiver(receiver, member).or_else(|| self.select_overload(reference, member))
            }
        }
    }

    /// Whether a call without a receiver looks in the right place, and only picks the wrong method there.
    fn is_among_overloads(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> bool {
        let (node, Declaration::Method(method)) = (reference.node, member) else { return false };
        self.new.lookup_methods(node, node.name()).is_ok_and(|found| {
            let is_there = found.methods.iter().any(|&other| other == method || self.new.overrides(other, method));
            let is_on_host = method.is_static()
                || (found.has_instance && reference.host.is_none_or(|host| found.through == Some(host)));
            // Of several static imports of one name, a qualifier picks one more plainly than a cast does.
            is_there
                && is_on_host
                && (found.through.is_some() || found.methods.iter().all(|other| other.owner() == method.owner()))
        })
    }

    fn add_receiver(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> Option<Repair> {
        let (node, owner, mut repair) = (reference.node, member.owner()?, Repair::new(Tier::Names));
        if node.parent().is_some_and(|parent| parent.is(Kind::ConstantLabel))
            && matches!(member, Declaration::Field(field) if field.is_enum_constant())
        {
            return None;
        }
        let receiver = if member.is_static() {
            let was_imported = reference
                .old
                .and_then(|old| self.old.resolve(old)?.ok())
                .is_some_and(|binding| binding.through.is_none());
            let is_free = match node.kind() {
                Kind::Call if is_bare_yield(node) => false,
                Kind::Call => self.new.lookup_methods(node, node.name()).map_or(true, |found| found.through.is_none()),
                _ => self.new.lookup_variable(node, node.name()).is_err(),
            };
            if let Some(repair) = owner
                .qualified_name()
                .filter(|_| was_imported && is_free)
                .and_then(|name| self.import(node, &name, Some(member.name())))
            {
                return Some(repair);
            }
            class_name(&mut repair, Some(owner).filter(|owner| !owner.is_anonymous())?, Kind::Name)
        } else {
            let innermost = self.new.enclosing_class(node)?;
            let host = reference
                .host
                .or_else(|| innermost.and_enclosing().find(|&class| self.new.is_subclass(class, owner)))?;
            // A constructor may assign its own fields before it calls `super(..)`.
            let has_instance = self.new.has_instance_of(host, node) || (host == innermost && is_assigned(node));
            if !self.new.is_subclass(host, owner) || !has_instance || (host != innermost && host.is_anonymous()) {
                return None;
            }
            Code::this().with_optional(
                Field::Qualifier,
                (host != innermost).then(|| class_name(&mut repair, host, Kind::TypeName)),
            )
        };
        let edit = match node.slot(Field::Receiver) {
            Some(slot) => Edit::Insert(Place::Last(slot.into()), receiver),
            None => Edit::Replace(
                node.into(),
                repair.denoting(
                    reference.meaning.clone(),
                    Code::field_access(receiver, Code::moved(node.get(Field::Name)?)),
                ),
            ),
        };
        Some(repair.with(edit))
    }

    /// A static member is named by its own class, and a hidden or private one on a receiver of its own class.
    fn change_receiver(&self, receiver: Node<'n>, member: Declaration<'n>) -> Option<Repair> {
        let (owner, mut repair) = (member.owner()?, Repair::new(Tier::Names));
        let site = self.new.type_of(receiver);
        let names_class = self.new.names_type_or_package(receiver)
            || self.origin(receiver).is_some_and(|old| self.old.names_type_or_package(old));
        let names_owner = !matches!(receiver.kind(), Kind::This | Kind::Super) && self.must_be(receiver, owner);
        if names_owner || site.class() == Some(owner) || owner.is_anonymous() {
            return None;
        }
        if names_class || (member.is_static() && matches!(receiver.kind(), Kind::This | Kind::Super | Kind::Name)) {
            let is_own_repair_due = names_class && self.reference(receiver).is_some();
            let name = class_name(&mut repair, owner, Kind::Name);
            return (member.is_static() && !is_own_repair_due)
                .then(|| repair.with(Edit::Replace(receiver.into(), name)));
        }
        let is_hidden = !matches!(member, Declaration::Method(method) if crate::steps::hierarchy::is_virtual(method));
        let supertype = self
            .new
            .as_super(site, owner)
            .filter(|_| is_hidden && !receiver.is(Kind::Super) || matches!(member, Declaration::Field(_)))?;
        // `Outer.super.f` compiles to a call of a hidden method, and a cast to a plain read.
        let allows_cast = self.new.is_accessible(member, receiver, Some(supertype));
        let is_direct =
            receiver.is(Kind::This) && site.class().and_then(|class| self.new.superclass(class)) == Some(owner);
        let qualifier = receiver.get(Field::Qualifier).map(Code::moved);
        let code = match receiver.kind() {
            _ if is_direct && (qualifier.is_none() || !allows_cast) => {
                Code::of(Kind::Super).with_optional(Field::Qualifier, qualifier)
            }
            Kind::Super => Code::cast(
                self.cast_type(&mut repair, supertype)?,
                Code::this().with_optional(Field::Qualifier, qualifier),
            ),
            _ => Code::cast(self.cast_type(&mut repair, supertype)?, Code::moved(receiver)),
        };
        Some(repair.with(Edit::Replace(receiver.into(), code)))
    }

    pub(super) fn respell_link(&self, link: Node<'n>, member: Declaration<'n>) -> Option<Repair> {
        let owner = member.owner().filter(|owner| link.is(Kind::MemberLink) && owner.qualified_name().is_some())?;
        let mut repair = Repair::new(Tier::Names);
        let name = class_name(&mut repair, owner, Kind::TypeName);
        let edit = match link.get(Field::Qualifier) {
            Some(qualifier)
                if self.must_be(qualifier, owner)
                    || self.new.type_of(qualifier).class().is_some_and(|class| self.new.is_subclass(class, owner)) =>
            {
                return None;
            }
            Some(qualifier) => Edit::Replace(qualifier.into(), name),
            None if self.is_member_here(link, member) => return None,
            None => Edit::Insert(Place::Last(link.slot(Field::Qualifier)?.into()), name),
        };
        Some(repair.with(edit))
    }

    /// A qualified name may come before its field. That is sound for a constant, and for a read that a method made as early.
    pub fn qualify_early_read(&self, name: Node<'n>) -> Option<Repair> {
        let used @ Declaration::Field(field) = self.new.referent(name).filter(|_| name.is(Kind::Name))? else {
            return None;
        };
        let was_in_method = self.origin(name).and_then(enclosing_member).is_some_and(|it| it.is(Kind::Method));
        if !was_in_method && self.new.field_constant(field).is_none() {
            return None;
        }
        let mut repair = Repair::new(Tier::Names);
        let receiver =
            if field.is_static() { class_name(&mut repair, field.owner(), Kind::Name) } else { Code::this() };
        let access = repair.denoting(used, Code::field_access(receiver, Code::moved(name.get(Field::Name)?)));
        Some(repair.with(Edit::Replace(name.into(), access)))
    }
}
