//! `@EqualsAndHashCode` and `@ToString`, and what their methods read.

use jrefactor_java::{Field, Kind, Node};

use super::accessors::only_returns;
use super::annotations::{content, elements, flag};
use super::{Expansion, Role, holder, variables};
use crate::declarations::ClassKind;
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::program::Program;

impl<'p> Expansion<'_, 'p> {
    pub(super) fn add_object_methods(&mut self, class: Node<'p>) {
        let (program, public) = (self.program, Modifiers::with_visibility(Visibility::Public));
        let wants = |name| [name, "Data", "Value"].iter().any(|it| program.lombok_annotation(class, it).is_some());
        if wants("ToString") && !self.is_written("toString", 0) {
            let inputs = program.members_read(class, "ToString", "toString");
            self.add_method("toString", public, self.origin(Role::ToString, class, &inputs));
        }
        let is_written = self.is_written("equals", 1) || self.is_written("hashCode", 0);
        if !wants("EqualsAndHashCode") || is_written || self.owner.kind() != ClassKind::Class {
            return;
        }
        let inputs = program.members_read(class, "EqualsAndHashCode", "equalsAndHashCode");
        self.add_method("equals", public, self.origin(Role::Equals, class, &inputs));
        self.add_method("hashCode", public, self.origin(Role::HashCode, class, &inputs));
        let stands_alone = self.owner.modifiers().is_final && class.get(Field::Superclass).is_none();
        if !stands_alone && !self.is_written("canEqual", 1) {
            let protected = Modifiers::with_visibility(Visibility::Protected);
            self.add_method("canEqual", protected, self.origin(Role::CanEqual, class, &[]));
        }
    }
}

impl<'p> Program<'p> {
    /// `key` is the annotation's name in `lombok.config`.
    fn members_read(&self, class: Node<'p>, name: &str, key: &str) -> Vec<Node<'p>> {
        let annotation = self.lombok_annotation(class, name);
        let is_set = |option: &str| {
            let configured = || self.lombok_config(class).is_set(&format!("lombok.{key}.{option}"));
            annotation.and_then(|it| flag(it, option)).unwrap_or_else(configured)
        };
        let (is_explicit, is_direct) = (is_set("onlyExplicitlyIncluded"), is_set("doNotUseGetters"));
        let [of, exclude] = ["of", "exclude"].map(|list| annotation.and_then(|it| elements(it, list)));
        let [include_mark, exclude_mark] = ["Include", "Exclude"].map(|mark| format!("{name}.{mark}"));
        let is_read = |&variable: &Node<'p>| {
            let is_in = |list: &Vec<Node<'p>>| list.iter().any(|&it| content(it) == Some(variable.name()));
            let is_usual = !is_explicit
                && !self.is_declared_static(holder(variable))
                && (name == "ToString" || !holder(variable).has_modifier(Kind::Transient));
            self.lombok_annotation(variable, &exclude_mark).is_none()
                && !exclude.as_ref().is_some_and(is_in)
                && (self.lombok_annotation(variable, &include_mark).is_some() || of.as_ref().map_or(is_usual, is_in))
        };
        let methods = || class.list(Field::Members).filter(|it| it.is(Kind::Method));
        let through_getter = |variable: Node<'p>| {
            let names = self.accessor_names(variable, "get");
            let getter = methods().find(|it| {
                names.iter().any(|name| name.eq_ignore_ascii_case(it.name()))
                    && it.list(Field::Parameters).len() == 0
                    && !it.has_modifier(Kind::Static)
            });
            getter.filter(|&it| !is_direct && !only_returns(it, variable)).unwrap_or(variable)
        };
        let included = methods().filter(|&it| self.lombok_annotation(it, &include_mark).is_some());
        variables(class).filter(is_read).map(through_getter).chain(included).collect()
    }

    /// The string literals in Lombok's annotations that name a field of the class, each with that field's declarator.
    pub fn fields_named_in_strings(&self, class: Node<'p>) -> Vec<(Node<'p>, Node<'p>)> {
        const LISTS: [(&str, &str); 10] = [
            ("ToString", "of"),
            ("ToString", "exclude"),
            ("EqualsAndHashCode", "of"),
            ("EqualsAndHashCode", "exclude"),
            ("EqualsAndHashCode.Include", "replaces"),
            ("Builder.ObtainVia", "field"),
            ("Synchronized", "value"),
            ("Locked", "value"),
            ("Locked.Read", "value"),
            ("Locked.Write", "value"),
        ];
        let members = class.list(Field::Members).filter(|&it| !crate::is_type_declaration(it));
        let literals = std::iter::once(class).chain(members).flat_map(|part| {
            LISTS.iter().filter_map(move |(name, list)| elements(self.lombok_annotation(part, name)?, list)).flatten()
        });
        literals
            .filter_map(|it| Some((it, variables(class).find(|field| content(it) == Some(field.name()))?)))
            .collect()
    }
}
