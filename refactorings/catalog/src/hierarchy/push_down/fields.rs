//! When the pushed fields are initialised, and for which objects.

use jrefactor_java::{Kind, Node, Place};
use jrefactor_planning::steps::construction::{self, Construction};
use jrefactor_planning::steps::serialization::is_serializable;
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{abstraction, members};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, enclosing_member};

use super::{Heir, Push};

/// Reports the fields whose initialisers cannot wait for the subclass, or that others cannot do without.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>) {
    let program = plan.program();
    let construction = Construction::new(program, push.from, &push.below);
    for &member in &push.members {
        [split_state(program, push, member), newly_stored(program, push, member)]
            .into_iter()
            .flatten()
            .for_each(|problem| plan.report(problem));
        let Some(value) = member.initializer().filter(|_| !member.is_static()) else { continue };
        let mut later = construction::initializers(push.from);
        later.drain(..later.iter().position(|&code| code == member.node).unwrap_or(0));
        later.retain(|&code| push.members.iter().all(|pushed| pushed.node != code));
        later.extend(construction::constructor_statements(program, push.from));
        let problems = [construction.check_crossing(member, value, &later), lost_effect(program, push, member, value)];
        problems.into_iter().flatten().for_each(|problem| plan.report(problem));
    }
}

fn lost_effect<'p>(program: &Program<'p>, push: &Push<'p>, member: Member<'p>, value: Node<'p>) -> Option<Problem> {
    if !program.has_effects(value) {
        return None;
    }
    let left_out = push.below.iter().find(|&&class| !push.reaches(program, member, class));
    let other = left_out.and_then(|class| class.node());
    let other = other.or_else(|| abstraction::instantiations(program, push.from).first().copied())?;
    let message = format!(
        "the initialiser of `{}` may have effects, which some objects would go without",
        member.describe(program)
    );
    let problem = Problem::risk(ProblemCode::InitializerEffects, value, message).and_at(other, "such as these");
    Some(problem.hint("push it into all subclasses"))
}

/// Serialization leaves out the fields of a superclass that is not serializable.
fn newly_stored<'p>(program: &Program<'p>, push: &Push<'p>, member: Member<'p>) -> Option<Problem> {
    member.field().filter(|field| !field.is_static() && !member.item().has_modifier(Kind::Transient))?;
    let heir =
        push.heirs_of(member).find(|&it| is_serializable(program, it) && !is_serializable(program, push.from))?;
    let message = format!(
        "`{heir}` is serializable and `{}` is not, so `{}` would come to be stored",
        push.from,
        member.describe(program)
    );
    Some(Problem::risk(ProblemCode::NotSerialized, member.node, message).hint("make it `transient` first"))
}

/// A static field is one variable for all subclasses. Copies of it do the same only if it has one value for ever.
fn split_state<'p>(program: &Program<'p>, push: &Push<'p>, member: Member<'p>) -> Option<Problem> {
    let field = member.field().filter(|field| field.is_static())?;
    let is_value = field.modifiers().is_final && program.is_value(program.field_type(field));
    let is_repeatable = member.initializer().is_some_and(|value| program.is_repeatable(value));
    let second = push.heirs_of(member).nth(1).filter(|_| !(is_value && is_repeatable))?;
    let message = format!("`{}` is one variable, and each subclass would have its own", member.describe(program));
    let problem =
        Problem::refusal(ProblemCode::SharedState, member.node, message).and_maybe_at(second.node(), "such as this");
    Some(problem.hint("name one subclass with --into"))
}

/// The place for the instance fields: before what ran after them, if the order may show.
pub fn place<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>, heir: &Heir<'p>) -> Place {
    let program = plan.program();
    let construction = Construction::new(program, push.from, &push.below);
    let needs = |code: Node<'p>, member: &Member<'p>| {
        let Some(field) = member.field().filter(|field| !field.is_static()) else { return false };
        let conflicts = |value| construction.conflict(field, value, code).is_some();
        construction.reaches(code, field) || member.initializer().is_some_and(conflicts)
    };
    let mut initializers = construction::initializers(heir.class).into_iter();
    let first = initializers.find(|&code| heir.members.iter().any(|member| needs(code, member)));
    let first = first.and_then(enclosing_member).map(Node::reference);
    members::place_for_field(plan, heir.node, |item| Some(item.reference()) == first)
}
