//! Frees a member class from its outer instances. Those that it uses become the first parameters of its constructors.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Evaluation, Program, Type, is_statement_expression};

use super::carried::Carried;
use super::constructors::{self, implied_outer};
use super::handover::{Handover, Position, Value};
use super::mentions::{self, Becomes};
use super::outer::{self, OuterUse};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::steps::statements;

pub fn detach<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, node: Node<'p>, name: Option<&str>, becomes: Becomes) {
    let program = plan.program();
    let found = plan.uses_of(&[Declaration::Class(class)]);
    let calls = if class.is_inner_member() { constructors::calls_at(&found.code) } else { Vec::new() };
    let Some(detachment) = Detachment::new(program, class, node, calls) else { return };
    if let Some(name) = outer::doubtful_use(program, class) {
        let message = format!("cannot tell whether `{}` is a member of the outer instance", name.name());
        plan.report(Problem::risk(ProblemCode::UnknownReference, name, message).hint_at_classpath());
    }
    let types: Vec<Type<'p>> = detachment.hosts.iter().map(|&it| program.this_type(it)).collect();
    let carried = Carried::of(program, class, &types, node.ast().root());
    let values = detachment.values(plan, &carried, name);
    let handover = Handover::new(plan, class, values, Position::First);
    carried.declare(plan, node.into());
    for &used in &detachment.uses {
        let instance = handover.read(plan, detachment.index_of(used.host), used.at);
        outer::redirect(plan, used, instance);
    }
    detachment.calls.iter().for_each(|&call| detachment.adapt_call(plan, &handover, call));
    for &mention in found.code.iter().chain(&found.docs) {
        let current = mentions::respell(plan, class, mention, becomes);
        carried.pass(plan, mention, current, detachment.hosts.contains(&detachment.owner));
    }
    // No static import can name a top-level type. The check adds a plain one.
    let is_only_for_it = |it: &&Node<'p>| program.imported_members(**it).is_ok_and(|members| members.len() == 1);
    let imports = found.static_imports.iter().filter(|_| becomes == Becomes::TopLevel);
    imports.filter(is_only_for_it).for_each(|&import| plan.delete(import));
    let parameters = constructors::written_in(node).flat_map(|it| it.list(Field::Parameters));
    parameters.filter(|it| it.is(Kind::ReceiverParameter)).for_each(|receiver| plan.delete(receiver));
    handover.finish(plan, node.into());
}

struct Detachment<'p> {
    class: Class<'p>,
    node: Node<'p>,
    owner: Class<'p>,
    uses: Vec<OuterUse<'p>>,
    calls: Vec<Node<'p>>,
    /// The classes whose instances are passed, from the inside out.
    hosts: Vec<Class<'p>>,
}

