//! `super` in the pushed code, which starts its search one class lower.

use jrefactor_java::{Field, Node};
use jrefactor_planning::steps::hierarchy::is_virtual;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::overriding::{self, super_of};
use jrefactor_planning::steps::transfer;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Method, Program};

use super::Push;

/// Reports the calls that no `super` in a subclass can make.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>) {
    let program = plan.program();
    let copied = push.members.iter().filter(|&&member| push.heirs_of(member).next().is_some());
    for call in copied.flat_map(|member| member.code()).filter(|&node| super_of(node).is_some()) {
        if transfer::own_instance(program, call) == Some(push.from)
            && let Some(Declaration::Method(method)) = program.referent(call)
            && is_virtual(method)
            && let Some(problem) = obstacle(program, push, call, method)
        {
            plan.report(problem);
        }
    }
}

fn obstacle<'p>(program: &Program<'p>, push: &Push<'p>, call: Node<'p>, method: Method<'p>) -> Option<Problem> {
    let name = describe(program, Declaration::Method(method));
    let problem =
        Problem::refusal(ProblemCode::SuperReference, call, format!("a subclass cannot call `{name}` through `super`"));
    let qualifier = super_of(call)?.get(Field::Qualifier).and_then(|name| program.type_of(name).class());
    if let Some(interface) = qualifier.filter(|class| class.is_interface()) {
        return Some(problem.hint(format!("only a class that itself names `{interface}` as a supertype can")));
    }
    let own = overriding::override_in(program, push.from, method)?;
    let goes = push.member(Declaration::Method(own)).is_some_and(|member| !push.stays_abstract(member));
    (!goes).then(|| problem.and_maybe_at(own.node(), "this would be in the way"))
}
