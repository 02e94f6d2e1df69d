//! How the receiver and the arguments of a call reach the places where the body uses them.
//!
//! Binding an operand to a local, in order and before the body, is always right. It is substituted instead where that
//! is shown to do the same. The operands are decided from right to left, since each must get past those after it.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::operands::is_covered;
use jrefactor_semantics::{
    Declaration, Effects, Evaluation, Program, Route, State, Type, is_assigned, is_statement_expression, precedes,
};
use rustc_hash::FxHashSet;

use super::callee::Callee;
use super::site::{Site, Value};

pub(super) struct Operand<'p> {
    /// None for the receiver.
    pub parameter: Option<Node<'p>>,
    /// One, unless they are packed into an array.
    pub values: Vec<Value<'p>>,
    pub is_packed: bool,
    /// The type that it is converted to.
    pub type_: Type<'p>,
    /// The body itself stands for a use before its first statement, as the lock or in a check for null.
    pub uses: Vec<Node<'p>>,
    pub passing: Passing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    /// It is written at each use.
    Substituted,
    /// It initialises a local.
    Bound,
    /// It is not used, and stays as a statement for its effects.
    Evaluated,
    Dropped,
}

/// Whether to spend locals on readability too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Locals {
    WhereClearer,
    OnlyWhereNeeded,
}

pub(super) struct Operands<'p> {
    /// In the order of evaluation.
    pub list: Vec<Operand<'p>>,
    /// Whether the receiver must be checked for null, since the body would not notice in time.
    pub checks_null: bool,
}

/// What the decision rests on.
pub(super) struct Call<'a, 'p> {
    pub program: &'a Program<'p>,
    pub callee: &'a Callee<'p>,
    pub site: &'a Site<'p>,
    /// The expressions of the caller that already are locals in the draft.
    pub stored: &'a FxHashSet<Node<'p>>,
}

impl<'p> Operand<'p> {
    pub fn written(&self) -> impl Iterator<Item = Node<'p>> + '_ {
        self.values.iter().filter_map(|value| value.written())
    }

    pub fn is_in_prelude(&self) -> bool {
        matches!(self.passing, Passing::Bound | Passing::Evaluated)
    }
}

