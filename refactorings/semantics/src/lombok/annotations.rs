//! Lombok's annotations, known by their imports, and the values of their elements as they are spelt.

use jrefactor_java::{Field, Kind, Node};

use super::holder;
use crate::declarations::modifiers::Visibility;
use crate::names::imports::dotted_name;
use crate::program::Program;

/// The packages that have a type of this name.
fn packages_of(name: &str) -> &'static [&'static str] {
    match name {
        "Getter"
        | "Setter"
        | "Data"
        | "Value"
        | "With"
        | "Builder"
        | "Singular"
        | "ToString"
        | "EqualsAndHashCode"
        | "NoArgsConstructor"
        | "RequiredArgsConstructor"
        | "AllArgsConstructor"
        | "NonNull"
        | "SneakyThrows"
        | "Cleanup"
        | "Synchronized"
        | "Locked"
        | "CustomLog"
        | "val" => &["lombok"],
        "Accessors" | "FieldDefaults" | "FieldNameConstants" | "UtilityClass" | "SuperBuilder" | "NonFinal"
        | "PackagePrivate" | "Tolerate" | "Wither" | "WithBy" | "ExtensionMethod" | "StandardException" | "Helper" => {
            &["lombok.experimental"]
        }
        "Delegate" => &["lombok.experimental", "lombok"],
        "Log" => &["lombok.extern.java"],
        "Slf4j" | "XSlf4j" => &["lombok.extern.slf4j"],
        "Log4j" | "Log4j2" => &["lombok.extern.log4j"],
        "CommonsLog" => &["lombok.extern.apachecommons"],
        "JBossLog" => &["lombok.extern.jbosslog"],
        "Flogger" => &["lombok.extern.flogger"],
        _ => &[],
    }
}

impl<'p> Program<'p> {
    /// The annotation of Lombok's on a declaration, by a name such as `Getter` or `Builder.Default`.
    pub fn lombok_annotation(&self, declaration: Node<'p>, name: &str) -> Option<Node<'p>> {
        let last = name.rsplit('.').next()?;
        holder(declaration).list(Field::Modifiers).find(|modifier| {
            modifier.get(Field::Type).is_some_and(|type_| type_.name() == last && self.is_of_lombok(type_, name))
        })
    }

    pub(crate) fn is_of_lombok(&self, written: Node<'p>, name: &str) -> bool {
        let packages = packages_of(name.split('.').next().unwrap_or(name));
        packages.iter().any(|package| self.is_written_name_of(written, &format!("{package}.{name}")))
    }

    /// Whether a type's name stands for this canonical one, going by the imports alone.
    pub fn is_written_name_of(&self, written: Node<'p>, canonical: &str) -> bool {
        let spelt = dotted_name(written);
        let Some(before) = canonical.strip_suffix(&spelt) else { return false };
        let Some(container) = before.strip_suffix('.') else { return before.is_empty() };
        let first = spelt.split('.').next().unwrap_or_default();
        if let Some(imported) = self.imported_name(written, first) {
            return imported == format!("{container}.{first}");
        }
        let mut imports = written.ast().root().list(Field::Imports).filter(|it| it.is(Kind::OnDemandImport));
        imports.any(|import| import.get(Field::Path).is_some_and(|path| dotted_name(path) == container))
            && self.top_level_classes(self.package_of(written), self.text(first)).is_empty()
    }

    /// Whether the class or one of its members has one.
    pub(crate) fn has_lombok_annotations(&self, class: Node<'p>) -> bool {
        self.declarations.lombok_classes.get_or(class.reference(), || {
            let parts = class.list(Field::Parameters).chain(class.list(Field::Members));
            let modifiers = std::iter::once(class).chain(parts).flat_map(|it| it.list(Field::Modifiers));
            self.sources.may_mention(class.file(), "lombok")
                && modifiers.filter_map(|it| it.get(Field::Type)).any(|it| self.is_of_lombok(it, it.name()))
        })
    }

    /// Whether Lombok adds members to a class that are not known here.
    pub(crate) fn has_unmodelled_members(&self, class: crate::Class<'p>) -> bool {
        class.node().is_some_and(|node| self.unmodelled_annotation(node).is_some())
    }

    /// An annotation on the class or a member that adds such members.
    pub fn unmodelled_annotation(&self, class: Node<'p>) -> Option<Node<'p>> {
        self.has_lombok_annotations(class).then_some(())?;
        self.declarations.unmodelled.get_or(class.reference(), || {
            let members = class.list(Field::Members).filter(|&it| !crate::is_type_declaration(it));
            std::iter::once(class).chain(members).find_map(|part| {
                ["Delegate", "WithBy", "StandardException"].iter().find_map(|name| self.lombok_annotation(part, name))
            })
        })
    }
}

pub(super) fn element<'p>(annotation: Node<'p>, name: &str) -> Option<Node<'p>> {
    annotation.list(Field::Elements).find(|it| it.name() == name)?.get(Field::Value)
}

/// The values of an element that is an array, which need no braces if there is just one.
pub(super) fn elements<'p>(annotation: Node<'p>, name: &str) -> Option<Vec<Node<'p>>> {
    let value = element(annotation, name)?;
    Some(if value.is(Kind::ArrayInitializer) { value.list(Field::Elements).collect() } else { vec![value] })
}

pub(super) fn flag(annotation: Node<'_>, name: &str) -> Option<bool> {
    element(annotation, name).map(|value| value.is(Kind::True))
}

pub(super) fn text<'p>(annotation: Node<'p>, name: &str) -> Option<&'p str> {
    content(element(annotation, name)?)
}

pub(super) fn content(literal: Node<'_>) -> Option<&str> {
    Some(literal.child(0).filter(|_| literal.is(Kind::StringLiteral))?.text().trim_matches('"'))
}

/// An `AccessLevel`, which is public unless it is given. `None` stands for `NONE`.
pub(super) fn access(annotation: Node<'_>, name: &str) -> Option<Visibility> {
    match element(annotation, name).map_or("PUBLIC", Node::name) {
        "NONE" => None,
        "PRIVATE" => Some(Visibility::Private),
        "PACKAGE" | "MODULE" => Some(Visibility::Package),
        "PROTECTED" => Some(Visibility::Protected),
        _ => Some(Visibility::Public),
    }
}
