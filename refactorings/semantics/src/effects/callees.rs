//! What a call does, where it is certain which body runs.

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};

use super::summary::Summary;
use super::{Effects, State};
use crate::declarations::{Class, ClassKind, Declaration, Method};
use crate::expressions::implicit_calls::constructor_call;
use crate::program::Program;
use crate::types::Type;

type Tells<'a, 'p> = &'a dyn Fn(Method<'p>) -> bool;

impl<'p> Summary<'_, 'p> {
    /// A `Call`, `New`, `ThisCall` or `SuperCall`, without its operands.
    pub fn add_call(&mut self, call: Node<'p>) {
        let program = self.program;
        let Some(Declaration::Method(method)) = program.referent(call) else { return self.add_unknown() };
        if let Some(receiver) = call.get(Field::Receiver).filter(|_| !method.is_static()) {
            self.dereference(receiver);
        }
        let arguments: Vec<_> = call.list(Field::Arguments).collect();
        if method.is_variable_arity() && program.invocation(call).is_ok_and(|it| it.is_variable_arity) {
            self.effects.creates = true;
        }
        if let Some(members) = call.get(Field::Members) {
            self.add_capture(members);
            self.effects.include(&program.initialization(members));
        }
        if call.is(Kind::ThisCall) && !self.is_construction {
            let fields = program.declared_fields(method.owner()).iter().filter(|it| !it.is_static());
            self.effects.writes.extend(fields.map(|&field| State::Field(field)));
        }
        // A constructor's summary leaves out what it does to its own object, which `this(..)` and `super(..)` share.
        if matches!(call.kind(), Kind::ThisCall | Kind::SuperCall) && !self.is_construction {
            return self.add_unknown();
        }
        if self.effects.throws && self.effects.writes.contains(&State::Unknown) && method.owner().node().is_some() {
            return self.add_unknown();
        }
        self.effects.creates |= method.is_constructor();
        if self.add_printing(call, method) || self.add_query(call, method) {
            return;
        }
        match program.body_run_by(call, method, &|body| program.has_known_effects(body)) {
            Some(method) => self.add_callee(method, &arguments),
            None => self.add_unknown(),
        }
        self.add_initialization(Declaration::Method(method));
    }

    pub fn add_string_conversion(&mut self, type_: Type<'p>) {
        let program = self.program;
        self.effects.hashes |= type_.component().is_some();
        if program.is_inert(type_) || type_.component().is_some() {
            return;
        }
        let methods = program.methods_of_type(type_, "toString");
        let method = methods.iter().find(|&&it| program.signature(it).parameters.is_empty());
        match method.and_then(|&method| program.body_run_on(type_, method, &|body| program.has_known_effects(body))) {
            Some(method) => self.add_callee(method, &[]),
            None => self.add_unknown(),
        }
    }

    fn add_callee(&mut self, method: Method<'p>, arguments: &[Node<'p>]) {
        match self.program.is_foreign(method.owner()) {
            false => self.effects.include(&self.program.effects_of_callee(method)),
            true => self.add_library_call(method, arguments),
        }
    }
}

