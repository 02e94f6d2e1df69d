//! The rows of the tables, one type for each kind of tie.

use serde::Deserialize;

use super::Names;

macro_rules! rows {
    ($($(#[$doc:meta])* $row:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Default, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $row {
            $($(#[$field_doc])* pub $field: $type,)*
        }
    )*};
}

rows! {
    /// Annotations that need no more said about them.
    Marker { annotation: Names, }

    /// A method that a framework calls.
    Callback {
        annotation: Names,
        /// Whether it is called in whatever class it stands, as a test is.
        anywhere: bool,
    }

    /// A name that the world outside takes from a declaration.
    Pin {
        /// For messages. Of the rows that say the same, only the first that fits counts.
        what: String,
        /// `class`, `place` (its package), `method`, `field`, `getter`, `parameter`, `property`, `settable` or `attribute`.
        target: Names,
        /// Annotations on it, on what is around it, on it or a member, and on an ancestor.
        on: Names,
        within: Names,
        holds: Names,
        extends: Names,
        /// Annotations on a method with a parameter of its class, and those on the parameter that exempt it.
        passed_to: Names,
        unless_passed_with: Names,
        /// A word in the ancestor's annotation.
        saying: Names,
        /// The simple name of its type, or `enum`.
        types: Names,
        /// It is not the only parameter.
        has_siblings: bool,
        unless: Names,
        unless_named: Names,
        unless_element: Names,
        unless_types: Names,
        unless_type_has: Names,
        /// The annotation that takes the name, if it is not that of `on`.
        write: Names,
        /// The elements that give the name. With none, it cannot be pinned.
        elements: Names,
        false_elements: Names,
        style: Style,
    }

    /// Files whose nature is known, by their path or the root of their XML.
    File {
        path: Names,
        root: Names,
        kind: FileKind,
        /// What stands before the name of a package or class.
        after: Names,
    }

    /// Annotations that make a class or method a bean, which is named after it.
    Bean { annotation: Names, elements: Names, }

    /// Where a variable's name chooses among the beans of its type.
    Injection { annotation: Names, unless: Names, write: Names, element: String, is_implied_on_constructors: bool, }

    /// What looks for classes in some packages, by default in its own.
    Scan {
        annotation: Names,
        elements: Names,
        tag: Names,
        attribute: Names,
        call: Names,
        finds: Names,
        finds_subtypes_of: Names,
    }

    /// Annotations for which a proxy runs code around calls from other objects.
    Proxy {
        annotation: Names,
        /// With these, a class that has an interface gets a proxy of only that type.
        enabled_by: Names,
        unless: Names,
        unless_element: Names,
    }

    /// Public methods without parameters that are called for their names.
    Hook { methods: Names, extends: Names, returned_by: Names, unless_element: Names, }

    /// A build that runs the tests in the classes of some names, unless its file has one of some words.
    Runner { build_file: String, classes: Names, holds: Names, unless_saying: Names, }

    /// Classes that queries name.
    Entity { annotation: Names, element: String, key: Names, column: Names, }

    /// Interfaces whose methods' names are queries.
    Repository { extends: Names, query: Names, verbs: Names, }

    /// Annotations that store an enum constant by its name.
    StoredEnum { annotation: Names, saying: Names, }

    /// Interfaces whose methods copy each property to its namesake.
    Mapper { annotation: Names, write: String, source: String, target: String, }

    /// A library that turns objects into keys and values.
    Binder {
        /// A class is bound if it has one of these, is given to one of the calls, or passes through a handler.
        annotation: Names,
        call: Names,
        handlers: Names,
        /// Words in a build file which show that handlers use this library.
        libraries: Names,
        write: String,
        named_by: Names,
        ignore: Names,
        unnamed: Names,
        naming: Names,
        /// Annotations that make a private field count.
        exposes: Names,
        binds_all_fields: bool,
    }
}

/// How an outside name is made from that in Java.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Style {
    #[default]
    Name,
    /// With a small first letter.
    Bean,
    /// With `_` and the key column of its type.
    ForeignKey,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FileKind {
    /// A full name in it surely means the class.
    #[default]
    Configuration,
    /// Another language that calls Java.
    Code,
    Prose,
    /// Prose in which `javadoc` resolves links.
    Javadoc,
    /// Only a full name in it could mean Java.
    Unrelated,
    Binary,
    /// What no row knows.
    #[serde(skip)]
    Unknown,
}
