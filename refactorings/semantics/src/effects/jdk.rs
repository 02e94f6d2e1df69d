//! What the well-known methods of the JDK do.

use jrefactor_java::{Field, Kind, Node};

use super::summary::{Summary, elements};
use super::{State, add};
use crate::Invocation;
use crate::declarations::{Class, ClassKind, Declaration, Method};
use crate::expressions::constants::Constant;
use crate::program::Program;
use crate::types::Type;

const BOXES: [&str; 8] = ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"];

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

fn is_concurrent_collection(name: &str) -> bool {
    ["Concurrent", "CopyOnWrite", "Linked"].iter().any(|start| name.starts_with(start))
}

/// How a method that changes no state can fail.
#[derive(PartialEq)]
enum Failure {
    Never,
    OnNull,
    Otherwise,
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

    /// The methods that hold on to their arguments or look at their identity, but call nothing on them.
    fn failure_with_any_arguments(&self, method: Method<'p>, count: usize) -> Option<Failure> {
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
    fn copies_new_list(&self, method: Method<'p>, arguments: &[Node<'p>]) -> bool {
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
    fn failure_with_values(&self, method: Method<'p>, arguments: &[Node<'p>]) -> Option<Failure> {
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

impl<'p> Summary<'_, 'p> {
    pub fn add_library_call(&mut self, method: Method<'p>, arguments: &[Node<'p>]) {
        let program = self.program;
        self.add_identity_hash(method, arguments);
        self.add_default_locale(method);
        if let Some(failure) = program.failure_with_any_arguments(method, arguments.len()) {
            return self.add_pure_call(method, arguments, failure);
        }
        if program.copies_new_list(method, arguments) {
            return self.add_pure_call(method, arguments, Failure::Never);
        }
        let types = || arguments.iter().map(|&it| program.type_of(it));
        // These ask only for `equals` and `hashCode`, which no enum can override.
        let only_compares = is_unmodifiable_collection(method);
        if !types()
            .map(|it| it.component().unwrap_or(it))
            .all(|it| program.is_inert(it) || only_compares && program.is_value(it))
        {
            return self.add_unknown();
        }
        types().filter_map(Type::component).for_each(|element| add(&mut self.effects.reads, elements(element)));
        match program.failure_with_values(method, arguments) {
            Some(failure) => self.add_pure_call(method, arguments, failure),
            None => self.add_builder_call(method),
        }
    }

    /// `Object.hashCode` gives one, and so do the hash and the text of an array.
    fn add_identity_hash(&mut self, method: Method<'p>, arguments: &[Node<'p>]) {
        let takes_array = || arguments.iter().any(|&it| self.program.type_of(it).component().is_some());
        let hashes = match (method.owner().name(), method.name()) {
            ("Object", "hashCode") | (_, "identityHashCode") => true,
            ("Objects", _) | (_, "format" | "formatted" | "valueOf" | "append") => takes_array(),
            _ => false,
        };
        self.effects.hashes |= hashes;
        // Even a string or a box may be another object each time.
        self.effects.creates |=
            method.name() == "identityHashCode" && !arguments.iter().all(|&it| self.program.is_fixed_path(it));
    }

    /// Returns whether the call prints to `System.out` or `System.err`, which changes nothing but the output.
    pub fn add_printing(&mut self, call: Node<'p>, method: Method<'p>) -> bool {
        let program = self.program;
        let Some(Declaration::Field(stream)) = call.get(Field::Receiver).and_then(|it| program.referent(it)) else {
            return false;
        };
        let prints = matches!(method.name(), "print" | "println") && stream.owner().is_lang("System");
        if !prints || program.is_redirected(stream, self.place) {
            return false;
        }
        for type_ in call.list(Field::Arguments).map(|it| program.type_of(it)) {
            type_.component().into_iter().for_each(|element| add(&mut self.effects.reads, elements(element)));
            self.add_string_conversion(type_);
        }
        add(&mut self.effects.writes, State::Inside(method.owner()));
        true
    }

    fn add_pure_call(&mut self, method: Method<'p>, arguments: &[Node<'p>], failure: Failure) {
        let is_unmodifiable = method.name().starts_with("empty") || is_unmodifiable_collection(method);
        self.effects.creates |= !is_unmodifiable && !self.program.is_value(self.program.signature(method).result);
        self.effects.throws |= failure == Failure::Otherwise;
        if failure == Failure::OnNull {
            arguments.iter().for_each(|&argument| self.dereference(argument));
        }
    }

    /// A `StringBuilder` changes nothing but itself.
    fn add_builder_call(&mut self, method: Method<'p>) {
        let is_builder = method.owner().is_lang("StringBuilder") || method.owner().is_lang("AbstractStringBuilder");
        if !is_builder || matches!(method.name(), "getChars" | "chars" | "codePoints") {
            return self.add_unknown();
        }
        let content = State::Inside(self.program.lang_class("StringBuilder"));
        add(&mut self.effects.reads, content);
        self.effects.throws |= !matches!(method.name(), "length" | "toString");
        if !matches!(method.name(), "length" | "toString" | "charAt" | "indexOf" | "lastIndexOf" | "substring") {
            add(&mut self.effects.writes, content);
        }
    }
}
