//! The JDK's global settings, such as `System.out`. They count as constant, but for code that can see a call of their setter.

use std::rc::Rc;

use jrefactor_java::{Kind, Node};

use super::summary::Summary;
use super::{State, add};
use crate::declarations::{ClassField, Declaration, Method};
use crate::program::Program;

impl<'p> Program<'p> {
    fn sees_setter(&self, place: Node<'p>, class: &'static str, setter: &'static str) -> bool {
        let callers = self.effects.setters.get_or(setter, || {
            let is_call = |node: Node<'p>| {
                matches!(node.kind(), Kind::Call | Kind::MethodReference)
                    && node.name() == setter
                    && self.referent(node).and_then(Declaration::owner).is_some_and(|it| it.name() == class)
            };
            let mut files = self.sources.files_mentioning(&[setter]);
            files.retain(|&file| {
                self.sources.ast(file).is_some_and(|it| it.nodes_named(setter).into_iter().any(is_call))
            });
            Rc::new(files)
        });
        callers.iter().any(|&caller| self.sources.barrier_to_file(place.file(), caller).is_none())
    }

    /// Whether the field is a standard stream that may be replaced, although it is final (JLS 17.5.4).
    pub fn is_redirected(&self, field: ClassField<'p>, place: Node<'p>) -> bool {
        let setter = match field.name() {
            "out" => "setOut",
            "err" => "setErr",
            _ => "setIn",
        };
        field.owner().is_lang("System") && self.sees_setter(place, "System", setter)
    }
}

impl<'p> Summary<'_, 'p> {
    /// Only an unknown call can change a setting, so any state that nothing else writes can stand for them all.
    pub fn read_setting(&mut self) {
        add(&mut self.effects.reads, State::Inside(self.program.lang_class("Runtime")));
    }

    pub fn add_default_locale(&mut self, method: Method<'p>) {
        let takes_locale = || {
            let parameters = self.program.signature(method).parameters;
            parameters.iter().filter_map(|it| it.class()).any(|it| it.name() == "Locale")
        };
        let is_local = match method.owner().name() {
            "String" => matches!(method.name(), "toUpperCase" | "toLowerCase" | "format" | "formatted"),
            "Locale" => method.name().starts_with("getDisplay"),
            "DateTimeFormatter" => method.is_static(),
            _ => false,
        };
        if is_local && !takes_locale() && self.program.sees_setter(self.place, "Locale", "setDefault") {
            self.read_setting();
        }
    }
}
