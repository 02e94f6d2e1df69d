//! Which methods of the JDK change no state, and how a call of one can fail.

use jrefactor_java::{Kind, Node};

use super::{COLLECTIONS, is_immutable};
use crate::Invocation;
use crate::declarations::Method;
use crate::expressions::constants::Constant;
use crate::program::Program;
use crate::types::Type;

/// Members of immutable classes that ask or tell the world outside, or write to an argument.
const IMPURE: [&str; 13] = [
    "random",
    "randomUUID",
    "now",
    "systemDefault",
    "getInteger",
    "getLong",
    "getBoolean",
    "getChars",
    "getBytes",
    "toChars",
    "getDefault",
    "setDefault",
    "probablePrime",
];

/// Methods of immutable classes that fail for nothing but a null argument.
const TOTAL: [&str; 31] = [
    "length",
    "isEmpty",
    "isBlank",
    "trim",
    "strip",
    "stripLeading",
    "stripTrailing",
    "toUpperCase",
    "toLowerCase",
    "toCharArray",
    "contains",
    "startsWith",
    "endsWith",
    "concat",
    "replace",
    "intern",
    "hashCode",
    "toString",
    "compareTo",
    "compare",
    "signum",
    "negate",
    "booleanValue",
    "charValue",
    "byteValue",
    "shortValue",
    "intValue",
    "longValue",
    "floatValue",
    "doubleValue",
    "toHexString",
];

/// How a method that changes no state can fail.
#[derive(PartialEq)]
pub(super) enum Failure {
    Never,
    OnNull,
    Otherwise,
}

impl<'p> Program<'p> {
    /// The methods that hold on to their arguments or look at their identity, but call nothing on them.
    pub(super) fn failure_with_any_arguments(&self, method: Method<'p>, count: usize) -> Option<Failure> {
        let (owner, is_empty_creation) = (method.owner(), method.is_constructor() && count == 0);
        Some(match (owner.package(), owner.name(), method.name()) {
            ("java.lang", "Object", "getClass" | "equals" | "hashCode") => Failure::Never,
            ("java.lang", "Object" | "Number" | "Record", _) if method.is_constructor() => Failure::Never,
            ("java.lang", "Enum", "name" | "ordinal" | "equals" | "hashCode" | "toString") => Failure::Never,
            ("java.lang", "System", "identityHashCode" | "lineSeparator") => Failure::Never,
            ("java.lang", "Class", "getName" | "getSimpleName" | "getComponentType" | "getSuperclass") => {
                Failure::Never
            }
            ("java.lang", "Class", "isArray" | "isInterface" | "isPrimitive" | "isEnum" | "isInstance") => {
                Failure::Never
            }
            ("java.lang", "Class", "isAssignableFrom") => Failure::OnNull,
            ("java.lang", "Class", "cast" | "asSubclass") | ("java.lang.reflect", "Array", "getLength") => {
                Failure::Otherwise
            }
            ("java.util", "Objects", "isNull" | "nonNull") => Failure::Never,
            ("java.util", "Objects", "requireNonNull") if count == 1 => Failure::OnNull,
            ("java.util", "Optional", "empty" | "ofNullable" | "isPresent" | "isEmpty" | "orElse") => Failure::Never,
            ("java.util", "Optional", "of") | ("java.util", "Arrays", "asList") => Failure::OnNull,
            ("java.util", "Optional", "get") => Failure::Otherwise,
            ("java.util", "Collections", "emptyList" | "emptySet" | "emptyMap" | "emptyIterator") => Failure::Never,
            ("java.util", "Collections", "singleton" | "singletonList" | "singletonMap") => Failure::Never,
            ("java.util", name, _) if is_empty_creation && COLLECTIONS.contains(&name) => Failure::Never,
            ("java.util", "Set" | "Map", "of") if count == 0 => Failure::Never,
            ("java.util", "Collections", name)
                if name.starts_with("unmodifiable") || name.starts_with("synchronized") =>
            {
                Failure::OnNull
            }
            ("java.util", "WeakHashMap" | "PriorityQueue" | "Properties" | "BitSet", _) if is_empty_creation => {
                Failure::Never
            }
            ("java.util.concurrent", name, _) if is_empty_creation && is_concurrent_collection(name) => Failure::Never,
            ("java.util.concurrent.atomic", name, _) if method.is_constructor() && !name.ends_with("Array") => {
                Failure::Never
            }
            ("java.util.concurrent.locks", _, _) | ("java.lang", "ThreadLocal" | "InheritableThreadLocal", _)
                if is_empty_creation =>
            {
                Failure::Never
            }
            ("java.lang", "ThreadLocal", "withInitial") => Failure::OnNull,
            ("java.util.function", _, "identity") => Failure::Never,
            ("java.util.stream", "Collectors", _) => Failure::OnNull,
            ("java.util", "Comparator", _) if method.is_static() => Failure::OnNull,
            (_, _, "equals" | "equalsIgnoreCase") if is_immutable(owner) => Failure::Never,
            _ => return None,
        })
    }

