//! The questions to a collection of the JDK that leave it as it is.

use jrefactor_java::{Field, Kind, Node};

use super::jdk::COLLECTIONS;
use super::summary::Summary;
use super::{State, add};
use crate::declarations::{Class, Declaration, Method};
use crate::program::Program;

/// Without one of these words, a project starts no thread.
const THREADS: [&str; 5] = ["concurrent", "Thread", "Timer", "parallel", "parallelStream"];

impl<'p> Program<'p> {
    fn is_container(&self, class: Class<'p>) -> bool {
        let mut roots = ["java.util.Collection", "java.util.Map"].into_iter().filter_map(|it| self.class_named(it));
        roots.any(|root| self.is_subclass(class, root))
    }

    /// Whether the project has a collection or map of its own, which may answer in any way, also from inside a wrapper.
    /// The answers that it inherits rest on the methods that it has: `isEmpty` on `size`, and that on `entrySet`.
    fn has_own_answer(&self, query: &'p str) -> bool {
        [query, "size", "entrySet", "indexOf"].into_iter().any(|name| {
            let is_declared = || self.methods_in_sources(name).any(|it| self.is_container(it.owner()));
            self.effects.overridden_queries.get_or(name, is_declared)
        })
    }

    /// The `new` that made the one object which a variable ever holds.
    fn creation_of(&self, variable: Node<'p>) -> Option<Node<'p>> {
        let declaration = match self.referent(variable)? {
            Declaration::Local(local) if !self.is_reassigned(local) => local,
            Declaration::Field(field) if field.modifiers().is_final => field.node()?,
            _ => return None,
        };
        declaration.get(Field::Initializer).filter(|it| it.is(Kind::New))
    }

    fn has_threads(&self) -> bool {
        self.effects.has_threads.get_or((), || !self.sources.files_mentioning(&THREADS).is_empty())
    }
}

impl<'p> Summary<'_, 'p> {
    /// Returns whether the call is such a question. `Map.get` is none, as it reorders some maps.
    pub fn add_query(&mut self, call: Node<'p>, method: Method<'p>) -> bool {
        let (program, owner) = (self.program, method.owner());
        let takes_index = || program.signature(method).parameters.iter().all(|it| it.is_primitive());
        let takes_values = || call.list(Field::Arguments).all(|it| program.is_inert(program.type_of(it)));
        let is_query = match method.name() {
            _ if owner.package() != "java.util" => false,
            "size" | "isEmpty" => true,
            "get" => takes_index(),
            "contains" | "containsKey" => takes_values(),
            _ => false,
        };
        if !is_query || !program.is_container(owner) {
            return false;
        }
        let receiver = call.get(Field::Receiver);
        let creation = receiver.and_then(|it| program.creation_of(it));
        let class = creation.or(receiver).and_then(|it| program.type_of(it).class()).unwrap_or(owner);
        let is_sorted = matches!(class.name(), "TreeSet" | "TreeMap" | "SortedSet" | "SortedMap")
            || class.name().starts_with("Navigable");
        let may_ask_comparator = is_sorted
            && method.name().starts_with("contains")
            && creation.is_none_or(|it| it.list(Field::Arguments).len() > 0);
        let changes_by_itself = class.package() == "java.util.concurrent" || class.name() == "WeakHashMap";
        let is_plain = creation.is_some() && class.package() == "java.util" && COLLECTIONS.contains(&class.name());
        if may_ask_comparator || changes_by_itself || !is_plain && program.has_own_answer(method.name()) {
            return false;
        }
        add(&mut self.effects.reads, State::Inside(program.lang_class("Iterable")));
        // A list may be a view of an array.
        add(&mut self.effects.reads, State::Elements(None));
        self.effects.throws |= call.list(Field::Arguments).len() > 0;
        self.effects.polls |= (!is_plain || matches!(class.name(), "Vector" | "Stack")) && program.has_threads();
        true
    }
}
