//! The code that may run before a field has its last value, and so sees `null`, zero or an earlier one.

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use super::is_assigned;
use super::reach::static_initializers;
use crate::declarations::{Class, ClassField, Declaration};
use crate::program::Program;

/// Through how many calls to other files the way back to a field's own class is looked for.
const DETOURS: u32 = 2;

#[derive(Default)]
pub(super) struct EarlyCode<'p> {
    /// Initialisers, statements of constructors, and the methods that they call.
    parts: FxHashSet<Node<'p>>,
    /// The names of the instance methods among them, which a subclass may override.
    overridable: FxHashSet<&'p str>,
    read: Option<Node<'p>>,
}

impl<'p> Program<'p> {
    /// Whether a [settled](Program::is_settled) field may have yet to get its last value when `place` runs.
    pub fn may_be_unset(&self, field: ClassField<'p>, place: Node<'p>) -> bool {
        if field.node().is_none() || self.field_constant(field).is_some() {
            return false;
        }
        let early = self.early_code(field);
        let is_override = |node: Node<'p>| {
            node.is(Kind::Method)
                && early.overridable.contains(node.name())
                && self.method_of(node).is_some_and(|it| self.is_subclass(it.owner(), field.owner()))
        };
        std::iter::once(place).chain(place.ancestors()).any(|it| early.parts.contains(&it) || is_override(it))
    }

    /// A read of the field that may come before its initialiser has run.
    pub fn early_read(&self, field: ClassField<'p>) -> Option<Node<'p>> {
        self.early_code(field).read
    }

    fn early_code(&self, field: ClassField<'p>) -> Rc<EarlyCode<'p>> {
        self.effects.early_code.get_or(field, || {
            let mut early = EarlyCode::default();
            let mut code = self.code_until_set(field);
            for _ in 0..=DETOURS {
                let mut detours = Vec::new();
                while let Some(part) = code.pop() {
                    for callee in self.add_early_part(part, field, &mut early) {
                        if callee.file() == part.file() { code.push(callee) } else { detours.push(callee) }
                    }
                }
                code = detours;
            }
            Rc::new(early)
        })
    }

    /// Returns the code that the part calls.
    fn add_early_part(&self, part: Node<'p>, field: ClassField<'p>, early: &mut EarlyCode<'p>) -> Vec<Node<'p>> {
        let mut callees = Vec::new();
        if !early.parts.insert(part) {
            return callees;
        }
        let mut nodes = part.descendants();
        while let Some(node) = nodes.next() {
            match node.kind() {
                Kind::Method if node != part => nodes.skip_children(),
                // A function that is passed on is taken to run at once, and one that is stored to run later.
                kind if kind.is_function() && node.role() != Some(Field::Arguments) => nodes.skip_children(),
                Kind::Name | Kind::FieldAccess if node.name() == field.name() && !is_assigned(node) => {
                    let is_read = self.referent(node) == Some(Declaration::Field(field));
                    early.read = early.read.or(is_read.then_some(node));
                }
                Kind::Call | Kind::MethodReference | Kind::New | Kind::ThisCall | Kind::EnumConstant => {
                    let Some(Declaration::Method(method)) = self.referent(node) else { continue };
                    callees.extend(method.node());
                    if method.is_constructor() && field.is_static() {
                        callees.extend(self.and_superclasses(method.owner()).flat_map(|it| self.construction(it)));
                    } else if !method.is_constructor() && !method.is_static() {
                        early.overridable.insert(method.name());
                        if self.is_subclass(field.owner(), method.owner()) {
                            callees.extend(self.implementation(field.owner(), method).and_then(|it| it.node()));
                        }
                    }
                }
                _ => {}
            }
        }
        callees
    }

    /// What initialises the field's class or object, from its superclasses on, up to the last assignment of the field.
    fn code_until_set(&self, field: ClassField<'p>) -> Vec<Node<'p>> {
        let sets = |&code: &Node<'p>| {
            Some(code) == field.node() || self.assignments(Declaration::Field(field), code).next().is_some()
        };
        let until_set = |mut code: Vec<Node<'p>>| {
            code.truncate(code.iter().rposition(sets).map_or(0, |last| last + 1));
            code
        };
        let (owner, superclasses) = (field.owner(), self.and_superclasses(field.owner()).skip(1));
        if field.is_static() {
            return superclasses.flat_map(static_initializers).chain(until_set(static_initializers(owner))).collect();
        }
        let bodies = self.constructors(owner).iter().filter_map(|it| it.node()?.get(Field::Body));
        let statements: Vec<_> = bodies.flat_map(|body| until_set(body.children().collect())).collect();
        let initializers = instance_initializers(owner).collect();
        let initializers = if statements.is_empty() { until_set(initializers) } else { initializers };
        superclasses.flat_map(|it| self.construction(it)).chain(initializers).chain(statements).collect()
    }

    fn and_superclasses(&self, class: Class<'p>) -> impl Iterator<Item = Class<'p>> {
        self.class_and_ancestors(class).filter(move |&it| it == class || !it.is_interface())
    }

    fn construction(&self, class: Class<'p>) -> impl Iterator<Item = Node<'p>> {
        self.constructors(class).iter().filter_map(|it| it.node()).chain(instance_initializers(class))
    }
}

fn instance_initializers(class: Class<'_>) -> impl Iterator<Item = Node<'_>> {
    let members = class.node().into_iter().flat_map(|node| node.list(Field::Members));
    members
        .filter(|member| !member.has_modifier(Kind::Static))
        .flat_map(|member| member.list(Field::Declarators).chain(member.is(Kind::Initializer).then_some(member)))
}