impl<'p> Call<'_, 'p> {
    /// `dropped` are the results of the body that nothing needs.
    pub fn operands(&self, dropped: &[Node<'p>], locals: Locals) -> Operands<'p> {
        let live = |uses: &[Node<'p>]| -> Vec<Node<'p>> {
            uses.iter().copied().filter(|&it| !dropped.iter().any(|result| result.contains(it))).collect()
        };
        let self_uses = live(&self.callee.self_uses);
        let checks_null = self.nullable_receiver().is_some()
            && !self.callee.is_synchronized()
            && !self_uses.iter().any(|&it| self.fails_at_once(it));
        let receiver = self.site.receiver.map(|value| {
            let is_locked = self.callee.is_synchronized() && !self.callee.method.is_static();
            let uses = (checks_null || is_locked).then_some(self.callee.body).into_iter().chain(self_uses).collect();
            let type_ = value.type_(self.program);
            Operand { parameter: None, values: vec![value], is_packed: false, type_, uses, passing: Passing::Bound }
        });
        let types = self.program.signature(self.callee.method).parameters;
        let arguments = self.callee.parameters.iter().zip(types).enumerate().map(|(index, (parameter, &type_))| {
            let is_packed = self.site.is_variable_arity && index + 1 == types.len();
            let values = self.site.arguments.iter().skip(index).take(if is_packed { usize::MAX } else { 1 });
            Operand {
                parameter: Some(parameter.declaration),
                values: values.copied().collect(),
                is_packed,
                type_: self.program.substitute(type_, &self.site.substitution),
                uses: live(&parameter.uses),
                passing: Passing::Bound,
            }
        });
        let mut list: Vec<Operand<'p>> = receiver.into_iter().chain(arguments).collect();
        for index in (0..list.len()).rev() {
            list[index].passing = self.passing(&list, index, locals);
        }
        Operands { list, checks_null }
    }

    /// What evaluating an operand does, with its conversion, if it runs just before `place`.
    pub fn effects(&self, operand: &Operand<'p>, place: Node<'p>) -> Effects<'p> {
        let mut effects = Effects { creates: operand.is_packed, ..Effects::default() };
        for node in operand.written().filter(|node| !self.stored.contains(node)) {
            effects.include(&self.program.effects_at(node, place));
        }
        effects.dereferences.extend(self.unboxes(operand).then_some(self.site.node));
        effects
    }

    fn nullable_receiver(&self) -> Option<Value<'p>> {
        self.site.receiver.filter(|value| !self.callee.method.is_static() && value.may_be_null(self.program))
    }

    fn unboxes(&self, operand: &Operand<'p>) -> bool {
        let target = operand.type_.component().filter(|_| operand.is_packed).unwrap_or(operand.type_);
        target.is_primitive() && operand.values.iter().any(|value| value.may_be_null(self.program))
    }

    fn passing(&self, operands: &[Operand<'p>], index: usize, locals: Locals) -> Passing {
        let operand = &operands[index];
        if operand.uses.is_empty() {
            let are_statements = !self.unboxes(operand)
                && operand.written().all(|it| is_statement_expression(it) || !self.program.has_effects(it));
            let effects = self.effects(operand, self.site.node);
            return match effects.has_any() && !self.is_covered(operands, index, &effects) {
                true if are_statements => Passing::Evaluated,
                true => Passing::Bound,
                false => Passing::Dropped,
            };
        }
        let is_bound = self.needs_variable(operand)
            || (locals == Locals::WhereClearer && self.is_clearer_bound(operand))
            || !self.may_be_substituted(operands, index);
        if is_bound { Passing::Bound } else { Passing::Substituted }
    }

    /// Whether an unused operand can only throw where one that is used throws the same.
    fn is_covered(&self, operands: &[Operand<'p>], index: usize, effects: &Effects<'p>) -> bool {
        let is_quiet = |it: &&Operand<'p>| {
            let effects = self.effects(it, self.site.node);
            effects.writes.is_empty() && !effects.throws
        };
        let others = operands[..index].iter().chain(operands[index + 1..].iter().take_while(is_quiet));
        let others: Vec<_> = others.filter(|it| !it.uses.is_empty()).flat_map(Operand::written).collect();
        matches!(operands[index].values[..], [Value::Written(value)] if is_covered(self.program, value, effects, &others))
    }

    /// Whether the body uses the parameter in a way that only a variable allows.
    fn needs_variable(&self, operand: &Operand<'p>) -> bool {
        let is_own_variable =
            !operand.is_packed && matches!(operand.values[..], [Value::Passed(_, type_)] if type_ == operand.type_);
        let is_constant = !operand.is_packed && operand.written().any(|it| self.program.is_constant(it));
        let is_resource = |it: Node<'p>| it.parent().is_some_and(|parent| parent.is(Kind::ResourceValue));
        let is_fixed_local =
            || operand.written().all(|it| it.is(Kind::Name) && self.reads_fixed_locals(&self.program.effects_of(it)));
        !is_own_variable
            && operand.uses.iter().any(|&it| {
                (operand.parameter.is_some() && is_assigned(it))
                    || (is_resource(it) && !is_fixed_local())
                    || (is_constant && self.decides_loop(it))
            })
    }

    /// A constant condition makes the body of a loop, or the code after it, unreachable.
    fn decides_loop(&self, parameter_use: Node<'p>) -> bool {
        let is_condition = |it: &Node<'p>| {
            it.role() == Some(Field::Condition)
                && it.parent().is_some_and(|it| matches!(it.kind(), Kind::For | Kind::Do))
        };
        let is_parameter = |it: Node<'p>| self.callee.parameters.iter().any(|parameter| parameter.uses.contains(&it));
        std::iter::once(parameter_use).chain(parameter_use.ancestors()).find(is_condition).is_some_and(|condition| {
            let mut variables = condition.descendants().filter(|it| matches!(it.kind(), Kind::Name | Kind::Call));
            variables.all(|it| is_parameter(it) || self.program.is_constant(it))
        })
    }

    fn is_clearer_bound(&self, operand: &Operand<'p>) -> bool {
        let [Value::Written(value)] = operand.values[..] else { return false };
        let is_repeated = operand.uses.len() > 1;
        let is_selected = operand.parameter.is_some()
            && operand
                .uses
                .iter()
                .any(|it| matches!(it.role(), Some(Field::Receiver | Field::Array | Field::Iterable)));
        let type_ = self.program.type_of(value);
        let is_converted = (type_.is_primitive() || operand.type_.is_primitive()) && type_ != operand.type_;
        let takes_type_from_target = value.is(Kind::Null) || self.program.is_poly(value);
        !operand.is_packed
            && ((is_repeated && !is_simple(value) && !self.stored.contains(&value))
                || (is_repeated && is_converted && !self.program.is_constant(value))
                || (is_converted && !operand.type_.is_denotable())
                || operand.uses.iter().any(|&it| self.is_cast_away(type_, it))
                || (is_selected && (is_converted || takes_type_from_target)))
    }

    /// Whether the body casts the parameter to a type that a value of the argument's own type cannot be cast to.
    fn is_cast_away(&self, argument: Type<'p>, parameter_use: Node<'p>) -> bool {
        let target = parameter_use.parent().filter(|it| it.is(Kind::Cast)).and_then(|it| it.get(Field::Type));
        let target = target.map(|it| self.program.substitute(self.program.type_of(it), &self.site.substitution));
        target.is_some_and(|target| !self.program.is_castable(argument, target).is_possible())
    }

    fn may_be_substituted(&self, operands: &[Operand<'p>], index: usize) -> bool {
        let (program, operand) = (self.program, &operands[index]);
        let effects = self.effects(operand, self.site.node);
        let is_local = |state: &State<'p>| matches!(state, State::Local(_));
        let is_inert = !effects.has_any() && effects.reads.iter().all(is_local);
        let is_repeatable =
            !operand.is_packed && operand.written().all(|it| self.stored.contains(&it) || program.is_repeatable(it));
        if (operand.uses.len() > 1 && !is_repeatable) || (self.callee.is_synchronized() && !is_inert) {
            return false;
        }
        operand.uses.iter().enumerate().all(|(nth, &place)| {
            let mut route = program.route(self.callee.body, place);
            let is_first = nth == 0 || route.deferral.is_some();
            if (route.deferral.is_some() && (!self.reads_fixed_locals(&effects) || self.is_hidden_at(&effects, place)))
                || (operand.is_packed && route.evaluation > Evaluation::Conditionally)
                || (is_first && operand.parameter.is_some() && !self.may_follow_null_check(operands, &effects, &route))
            {
                return false;
            }
            let overtaking = operands[index + 1..]
                .iter()
                .filter(|later| later.is_in_prelude() || later.uses.iter().any(|&other| precedes(other, place)));
            for later in overtaking {
                if self.unboxes(later) && effects.has_any() {
                    return false;
                }
                route.before.extend(later.written().filter(|it| !self.stored.contains(it)));
            }
            if is_first && self.unboxes(operand) && !self.is_reached_at_once(&route) {
                return false;
            }
            operand.written().filter(|it| !self.stored.contains(it)).all(|value| match is_first {
                true => program.obstacle_on(value, &route, self.site.node).is_none(),
                false => program.change_on(value, &route).is_none(),
            })
        })
    }

    /// A call evaluates its arguments before it finds that its receiver is null.
    fn may_follow_null_check(&self, operands: &[Operand<'p>], effects: &Effects<'p>, route: &Route<'p>) -> bool {
        if self.nullable_receiver().is_none() || (effects.writes.is_empty() && !effects.throws) {
            return true;
        }
        let is_passed = |access: Node<'p>| route.before.iter().any(|step| step.contains(access));
        !operands[0].uses.iter().any(|&it| it == self.callee.body || self.access_through(it).is_some_and(is_passed))
    }

    /// The code that would throw if this use of `this` were null.
    fn access_through(&self, self_use: Node<'p>) -> Option<Node<'p>> {
        if !self_use.is(Kind::This) {
            return Some(self_use);
        }
        let (parent, role) = self_use.place()?;
        let is_instance_member = self.program.referent(parent).is_some_and(|it| !Declaration::is_static(it));
        (role == Field::Receiver && is_instance_member).then_some(parent)
    }

    /// Whether a null receiver makes this use throw before the body has done anything.
    fn fails_at_once(&self, self_use: Node<'p>) -> bool {
        let Some(access) = self.access_through(self_use) else { return false };
        let mut route = self.program.route(self.callee.body, access);
        route.before.extend(access.list(Field::Arguments));
        let assignment = access.parent().filter(|it| it.is(Kind::Assign) && access.role() == Some(Field::Target));
        route.before.extend(assignment.and_then(|it| it.get(Field::Value)));
        self.is_reached_at_once(&route)
    }

    /// Whether a `NullPointerException` at the end of the route is as good as one at its start.
    fn is_reached_at_once(&self, route: &Route<'p>) -> bool {
        let is_quiet = |&step: &Node<'p>| {
            let effects = self.program.effects_of(step);
            !effects.throws && effects.writes.iter().all(|state| self.is_callees(state))
        };
        route.guard.is_none()
            && route.handler.is_none()
            && route.entered.is_empty()
            && route.before.iter().all(is_quiet)
    }

    pub fn is_callees(&self, state: &State<'p>) -> bool {
        matches!(state, &State::Local(local) if self.callee.declaration.contains(local))
    }

    /// Whether a field of a class in the body has the name of a local that the operand reads.
    fn is_hidden_at(&self, effects: &Effects<'p>, place: Node<'p>) -> bool {
        effects.reads.iter().any(|state| {
            let &State::Local(local) = state else { return false };
            let class = self.program.lookup_variable(place, local.name()).ok().and_then(|it| it.through?.node());
            class.is_some_and(|class| self.callee.body.contains(class))
        })
    }

    fn reads_fixed_locals(&self, effects: &Effects<'p>) -> bool {
        effects
            .reads
            .iter()
            .all(|state| !matches!(state, &State::Local(local) if !self.program.is_effectively_final(local)))
    }
}

/// Whether writing the expression twice is no harder to read than writing a name twice.
fn is_simple(expression: Node<'_>) -> bool {
    let inner = |node: &Node<'_>| matches!(node.kind(), Kind::FieldAccess | Kind::Unary);
    let mut chain =
        std::iter::successors(Some(expression), |node| node.get(Field::Receiver).or(node.get(Field::Operand)));
    chain.find(|node| !inner(node)).is_some_and(|node| {
        use Kind::{
            CharacterLiteral, ClassLiteral, False, FloatLiteral, IntegerLiteral, Name, Null, StringLiteral, This, True,
        };
        matches!(
            node.kind(),
            Name | This
                | ClassLiteral
                | IntegerLiteral
                | FloatLiteral
                | CharacterLiteral
                | StringLiteral
                | True
                | False
                | Null
        )
    })
}
