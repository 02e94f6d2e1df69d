//! The walk that sums up what code does.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};

use super::chains::Link;
use super::fields::is_assigned;
use super::{Effects, State, add};
use crate::declarations::Declaration;
use crate::declarations::classes::is_type_declaration;
use crate::expressions::constants::Constant;
use crate::flow::completion::jump_target;
use crate::program::Program;
use crate::types::{Primitive, Type};

pub(super) struct Summary<'a, 'p> {
    pub program: &'a Program<'p>,
    /// The code being summed up, and the place that it is taken to run at.
    root: Node<'p>,
    pub place: Node<'p>,
    /// Whether the code is part of a constructor, whose writes to the new object no caller can have seen before.
    pub is_construction: bool,
    /// A part of the code that has been summed up before.
    pub known: Option<Link<'p>>,
    pub effects: Effects<'p>,
}

impl<'a, 'p> Summary<'a, 'p> {
    pub fn new(program: &'a Program<'p>, root: Node<'p>, place: Node<'p>) -> Self {
        Summary { program, root, place, is_construction: false, known: None, effects: Effects::default() }
    }

    pub fn add_code(&mut self, code: Node<'p>) {
        self.add_until(code, |_| false);
    }

    /// Stops early once the answer is settled, which keeps calls from being followed for nothing.
    pub fn add_until(&mut self, code: Node<'p>, is_settled: impl Fn(&Effects<'p>) -> bool) {
        let mut walk = code.descendants();
        while let Some(node) = walk.next() {
            if node.is(Kind::List) && node != code && node.role() == Some(Field::Members) {
                walk.skip_children();
                continue;
            }
            if node != code {
                self.add_conversion(node);
            }
            if let Some((_, effects)) = self.known.take_if(|known| known.0 == node) {
                self.effects.include(&effects);
                walk.skip_children();
                continue;
            }
            self.add_own(node);
            if is_settled(&self.effects) {
                return;
            }
            if matches!(node.kind(), Kind::Lambda | Kind::LocalType | Kind::Annotation) || is_type_declaration(node) {
                walk.skip_children();
            }
        }
    }

    /// What the node does once its operands have their values.
    pub fn add_own(&mut self, node: Node<'p>) {
        let program = self.program;
        self.effects.throws = self.effects.throws || program.pollution_of(node).is_some();
        match node.syntax() {
            Syntax::Name { .. } | Syntax::FieldAccess { .. } => self.add_variable(node),
            Syntax::ArrayAccess { array, .. } => self.add_element(node, array),
            Syntax::Call { .. } | Syntax::New { .. } | Syntax::ThisCall { .. } | Syntax::SuperCall { .. } => {
                self.add_call(node)
            }
            Syntax::NewArray { sizes, .. } => {
                let is_sound = |size: Node<'p>| self.integer(size.get(Field::Value)).is_some_and(|it| it >= 0);
                self.effects.throws |= !sizes.children().all(is_sound);
                self.effects.creates = true;
            }
            Syntax::ArrayInitializer { .. } | Syntax::ConstructorReference { .. } => self.effects.creates = true,
            Syntax::Lambda { .. } => self.add_capture(node),
            Syntax::MethodReference { receiver, .. } => {
                self.dereference(receiver);
                self.effects.creates = true;
            }
            Syntax::Binary { operator, right, .. } | Syntax::CompoundAssign { operator, value: right, .. } => {
                let divides = matches!(operator, BinaryOperator::Divide | BinaryOperator::Remainder);
                self.effects.throws |= divides && self.may_divide_by_zero(node, right);
            }
            Syntax::Cast { type_, operand } => {
                let (from, to) = (program.type_of(operand), program.type_of(type_));
                let is_safe = from.is_primitive() || program.is_assignable(from, program.erasure(to)).is_yes();
                self.effects.throws |= !is_safe && !self.is_tested_for(operand, to);
            }
            Syntax::Declarator { .. } | Syntax::TypePattern { .. } => self.effects.declares.push(node),
            Syntax::Throw { .. } | Syntax::Assert { .. } => self.effects.throws = true,
            Syntax::Break { .. } | Syntax::Continue { .. } | Syntax::Return { .. } | Syntax::Yield { .. } => {
                self.effects.jumps |= jump_target(node).is_none_or(|target| !self.root.contains(target));
            }
            Syntax::For { .. } | Syntax::Do { .. } => self.effects.throws |= !program.is_counted(node),
            Syntax::ForEach { iterable, .. } => match program.type_of(iterable).component() {
                Some(element) => {
                    self.dereference(iterable);
                    add(&mut self.effects.reads, elements(element));
                    let variable = node.get(Field::Parameter).map(|it| program.type_of(it));
                    self.effects.throws |= !element.is_primitive() && variable.is_some_and(Type::is_primitive);
                }
                None => self.add_unknown(),
            },
            Syntax::ResourceVariable { .. } => {
                self.effects.declares.push(node);
                self.add_unknown();
            }
            Syntax::SynchronizedBlock { .. } | Syntax::ResourceValue { .. } | Syntax::RecordPattern { .. } => {
                self.add_unknown()
            }
            _ => {}
        }
    }

    pub fn add_unknown(&mut self) {
        self.effects.include(&Effects::unknown());
    }

    pub fn add_initialization(&mut self, used: Declaration<'p>) {
        if !self.effects.writes.contains(&State::Unknown)
            && self.program.effect_of_initializing(used, self.place).is_some()
        {
            self.add_unknown();
        }
    }

    fn integer(&self, expression: Option<Node<'p>>) -> Option<i64> {
        match self.program.constant(expression?)? {
            Constant::Integer(value) => Some(value),
            _ => None,
        }
    }

    fn may_divide_by_zero(&self, division: Node<'p>, divisor: Node<'p>) -> bool {
        let is_floating = |node| {
            matches!(self.program.unboxed(self.program.type_of(node)), Some(Primitive::Float | Primitive::Double))
        };
        !is_floating(division) && !is_floating(divisor) && self.integer(Some(divisor)).is_none_or(|it| it == 0)
    }

    fn add_variable(&mut self, name: Node<'p>) {
        let receiver = name.get(Field::Receiver);
        match self.program.referent(name) {
            Some(Declaration::Local(local)) if !self.root.contains(local) => self.access(name, State::Local(local)),
            Some(Declaration::Field(field)) => {
                if let Some(receiver) = receiver.filter(|_| !field.is_static()) {
                    self.dereference(receiver);
                }
                let is_new = self.is_construction && !field.is_static() && receiver.is_none_or(|it| it.is(Kind::This));
                let is_own = || self.program.enclosing_class(name) == Some(field.owner());
                if (is_new && is_own()) || self.program.is_constant(name) {
                    return;
                }
                self.add_initialization(Declaration::Field(field));
                if self.program.is_redirected(field, self.place) {
                    self.read_setting();
                }
                if field.modifiers().is_volatile {
                    // Whatever another thread has done may show from here on.
                    add(&mut self.effects.reads, State::Unknown);
                    add(&mut self.effects.writes, State::Unknown);
                }
                self.access(name, State::Field(field));
            }
            Some(Declaration::ArrayLength) => receiver.into_iter().for_each(|array| self.dereference(array)),
            None if self.is_part_of_missing_type(name) => {}
            None => {
                self.effects.throws |= receiver.is_some();
                self.access(name, State::Unknown);
            }
            Some(_) => {}
        }
    }

    /// As both `kit` and `kit.Log` are in `kit.Log.write()`.
    fn is_part_of_missing_type(&self, name: Node<'p>) -> bool {
        let longer = name.ancestors().take_while(|it| it.is(Kind::FieldAccess));
        std::iter::once(name).chain(longer).any(|it| self.program.names_missing_type(it))
    }

    fn add_element(&mut self, access: Node<'p>, array: Node<'p>) {
        self.dereference(array);
        self.effects.throws = true;
        self.access(access, elements(self.program.type_of(access)));
    }

    fn access(&mut self, variable: Node<'p>, state: State<'p>) {
        if is_assigned(variable) {
            add(&mut self.effects.writes, state);
        }
        if !variable.place().is_some_and(|(parent, role)| parent.is(Kind::Assign) && role == Field::Target) {
            add(&mut self.effects.reads, state);
        }
    }

    /// A lambda or a class body takes the values of the locals that it uses.
    pub fn add_capture(&mut self, body: Node<'p>) {
        self.effects.creates = true;
        for name in body.descendants().filter(|it| it.is(Kind::Name)) {
            match self.program.referent(name) {
                Some(Declaration::Local(local)) if !self.root.contains(local) => {
                    add(&mut self.effects.reads, State::Local(local))
                }
                _ => {}
            }
        }
    }

    pub fn dereference(&mut self, value: Node<'p>) {
        if !self.program.is_non_null_in(value, self.root, self.place) && !self.program.names_missing_type(value) {
            self.effects.dereferences.push(value);
        }
    }

    fn is_tested_for(&self, value: Node<'p>, type_: Type<'p>) -> bool {
        self.program.is_instance_in(value, type_, self.root, self.place)
    }

    /// What the node's context does to its value at once: unboxing it, or turning it into a string.
    pub fn add_conversion(&mut self, node: Node<'p>) {
        if matches!(node.kind(), Kind::List | Kind::Text | Kind::Symbol | Kind::LambdaBlock) {
            return;
        }
        let Some((parent, role)) = node.place() else { return };
        let program = self.program;
        let is_primitive = |node: Node<'p>| program.type_of(node).is_primitive();
        let needs_value = match (parent.syntax(), role) {
            (Syntax::Binary { operator: BinaryOperator::Equal | BinaryOperator::NotEqual, left, right }, _) => {
                is_primitive(left) != is_primitive(right)
            }
            (
                Syntax::Binary { operator: BinaryOperator::Add, .. }
                | Syntax::CompoundAssign { operator: BinaryOperator::Add, .. },
                _,
            ) if program.unboxed(program.type_of(parent)).is_none() => {
                return self.add_string_conversion(program.type_of(node));
            }
            (Syntax::Binary { .. } | Syntax::CompoundAssign { .. } | Syntax::Unary { .. }, _) => true,
            (Syntax::Size { .. }, Field::Value) => true,
            (Syntax::Cast { .. }, Field::Operand) => is_primitive(parent),
            (Syntax::Conditional { .. }, Field::Then | Field::Otherwise) => is_primitive(parent),
            (Syntax::ExpressionRule { .. }, Field::Value) => parent.parent().is_some_and(is_primitive),
            (Syntax::Yield { .. }, _) => jump_target(parent).is_some_and(is_primitive),
            (_, Field::Condition | Field::When | Field::Index | Field::Selector | Field::Outer) => true,
            (_, Field::Arguments | Field::Initializer | Field::Elements | Field::Value) => {
                program.target_type(node).is_some_and(Type::is_primitive)
            }
            _ => false,
        };
        if needs_value {
            self.dereference(node);
        }
    }
}

pub(super) fn elements(element: Type<'_>) -> State<'_> {
    match element {
        Type::Primitive(primitive) => State::Elements(Some(primitive)),
        Type::Unknown => State::Unknown,
        _ => State::Elements(None),
    }
}
