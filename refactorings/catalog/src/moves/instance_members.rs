//! Moves instance members to any class, along with static ones.
//!
//! ```text
//! class OldChecks extends Checks {                   class NewChecks extends Checks {
//!     void checkEmpty() { expect(""); }      →           void checkEmpty() { expect(""); }
//! }                                                  }
//! ```
//!
//! Overriding in either class is left to the shared check. The hazards of its own:
//!
//! - What stays behind has no object of the new class. Only a method that can do without `this` may still be called,
//!   and becomes static.
//! - The members use one that stays, and would come to mean its namesake in the new class.
//! - An initialiser with effects runs for other objects.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::transfer::{self, Member, member_used_by, own_instance};
use jrefactor_planning::steps::{abstraction, declarators, delegates, hierarchy, members, obstacles, statics};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Program};

use super::destination::Destination;
use super::old_receiver::{is_call_of, outside_instance};
use super::{made_static, static_members};

pub fn move_to_type<'p>(plan: &mut Plan<'_, 'p>, targets: &[Declaration<'p>], to: &Destination<'p>) -> Planned {
    let program = plan.program();
    let (statics, others): (Vec<Declaration<'p>>, Vec<Declaration<'p>>) = targets.iter().partition(|it| it.is_static());
    let moving = transfer::chosen(program, &others)?;
    let Some(&first) = moving.first() else { return static_members::move_into(plan, &statics, to) };
    if first.owner == to.class {
        return Err(Problem::wrong_target(
            first.node,
            format!("`{}` is already in `{}`", first.describe(program), to.name),
        ));
    }
    let uses = plan.uses_of(&others);
    let mut outside = delegates::with_served(plan, &others, &uses.code);
    outside.retain(|&it| !is_among(program, it, &moving));
    let mut rebound = Vec::new();
    if outside.is_empty() {
        moving.iter().for_each(|&member| check_member(plan, member, to));
        rebound = namesakes(plan, &moving, to);
    } else {
        check_can_be_static(plan, &moving, &outside, to)?;
        made_static::make_static(plan, &moving, &uses, Some(to));
    }
    if !statics.is_empty() {
        static_members::move_into(plan, &statics, to)?;
    }
    if plan.is_refused() {
        return Ok(());
    }
    for (group, item) in items(plan, &moving) {
        match (outside.is_empty(), first.owner.is_interface(), to.class.is_interface()) {
            (false, ..) => static_members::adapt_modifiers(plan, &group[0], item, to.class),
            (true, true, false) => transfer::adapt_to_class(plan, item),
            (true, false, true) => transfer::adapt_to_interface(plan, item),
            _ => {}
        }
        let moved = put(plan, item, to.node);
        let counterparts = plan.counterparts(moved);
        for (reference, namesake) in &rebound {
            if let Some(&reference) = counterparts.get(&reference.reference()) {
                plan.redirect(reference, *namesake);
            }
        }
        if group[0].method().is_some() {
            plan.forbid_overriding(moved);
        }
    }
    Ok(())
}

/// The declarations of the draft that hold these members of one class and no others.
pub fn items<'m, 'p>(plan: &mut Plan<'_, 'p>, members: &'m [Member<'p>]) -> Vec<(&'m [Member<'p>], NodeRef)> {
    let mut items = Vec::new();
    for group in members.chunk_by(|one, other| one.item() == other.item()) {
        if group[0].item().list(Field::Declarators).len() <= group.len() {
            items.push((group, group[0].item().reference()));
        } else {
            items.extend(group.chunks(1).map(|one| (one, declarators::isolate(plan, one[0].node))));
        }
    }
    items
}

/// Moves a field behind the last one of a class, or a method to its end.
pub fn put(plan: &mut Plan<'_, '_>, item: NodeRef, class: NodeRef) -> NodeRef {
    let place = match plan.node(item).is_some_and(|it| it.is(Kind::Field)) {
        true => members::place_for_field(plan, class, |_| false),
        false => members::end_of(plan, class),
    };
    plan.insert(place, Code::moved(item))
}

/// Whether a reference lies in one of the members, and is made on their own object.
pub fn is_among<'p>(program: &Program<'p>, reference: Node<'p>, members: &[Member<'p>]) -> bool {
    members.iter().any(|it| it.node.contains(reference) && own_instance(program, reference) == Some(it.owner))
}

