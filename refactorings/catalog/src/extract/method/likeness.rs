//! Whether code is written as a model is, apart from the names of its locals and what it has for the model's inputs.

use jrefactor_java::{Field, Kind, Node, deeper};
use jrefactor_planning::steps::transfer::{member_used_by, own_instance};
use jrefactor_semantics::{Class, Declaration, Matcher, Program, are_alike};
use rustc_hash::FxHashMap;

use crate::moves::old_receiver::instance_used_by;

/// What a duplicate has where the model has `this`.
pub(crate) enum Receiver<'p> {
    /// The instance of a class around it.
    Own(Class<'p>),
    /// The places where one expression is written.
    Value(Vec<Node<'p>>),
}

impl<'p> Receiver<'p> {
    pub fn class(&self, program: &Program<'p>) -> Option<Class<'p>> {
        match self {
            Receiver::Own(class) => Some(*class),
            Receiver::Value(uses) => program.erasure(program.type_of(*uses.first()?)).class(),
        }
    }
}

/// What in a model may stand for any expression.
pub(super) struct Holes<'p> {
    /// The parameters that it does not assign.
    pub variables: Vec<Node<'p>>,
    /// The class whose `this` does.
    pub receiver: Option<Class<'p>>,
}

#[derive(Default)]
pub(super) struct Likeness<'p> {
    /// For each other local of the model, the one in its place.
    pub renaming: FxHashMap<Node<'p>, Node<'p>>,
    /// For each variable that is a hole, the places where its expression is written, in the order of the source.
    pub arguments: FxHashMap<Node<'p>, Vec<Node<'p>>>,
    pub receiver: Option<Receiver<'p>>,
}

impl<'p> Likeness<'p> {
    pub fn of(program: &Program<'p>, holes: &Holes<'p>, model: &[Node<'p>], other: &[Node<'p>]) -> Option<Self> {
        let mut pairing = Pairing { program, holes, back: FxHashMap::default(), found: Likeness::default() };
        are_alike(&mut pairing, model.iter().copied(), other.iter().copied()).then_some(pairing.found)
    }
}

/// The local that a node names or declares.
pub(super) fn local_of<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Node<'p>> {
    match if node.is(Kind::Name) { program.referent(node) } else { program.declared_by(node) } {
        Some(Declaration::Local(variable)) => Some(variable),
        _ => None,
    }
}

struct Pairing<'a, 'p> {
    program: &'a Program<'p>,
    holes: &'a Holes<'p>,
    /// The renaming the other way round, which keeps it one to one.
    back: FxHashMap<Node<'p>, Node<'p>>,
    found: Likeness<'p>,
}

impl<'p> Matcher<'p> for Pairing<'_, 'p> {
    fn decide(&mut self, one: Node<'p>, other: Node<'p>) -> Option<bool> {
        let program = self.program;
        if let Some(hole) = local_of(program, one).filter(|it| one.is(Kind::Name) && self.holes.variables.contains(it))
        {
            return Some(fill(program, self.found.arguments.entry(hole).or_default(), other));
        }
        match one.kind() {
            Kind::This if instance_used_by(program, one) == self.holes.receiver => Some(self.pair_receiver(other)),
            Kind::TypeName | Kind::QualifiedType if matches!(other.kind(), Kind::TypeName | Kind::QualifiedType) => {
                let is_plain = |it: Node<'p>| it.list(Field::Modifiers).len() == 0 && !program.is_var(it);
                let class = program.type_of(one).class().filter(|it| !it.is_missing())?;
                (is_plain(one) && is_plain(other) && program.type_of(other).class() == Some(class)).then_some(true)
            }
            Kind::Name | Kind::FieldAccess | Kind::Call => self.pair_members(one, other),
            _ => None,
        }
    }

    fn agree(&mut self, one: Node<'p>, other: Node<'p>) -> bool {
        let program = self.program;
        match (local_of(program, one), local_of(program, other)) {
            (Some(a), Some(b)) => {
                *self.found.renaming.entry(a).or_insert(b) == b
                    && *self.back.entry(b).or_insert(a) == a
                    && program.is_same_type(program.type_of(a), program.type_of(b)).is_yes()
            }
            (None, None) => {
                denote_alike(program, one, other) && compute_alike(program, one, other) && self.keeps_instance(one)
            }
            _ => false,
        }
    }