impl<'p> Program<'p> {
    /// The method whose body a call runs, if only one can. Overriding methods are looked for, which may take many files,
    /// only if the body `tells` the caller something.
    pub(super) fn body_run_by(&self, call: Node<'p>, method: Method<'p>, tells: Tells<'_, 'p>) -> Option<Method<'p>> {
        match call.get(Field::Receiver) {
            _ if method.is_constructor() || method.is_static() => Some(method),
            Some(receiver) if receiver.is(Kind::Super) => Some(method),
            Some(receiver) => match self.type_of(receiver) {
                Type::Array(_) => Some(method).filter(|it| it.name() == "getClass"),
                type_ if receiver.is(Kind::New) => self.implementation(type_.class()?, method),
                type_ => self.body_run_on(type_, method, tells),
            },
            None => {
                let through = self.resolve(call)?.ok()?.through.unwrap_or(method.owner());
                self.body_run_on(self.raw_type(through), method, tells)
            }
        }
    }

    fn body_run_on(&self, receiver: Type<'p>, method: Method<'p>, tells: Tells<'_, 'p>) -> Option<Method<'p>> {
        if method.modifiers().is_final || method.visibility() == crate::declarations::modifiers::Visibility::Private {
            return Some(method);
        }
        let class = self.without_variables(receiver).class()?;
        let body = self.implementation(class, method)?;
        let is_only_body = match self.is_foreign(class) {
            true => self.is_value(receiver) || class.modifiers().is_final,
            false => !class.is_interface() && tells(body) && !self.is_overridden_below(class, body),
        };
        is_only_body.then_some(body)
    }

    fn has_known_effects(&self, body: Method<'p>) -> bool {
        self.is_foreign(body.owner()) || !self.effects_of_callee(body).writes.contains(&State::Unknown)
    }

    fn is_overridden_below(&self, class: Class<'p>, body: Method<'p>) -> bool {
        let is_closed = class.modifiers().is_final || class.is_anonymous();
        !is_closed
            && self.effects.overridden.get_or((class, body), || {
                let mut namesakes = self.methods_in_sources(body.name()).filter(|it| it.owner() != class);
                namesakes.any(|it| {
                    self.is_subclass(it.owner(), class) && self.implementation(it.owner(), body) != Some(body)
                })
            })
    }

    /// The project's methods of this name. Files are read only as far as the answer is used.
    pub(super) fn methods_in_sources(&self, name: &'p str) -> impl Iterator<Item = Method<'p>> {
        let files = self.sources.files_mentioning(&[name]).into_iter().filter_map(|it| self.sources.ast(it));
        let methods = files.flat_map(move |ast| ast.methods_named(name));
        methods.filter_map(|it| self.method_of(it)).chain(self.generated_methods_named(name))
    }

    /// What the callers of a method of the project can notice. Nothing is known of one that calls itself.
    fn effects_of_callee(&self, method: Method<'p>) -> Rc<Effects<'p>> {
        self.effects.callees.get_or_guarded(method, Rc::new(Effects::unknown()), || {
            let mut effects = self.effects_of_body(method).unwrap_or_else(Effects::unknown);
            effects.reads.retain(|it| !matches!(it, State::Local(_)));
            effects.writes.retain(|it| !matches!(it, State::Local(_)));
            effects.dereferences.truncate(1);
            Rc::new(Effects { declares: Vec::new(), jumps: false, ..effects })
        })
    }

    fn effects_of_body(&self, method: Method<'p>) -> Option<Effects<'p>> {
        if method.modifiers().is_synchronized || self.has_hidden_code(method) {
            return None;
        }
        if method.is_constructor() {
            return self.effects_of_constructor(method);
        }
        if let Some(field) = self.field_behind(method) {
            return (!field.modifiers().is_volatile)
                .then(|| Effects { reads: vec![State::Field(field)], ..Effects::default() });
        }
        match method.node() {
            Some(component) if component.is(Kind::Parameter) => {
                Some(Effects { reads: vec![State::Field(self.field_of(component)?)], ..Effects::default() })
            }
            Some(declaration) => Some(self.run(declaration.get(Field::Body)?, false)),
            None if method.owner().kind() == ClassKind::Enum => {
                Some(Effects { creates: true, throws: method.name() != "values", ..Effects::default() })
            }
            None => None,
        }
    }

    fn effects_of_constructor(&self, constructor: Method<'p>) -> Option<Effects<'p>> {
        let class = constructor.owner().node()?;
        let mut summary = Summary::new(self, class, class);
        if let Some(implicit) = self.implicit_call(constructor.node().unwrap_or(class)) {
            summary.add_callee(implicit.ok()?.method, &[]);
        }
        let mut effects = summary.effects;
        if let Some(body) = constructor.node().and_then(|it| it.get(Field::Body)) {
            effects.include(&self.run(body, true));
        }
        if !constructor.node().and_then(constructor_call).is_some_and(|call| call.is(Kind::ThisCall)) {
            effects.include(&self.initialization(class.get(Field::Members)?));
        }
        Some(effects)
    }

    /// What the initialisers among a class's members do for each new object.
    fn initialization(&self, members: Node<'p>) -> Effects<'p> {
        let mut effects = Effects::default();
        let initializers = members.children().filter(|it| it.is(Kind::Field) || it.is(Kind::Initializer));
        for member in initializers.filter(|it| !self.is_declared_static(*it)) {
            effects.include(&Effects { declares: Vec::new(), ..self.run(member, true) });
        }
        effects
    }

    fn run(&self, body: Node<'p>, is_construction: bool) -> Effects<'p> {
        let mut summary = Summary::new(self, body, body);
        summary.is_construction = is_construction;
        summary.add_until(body, |effects| effects.writes.contains(&State::Unknown));
        if summary.effects.writes.contains(&State::Unknown) {
            summary.add_unknown();
        }
        summary.effects
    }
}
