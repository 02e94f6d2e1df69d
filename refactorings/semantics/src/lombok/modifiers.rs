//! The modifiers that `@Value`, `@FieldDefaults` and `@UtilityClass` imply.

use jrefactor_java::{Field, Kind, Node};

use super::annotations::{access, element, flag};
use super::{holder, variables};
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::program::Program;

impl<'p> Program<'p> {
    /// The modifiers of a class or member that are written, or that Lombok writes.
    pub fn declared_modifiers(&self, member: Node<'p>) -> Modifiers {
        let mut modifiers = Modifiers::written(member);
        let has = |node, name| self.lombok_annotation(node, name).is_some();
        if member.is(Kind::Class) {
            modifiers.is_final |= has(member, "UtilityClass") || (has(member, "Value") && !has(member, "NonFinal"));
        }
        let Some(class) = member.parent() else { return modifiers };
        if member.is(Kind::Field) && !modifiers.is_static {
            let (level, is_final) = self.field_defaults(class);
            if modifiers.visibility == Visibility::Package && !has(member, "PackagePrivate") {
                modifiers.visibility = level;
            }
            modifiers.is_final |= is_final && !has(member, "NonFinal");
        }
        modifiers.is_static = self.is_declared_static(member);
        modifiers
    }

    /// Whether a member has the modifier `static`, from its author or from Lombok.
    pub fn is_declared_static(&self, member: Node<'p>) -> bool {
        let is_utility = |class| self.lombok_annotation(class, "UtilityClass").is_some();
        member.has_modifier(Kind::Static)
            || (matches!(member.kind(), Kind::Field | Kind::Method | Kind::Class)
                && member.parent().is_some_and(is_utility))
    }

    fn field_defaults(&self, class: Node<'p>) -> (Visibility, bool) {
        let (config, own) = (self.lombok_config(class), self.lombok_annotation(class, "FieldDefaults"));
        let is_value = own.is_none() && self.lombok_annotation(class, "Value").is_some();
        let is_private = is_value || config.is_set("lombok.fieldDefaults.defaultPrivate");
        let level = own.filter(|&it| element(it, "level").is_some()).and_then(|it| access(it, "level"));
        let is_final = own.and_then(|it| flag(it, "makeFinal"));
        (
            level.unwrap_or(if is_private { Visibility::Private } else { Visibility::Package }),
            is_final.unwrap_or(is_value || config.is_set("lombok.fieldDefaults.defaultFinal")),
        )
    }

    pub(super) fn is_final_variable(&self, variable: Node<'p>) -> bool {
        variable.is(Kind::Parameter) || self.declared_modifiers(holder(variable)).is_final
    }

    pub(super) fn instance_variables(&self, class: Node<'p>) -> impl Iterator<Item = Node<'p>> {
        variables(class).filter(|&it| !self.is_declared_static(holder(it)))
    }

    /// Whether no constructor can set a field. `@Builder.Default` takes a field's initialiser away.
    pub(super) fn is_fixed(&self, variable: Node<'p>) -> bool {
        variable.get(Field::Initializer).is_some()
            && self.is_final_variable(variable)
            && self.lombok_annotation(variable, "Builder.Default").is_none()
    }

    pub(super) fn settable_variables(&self, class: Node<'p>) -> Vec<Node<'p>> {
        self.instance_variables(class).filter(|&it| !self.is_fixed(it)).collect()
    }
}
