//! Modifiers and bodies that do not suit a member or its class (JLS 8.1.1, 8.3.1, 8.4.3, 8.8.3, 9.3, 9.4).

use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::classes::is_type_declaration;
use crate::declarations::{Class, ClassKind, Method, Nesting};

const VISIBILITIES: [Kind; 3] = [Kind::Public, Kind::Protected, Kind::Private];

/// A modifier, and those that cannot stand beside it on a method.
const CONFLICTS_OF_METHODS: [(Kind, &[Kind]); 2] = [
    (Kind::Abstract, &[Kind::Private, Kind::Static, Kind::Final, Kind::Native, Kind::Synchronized, Kind::Default]),
    (Kind::Default, &[Kind::Private, Kind::Static]),
];

/// The same for fields and classes.
const OTHER_CONFLICTS: [(Kind, &[Kind]); 2] = [
    (Kind::Final, &[Kind::Abstract, Kind::Volatile, Kind::Sealed, Kind::NonSealed]),
    (Kind::Sealed, &[Kind::NonSealed]),
];

fn keyword(modifier: Kind) -> String {
    if modifier == Kind::NonSealed { "non-sealed".to_owned() } else { format!("{modifier:?}").to_lowercase() }
}

/// The modifiers that a field, method or constructor cannot have in a class of this kind.
fn forbidden_modifiers(member: Kind, owner: Class<'_>) -> &'static [Kind] {
    use Kind::*;
    match member {
        Field if owner.is_interface() => &[Private, Protected, Transient, Volatile, Abstract, Default],
        Field => &[Abstract, Default, Synchronized, Native],
        Method if owner.kind() == ClassKind::Annotation => &[Private, Protected, Static, Final, Default],
        Method if owner.is_interface() => &[Protected, Final, Synchronized, Native, Transient, Volatile],
        Method if owner.kind() == ClassKind::Record => &[Default, Native, Transient, Volatile],
        Method => &[Default, Transient, Volatile],
        Constructor if owner.kind() == ClassKind::Enum => &[Public, Protected, Static, Final, Abstract, Synchronized],
        Constructor | CompactConstructor => &[Static, Final, Abstract, Synchronized, Native, Default],
        _ => &[],
    }
}

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_member(&mut self, member: Node<'p>) {
        let Some(owner) = self.program.enclosing_class(member).filter(|_| !is_type_declaration(member)) else { return };
        self.check_modifiers(member, forbidden_modifiers(member.kind(), owner));
        self.check_end_of_body(member);
        if matches!(member.kind(), Kind::Constructor | Kind::Initializer | Kind::Field) {
            self.check_use_of_blank_finals(member);
        }
        if let Some(reason) = self.misplacement(member, owner) {
            self.report(ErrorKind::InvalidDeclaration, member, format!("`{owner}` could not have {reason}"));
        }
        if let Some(method) = self.program.method_of(member).filter(|_| member.is(Kind::Method)) {
            self.check_body(method, member);
            self.check_receiver(method, member);
        }
    }

    fn misplacement(&self, member: Node<'p>, owner: Class<'p>) -> Option<&'static str> {
        let is_static = member.has_modifier(Kind::Static);
        let mut declarators = member.list(Field::Declarators);
        Some(match member.kind() {
            Kind::Constructor if owner.is_interface() || owner.is_anonymous() => "a constructor",
            Kind::Constructor | Kind::CompactConstructor if member.name() != owner.name() => {
                "a constructor of another name"
            }
            Kind::Initializer if owner.is_interface() => "an initialiser",
            Kind::Initializer | Kind::Field if owner.kind() == ClassKind::Record && !is_static => {
                "an instance field or initialiser"
            }
            Kind::Field if owner.is_interface() && declarators.any(|it| it.get(Field::Initializer).is_none()) => {
                "a field without a value"
            }
            Kind::Method if owner.is_interface() && member.has_modifier(Kind::Private) && self.is_before(9, member) => {
                "a private method before Java 9"
            }
            Kind::Field if is_static && declarators.all(|it| self.program.is_constant(it)) => return None,
            _ if is_static && is_inner(owner) && self.is_before(16, member) => "a static member before Java 16",
            _ => return None,
        })
    }

    fn is_before(&self, release: u32, node: Node<'p>) -> bool {
        self.program.sources.release(node.file()).is_some_and(|it| it < release)
    }

    fn check_body(&mut self, method: Method<'p>, node: Node<'p>) {
        let needs_body = !method.is_abstract() && !node.has_modifier(Kind::Native);
        if needs_body != node.get(Field::Body).is_some() {
            let fault = if needs_body { "lack a body" } else { "be abstract or native, and have a body" };
            self.report(ErrorKind::InvalidDeclaration, node, format!("`{}` would {fault}", self.describe(method)));
        }
        if method.owner().kind() == ClassKind::Annotation {
            self.check_annotation_element(method, node);
        }
    }

    fn check_receiver(&mut self, method: Method<'p>, node: Node<'p>) {
        let program = self.program;
        let Some(receiver) = node.list(Field::Parameters).next().filter(|it| it.is(Kind::ReceiverParameter)) else {
            return;
        };
        let is_own = |it: Node<'p>| program.is_same_type(program.type_of(it), program.this_type(method.owner()));
        if method.is_static() || !receiver.get(Field::Type).is_none_or(|it| is_own(it).is_possible()) {
            let message = format!("this would not be the receiver of `{}`", self.describe_fully(method));
            self.report(ErrorKind::InvalidDeclaration, receiver, message);
        }
    }

    pub(super) fn check_class_modifiers(&mut self, class: Class<'p>, node: Node<'p>) {
        let by_place: &[Kind] = match class.nesting() {
            Nesting::TopLevel => &[Kind::Private, Kind::Protected, Kind::Static],
            Nesting::Local => &[Kind::Public, Kind::Private, Kind::Protected, Kind::Static, Kind::Sealed],
            Nesting::Member if class.enclosing().is_some_and(Class::is_interface) => &[Kind::Private, Kind::Protected],
            _ => &[],
        };
        let by_kind: &[Kind] = match class.kind() {
            ClassKind::Class => &[],
            ClassKind::Interface | ClassKind::Annotation => &[Kind::Final],
            ClassKind::Enum => &[Kind::Final, Kind::Abstract, Kind::Sealed],
            ClassKind::Record => &[Kind::Abstract, Kind::Sealed],
        };
        self.check_modifiers(node, &[by_place, by_kind].concat());
        let inner = class.enclosing().filter(|&it| class.nesting() == Nesting::Member && is_inner(it));
        if let Some(owner) = inner.filter(|_| class.modifiers().is_static && self.is_before(16, node)) {
            let message = format!("`{owner}` could not have a static member before Java 16");
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
    }

    fn check_modifiers(&mut self, node: Node<'p>, forbidden: &[Kind]) {
        let conflicts = if node.is(Kind::Method) { CONFLICTS_OF_METHODS } else { OTHER_CONFLICTS };
        let written: Vec<_> =
            node.list(Field::Modifiers).map(Node::kind).filter(|&it| it != Kind::Annotation).collect();
        let excludes = |one: Kind, other: Kind| {
            one == other
                || (VISIBILITIES.contains(&one) && VISIBILITIES.contains(&other))
                || conflicts.iter().any(|&(it, others)| it == one && others.contains(&other))
        };
        for (index, &modifier) in written.iter().enumerate() {
            let conflict = written[..index].iter().find(|&&it| excludes(it, modifier) || excludes(modifier, it));
            let message = match conflict {
                _ if forbidden.contains(&modifier) => format!("`{}` would not be allowed here", keyword(modifier)),
                Some(&other) => format!("`{}` could not go with `{}`", keyword(modifier), keyword(other)),
                None => continue,
            };
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
    }
}

fn is_inner(class: Class<'_>) -> bool {
    class.nesting() != Nesting::TopLevel && !class.modifiers().is_static
}