fn check_can_be_static<'p>(
    plan: &mut Plan<'_, 'p>,
    moving: &[Member<'p>],
    outside: &[Node<'p>],
    to: &Destination<'p>,
) -> Planned {
    let program = plan.program();
    let is_between =
        |node: Node<'p>| moving.iter().filter_map(|it| it.method()).any(|it| is_call_of(program, node, it));
    let needs_object = |member: &Member<'p>| {
        let Some(body) = member.node.get(Field::Body).filter(|_| !member.node.has_modifier(Kind::Synchronized)) else {
            return Some(member.node);
        };
        body.descendants().find(|&node| outside_instance(program, body, node).is_some() && !is_between(node))
    };
    if let Some(need) = moving.iter().find_map(needs_object) {
        let name = program.referent(outside[0]).map_or_else(String::new, |it| describe(program, it));
        let message = format!("`{name}` is used here, where there is no `{}` to use it on", to.name);
        let problem = Problem::refusal(ProblemCode::StillUsed, outside[0], message);
        return Err(problem.and_at(need, "this needs an object").hint(
            "move its users too; or name a field or parameter after --to; or use `extract class` or `convert to-static`",
        ));
    }
    moving.iter().for_each(|member| statics::check_destination(plan, member, to.class, moving));
    let effect_at = |&call: &Node<'p>| Some((call, program.effect_of_loading(to.class, call)?));
    if let Some((call, effect)) = outside.iter().find_map(effect_at) {
        let action = format!("move `{}`", moving[0].describe(program));
        plan.report(obstacles::initialization(call, effect, &action, "now", to.class));
    }
    Ok(())
}

fn check_member<'p>(plan: &mut Plan<'_, 'p>, member: Member<'p>, to: &Destination<'p>) {
    let (program, name) = (plan.program(), member.describe(plan.program()));
    let kind = to.class.kind();
    if kind == ClassKind::Annotation
        || (member.field().is_some() && !matches!(kind, ClassKind::Class | ClassKind::Enum))
    {
        let message = format!("`{name}` cannot move to `{}`, which cannot have such an instance member", to.name);
        return plan.report(Problem::refusal(ProblemCode::UnfitDestination, member.node, message));
    }
    let has_objects = |class: Class<'p>| {
        let mut family = hierarchy::subclasses(program, &[class]).into_iter().chain([class]);
        family.any(|it| it.is_anonymous() || !abstraction::instantiations(program, it).is_empty())
    };
    let mut classes = [member.owner, to.class].into_iter().filter(|it| it.node().is_some());
    if let Some(value) = member.initializer().filter(|&it| program.has_effects(it))
        && classes.any(has_objects)
    {
        let message = format!("the initialiser of `{name}` may have effects, and would run for other objects");
        plan.report(Problem::risk(ProblemCode::InitializerEffects, value, message));
    }
}

/// The references to members that stay behind, each with the namesake that it comes to mean. Reports them.
fn namesakes<'p>(
    plan: &mut Plan<'_, 'p>,
    moving: &[Member<'p>],
    to: &Destination<'p>,
) -> Vec<(Node<'p>, Declaration<'p>)> {
    let (program, mut found) = (plan.program(), Vec::new());
    for node in moving.iter().flat_map(|member| member.code()) {
        let stays = |it: &Declaration<'p>| !it.is_static() && moving.iter().all(|member| member.declaration != *it);
        let Some(used) = member_used_by(program, node).filter(stays) else { continue };
        if !is_among(program, node, moving) || used.owner().is_some_and(|it| program.is_subclass(to.class, it)) {
            continue;
        }
        let name = describe(program, used);
        let problem = match namesake_in(program, to.class, used) {
            Some(namesake) => {
                found.push((node, namesake));
                let message = format!("this means `{name}`, and would come to mean `{}`", describe(program, namesake));
                Problem::risk(ProblemCode::ReboundMember, node, message)
                    .and_maybe_at(namesake.node(), "declared here")
                    .hint("if that is what you want, pass --allow rebound-member")
            }
            None => {
                let message = format!("this uses `{name}`, which `{}` does not have", to.name);
                Problem::refusal(ProblemCode::UnresolvedName, node, message).hint("move that too")
            }
        };
        plan.report(problem);
    }
    found
}

fn namesake_in<'p>(program: &Program<'p>, class: Class<'p>, member: Declaration<'p>) -> Option<Declaration<'p>> {
    let Declaration::Method(method) = member else {
        return program.member_field(class, member.name()).ok().map(Declaration::Field);
    };
    let others = program.member_methods(class, method.name());
    let alike =
        others.iter().find(|&&it| program.is_override_equivalent(program.signature(it), program.signature(method)));
    alike.or(others.first().filter(|_| others.len() == 1)).copied().map(Declaration::Method)
}
