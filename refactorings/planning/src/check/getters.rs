//! The repair that reads a field through its getter, where code has come to a place that cannot see the field.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_semantics::{ClassField, Declaration, Method, is_assigned};

use super::comparison::Comparison;
use super::references::Reference;
use super::repair::{Edit, Repair, Tier};
use crate::steps::accessors::is_accessor;
use crate::steps::{abstraction, hierarchy, modifiers};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn read_through_getter(&self, reference: &Reference<'o, 'n>, wanted: Declaration<'n>) -> Option<Repair> {
        let (node, Declaration::Field(field)) = (reference.node, wanted) else { return None };
        let receiver = node.get(Field::Receiver);
        let site = receiver.filter(|it| !it.is(Kind::Super)).map(|it| self.new.type_of(it));
        let is_read = matches!(node.kind(), Kind::Name | Kind::FieldAccess)
            && !is_assigned(node)
            && !node.parent().is_some_and(|it| it.is(Kind::ResourceValue));
        let has_arrived = self.edits.draft.origin(node) != Some(node.reference()) && !self.has_moved(wanted);
        if !is_read || !has_arrived || self.new.is_accessible(wanted, node, site) {
            return None;
        }
        let is_on_outer = reference.host.is_some_and(|host| self.new.enclosing_class(node) != Some(host));
        if is_on_outer || self.new.field_constant(field).is_some() {
            return None;
        }
        let mut methods = self.new.declared_methods(field.owner());
        let getter = methods
            .find(|&it| self.always_gives(it, field) && self.new.is_accessible(Declaration::Method(it), node, site))?;
        let mut repair = Repair::new(Tier::Names);
        let call = Code::call(receiver.map(Code::moved), getter.name(), Vec::new());
        let call = repair.denoting(Declaration::Method(getter), call);
        Some(repair.with(Edit::Replace(node.into(), call)))
    }

    /// Whether a call of the method is as good as a read of the field, and is not what the change takes away.
    fn always_gives(&self, method: Method<'n>, field: ClassField<'n>) -> bool {
        let is_inert = |it: Node<'n>| {
            !it.is(Kind::Annotation)
                || modifiers::is_annotation(it, "Override")
                || abstraction::speaks_to_callers(it) && !modifiers::is_annotation(it, "Deprecated")
        };
        let is_overridden = || {
            let below = hierarchy::subclasses(self.new, &[field.owner()]);
            below.into_iter().any(|class| self.new.implementation(class, method) != Some(method))
        };
        let inlined = self.edits.intents.inlined_calls.first().and_then(|&it| self.old.referent(self.old.node(it)?));
        self.new.signature(method).parameters.is_empty()
            && is_accessor(self.new, field, method)
            && method.node().filter(|it| it.is(Kind::Method)).is_none_or(|it| it.list(Field::Modifiers).all(is_inert))
            && inlined.is_none_or(|it| !self.has_key(Declaration::Method(method), &it.key()))
            && !(hierarchy::is_virtual(method) && is_overridden())
    }
}
