//! A copy of the body in the draft, and the edits that make it the caller's: its types, its names and its operands.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::temporaries::nameable;
use jrefactor_planning::steps::type_arguments::{replace_types, substitute};
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::{Declaration, Program, Substitution, Type, head_name};
use rustc_hash::FxHashMap;

use super::callee::Variable;

pub(super) struct BodyCopy {
    pub root: NodeRef,
    /// For each node of the body, the one in its place.
    counterparts: FxHashMap<NodeRef, NodeRef>,
}

impl BodyCopy {
    /// `root` holds the copy of `original`, or of parts of it, and nothing of the caller's yet.
    pub fn new<'p>(
        plan: &mut Plan<'_, 'p>,
        root: NodeRef,
        original: Node<'p>,
        types: &Substitution<'p>,
    ) -> Planned<Self> {
        let program = plan.program();
        let mut copy = BodyCopy { root, counterparts: plan.counterparts(root) };
        for cast in original.descendants().filter(|it| it.is(Kind::Cast)) {
            copy.keep_castable(plan, cast, types);
        }
        let is_unnameable =
            |it: Node<'p>| it.is(Kind::TypeName) && !program.substitute(program.type_of(it), types).is_denotable();
        if original.descendants().any(is_unnameable) {
            let projected = |type_| {
                Some(program.substitute(type_, types)).filter(|&it| it != type_).map(|it| nameable(program, it))
            };
            replace_types(plan, root, projected)?;
        } else {
            substitute(plan, root, types)?;
        }
        Ok(copy)
    }

    pub fn get(&self, original: Node<'_>) -> Option<NodeRef> {
        self.counterparts.get(&original.reference()).copied()
    }

    pub fn replace(&mut self, plan: &mut Plan<'_, '_>, original: Node<'_>, code: Code) -> Option<NodeRef> {
        let old = self.get(original)?;
        let new = plan.replace(old, code);
        self.counterparts.insert(original.reference(), new);
        if old == self.root {
            self.root = new;
        }
        Some(new)
    }

    pub fn rename(&self, plan: &mut Plan<'_, '_>, variable: &Variable<'_>, name: &str) {
        for &node in variable.uses.iter().chain([&variable.declaration]) {
            if let Some(word) = node.get(Field::Name).or(node.get(Field::Label)).and_then(|word| self.get(word)) {
                plan.replace(word, name);
            }
        }
    }

    /// Puts a receiver in the place of a written or implied `this`.
    pub fn put_receiver<'p>(&mut self, plan: &mut Plan<'_, 'p>, self_use: Node<'p>, receiver: Code) -> Option<()> {
        let program = plan.program();
        match self_use.kind() {
            Kind::This => drop(self.replace(plan, self_use, receiver)),
            Kind::Name => {
                let name = Code::moved(self.get(self_use.get(Field::Name)?)?);
                let access = plan.denoting(program.referent(self_use)?, Code::field_access(receiver, name));
                self.replace(plan, self_use, access);
            }
            Kind::Call => {
                plan.insert(Place::Last(self.get(self_use.slot(Field::Receiver)?)?), receiver);
                plan.redirect(self.get(self_use)?, program.referent(self_use)?);
            }
            _ => {
                plan.insert(Place::Last(self.get(self_use.slot(Field::Outer)?)?), receiver);
                // After `outer.new`, a class has its simple name.
                let class = Some(head_name(self_use.get(Field::Type)?)).filter(|it| it.is(Kind::QualifiedType))?;
                let Declaration::Class(created) = program.referent(class)? else { return None };
                let name = plan.class_name(created);
                self.replace(plan, class, name);
            }
        }
        Some(())
    }

    /// `(List<T>) objects` compiles, but `(List<String>) objects` only by way of the raw type.
    fn keep_castable<'p>(&mut self, plan: &mut Plan<'_, 'p>, cast: Node<'p>, types: &Substitution<'p>) -> Option<()> {
        let program = plan.program();
        let operand = cast.get(Field::Operand)?;
        let [from, to] = [operand, cast.get(Field::Type)?].map(|it| program.substitute(program.type_of(it), types));
        if to == program.type_of(cast.get(Field::Type)?) || program.is_castable(from, to).is_possible() {
            return None;
        }
        let between = plan.type_code(stepping_stone(program, from, to))?;
        let inner = self.get(operand)?;
        let wrapped = plan.replace(inner, Code::cast(between, Code::moved(inner)));
        plan.allow_other_type(wrapped);
        Some(())
    }
}

fn stepping_stone<'p>(program: &Program<'p>, from: Type<'p>, to: Type<'p>) -> Type<'p> {
    let raw = program.erasure(to);
    if program.is_castable(from, raw).is_yes() && raw != to { raw } else { program.object_type() }
}
