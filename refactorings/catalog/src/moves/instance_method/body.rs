//! The two instances that change roles in the method's body: the variable becomes `this`, and `this` a parameter.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::variable_names;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, is_assigned};

use super::{Move, Variable};
use crate::moves::old_receiver::{self, instance_used_by};

pub struct Body<'p> {
    /// The reads of the variable that give the object which becomes `this`.
    pub variable_uses: Vec<Node<'p>>,
    /// The uses of `this` that the old receiver takes over.
    pub this_uses: Vec<Node<'p>>,
    pub needs_old_receiver: bool,
}

impl<'p> Body<'p> {
    /// Reports what cannot be rewritten.
    pub fn read(plan: &mut Plan<'_, 'p>, change: &Move<'p>) -> Self {
        let (program, method) = (plan.program(), change.method);
        let mut variable_uses = Vec::new();
        if let Some(code) = change.node.get(Field::Body) {
            let reads = code.descendants().filter(|&node| is_variable(program, change, node));
            variable_uses.extend(reads.filter(|&node| is_steady(plan, change, code, node)));
        }
        let mut this_uses = old_receiver::uses_of_this(plan, method, &variable_uses, &format!("`{}`", change.to));
        let is_recursive = |this: Node<'p>| old_receiver::is_call_of(program, this, method);
        // A recursive call hands the old receiver on only if something else needs it.
        let needs_old_receiver = (method.modifiers().is_synchronized && !method.is_static())
            || this_uses.iter().any(|&it| !is_recursive(it) || matches!(change.variable, Variable::Field(_)));
        this_uses.retain(|&it| it.is(Kind::This) || !is_recursive(it));
        Body { variable_uses, this_uses, needs_old_receiver }
    }

    /// Whether a variable of this name is still declared or used after the move.
    pub fn keeps_name(&self, program: &Program<'p>, change: &Move<'p>, name: &str) -> bool {
        let is_freed = matches!(change.variable, Variable::Parameter(parameter, _) if parameter.name() == name);
        !is_freed && variable_names::is_taken_in(program, change.node, name)
    }
}

/// In a method of the draft that has moved from one class to another, these reads of a variable become `this`.
pub fn become_this<'p>(plan: &mut Plan<'_, 'p>, method: NodeRef, reads: &[Node<'p>], from: Class<'p>, to: Class<'p>) {
    for (node, old) in old_receiver::present(plan, method, reads) {
        use_this(plan, node, old, from, to);
    }
}

fn is_variable<'p>(program: &Program<'p>, change: &Move<'p>, node: Node<'p>) -> bool {
    let variable = change.variable.declaration();
    if !matches!(node.kind(), Kind::Name | Kind::FieldAccess)
        || node.name() != variable.name()
        || program.referent(node) != Some(variable)
    {
        return false;
    }
    match (change.variable, node.get(Field::Receiver)) {
        (Variable::Parameter(..), _) => true,
        (Variable::Field(field), receiver) if field.is_static() => {
            receiver.is_none_or(|it| program.names_type_or_package(it))
        }
        (Variable::Field(_), Some(receiver)) if !receiver.is(Kind::This) => false,
        (Variable::Field(_), receiver) => {
            instance_used_by(program, receiver.unwrap_or(node)) == Some(change.method.owner())
        }
    }
}

/// Whether the variable still holds what it held at the call. A field that may not is read from the old receiver.
fn is_steady<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, body: Node<'p>, name: Node<'p>) -> bool {
    let program = plan.program();
    match change.variable {
        Variable::Field(_) => !is_assigned(name) && program.change_on(name, &program.route(body, name)).is_none(),
        Variable::Parameter(..) => {
            if is_assigned(name) {
                let message = format!("`{}` is assigned here, and `this` cannot be", name.name());
                plan.report(Problem::refusal(ProblemCode::AssignedVariable, name, message));
            }
            true
        }
    }
}

fn use_this<'p>(plan: &mut Plan<'_, 'p>, node: NodeRef, old: Node<'p>, from: Class<'p>, to: Class<'p>) {
    let program = plan.program();
    let is_nested = program.enclosing_class(old) != Some(from);
    let selection =
        plan.node(node).and_then(|it| it.parent().filter(|_| it.role() == Some(Field::Receiver) && !is_nested));
    match selection.map(|it| (it.reference(), it.kind(), it.list(Field::TypeArguments).len())) {
        Some((call, Kind::Call, 0)) if plan.node(call).is_some_and(|it| it.name() != "yield") => plan.delete(node),
        Some((access, Kind::FieldAccess, _))
            if let Some(field) =
                old.parent().filter(|it| it.is(Kind::FieldAccess)).and_then(|it| program.referent(it)) =>
        {
            let name = plan.denoting(field, Code::name(field.name()));
            plan.replace(access, name);
        }
        _ => {
            let qualifier = is_nested.then(|| plan.class_name(to));
            let this = plan.denoting(Declaration::Class(to), Code::this().with_optional(Field::Qualifier, qualifier));
            plan.replace(node, this);
        }
    }
}