    /// The name of a local does not count.
    fn children(&self, node: Node<'p>) -> impl DoubleEndedIterator<Item = Node<'p>> {
        node.children().filter(move |child| !child.is(Kind::Text) || local_of(self.program, node).is_none())
    }
}

impl<'p> Pairing<'_, 'p> {
    /// A static member, or one of `this`, is the same with a receiver and without.
    fn pair_members(&mut self, one: Node<'p>, other: Node<'p>) -> Option<bool> {
        let program = self.program;
        if one.name() != other.name() || one.is(Kind::Call) != other.is(Kind::Call) || other.kind().is_function() {
            return None;
        }
        let is_on_super = |it: Node<'p>| it.get(Field::Receiver).is_some_and(|it| it.is(Kind::Super));
        let member = member_used_by(program, one).filter(|_| !is_on_super(one) && !is_on_super(other))?;
        let is_on_type = |it: Node<'p>| it.get(Field::Receiver).is_none_or(|it| program.names_type_or_package(it));
        let is_on_same = match member.is_static() {
            true => Some(is_on_type(other)).filter(|_| is_on_type(one))?,
            false => match (own_instance(program, one)?, other.get(Field::Receiver)) {
                (class, _) if Some(class) != self.holes.receiver => own_instance(program, other) == Some(class),
                (_, Some(receiver)) => self.pair_receiver(receiver),
                (_, None) => own_instance(program, other).is_some_and(|it| self.pair_own(it)),
            },
        };
        let inputs =
            |call: Node<'p>| [Field::TypeArguments, Field::Arguments].into_iter().flat_map(move |it| call.list(it));
        Some(
            is_on_same
                && denote_alike(program, one, other)
                && compute_alike(program, one, other)
                && (member.is_static() || self.is_hole(own_instance(program, one)) || self.keeps_instance(one))
                && deeper(|| are_alike(self, inputs(one), inputs(other))),
        )
    }

    fn is_hole(&self, instance: Option<Class<'p>>) -> bool {
        instance.is_some() && instance == self.holes.receiver
    }

    fn pair_receiver(&mut self, value: Node<'p>) -> bool {
        let program = self.program;
        if value.is(Kind::This) {
            return instance_used_by(program, value).is_some_and(|it| self.pair_own(it));
        }
        match self.found.receiver.get_or_insert(Receiver::Value(Vec::new())) {
            Receiver::Value(uses) => fill(program, uses, value),
            Receiver::Own(_) => false,
        }
    }

    fn pair_own(&mut self, class: Class<'p>) -> bool {
        matches!(self.found.receiver.get_or_insert(Receiver::Own(class)), Receiver::Own(it) if *it == class)
    }

    /// What `super`, an outer instance and `new Inner()` mean is the same only on the model's own `this`.
    fn keeps_instance(&mut self, node: Node<'p>) -> bool {
        let program = self.program;
        let instance = instance_used_by(program, node.get(Field::Receiver).unwrap_or(node));
        let implies = node.get(Field::Receiver).is_none_or(|it| it.is(Kind::This)) && instance.is_some();
        self.holes.receiver.filter(|_| implies).is_none_or(|class| self.pair_own(class))
    }
}

/// Notes one more place of a hole's expression.
fn fill<'p>(program: &Program<'p>, uses: &mut Vec<Node<'p>>, value: Node<'p>) -> bool {
    uses.push(value);
    value.kind().is_expression() && (uses.len() == 1 || program.is_same_expression(uses[0], value))
}

/// Labels are compared by their names. A call on a subtype may name an overriding method.
fn denote_alike<'p>(program: &Program<'p>, one: Node<'p>, other: Node<'p>) -> bool {
    match (program.referent(one), program.referent(other)) {
        (Some(Declaration::Label(_)), _) => true,
        (Some(Declaration::Method(a)), Some(Declaration::Method(b))) if a != b => {
            one.is(Kind::Call) && !a.is_static() && program.overrides(b, a)
        }
        (Some(a), b) if matches!(one.kind(), Kind::Name | Kind::FieldAccess | Kind::Call) => Some(a) == b,
        _ => program.resolve(one) == program.resolve(other),
    }
}

/// Whether an operator or a call treats its operands alike, though those may have other types.
fn compute_alike<'p>(program: &Program<'p>, one: Node<'p>, other: Node<'p>) -> bool {
    let spreads = |call: Node<'p>| program.invocation(call).is_ok_and(|it| it.is_variable_arity);
    let (own, others) = (|| program.type_of(one), || program.type_of(other));
    match one.kind() {
        Kind::Call | Kind::New if spreads(one) != spreads(other) => false,
        Kind::Call | Kind::FieldAccess | Kind::ArrayAccess | Kind::Binary | Kind::Unary | Kind::Conditional => {
            let is_operand = matches!(one.role(), Some(Field::Left | Field::Right | Field::Then | Field::Otherwise));
            own().is_primitive() == others().is_primitive()
                && (!own().is_primitive() && !is_operand || program.unboxed(own()) == program.unboxed(others()))
        }
        _ => true,
    }
}
