//! The well-known classes of the JDK: which never change, and which of their methods never give null.

mod calls;
mod failures;

use crate::declarations::{Class, ClassKind, Method};
use crate::program::Program;
use crate::types::Type;

const BOXES: [&str; 8] = ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"];

pub(super) const COLLECTIONS: [&str; 12] = [
    "ArrayList",
    "LinkedList",
    "ArrayDeque",
    "Vector",
    "Stack",
    "HashSet",
    "LinkedHashSet",
    "TreeSet",
    "HashMap",
    "LinkedHashMap",
    "TreeMap",
    "IdentityHashMap",
];

/// Whether no instance of a JDK class ever changes, and its methods call no code of others on their own.
fn is_immutable(class: Class<'_>) -> bool {
    match (class.package(), class.name()) {
        ("java.lang", name) => matches!(name, "String" | "Math" | "StrictMath") || BOXES.contains(&name),
        ("java.math", _) | ("java.util", "UUID" | "Locale") | ("java.util.regex", "Pattern") => true,
        ("java.time.format", "DateTimeFormatter") => true,
        ("java.time", name) => !matches!(name, "Clock" | "InstantSource") && !name.ends_with("Exception"),
        _ => false,
    }
}

/// Whether a method is `List.of`, or the like for a set or a map.
fn is_unmodifiable_collection(method: Method<'_>) -> bool {
    (method.owner().package(), method.owner().is_interface(), method.name()) == ("java.util", true, "of")
}

impl<'p> Program<'p> {
    /// `BigDecimal` and `BigInteger` are not final, and a subclass may do anything.
    fn is_surely_immutable(&self, class: Class<'p>) -> bool {
        let is_extended = || self.effects.extended.get_or(class, || !self.direct_subclasses(class).is_empty());
        is_immutable(class) && !(class.package() == "java.math" && is_extended())
    }

    /// Whether the type's objects never change, but each is equal only to itself.
    pub fn is_immutable_but_distinct(&self, type_: Type<'p>) -> bool {
        let name = type_.class().map(|it| (it.package(), it.name()));
        matches!(name, Some(("java.util.regex", "Pattern") | ("java.time.format", "DateTimeFormatter")))
    }

    /// Whether equal values of the type are as good as the same one: it is primitive, an enum or immutable.
    pub fn is_value(&self, type_: Type<'p>) -> bool {
        let is_value = |class: Class<'p>| {
            self.is_surely_immutable(class) && !self.is_immutable_but_distinct(type_)
                || class.kind() == ClassKind::Enum
                || class.is_lang("Class")
        };
        type_.is_primitive() || type_ == Type::Null || type_.class().is_some_and(is_value)
    }

    /// Whether it is a value whose methods run no code of the project, as an enum's `toString` may.
    pub(super) fn is_inert(&self, type_: Type<'p>) -> bool {
        (self.is_value(type_) || self.is_immutable_but_distinct(type_))
            && type_.class().is_none_or(|it| self.is_foreign(it))
    }

    /// Whether a method of a library is known never to return null.
    pub(super) fn is_non_null_in_library(&self, method: Method<'p>) -> bool {
        let owner = method.owner();
        match (owner.package(), owner.name(), method.name()) {
            (_, _, "getInteger" | "getLong" | "query" | "transform") | ("java.lang", "Character", "getName") => false,
            ("java.util", "Locale", "getExtension" | "getUnicodeLocaleType" | "lookup" | "lookupTag") => false,
            ("java.time.format", _, name) if name.starts_with("get") || name.starts_with("parse") => false,
            // It passes on what `toString` returns.
            ("java.lang", "String", "valueOf") => !self.signature(method).parameters.contains(&self.object_type()),
            ("java.lang", "StringBuilder" | "StringBuffer", _) | ("java.lang", "Object", "getClass") => true,
            ("java.lang", "Class", "getName" | "getSimpleName") | ("java.lang", "Enum", "name") => true,
            ("java.util", "Objects", "requireNonNull") | ("java.util", "Arrays", "asList" | "copyOf") => true,
            ("java.util", "List" | "Set" | "Map" | "Optional", "of" | "copyOf" | "empty" | "ofNullable") => true,
            _ => is_immutable(owner),
        }
    }
}
