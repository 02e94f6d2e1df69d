//! An expression of the method that each call evaluates in its place.
//!
//! Where it reads a parameter or `this`, the argument or the receiver stands in: `size * scale` becomes
//! `3 * frame.scale` at `frame.outer(3)`.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::occurrences::Occurrence;
use jrefactor_planning::steps::operands::Operand;
use jrefactor_planning::steps::{construction, obstacles, transfer};
use jrefactor_planning::{Plan, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Effects, Invocation, Method, Program, State, formal_parameters};

use super::Change;

pub struct Hoisted<'p> {
    pub value: Occurrence<'p>,
    pub effects: Effects<'p>,
    /// The names of parameters in it, each with the position of that.
    pub reads: Vec<(Node<'p>, usize)>,
    /// Each `this` in it, and each member that it uses on an implied one.
    pub instance_uses: Vec<Node<'p>>,
    /// The new parameter of the method itself.
    pub parameter: Promise,
}

/// Whether code does nothing and reads nothing that a call can change, so that it is all the same when it runs.
pub fn is_timeless<'p>(program: &Program<'p>, effects: &Effects<'p>) -> bool {
    let is_fixed = |state: &State<'p>| match *state {
        State::Local(_) => true,
        State::Field(field) => program.is_settled(field),
        _ => false,
    };
    !effects.has_any() && effects.reads.iter().all(is_fixed)
}

/// The risk for a value that is computed on the other side of what happens between a call and the method's body.
pub fn entry_problem<'p>(
    program: &Program<'p>,
    method: Method<'p>,
    value: Node<'p>,
    effects: &Effects<'p>,
) -> Option<Problem> {
    let (owner, node) = (method.owner(), method.node().filter(|_| !is_timeless(program, effects))?);
    let conflicts = |&code: &Node<'p>| !program.may_swap(effects, &program.effects_of(code), node);
    let has_superclass = program.superclass(owner).is_some_and(|it| it.node().is_some() || !it.is_lang("Object"));
    let what = match method.is_constructor() {
        true if has_superclass || construction::initializers(owner).iter().any(conflicts) => "sets up its object",
        false if method.modifiers().is_synchronized => "takes its lock",
        _ => return None,
    };
    let message = format!("it may matter whether this runs before or after `{}` {what}", node.name());
    Some(Problem::risk(ProblemCode::OrderOfEffects, value, message))
}

