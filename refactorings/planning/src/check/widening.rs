//! The repair that gives a declaration the least visibility with which it is still used, inherited or overridden.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, ClassKind, CompileError, Declaration, Method, Visibility};

use super::comparison::{Comparison, Wanted};
use super::references::Reference;
use super::repair::{Edit, Finding, Repair, Tier};
use crate::plan::Meaning;
use crate::problem::Problem;
use crate::steps::names::describe;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The least widening that lets the node use a declaration; `None` if it may already, or if that cannot be done.
    pub fn widen(&self, node: Node<'n>, declaration: Declaration<'n>) -> Option<Repair> {
        let receiver = match node.kind() {
            Kind::New | Kind::ConstructorReference if node.get(Field::Members).is_none() => node.get(Field::Type),
            _ => node.get(Field::Receiver).filter(|&receiver| {
                !receiver.is(Kind::Super)
                    && matches!(node.kind(), Kind::Call | Kind::FieldAccess | Kind::MethodReference)
            }),
        };
        let receiver = receiver
            .filter(|_| !matches!(declaration, Declaration::Class(_)))
            .map(|receiver| self.new.type_of(receiver));
        let needed = self.new.visibility_needed(declaration, node, receiver);
        if declaration.modifiers()?.visibility >= needed {
            return None;
        }
        match (declaration, declaration.node()) {
            (Declaration::Class(class), _) if class.qualified_name().is_none() => None,
            (Declaration::Field(field), Some(component)) if component.is(Kind::Parameter) => {
                self.read_through_accessor(node, field)
            }
            (Declaration::Method(method), _) if method.is_constructor() && method.owner().kind() == ClassKind::Enum => {
                None
            }
            // A default constructor has the access of its class.
            (Declaration::Method(method), None) if method.is_constructor() => {
                self.widened(Declaration::Class(method.owner()), needed)
            }
            _ => self.widened(declaration, needed),
        }
    }

    /// A record's field stays private, but an accessor that nobody wrote gives the same.
    fn read_through_accessor(&self, node: Node<'n>, field: ClassField<'n>) -> Option<Repair> {
        let receiver = node.get(Field::Receiver).filter(|_| node.is(Kind::FieldAccess))?;
        let mut methods =
            self.new.declared_methods_named(field.owner(), field.name()).iter().filter_map(|it| it.node());
        let is_written = methods.any(|it| it.is(Kind::Method) && it.list(Field::Parameters).len() == 0);
        if is_written || node.parent().is_some_and(|it| it.is(Kind::ResourceValue)) {
            return None;
        }
        let mut repair = Repair::new(Tier::Names);
        let call = repair.denoting(Meaning::Any, Code::call(Some(Code::moved(receiver)), field.name(), Vec::new()));
        Some(repair.with(Edit::Replace(node.into(), call)))
    }

    fn widened(&self, declaration: Declaration<'n>, mut needed: Visibility) -> Option<Repair> {
        let node = declaration
            .node()
            .filter(|node| !self.new.sources().is_generated(node.file()) && !node.is(Kind::Parameter))
            .filter(|node| !self.new.sources().is_lent(node.file()))?;
        if self.is_narrowed(node) {
            return None;
        }
        if declaration.owner().is_none_or(Class::is_interface) && needed > Visibility::Private {
            needed = Visibility::Public;
        }
        // Lombok's `@FieldDefaults` and `@Value` give another meaning to a field without a keyword.
        let is_unmarked = |it: Node<'n>| it.is(Kind::Field) && !it.has_modifier(Kind::Private);
        if needed == Visibility::Package && node.parent().is_some_and(is_unmarked) {
            needed = Visibility::Protected;
        }
        // A public class needs a file of its own name.
        let is_secondary =
            declaration.owner().is_none() && self.new.sources().file_stem(node.file()) != declaration.name();
        let is_private_to_interface =
            node.is(Kind::Method) && declaration.owner().is_some_and(Class::is_interface) && !declaration.is_static();
        (!is_secondary && !is_private_to_interface)
            .then(|| Repair::new(Tier::Names).with(Edit::Widen(node.into(), needed)))
    }

    /// Whether a declaration has lost visibility where it stands. That is what the change is for, and is not undone.
    pub fn is_narrowed(&self, node: Node<'n>) -> bool {
        let before = self.old.node(node.reference()).and_then(|old| self.old.declared_by(old)?.modifiers());
        let now = self.new.declared_by(node).filter(|&it| !self.has_moved(it)).and_then(Declaration::modifiers);
        before.zip(now).is_some_and(|(before, now)| now.visibility < before.visibility)
    }

    /// A method follows one with more access that it overrode before, or that has come up from a sibling.
    pub fn widen_override(&self, error: &CompileError<'n>) -> Option<Repair> {
        let (method, Declaration::Method(other)) = (self.new.method_of(error.node)?, error.other?) else { return None };
        let old = self.old.method_of(self.origin(error.node)?)?;
        let overrode = self
            .old
            .overridden_methods(old)
            .into_iter()
            .any(|before| self.has_key(Declaration::Method(other), &before.key()));
        let is_as_it_was = old.visibility() == method.visibility();
        let is_from_below = |before: Method<'o>| {
            self.old_class(other.owner()).is_some_and(|it| self.old.ancestors(before.owner()).contains(&it))
        };
        let has_come_up = other
            .node()
            .and_then(|it| self.origin(it))
            .and_then(|it| self.old.method_of(it))
            .is_some_and(is_from_below);
        ((has_come_up || overrode && is_as_it_was) && method.visibility() < other.visibility())
            .then(|| self.widened(Declaration::Method(method), other.visibility()))?
    }

    /// A private member that has moved up is not inherited, even within its file.
    pub fn widen_for_heir(&self, reference: &Reference<'o, 'n>, member: Declaration<'n>) -> Option<Repair> {
        let (owner, visibility) = (member.owner()?, member.modifiers()?.visibility);
        let site = match reference.node.get(Field::Receiver) {
            Some(receiver) => self.new.erasure(self.new.type_of(receiver)).class(),
            None => reference.host,
        }?;
        let is_heir = site != owner && self.new.is_subclass(site, owner);
        (visibility == Visibility::Private && is_heir && self.has_moved(member))
            .then(|| self.widened(member, Visibility::Package))?
    }

    /// A method with package access is overridden from another package only if it is protected.
    pub fn lost_override(&self, method: Method<'n>) -> Option<Finding> {
        let node = method.node()?;
        let overridden = self.old.overridden_methods(self.old.method_of(self.origin(node)?)?).into_iter();
        let confined = overridden.filter(|before| before.visibility() == Visibility::Package);
        let lost = confined.flat_map(|before| self.successors(&Wanted::Key(before.key()))).find(|&it| {
            matches!(it, Declaration::Method(other) if other.visibility() == Visibility::Package
                && other.owner().package() != method.owner().package()
                && self.new.is_subclass(method.owner(), other.owner())
                && !self.new.overrides(method, other))
        })?;
        let message =
            format!("this would no longer override `{}`, which is of another package", describe(self.new, lost));
        let problem =
            Problem::refusal(ProblemCode::DispatchChanged, node, message).and_maybe_at(lost.node(), "declared here");
        Some(Finding { problem: Some(problem), repair: self.widened(lost, Visibility::Protected) })
    }
}