impl<'p> Detachment<'p> {
    fn new(program: &Program<'p>, class: Class<'p>, node: Node<'p>, calls: Vec<Node<'p>>) -> Option<Self> {
        let (owner, uses) = (class.enclosing()?, outer::uses_in(program, class));
        let mut hosts = outer::hosts(class, &uses);
        // An outer instance that has to be evaluated where it is can only become an argument.
        let is_pinned = |&call: &Node<'p>| {
            call.get(Field::Outer).is_some_and(|it| !is_idle(program, it) && anchor_for(program, call, it).is_none())
        };
        if !hosts.contains(&owner) && calls.iter().any(is_pinned) {
            hosts.insert(0, owner);
        }
        Some(Detachment { class, node, owner, uses, calls, hosts })
    }

    fn index_of(&self, host: Class<'p>) -> usize {
        self.hosts.iter().position(|&it| it == host).unwrap_or_default()
    }

    /// Whether a call is in the class itself, and hands its outer instances on.
    fn hands_on(&self, program: &Program<'p>, call: Node<'p>) -> bool {
        self.node.contains(call) && implied_outer(program, call, self.owner) == Some(self.owner)
    }

    fn values(&self, plan: &mut Plan<'_, 'p>, carried: &Carried<'p>, mut name: Option<&str>) -> Vec<Value<'p>> {
        let program = plan.program();
        let value = |&host: &Class<'p>| {
            let mut reads: Vec<Node<'p>> = self.uses.iter().filter(|it| it.host == host).map(|it| it.at).collect();
            let is_kept = !reads.is_empty();
            reads.extend(self.calls.iter().filter(|&&it| self.hands_on(program, it)));
            let name = name.take().map_or_else(|| outer::name_for(program, self.class, host), str::to_owned);
            let type_ = carried.spell(plan, program.this_type(host)).unwrap_or_else(|| plan.class_name(host));
            Value { name, type_, model: None, reads, is_kept }
        };
        self.hosts.iter().map(value).collect()
    }

    fn adapt_call(&self, plan: &mut Plan<'_, 'p>, handover: &Handover<'p>, call: Node<'p>) {
        if let Some(outer) = call.get(Field::Outer).filter(|_| !self.hosts.contains(&self.owner)) {
            drop_outer(plan, call, outer);
        }
        let arguments: Vec<Code> =
            self.hosts.iter().filter_map(|&it| self.instance(plan, handover, call, it)).collect();
        handover.pass(plan, call, arguments);
    }

    /// The instance of `host` that a call gave to the class.
    fn instance(
        &self,
        plan: &mut Plan<'_, 'p>,
        handover: &Handover<'p>,
        call: Node<'p>,
        host: Class<'p>,
    ) -> Option<Code> {
        let program = plan.program();
        match (call.get(Field::Outer), implied_outer(program, call, self.owner)) {
            _ if self.hands_on(program, call) => Some(handover.read(plan, self.index_of(host), call)),
            (Some(written), _) if host == self.owner => {
                let current = Code::moved(outer_now(plan, call)?);
                Some(outer::not_null(plan, written, current))
            }
            (_, Some(holder)) if host == self.owner => Some(outer::this_of(plan, holder, call)),
            (_, Some(holder)) if holder == self.owner => Some(outer::this_of(plan, host, call)),
            _ => {
                let message = format!("`{}` needs an instance of `{host}`, which is out of reach here", self.class);
                let used = self.uses.iter().find(|it| it.host == host).map(|it| it.at);
                plan.report(
                    Problem::refusal(ProblemCode::OuterInstance, call, message).and_maybe_at(used, "used here"),
                );
                None
            }
        }
    }
}

fn outer_now(plan: &Plan<'_, '_>, call: Node<'_>) -> Option<NodeRef> {
    Some(plan.node(call)?.get(Field::Outer)?.reference())
}

fn is_idle<'p>(program: &Program<'p>, outer: Node<'p>) -> bool {
    !program.has_effects(outer) && program.is_non_null(outer)
}

/// The anchor before which an outer instance may as well be evaluated and checked for null.
fn anchor_for<'p>(program: &Program<'p>, call: Node<'p>, outer: Node<'p>) -> Option<Node<'p>> {
    let starts_constructor = |it: Node<'p>| matches!(it.kind(), Kind::ThisCall | Kind::SuperCall);
    let anchor = statements::anchor_of(call).filter(|it| !it.get(Field::Value).is_some_and(starts_constructor))?;
    let route = program.route(anchor, call);
    let comes_first = route.evaluation == Evaluation::Always
        && route.handler.is_none()
        && route.entered.is_empty()
        && route.before.iter().all(|&step| !program.effects_of_step(step, anchor).has_any());
    let is_safe = comes_first || program.is_non_null(outer);
    (is_safe && program.obstacle_on(outer, &route, anchor).is_none()).then_some(anchor)
}

/// Takes away the outer instance of a call, and keeps its effects and its null check.
fn drop_outer<'p>(plan: &mut Plan<'_, 'p>, call: Node<'p>, outer: Node<'p>) {
    let (program, Some(current)) = (plan.program(), outer_now(plan, call)) else { return };
    let Some(anchor) = anchor_for(program, call, outer).filter(|_| !is_idle(program, outer)) else {
        return plan.delete(current);
    };
    let value = match is_statement_expression(outer) && program.is_non_null(outer) {
        true => Code::moved(current),
        false => plan.null_check(Code::moved(current)),
    };
    statements::insert_before(plan, anchor, Code::statement(value));
}