impl<'p> Hoisted<'p> {
    /// Marks the operands of a call that need a local first, and reports what forbids evaluating the value there.
    pub(super) fn prepare(
        &self,
        plan: &mut Plan<'_, 'p>,
        change: &Change<'p>,
        call: Node<'p>,
        invocation: &Invocation<'p>,
        operands: &mut [Operand<'p>],
    ) {
        let program = plan.program();
        let leading = operands.len() - call.list(Field::Arguments).len();
        let of_receiver = self.instance_uses.iter().filter(|_| leading > 0).map(|&it| (it, 0));
        for (read, index) in self.reads.iter().map(|&(it, position)| (it, leading + position)).chain(of_receiver) {
            let Some(operand) = operands.get(index) else { continue };
            let changes_it = |effects: &Effects<'p>| program.may_change(effects, operand.effects(program));
            let must_be_held = !program.is_repeatable(operand.node)
                || changes_it(&self.effects)
                || operands[index + 1..].iter().any(|it| changes_it(it.effects(program)))
                || (self.is_deferred(read) && !is_capturable(program, operand.node));
            operands[index].runs_first |= must_be_held;
        }
        let fixed = invocation.parameters.len() - usize::from(invocation.method.is_variable_arity());
        for operand in operands.iter_mut().skip(leading + fixed) {
            operand.runs_first |= !program.may_swap(&self.effects, operand.effects(program), call);
        }
        let is_noticed = !self.effects.writes.is_empty() || self.effects.throws;
        if is_noticed && leading > 0 && !program.is_non_null(operands[0].node) {
            let message = "if this is null, the new argument would be evaluated before the call fails";
            plan.report(Problem::risk(ProblemCode::OrderOfEffects, operands[0].node, message));
        }
        if change.method.is_static()
            && !is_timeless(program, &self.effects)
            && let Some(effect) = program.effect_of_initializing(Declaration::Method(change.method), call)
        {
            let owner = change.method.owner();
            plan.report(obstacles::initialization(call, effect, "pass the value", "first compute it and then", owner));
        }
    }

    fn is_deferred(&self, read: Node<'p>) -> bool {
        let mut around = read.ancestors().take_while(|&it| self.value.contains(it));
        around.any(|it| it.is(Kind::Lambda) || it.kind().is_member())
    }

    /// Adds the value to the arguments of a call of the draft. `at` is where that stands in the old program.
    pub(super) fn pass(
        &self,
        plan: &mut Plan<'_, 'p>,
        change: &Change<'p>,
        at: Node<'p>,
        call: NodeRef,
        invocation: &Invocation<'p>,
        arguments: &[NodeRef],
    ) -> Option<NodeRef> {
        if let Some(problem) = self.misfit(plan.program(), change, at, invocation) {
            plan.report(problem);
            return None;
        }
        let (program, node) = (plan.program(), plan.node(call)?);
        let receiver = node.get(Field::Receiver).filter(|it| !it.is(Kind::Super)).map(NodeRef::from);
        let fixed = invocation.parameters.len() - usize::from(invocation.method.is_variable_arity());
        let list = node.slot(Field::Arguments)?.reference();
        let place = arguments.get(fixed).map_or(Place::Last(list), |&it| Place::Before(it));
        let mut top = plan.insert(place, self.value.code());
        self.value.trim(plan, top);
        let copies = plan.counterparts(top);
        let mut stand_ins: Vec<(Node<'p>, Code)> =
            self.reads.iter().filter_map(|&(read, at)| Some((read, Code::Copy(*arguments.get(at)?)))).collect();
        for &used in &self.instance_uses {
            let (Some(receiver), Some(&copy)) = (receiver, copies.get(&used.reference())) else { continue };
            match (used.kind(), program.referent(used)) {
                (Kind::Name, Some(field)) => {
                    stand_ins.push((used, plan.denoting(field, Code::field_access(Code::Copy(receiver), used.name()))));
                }
                (Kind::Call, _) => {
                    let slot = plan.node(copy)?.slot(Field::Receiver)?.reference();
                    plan.insert(Place::Last(slot), Code::Copy(receiver));
                }
                _ => stand_ins.push((used, Code::Copy(receiver))),
            }
        }
        for (old, code) in stand_ins {
            let Some(&copy) = copies.get(&old.reference()) else { continue };
            let new = plan.replace(copy, code);
            top = if copy == top { new } else { top };
        }
        let host = transfer::own_instance(program, at).or_else(|| program.enclosing_class(at));
        if let Some(host) = host.filter(|_| receiver.is_none() && !self.instance_uses.is_empty()) {
            plan.rehost(top, change.method.owner(), host);
        }
        Some(top)
    }

    /// A call of a method further up may have a receiver or an argument of a type that the value cannot use.
    fn misfit(
        &self,
        program: &Program<'p>,
        change: &Change<'p>,
        at: Node<'p>,
        invocation: &Invocation<'p>,
    ) -> Option<Problem> {
        let types: Vec<_> = formal_parameters(change.node).map(|it| program.erasure(program.type_of(it))).collect();
        let lacks_argument = |&&(_, position): &&(Node<'p>, usize)| {
            (invocation.is_variable_arity && position + 1 == types.len())
                || !program.is_assignable(invocation.parameters[position], types[position]).is_possible()
        };
        let is_above = !program.is_subclass(invocation.method.owner(), change.method.owner());
        let lacking = self.reads.iter().find(lacks_argument).map(|it| it.0);
        let read = lacking.or(self.instance_uses.first().copied().filter(|_| is_above))?;
        let problem = Problem::refusal(ProblemCode::OutOfScope, read, "a call has nothing that can stand in for this");
        Some(problem.and_at(at, "the call is here"))
    }
}

/// Whether a lambda can use the operand, and will find the value that it has now.
fn is_capturable<'p>(program: &Program<'p>, operand: Node<'p>) -> bool {
    match program.referent(operand) {
        Some(Declaration::Local(local)) => program.is_effectively_final(local),
        _ => operand.is(Kind::This) || program.is_constant(operand),
    }
}
