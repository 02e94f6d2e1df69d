//! The calls of a method whose receiver changes.

use std::cmp::Reverse;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::method_references::{self, Expanded};
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::Declaration;

use super::{Head, instance_used_by};

/// A call of the draft whose operands may be rearranged freely.
pub struct Call<'p> {
    pub node: NodeRef,
    /// Where it stands in the old program.
    pub at: Node<'p>,
    /// `None` for `this`, implied or written as `super`.
    pub receiver: Option<NodeRef>,
    pub arguments: Vec<NodeRef>,
}

/// References last, since they are replaced; inner calls first, so that what they run first is in place.
pub fn in_order<'p>(uses: &[Node<'p>]) -> Vec<Node<'p>> {
    let mut uses = uses.to_vec();
    uses.sort_by_cached_key(|it| (!it.is(Kind::Call), Reverse(it.ancestors().count())));
    uses
}

impl<'p> Call<'p> {
    /// A method reference becomes a lambda. For a call, `new_order` gets the operands and how many of them come before
    /// the arguments, and answers as for [`operands::reorder`].
    pub fn prepare(
        plan: &mut Plan<'_, 'p>,
        at: Node<'p>,
        new_order: impl FnOnce(&mut [Operand<'p>], usize) -> Vec<usize>,
    ) -> Option<Self> {
        if !at.is(Kind::Call) {
            return Call::in_lambda(plan, at);
        }
        let program = plan.program();
        let Ok(invocation) = program.invocation(at) else {
            let message = "cannot tell how this call passes its arguments";
            plan.report(Problem::refusal(ProblemCode::UnknownReference, at, message));
            return None;
        };
        let mut all = Operand::of_call(program, at, invocation);
        let leading = all.len() - at.list(Field::Arguments).len();
        let order = new_order(&mut all, leading);
        let mut nodes = operands::reorder(plan, at, &all, &order);
        let arguments = nodes.split_off(leading);
        Some(Call { node: at.into(), at, receiver: nodes.pop(), arguments })
    }

    fn in_lambda(plan: &mut Plan<'_, 'p>, at: Node<'p>) -> Option<Self> {
        plan.node(at).filter(|it| it.is_attached())?;
        let expanded = method_references::expand(plan, at, None)?;
        Call::of_expanded(plan, at, expanded)
    }

    /// The call in the lambda that a method reference has become.
    pub fn of_expanded(plan: &Plan<'_, 'p>, at: Node<'p>, expanded: Expanded) -> Option<Self> {
        let receiver = plan.node(expanded.call)?.get(Field::Receiver).filter(|it| !it.is(Kind::Super));
        Some(Call { node: expanded.call, at, receiver: receiver.map(NodeRef::from), arguments: expanded.arguments })
    }

    /// The old receiver as a value. `head` is that of the method around the call if that changes too, and else that of
    /// the called one. `written` makes code of a receiver that is written.
    pub fn receiver_value(&self, plan: &mut Plan<'_, 'p>, head: &Head<'p>, written: fn(NodeRef) -> Code) -> Code {
        if let Some(receiver) = self.receiver {
            return written(receiver);
        }
        let (program, owner) = (plan.program(), head.method.owner());
        let class = instance_used_by(program, self.at.get(Field::Receiver).unwrap_or(self.at)).unwrap_or(owner);
        if let Some(parameter) = head.old_receiver.as_ref().filter(|_| head.node.contains(self.at) && class == owner) {
            return parameter.read(plan);
        }
        let qualifier =
            (program.enclosing_class(self.at) != Some(class) && !class.is_anonymous()).then(|| plan.class_name(class));
        plan.denoting(Declaration::Class(class), Code::this().with_optional(Field::Qualifier, qualifier))
    }

    pub fn pass_first(&self, plan: &mut Plan<'_, 'p>, value: Code) {
        if let Some(list) = plan.node(self.node).and_then(|it| it.get(Field::Arguments)).map(NodeRef::from) {
            plan.insert(Place::First(list), value);
        }
    }
}

/// Gives a call, a method reference or a field access of the draft another receiver. Only a call can do without one.
pub fn set_receiver(plan: &mut Plan<'_, '_>, reference: NodeRef, receiver: Option<Code>) {
    let Some(node) = plan.node(reference) else { return };
    let [present, slot] = [node.get(Field::Receiver), node.slot(Field::Receiver)].map(|it| it.map(NodeRef::from));
    match (present, slot, receiver) {
        (Some(present), _, Some(receiver)) => {
            let new = plan.replace(present, receiver);
            plan.allow_other_type(new);
        }
        (None, Some(slot), Some(receiver)) => drop(plan.insert(Place::Last(slot), receiver)),
        (Some(present), _, None) => plan.delete(present),
        _ => {}
    }
}
