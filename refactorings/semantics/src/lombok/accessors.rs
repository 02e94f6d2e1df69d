//! `@Getter`, `@Setter` and `@With`.

use jrefactor_java::{Field, Kind, Node};

use super::annotations::{access, flag};
use super::{Expansion, Role, holder, variables};
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::declarations::{ClassField, Method};
use crate::program::Program;

/// A kind of accessor: its role, its verb, its own annotations, and those on a class that include it.
type Accessor = (Role, &'static str, &'static [&'static str], &'static [&'static str]);

const ACCESSORS: [Accessor; 3] = [
    (Role::Getter, "get", &["Getter"], &["Data", "Value"]),
    (Role::Setter, "set", &["Setter"], &["Data"]),
    (Role::Wither, "with", &["With", "Wither"], &[]),
];

impl<'p> Expansion<'_, 'p> {
    pub(super) fn add_accessors(&mut self, class: Node<'p>) {
        for variable in variables(class) {
            for accessor in ACCESSORS {
                self.add_accessor(class, variable, accessor);
            }
        }
    }

    fn add_accessor(&mut self, class: Node<'p>, variable: Node<'p>, accessor: Accessor) -> Option<()> {
        let (program, (role, verb, own, bundles)) = (self.program, accessor);
        let on = |node, names: &[&str]| names.iter().find_map(|name| program.lombok_annotation(node, name));
        let is_static = program.is_declared_static(holder(variable));
        let visibility = match on(variable, own).or_else(|| on(class, own).filter(|_| !is_static)) {
            Some(annotation) => access(annotation, "value")?,
            None => on(class, bundles).filter(|_| !is_static).map(|_| Visibility::Public)?,
        };
        let is_possible = match role {
            Role::Setter => !program.is_final_variable(variable),
            Role::Wither => !is_static && !program.is_fixed(variable),
            _ => true,
        };
        let names = program.accessor_names(variable, verb);
        let is_written = names.iter().any(|name| self.is_written(name, usize::from(role != Role::Getter)));
        let name = names.first().filter(|_| is_possible && !is_written)?;
        let modifiers = Modifiers {
            is_static,
            is_final: program.accessors_flag(variable, "makeFinal") == Some(true),
            is_abstract: role == Role::Wither && self.owner.modifiers().is_abstract,
            ..Modifiers::with_visibility(visibility)
        };
        self.add_method(name, modifiers, self.origin(role, variable, &[]));
        Some(())
    }
}

impl<'p> Program<'p> {
    /// The field of a generated getter or setter that does nothing but return or assign it.
    pub fn field_behind(&self, accessor: Method<'p>) -> Option<ClassField<'p>> {
        let generated = accessor.generated()?;
        let is_plain = match generated.role {
            Role::Getter => !self.is_lazy(generated.source),
            Role::Setter => self.lombok_annotation(generated.source, "NonNull").is_none(),
            _ => false,
        };
        self.field_of(generated.source).filter(|_| is_plain)
    }

    pub(super) fn is_lazy(&self, variable: Node<'p>) -> bool {
        self.lombok_annotation(variable, "Getter").is_some_and(|it| flag(it, "lazy") == Some(true))
    }
}

/// Whether a written method only returns a field of its class.
pub(super) fn only_returns(method: Node<'_>, variable: Node<'_>) -> bool {
    let first = method.list(Field::Body).next().filter(|it| it.is(Kind::Return));
    first.and_then(|it| it.get(Field::Value)).is_some_and(|value| {
        matches!(value.kind(), Kind::Name | Kind::FieldAccess)
            && value.name() == variable.name()
            && value.get(Field::Receiver).is_none_or(|it| it.is(Kind::This))
    })
}
