//! What a call of a library's method reads, writes and throws.

use jrefactor_java::{Field, Node};

use super::failures::Failure;
use super::is_unmodifiable_collection;
use crate::declarations::{Declaration, Method};
use crate::effects::summary::{Summary, elements};
use crate::effects::{State, add};
use crate::types::Type;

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
