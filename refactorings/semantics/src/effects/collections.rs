//! The questions to a collection of the JDK that leave it as it is.

use jrefactor_java::{Field, Node};

use super::summary::Summary;
use super::{State, add};
use crate::declarations::{Class, Method};
use crate::program::Program;

impl<'p> Program<'p> {
    fn is_container(&self, class: Class<'p>) -> bool {
        let mut roots = ["java.util.Collection", "java.util.Map"].into_iter().filter_map(|it| self.class_named(it));
        roots.any(|root| self.is_subclass(class, root))
    }

    /// Whether the project has a collection or map of its own, which may answer in any way, also from inside a wrapper.
    fn has_own_answer(&self, query: &'p str) -> bool {
        self.effects
            .overridden_queries
            .get_or(query, || self.methods_in_sources(query).any(|it| self.is_container(it.owner())))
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
        if !is_query || !program.is_container(owner) || program.has_own_answer(method.name()) {
            return false;
        }
        add(&mut self.effects.reads, State::Inside(program.lang_class("Iterable")));
        // A list may be a view of an array.
        add(&mut self.effects.reads, State::Elements(None));
        self.effects.throws |= call.list(Field::Arguments).len() > 0;
        true
    }
}