    /// Whether the call is one like `Integer.parseInt("10")`, whose one argument is a constant that it accepts.
    fn takes_valid_constant(&self, method: Method<'p>, arguments: &[Node<'p>]) -> bool {
        let &[argument] = arguments else { return false };
        match (method.owner().package(), method.owner().name(), method.name(), self.constant(argument)) {
            ("java.lang", "String", "repeat", Some(Constant::Integer(count))) => count >= 0,
            ("java.lang", "StringBuilder" | "StringBuffer", _, Some(Constant::String(_))) => method.is_constructor(),
            ("java.lang" | "java.util", class, _, Some(Constant::Integer(capacity))) if method.is_constructor() => {
                capacity >= 0 && (COLLECTIONS.contains(&class) || matches!(class, "StringBuilder" | "StringBuffer"))
            }
            (
                "java.lang",
                "Integer" | "Long" | "Double",
                "parseInt" | "parseLong" | "parseDouble" | "valueOf",
                Some(Constant::String(text)),
            ) => String::from_utf16_lossy(&text).parse::<i32>().is_ok(),
            _ => false,
        }
    }

    /// Whether the call is one like `Duration.ofSeconds(n)` or `LocalDate.of(2024, 5, 1)`, which accepts what it is given.
    fn makes_valid_value(&self, method: Method<'p>, arguments: &[Node<'p>]) -> bool {
        let is_within = |argument: Node<'p>, low: i64, high: i64| matches!(self.constant(argument), Some(Constant::Integer(value)) if (low..=high).contains(&value));
        let is_decimal = |argument: Node<'p>| {
            let Some(Constant::String(text)) = self.constant(argument) else { return false };
            String::from_utf16_lossy(&text).replacen('.', "0", 1).bytes().all(|it| it.is_ascii_digit())
                && text.first().is_some_and(|&it| it != u16::from(b'.'))
        };
        match (method.owner().package(), method.owner().name(), method.name(), arguments) {
            ("java.time", "Duration", "ofSeconds" | "ofMillis" | "ofNanos", &[_])
            | ("java.time", "Period", "ofDays" | "ofMonths" | "ofYears", &[_])
            | ("java.time", "Instant", "ofEpochMilli", &[_]) => self.type_of(arguments[0]).is_primitive(),
            ("java.time", "Duration", "ofMinutes" | "ofHours" | "ofDays", &[count])
            | ("java.time", "Instant", "ofEpochSecond", &[count])
            | ("java.math", _, "valueOf", &[count]) => {
                self.type_of(count) == Type::INT || is_within(count, 0, i32::MAX.into())
            }
            ("java.time", "LocalDate", "of", &[year, month, day]) => {
                is_within(year, 0, 9999) && is_within(month, 1, 12) && is_within(day, 1, 28)
            }
            ("java.math", "BigDecimal", _, &[text]) => method.is_constructor() && is_decimal(text),
            _ => false,
        }
    }

    /// Whether the arguments of `Set.of` or `Map.of` have no key that may come twice.
    fn has_distinct_keys(&self, method: Method<'p>, arguments: &[Node<'p>]) -> bool {
        let keys = arguments.iter().step_by(if method.owner().name() == "Map" { 2 } else { 1 });
        let keys: Vec<_> = keys.map(|&it| self.constant(it)).collect();
        let is_new = |(index, key): (usize, &Option<_>)| key.is_some() && !keys[..index].contains(key);
        !method.is_variable_arity() && (keys.len() == 1 || keys.iter().enumerate().all(is_new))
    }

    /// Whether the call is one like `new ArrayList<>(List.of(a, b))`, which copies a list that nobody else has.
    pub(super) fn copies_new_list(&self, method: Method<'p>, arguments: &[Node<'p>]) -> bool {
        let is_in_util = |method: Method<'p>, classes: [&str; 2]| {
            method.owner().package() == "java.util" && classes.contains(&method.owner().name())
        };
        let &[argument] = arguments else { return false };
        let lists_elements = |call: &Invocation<'p>| {
            matches!(call.method.name(), "of" | "asList")
                && is_in_util(call.method, ["List", "Arrays"])
                && call.is_variable_arity == call.method.is_variable_arity()
        };
        method.is_constructor()
            && is_in_util(method, ["ArrayList", "LinkedList"])
            && argument.is(Kind::Call)
            && self.invocation(argument).is_ok_and(lists_elements)
    }

    /// The methods that change nothing if their arguments are values, or arrays of values.
    pub(super) fn failure_with_values(&self, method: Method<'p>, arguments: &[Node<'p>]) -> Option<Failure> {
        let (owner, name) = (method.owner(), method.name());
        let takes_primitives = || arguments.iter().all(|&it| self.type_of(it).is_primitive());
        let is_throwable = || self.is_subclass(owner, self.lang_class("Throwable"));
        Some(match (owner.package(), owner.name(), name) {
            (_, "String", "getBytes") if arguments.len() < 2 => Failure::Otherwise,
            _ if IMPURE.contains(&name) => return None,
            ("java.math", _, _)
                if !method.is_static() && !method.is_constructor() && !self.is_surely_immutable(owner) =>
            {
                return None;
            }
            ("java.math", _, "negate") if !arguments.is_empty() => Failure::Otherwise,
            _ if self.takes_valid_constant(method, arguments) || self.makes_valid_value(method, arguments) => {
                Failure::Never
            }
            ("java.util.concurrent", "TimeUnit", _) if name.starts_with("to") => Failure::Never,
            ("java.lang", "Math" | "StrictMath", _) => {
                let may_fail = ["Exact", "Div", "Mod", "clamp"].iter().any(|it| name.contains(it));
                if may_fail { Failure::Otherwise } else { Failure::Never }
            }
            ("java.lang", "String", "indexOf" | "lastIndexOf") if arguments.len() < 3 => Failure::OnNull,
            ("java.lang", "Character", "toString") if !arguments.is_empty() => Failure::Otherwise,
            ("java.lang", _, _)
                if is_immutable(owner) && takes_primitives() && (name == "valueOf" || name.starts_with("is")) =>
            {
                Failure::Never
            }
            _ if is_immutable(owner) => {
                if TOTAL.contains(&name) {
                    Failure::OnNull
                } else {
                    Failure::Otherwise
                }
            }
            ("java.util", "Objects", "equals" | "hash" | "hashCode" | "toString") => Failure::Never,
            ("java.util", "Arrays", "equals" | "hashCode" | "toString" | "copyOf" | "copyOfRange") => {
                Failure::Otherwise
            }
            ("java.util", "List", "of") if arguments.iter().all(|&it| self.type_of(it).component().is_none()) => {
                Failure::OnNull
            }
            ("java.util", "Set" | "Map", "of") if self.has_distinct_keys(method, arguments) => Failure::OnNull,
            ("java.util", "List" | "Set" | "Map", "of") => Failure::Otherwise,
            ("java.util", class, _) if method.is_constructor() && COLLECTIONS.contains(&class) => Failure::Otherwise,
            ("java.lang", "StringBuilder" | "StringBuffer", _) if method.is_constructor() => {
                if arguments.is_empty() {
                    Failure::Never
                } else {
                    Failure::Otherwise
                }
            }
            ("java.lang" | "java.util" | "java.io", class, _) if method.is_constructor() && is_throwable() => {
                let checks_arguments = owner.package() == "java.util" && class.contains("Format");
                if checks_arguments { Failure::OnNull } else { Failure::Never }
            }
            _ => return None,
        })
    }
}

fn is_concurrent_collection(name: &str) -> bool {
    ["Concurrent", "CopyOnWrite", "Linked"].iter().any(|start| name.starts_with(start))
}
