//! The uses of the pushed members: each must still find one.

use jrefactor_java::{Field, Node};
use jrefactor_planning::steps::overriding::{self, super_of};
use jrefactor_planning::steps::transfer::{self, Member};
use jrefactor_planning::{Plan, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program};

use super::Push;

/// The uses that have to change.
#[derive(Default)]
pub struct Callers<'p> {
    /// Uses through `super` in a class that gets the member itself.
    through_super: Vec<Node<'p>>,
    /// Calls that come to name the method which the pushed one overrides, and still run the same body.
    falling_back: Vec<(Node<'p>, Method<'p>)>,
}

/// Reports the uses that would be left without the member.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>) -> Callers<'p> {
    let program = plan.program();
    let mut callers = Callers::default();
    for &member in &push.members {
        let found = match push.stays_abstract(member) {
            true => uses::find(program, &[member.declaration]),
            false => plan.uses_of(&[member.declaration]),
        };
        let mut stranded = Vec::new();
        for at in found.code.into_iter().filter(|_| !member.is_static()) {
            if super_of(at).is_some() {
                callers.follow_super(program, push, member, at).into_iter().for_each(|problem| plan.report(problem));
            } else if !push.stays_abstract(member) && !finds_copy(program, push, member, at) {
                match member.method().and_then(|method| push.fallback(program, method)) {
                    Some(inherited) => callers.falling_back.push((at, inherited)),
                    None => stranded.push(at),
                }
            }
        }
        still_used(program, member, &stranded).into_iter().for_each(|problem| plan.report(problem));
    }
    callers
}

impl<'p> Callers<'p> {
    fn follow_super(
        &mut self,
        program: &Program<'p>,
        push: &Push<'p>,
        member: Member<'p>,
        at: Node<'p>,
    ) -> Option<Problem> {
        let class = transfer::own_instance(program, at)?;
        let is_heir = push.heirs_of(member).any(|heir| heir == class);
        if !is_heir && push.reaches(program, member, class) {
            return None;
        }
        let overrides = member.method().map(|method| overriding::redeclarations(program, method, &push.below));
        let own = overrides.into_iter().flatten().find(|own| program.is_subclass(own.owner(), class));
        if is_heir && own.is_none() {
            self.through_super.push(at);
            return None;
        }
        let message = format!("`super` would no longer lead to the body of `{}`", member.describe(program));
        let problem = Problem::refusal(ProblemCode::SuperReference, at, message);
        Some(problem.and_maybe_at(own.and_then(Method::node), "without `super`, this would run"))
    }

    pub fn update(&self, plan: &mut Plan<'_, 'p>) {
        self.through_super.iter().for_each(|&at| overriding::drop_super(plan, at.into()));
        self.falling_back.iter().for_each(|&(at, method)| plan.redirect(at, Declaration::Method(method)));
    }
}

/// Whether the object that a member is used on is sure to have it afterwards.
fn finds_copy<'p>(program: &Program<'p>, push: &Push<'p>, member: Member<'p>, at: Node<'p>) -> bool {
    let own = transfer::own_instance(program, at);
    if own == Some(push.from) && push.members.iter().any(|pushed| pushed.node.contains(at)) {
        return true;
    }
    let has_it = |class: Class<'p>| push.reaches(program, member, class);
    match at.get(Field::Receiver) {
        Some(receiver) => {
            let type_ = program.without_variables(program.type_of(receiver));
            type_.parts().iter().filter_map(|&part| program.erasure(part).class()).any(has_it)
        }
        None => own.is_some_and(has_it),
    }
}

fn still_used<'p>(program: &Program<'p>, member: Member<'p>, places: &[Node<'p>]) -> Option<Problem> {
    let (&first, others) = places.split_first()?;
    let message = format!("`{}` is used on an object that might no longer have it", member.describe(program));
    let problem = Problem::refusal(ProblemCode::StillUsed, first, message);
    let problem = others.iter().fold(problem, |problem, &other| problem.and_at(other, "and here"));
    Some(problem.hint(match member.method() {
        Some(_) => "push its users down with it, or pass --keep-abstract",
        None => "push its users down with it",
    }))
}
