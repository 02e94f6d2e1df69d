//! The graphs of expressions, conditions, patterns and declarators.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax, UnaryOperator};

use super::builder::{Builder, Destination};
use super::graph::{PointId, Step};
use crate::declarations::Declaration;
use crate::effects::is_assigned;
use crate::expressions::constants::Value;
use crate::types::Type;

/// Where control is after a condition when it is true, and when it is false.
type Outcomes = (PointId, PointId);

impl<'p> Builder<'_, 'p> {
    pub fn expression(&mut self, node: Node<'p>) {
        match node.syntax() {
            Syntax::Name { .. } | Syntax::FieldAccess { .. } => match self.variable(node) {
                Some(variable) => _ = self.add(Step::Read(variable, node)),
                None => self.parts(node, Field::Receiver),
            },
            Syntax::Assign { target, value } => {
                if self.variable(target).is_none() {
                    self.code(target);
                }
                self.code(value);
                self.write(target);
            }
            Syntax::CompoundAssign { target, value, .. } => {
                self.code(target);
                self.code(value);
                self.may_throw(node);
                return self.write(target);
            }
            Syntax::Unary { operand, .. } if is_assigned(operand) => {
                self.code(operand);
                self.write(operand);
            }
            Syntax::Binary { operator: BinaryOperator::And | BinaryOperator::Or, .. } => {
                let (holds, fails) = self.outcomes(node);
                self.join([holds, fails]);
            }
            Syntax::Conditional { .. } => self.branches(node, Field::Then),
            Syntax::SwitchExpression { .. } => self.switch(node),
            Syntax::Lambda { parameters, value } => self.aside(|builder| {
                parameters.children().for_each(|parameter| builder.bind(parameter));
                builder.code(value);
            }),
            Syntax::New { .. } | Syntax::EnumConstant { .. } => {
                self.parts(node, Field::Outer);
                self.parts(node, Field::Arguments);
                self.class_body(node);
            }
            Syntax::Declarator { initializer, .. } => self.declarator(node, initializer),
            Syntax::ResourceVariable { initializer, .. } => self.declarator(node, Some(initializer)),
            Syntax::TypePattern { .. } => self.bind(node),
            _ if node.kind().is_type() || node.kind().is_modifier() => {}
            _ => node.children().filter(|part| !part.is_empty()).for_each(|part| self.code(part)),
        }
        self.may_throw(node);
        if node.is(Kind::SuperCall) {
            self.run_initializers();
        }
    }

    fn declarator(&mut self, node: Node<'p>, initializer: Option<Node<'p>>) {
        let is_local = node.parent().is_some_and(|parent| !parent.is(Kind::Field));
        if is_local {
            self.add(Step::Declare(Declaration::Local(node)));
        }
        let Some(initializer) = initializer else { return };
        self.code(initializer);
        if is_local {
            self.add(Step::Write(Declaration::Local(node), node));
        }
    }

    /// The local that an expression names, or the final field that it names alone or after `this`.
    fn variable(&self, name: Node<'p>) -> Option<Declaration<'p>> {
        let is_this = |it: Node<'p>| it.is(Kind::This) && it.get(Field::Qualifier).is_none();
        let is_own_field = || self.tracks_fields && name.is(Kind::FieldAccess) && name.child(0).is_some_and(is_this);
        match (name.is(Kind::Name) || is_own_field()).then(|| self.program.meaning(name))?? {
            local @ Declaration::Local(_) => Some(local),
            field @ Declaration::Field(it) if self.tracks_fields && it.modifiers().is_final => Some(field),
            _ => None,
        }
    }

    fn write(&mut self, target: Node<'p>) {
        if let Some(variable) = self.variable(target) {
            self.add(Step::Write(variable, target));
        }
    }

    /// It matters only where something in the body could notice.
    fn may_throw(&mut self, node: Node<'p>) {
        if self.handler.is_some() && self.can_throw_by_itself(node) {
            self.add(Step::MayThrow);
        }
    }

    fn can_throw_by_itself(&self, node: Node<'p>) -> bool {
        let is_object = |it: Node<'p>| !matches!(self.program.type_of(it), Type::Primitive(_));
        match node.syntax() {
            Syntax::Binary { operator, left, right }
            | Syntax::CompoundAssign { operator, target: left, value: right } => match operator {
                BinaryOperator::Divide | BinaryOperator::Remainder => true,
                BinaryOperator::Equal | BinaryOperator::NotEqual => is_object(left) != is_object(right),
                _ => !self.program.is_constant(node) && (is_object(left) || is_object(right)),
            },
            Syntax::Cast { operand, .. } | Syntax::Unary { operand, .. } => is_object(operand),
            Syntax::FieldAccess { receiver, .. } => {
                !receiver.is(Kind::This) && !self.program.names_type_or_package(receiver)
            }
            // It may be unboxed.
            Syntax::Name { .. } => is_object(node) && self.program.target_type(node).is_some_and(Type::is_primitive),
            _ => matches!(
                node.kind(),
                Kind::Call
                    | Kind::New
                    | Kind::NewArray
                    | Kind::ArrayAccess
                    | Kind::MethodReference
                    | Kind::RecordPattern
            ),
        }
    }

    /// A condition that is left out is true.
    pub fn condition_in(&mut self, node: Node<'p>, field: Field) -> Outcomes {
        match node.get(field) {
            Some(condition) => self.condition(condition),
            None => (self.current, self.point(Step::Nothing)),
        }
    }

    fn condition(&mut self, node: Node<'p>) -> Outcomes {
        let (holds, fails) = self.within(node, |builder| {
            let outcomes = builder.outcomes(node);
            builder.join([]);
            outcomes
        });
        (self.join([holds]), self.join([fails]))
    }

    fn outcomes(&mut self, node: Node<'p>) -> Outcomes {
        match node.syntax() {
            Syntax::Unary { operator: UnaryOperator::Not, operand } => {
                let (holds, fails) = self.condition(operand);
                (fails, holds)
            }
            Syntax::Binary { left, operator: operator @ (BinaryOperator::And | BinaryOperator::Or), right } => {
                let (is_and, left) = (operator == BinaryOperator::And, self.condition(left));
                self.current = if is_and { left.0 } else { left.1 };
                let right = self.condition(right);
                if is_and { (right.0, self.join([left.1, right.1])) } else { (self.join([left.0, right.0]), right.1) }
            }
            Syntax::Conditional { condition, then, otherwise } => {
                let (holds, fails) = self.condition(condition);
                let [one, other] = [(holds, then), (fails, otherwise)].map(|(start, operand)| {
                    self.current = start;
                    self.condition(operand)
                });
                (self.join([one.0, other.0]), self.join([one.1, other.1]))
            }
            Syntax::SwitchExpression { .. } => {
                self.open_conditions.push(node);
                self.switch(node);
                self.open_conditions.pop();
                let holds = self.current;
                self.join([]);
                (holds, self.arrive(Destination::AfterFalse(node)))
            }
            _ => {
                self.expression(node);
                let taken = self.current;
                match self.program.value_of(node) {
                    Some(Value::Boolean(true)) => (taken, self.add(Step::Never)),
                    Some(Value::Boolean(false)) => (self.add(Step::Never), taken),
                    _ => (taken, taken),
                }
            }
        }
    }
}
