//! When the pushed fields are initialised, and for which objects.

use jrefactor_java::{Kind, Node};
use jrefactor_semantics::Program;

use super::{Heir, Push};
use crate::steps::abstraction;
use crate::steps::construction::{self, Construction};
use crate::steps::transfer::Member;
use crate::{Plan, Problem};

/// Reports the fields whose initialisers cannot wait for the subclass, or that others cannot do without.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>) {
    let program = plan.program();
    let construction = Construction::new(program, push.from, &push.below);
    for &member in push.members.iter().filter(|member| !member.is_static()) {
        let Some(value) = member.initializer() else { continue };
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
    let problem = Problem::risk("initializer-effects", value, message).and_at(other, "such as these");
    Some(problem.hint("if they do not matter, pass --allow initializer-effects"))
}

/// Whether a field or block of the subclass must run after the pushed fields are initialised, as it did before.
pub fn are_needed_by<'p>(program: &Program<'p>, push: &Push<'p>, heir: &Heir<'p>, item: Node<'p>) -> bool {
    let construction = Construction::new(program, push.from, &push.below);
    let needs = |code: Node<'p>, member: Member<'p>| {
        let Some(field) = member.field() else { return false };
        let is_in_step = member.is_static() == item.has_modifier(Kind::Static);
        let value = member.initializer().filter(|_| is_in_step);
        construction.reaches(code, field) || value.is_some_and(|it| construction.conflict(field, it, code).is_some())
    };
    construction::initializers_in(item).any(|code| heir.members.iter().any(|&member| needs(code, member)))
}
