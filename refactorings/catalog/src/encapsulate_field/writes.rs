//! Turns assignments, `++` and `--` into calls of the setter.

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, NodeRef, Syntax, UnaryOperator};
use jrefactor_planning::steps::obstacles;
use jrefactor_planning::steps::statements::{anchor_of, fresh_local_name, insert_before, is_discarded, statement_for};
use jrefactor_planning::steps::temporaries::{local_type, name_for, store};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Primitive, Type};

use super::accessors::Accessors;

/// An expression that changes the field.
#[derive(Clone, Copy)]
struct Write<'p> {
    node: Node<'p>,
    target: Node<'p>,
    /// What combines the old value with the operand; none for `=`.
    operator: Option<BinaryOperator>,
    /// Whether its own value is the old one.
    is_postfix: bool,
}

pub(super) fn rewrite<'p>(plan: &mut Plan<'_, 'p>, accessors: &mut Accessors<'p>, target: Node<'p>) -> Planned {
    let Some(write) = Write::to(target) else { return Ok(()) };
    if write.operator.is_some() {
        store_receiver(plan, write)?;
    }
    let code = match write.place_before(plan) {
        _ if is_discarded(plan, write.node) => write.call(plan, accessors),
        Some(anchor) => write.hoist(plan, accessors, anchor)?,
        None => write.call_for_value(plan, accessors)?,
    };
    plan.replace(write.node, code);
    Ok(())
}

/// The getter and the setter both need the receiver, so one with effects goes into a local.
fn store_receiver<'p>(plan: &mut Plan<'_, 'p>, write: Write<'p>) -> Planned {
    let program = plan.program();
    let receiver = write.target.get(Field::Receiver).filter(|_| !write.has_repeatable_receiver(plan));
    let Some((receiver, current)) = receiver.zip(write.receiver(plan)) else { return Ok(()) };
    let Some(anchor) = anchor_of(receiver) else {
        return Err(Problem::refusal(
            ProblemCode::NoRoom,
            receiver,
            "this must be evaluated once, and no local fits here",
        ));
    };
    if let Some(obstacle) = program.obstacle(receiver, anchor) {
        plan.report(obstacles::problem(program, receiver, obstacle, "store this receiver in a local"));
    }
    let name = fresh_local_name(plan, anchor, &name_for(receiver, program.type_of(receiver)), &[]);
    let statement = statement_for(plan, anchor);
    store(plan, receiver, current, &name, statement).map(drop)
}

impl<'p> Write<'p> {
    fn to(target: Node<'p>) -> Option<Self> {
        use UnaryOperator::{PostDecrement, PostIncrement, PreIncrement};
        let node = target.parent()?;
        let (operator, is_postfix) = match node.syntax() {
            Syntax::CompoundAssign { operator, .. } => (Some(operator), false),
            Syntax::Unary { operator, .. } => {
                let step = if matches!(operator, PreIncrement | PostIncrement) {
                    BinaryOperator::Add
                } else {
                    BinaryOperator::Subtract
                };
                (Some(step), matches!(operator, PostIncrement | PostDecrement))
            }
            _ => (None, false),
        };
        Some(Write { node, target, operator, is_postfix })
    }

    /// The receiver as the draft has it, with the uses inside it rewritten.
    fn receiver(self, plan: &Plan<'_, 'p>) -> Option<NodeRef> {
        plan.node(self.target)?.get(Field::Receiver).map(NodeRef::from)
    }

    fn has_repeatable_receiver(self, plan: &Plan<'_, 'p>) -> bool {
        self.target.get(Field::Receiver).is_none_or(|receiver| plan.program().is_repeatable(receiver))
    }

    /// The statement that the write may move out of. Its value is then computed before its receiver.
    fn place_before(self, plan: &Plan<'_, 'p>) -> Option<Node<'p>> {
        let program = plan.program();
        let parts = self.target.get(Field::Receiver).zip(self.node.get(Field::Value));
        let may_swap =
            |(receiver, value)| program.may_swap(&program.effects_of(receiver), &program.effects_of(value), self.node);
        anchor_of(self.node).filter(|&anchor| parts.is_none_or(may_swap) && program.is_movable(self.node, anchor))
    }

    fn call(self, plan: &mut Plan<'_, 'p>, accessors: &Accessors<'p>) -> Code {
        let old = accessors.get(plan, self.receiver(plan).map(Code::copy));
        let new = self.new_value(plan, old);
        accessors.set(plan, self.receiver(plan).map(Code::moved), new)
    }

    /// Calls the setter before the statement, and returns the local that holds the write's value.
    fn hoist(self, plan: &mut Plan<'_, 'p>, accessors: &Accessors<'p>, anchor: Node<'p>) -> Planned<Code> {
        let name = fresh_local_name(plan, anchor, &name_for(self.target, Type::Unknown), &[]);
        let old = accessors.get(plan, self.receiver(plan).map(Code::copy));
        let (value, new) = match self.is_postfix {
            true => (old, self.new_value(plan, Code::name(&*name))),
            false => (self.new_value(plan, old), Code::name(&*name)),
        };
        let call = accessors.set(plan, self.receiver(plan).map(Code::moved), new);
        let type_ = local_type(plan, plan.program().type_of(self.target), self.target)?;
        insert_before(plan, anchor, Code::variable(Kind::LocalVariables, type_, &*name, Some(value)));
        insert_before(plan, anchor, Code::statement(call));
        Ok(Code::name(name))
    }

    /// Where no statement fits, the setter returns its value. An integer's old value is one step back from that.
    fn call_for_value(self, plan: &mut Plan<'_, 'p>, accessors: &mut Accessors<'p>) -> Planned<Code> {
        let program = plan.program();
        let is_integer = program.unboxed(program.type_of(self.target)).is_some_and(|it| it < Primitive::Float);
        if (self.is_postfix && !is_integer) || !accessors.let_setter_return() {
            let problem = Problem::refusal(
                ProblemCode::NoRoom,
                self.node,
                "the value of this is used, and no statement for the setter fits before it",
            );
            return Err(problem.hint("give it a statement of its own first"));
        }
        let call = self.call(plan, accessors);
        let back =
            if self.operator == Some(BinaryOperator::Add) { BinaryOperator::Subtract } else { BinaryOperator::Add };
        Ok(if self.is_postfix { Write { operator: Some(back), ..self }.new_value(plan, call) } else { call })
    }

    /// The value to store, with the narrowing that an assignment implies.
    fn new_value(self, plan: &mut Plan<'_, 'p>, old: Code) -> Code {
        let program = plan.program();
        let current = plan.node(self.node).and_then(|it| it.get(Field::Value));
        let operand = current.map_or_else(|| Code::of(Kind::IntegerLiteral).with(Field::Text, "1"), Code::moved);
        let own = program.type_of(self.target);
        let given = self.node.get(Field::Value).map_or(Type::INT, |value| program.type_of(value));
        let (value, type_) = match self.operator {
            None => (operand, given),
            Some(
                operator
                @ (BinaryOperator::ShiftLeft | BinaryOperator::ShiftRight | BinaryOperator::ShiftRightUnsigned),
            ) => (Code::binary(old, operator, operand), program.promoted(&[own])),
            Some(operator) => (Code::binary(old, operator, operand), program.promoted(&[own, given])),
        };
        let narrower =
            program.unboxed(own).filter(|&own| matches!(type_, Type::Primitive(wide) if !wide.widens_to(own)));
        match narrower.and_then(|own| plan.type_code(Type::Primitive(own))) {
            Some(narrower) => Code::cast(narrower, value),
            None => value,
        }
    }
}
