//! Lets the receiver and arguments of a call change places, repeat or go, while their effects stay as they were.
//!
//! Those that must still run first do so before the statement: `entry(next(), next())` becomes
//! `String key = next(); entry(next(), key)`.

use std::cell::OnceCell;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Effects, Invocation, Program, Type, formal_parameters, is_statement_expression};

use super::{obstacles, statements, variable_names};
use crate::plan::Plan;
use crate::problem::{Planned, Problem};

/// A receiver or an argument.
pub struct Operand<'p> {
    pub node: Node<'p>,
    /// Working them out may read much of the project, and most calls keep their order.
    effects: OnceCell<Effects<'p>>,
    is_unboxed: bool,
    /// Set it to have the operand run before the statement in any case.
    pub runs_first: bool,
    /// The type and name for a local that holds it.
    type_: Type<'p>,
    name: String,
}

impl<'p> Operand<'p> {
    pub fn receiver(program: &Program<'p>, node: Node<'p>) -> Self {
        let type_ = program.upward_projection(program.type_of(node));
        let type_ = nameable(program, node, type_).unwrap_or_else(|| match program.erasure(type_).class() {
            Some(class) if class.is_anonymous() => program.direct_supertypes(class).last().copied().unwrap_or(type_),
            _ => program.erasure(type_),
        });
        let name = type_.class().map_or_else(|| "receiver".to_owned(), variable_names::for_class);
        Operand { node, effects: OnceCell::new(), is_unboxed: false, runs_first: false, type_, name }
    }

    fn argument(program: &Program<'p>, node: Node<'p>, invocation: &Invocation<'p>) -> Self {
        let (own, wanted) = (program.type_of(node), invocation.parameter_for(node.index()));
        let candidates = [program.upward_projection(wanted), program.upward_projection(own)];
        let type_ = candidates
            .into_iter()
            .find_map(|it| nameable(program, node, it))
            .unwrap_or_else(|| program.erasure(wanted));
        let parameters = invocation.method.node().into_iter().flat_map(formal_parameters);
        let name = parameters.take(node.index() + 1).last().map_or("argument", Node::name).to_owned();
        let is_unboxed = wanted.is_primitive() && !own.is_primitive();
        Operand { node, effects: OnceCell::new(), is_unboxed, runs_first: false, type_, name }
    }

    /// With those of its conversion.
    pub fn effects(&self, program: &Program<'p>) -> &Effects<'p> {
        self.effects.get_or_init(|| {
            let mut effects = program.effects_of(self.node);
            effects.dereferences.extend((self.is_unboxed && !program.is_non_null(self.node)).then_some(self.node));
            effects
        })
    }

    /// For an operand whose effects are taken care of elsewhere.
    pub fn ignore_effects(&mut self) {
        self.effects = Effects::default().into();
    }

    /// The receiver or outer instance, if that is a value, and then the arguments.
    pub fn of_call(program: &Program<'p>, call: Node<'p>, invocation: &Invocation<'p>) -> Vec<Self> {
        let receiver = call.get(Field::Receiver).or(call.get(Field::Outer));
        let receiver = receiver.filter(|&it| !it.is(Kind::Super) && !program.names_type_or_package(it));
        let arguments = call.list(Field::Arguments).map(|argument| Operand::argument(program, argument, invocation));
        receiver.map(|it| Operand::receiver(program, it)).into_iter().chain(arguments).collect()
    }
}

fn nameable<'p>(program: &Program<'p>, at: Node<'p>, type_: Type<'p>) -> Option<Type<'p>> {
    (type_.is_denotable() && program.is_type_accessible(type_, at)).then_some(type_)
}

/// Prepares the operands of a call for being evaluated in a new `order` of their indices, which may leave some out or
/// name one twice in a row. Returns what now stands in the place of each; the caller rearranges or removes those.
pub fn reorder<'p>(plan: &mut Plan<'_, 'p>, call: Node<'p>, operands: &[Operand<'p>], order: &[usize]) -> Vec<NodeRef> {
    let early = must_run_first(plan.program(), call, operands, order);
    let mut nodes: Vec<NodeRef> = operands.iter().map(|operand| operand.node.into()).collect();
    for (index, operand) in operands.iter().enumerate().filter(|&(index, _)| early[index]) {
        match run_first(plan, call, operand, order.contains(&index)) {
            Ok(name) => nodes[index] = name,
            Err(problem) => plan.report(problem),
        }
    }
    nodes
}

