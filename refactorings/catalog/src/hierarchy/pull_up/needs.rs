//! What pulled code asks of `this` and `super`, and whether the supertype can give it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::hierarchy::is_virtual;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::overriding::{self, super_of};
use jrefactor_planning::steps::transfer::{Copies, Member, class_of_this, member_used_by, own_instance};
use jrefactor_planning::steps::type_arguments::spell;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program};

use super::Pull;

/// The references that a member makes on its own instance, or through `super`, with what they denote.
fn own_references<'p>(program: &Program<'p>, member: Member<'p>) -> impl Iterator<Item = (Node<'p>, Declaration<'p>)> {
    let references = member.code().filter_map(|node| Some((node, member_used_by(program, node)?)));
    references.filter(move |&(node, used)| {
        own_instance(program, node) == Some(member.owner) && (!used.is_static() || super_of(node).is_some())
    })
}

/// What a member needs that the supertype will not have.
pub fn problems<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut missing: Vec<Declaration<'p>> = Vec::new();
    for (at, used) in own_references(program, member) {
        if super_of(at).is_some() {
            problems.extend(super_problem(program, pull, member, at, used));
        } else if in_destination(program, pull, member.owner, used).is_none() && !missing.contains(&used) {
            missing.push(used);
            let (name, needed) = (member.describe(program), describe(program, used));
            let message = format!("`{name}` needs `{needed}`, which `{}` does not have", pull.to.name);
            let problem = Problem::refusal(ProblemCode::NeedsSubclass, at, message);
            problems.push(match used {
                Declaration::Method(_) => problem.hint("pull that up too, or first declare it there with --abstract"),
                _ => problem.hint("pull that up too"),
            });
        }
    }
    problems.extend(member.parts().find_map(|part| pull.to.missing_type_parameter(program, member.owner, part)));
    problems
}

/// What a use of a member on `this` of a subclass is a use of, once the code is in the supertype.
pub fn in_destination<'p>(
    program: &Program<'p>,
    pull: &Pull<'p>,
    class: Class<'p>,
    used: Declaration<'p>,
) -> Option<Declaration<'p>> {
    if let Some(member) = pull.member_for(used) {
        return Some(member.declaration);
    }
    match used {
        _ if pull.to.has_members_of(program, used.owner()?) => Some(used),
        Declaration::Method(method) => pull.to.version_of(program, method, class).map(Declaration::Method),
        _ => None,
    }
}

fn super_problem<'p>(
    program: &Program<'p>,
    pull: &Pull<'p>,
    member: Member<'p>,
    at: Node<'p>,
    used: Declaration<'p>,
) -> Option<Problem> {
    let owner = used.owner()?;
    let message = format!("in `{}`, `super` does not lead to `{}`", pull.to.name, describe(program, used));
    let problem = Problem::refusal(ProblemCode::SuperReference, at, message);
    if pull.to.inherits_from(program, owner) {
        let names_interface = super_of(at)?.get(Field::Qualifier).and_then(|name| program.type_of(name).class());
        let is_direct = |interface| !pull.to.is_new() && program.direct_superclasses(pull.to.base).contains(&interface);
        return names_interface.filter(|&it| it.is_interface() && !is_direct(it)).map(|_| problem);
    }
    if !pull.to.has_members_of(program, owner) {
        return Some(problem);
    }
    let Declaration::Method(method) = used else { return None };
    let classes: Vec<Class<'p>> = pull.versions_of(member).map(|version| version.owner).collect();
    let is_in_line = |other: &Method<'p>| classes.iter().any(|&class| program.is_subclass(other.owner(), class));
    let other = overriding::redeclarations(program, method, &pull.below).into_iter().find(is_in_line);
    other.filter(|_| is_virtual(method)).map(|it| problem.and_maybe_at(it.node(), "without `super`, this would run"))
}

/// Whether a node is a `this` of the member's class that stands where an instance of the supertype would not do.
pub fn needs_own_type<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>, node: Node<'p>) -> bool {
    if !node.is(Kind::This) || class_of_this(program, node) != Some(member.owner) {
        return false;
    }
    let wider = program.as_super(program.this_type(member.owner), pull.to.base);
    match wider.zip(program.target_type(node)) {
        Some((wider, target)) => !program.is_assignable(wider, target).is_yes(),
        None => matches!(node.role(), Some(Field::Initializer | Field::Iterable | Field::Outer | Field::Value)),
    }
}

/// Only instances of the subclass run such code: it has no twin, and no other class had a body to lose.
fn cast_back<'p>(plan: &mut Plan<'_, 'p>, pull: &Pull<'p>, member: Member<'p>, this: Node<'p>, copy: NodeRef) {
    let (program, class) = (plan.program(), member.owner);
    let own = program.this_type(class);
    let is_known = own.arguments().iter().all(|&it| pull.to.parameter_for(program, class, it).is_some());
    let target = if is_known { pull.to.lift(program, class, own) } else { program.erasure(own) };
    let Some(target) = spell(plan, target) else { return };
    plan.replace(copy, Code::cast(target, Code::moved(copy)));
    let message = format!("`this` is cast to `{class}`, so `{}` works on no other object", member.describe(program));
    plan.report(Problem::warning(ProblemCode::CastToSubclass, this, message));
}

/// Makes the copies use what the supertype has.
pub fn adapt<'p>(plan: &mut Plan<'_, 'p>, pull: &Pull<'p>, copies: &Copies) {
    let program = plan.program();
    for &member in &pull.members {
        for this in member.code().filter(|&node| needs_own_type(program, pull, member, node)) {
            copies.of(this).into_iter().for_each(|copy| cast_back(plan, pull, member, this, copy));
        }
        let is_own = |used: Declaration<'p>| used.owner().is_some_and(|owner| !pull.to.inherits_from(program, owner));
        let references = own_references(program, member).filter(|&(at, used)| super_of(at).is_some() && is_own(used));
        references.filter_map(|(at, _)| copies.of(at)).for_each(|copy| overriding::drop_super(plan, copy));
    }
}