fn must_run_first<'p>(program: &Program<'p>, call: Node<'p>, operands: &[Operand<'p>], order: &[usize]) -> Vec<bool> {
    let position = |index: usize| order.iter().position(|&it| it == index);
    let mut early = vec![false; operands.len()];
    for (index, operand) in operands.iter().enumerate().rev() {
        let is_overtaken_by =
            |later: usize| early[later] || position(later).is_some_and(|it| Some(it) < position(index));
        let conflicts =
            |later: usize| !program.may_swap(operand.effects(program), operands[later].effects(program), call);
        early[index] = match order.iter().filter(|&&it| it == index).count() {
            0 => {
                let staying = |range: std::ops::Range<usize>| -> Vec<Node<'p>> {
                    range.filter(|it| order.contains(it)).map(|it| operands[it].node).collect()
                };
                let is_quiet = |it: &usize| {
                    operands[*it].effects(program).writes.is_empty() && !operands[*it].effects(program).throws
                };
                let quiet = (index + 1..operands.len()).take_while(is_quiet).count();
                operand.effects(program).has_any()
                    && !is_covered(program, operand.node, operand.effects(program), &staying(0..index + 1 + quiet))
            }
            count => {
                operand.runs_first
                    || (count > 1 && !program.is_repeatable(operand.node))
                    || (index + 1..operands.len()).any(|later| is_overtaken_by(later) && conflicts(later))
            }
        };
    }
    early
}

/// Whether all that an operand may do is to throw for a `null`, for which one of the `others` throws too, as in
/// `draw(style.width(), style.colour())`. Nothing else may happen between the two.
pub fn is_covered<'p>(program: &Program<'p>, operand: Node<'p>, effects: &Effects<'p>, others: &[Node<'p>]) -> bool {
    let is_checked =
        |&value: &Node<'p>| operand.contains(value) && others.iter().any(|&it| program.fails_without(it, value));
    effects.writes.is_empty() && !effects.throws && !effects.jumps && effects.dereferences.iter().all(is_checked)
}

/// Moves an operand into a statement of its own, and returns the name that takes its place.
pub fn run_first<'p>(
    plan: &mut Plan<'_, 'p>,
    call: Node<'p>,
    operand: &Operand<'p>,
    is_used: bool,
) -> Planned<NodeRef> {
    let (program, node) = (plan.program(), operand.node);
    let action = "evaluate this ahead of its statement, as the change needs";
    let Some(anchor) = statements::anchor_of(call).filter(|&anchor| statements::may_precede(program, anchor)) else {
        let why = if is_used { "would run at another moment" } else { "would no longer run" };
        let message = format!("this may have effects or see them, and {why}; no statement can go before it");
        return Err(Problem::risk(ProblemCode::OrderOfEffects, node, message)
            .hint("if you know that it cannot matter, pass --allow order-of-effects"));
    };
    // A `new` initialises its class before it evaluates the arguments.
    let arguments = call.slot(Field::Arguments).filter(|_| call.is(Kind::New) && call.get(Field::Outer).is_none());
    if let Some(obstacle) = program.obstacle_on(node, &program.route(anchor, arguments.unwrap_or(call)), anchor) {
        return Err(obstacles::problem(program, node, obstacle, action));
    }
    let name = statements::fresh_local_name(plan, anchor, &operand.name, &[]);
    let local = plan.promise();
    let is_unboxed = operand.type_.is_primitive() && !program.type_of(node).is_primitive();
    let may_fail =
        is_unboxed && operand.effects(program).dereferences.contains(&node) && program.type_of(node) != Type::Unknown;
    let statement = if !is_used && !may_fail && is_statement_expression(node) {
        Code::statement(Code::moved(node))
    } else {
        let unnameable = || {
            Problem::refusal(ProblemCode::UnnameableType, node, format!("cannot {action}: Java cannot write its type"))
        };
        let type_ = plan.type_code(operand.type_).ok_or_else(unnameable)?;
        let declarator =
            Code::of(Kind::Declarator).with(Field::Name, name.as_str()).with(Field::Initializer, Code::moved(node));
        Code::of(Kind::LocalVariables)
            .with(Field::Type, type_)
            .with(Field::Declarators, vec![plan.declaring(local, declarator)])
    };
    let read = plan.denoting(local, Code::name(name));
    let read = plan.replace(node, read);
    statements::insert_before(plan, anchor, statement);
    Ok(read)
}
