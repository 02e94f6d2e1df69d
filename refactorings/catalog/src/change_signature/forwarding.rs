//! The delegates that keep the old signature. Their calls change as any other does.

use jrefactor_java::{Code, Field, Node};
use jrefactor_planning::steps::conversions;
use jrefactor_planning::steps::delegates::{Delegate, Delegates, Delegation, Forwarding};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Invocation, Method, Type, formal_parameters};

use super::{Change, calls};
use crate::Target;

/// What becomes of the old form of a method or constant.
#[derive(Clone, Debug, PartialEq, clap::Args)]
pub struct DelegateOptions {
    /// Keep the old declaration, forwarding to the new one, and leave its uses as they are
    #[arg(long)]
    keep_delegate: bool,
    /// Keep the old declaration as a deprecated one that forwards, and let the uses go to the new one
    #[arg(long)]
    deprecate: bool,
}

impl DelegateOptions {
    pub(crate) fn delegation(&self) -> Option<Delegation> {
        self.deprecate.then_some(Delegation::Deprecated).or(self.keep_delegate.then_some(Delegation::Kept))
    }

    /// Runs a refactoring that renames the targets, or moves them to a `destination`, and leaves delegates if asked to.
    pub(crate) fn around<'a, 'p>(
        &self,
        plan: &mut Plan<'a, 'p>,
        targets: &[Declaration<'p>],
        destination: Option<&str>,
        refactor: impl FnOnce(&mut Plan<'a, 'p>) -> Planned,
    ) -> Planned {
        let has_method = targets.iter().any(|it| matches!(it, Declaration::Method(_)));
        // The state that moves with some methods cannot stay behind as well.
        let is_state = |it: &Declaration<'p>| has_method && matches!(it, Declaration::Field(it) if !it.is_static());
        let staying: Vec<_> = targets.iter().copied().filter(|it| !is_state(it)).collect();
        let all = self.declare(plan, &staying, if destination.is_some() { targets } else { &[] })?;
        refactor(plan)?;
        if plan.is_refused() {
            return Ok(());
        }
        for delegates in all {
            match destination {
                Some(destination) => delegates.finish_move(plan, Forwarding::To(destination))?,
                None => delegates.finish(plan),
            }
        }
        Ok(())
    }

    /// The delegates of the targets, if any are asked for. The members that are `moving` do not use them.
    pub(crate) fn declare<'p>(
        &self,
        plan: &mut Plan<'_, 'p>,
        targets: &[Declaration<'p>],
        moving: &[Declaration<'p>],
    ) -> Planned<Vec<Delegates<'p>>> {
        let Some(delegation) = self.delegation() else { return Ok(Vec::new()) };
        if let Some(&constructor) =
            targets.iter().find(|it| matches!(it, Declaration::Method(it) if it.is_constructor()))
        {
            return Err(Target::from(constructor).misfit(plan.program(), "a method or a constant"));
        }
        let moves_along = |at: Node<'p>| moving.iter().filter_map(|it| it.node()).any(|it| it.contains(at));
        targets.iter().map(|&target| Delegates::declare(plan, target, delegation, &moves_along)).collect()
    }
}

pub fn declare<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    implicit_callers: &[Node<'p>],
) -> Planned<Option<Delegates<'p>>> {
    let (program, Some(delegation)) = (plan.program(), change.delegation) else { return Ok(None) };
    if !change.changes_parameter_types() && change.name == change.method.name() {
        let problem =
            Problem::refusal(ProblemCode::NameClash, change.node, "the delegate would have the same signature");
        return Err(problem.hint("a delegate needs another name or other parameter types than the new method"));
    }
    // Such a reference gets the new parameters, so it needs the method that takes them.
    let implements = |reference: Node<'p>| {
        change.changes_parameter_types()
            && reference.kind().is_function()
            && program.function_type(reference).is_ok_and(|it| change.family.contains(&it.method))
    };
    let delegates = Delegates::declare(plan, Declaration::Method(change.method), delegation, &implements)?;
    if delegation == Delegation::Kept {
        implicit_callers.iter().for_each(|&caller| plan.redirect(caller, delegates.promise));
    }
    Ok(Some(delegates))
}

pub fn finish<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, delegates: &Delegates<'p>) {
    for delegate in &delegates.all {
        if let Declaration::Method(member) = delegate.of {
            pass_on(plan, change, delegate, member);
            restore_result(plan, change, delegate, member);
        }
    }
    delegates.finish(plan);
}

fn pass_on<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, delegate: &Delegate<'p>, member: Method<'p>) {
    let program = plan.program();
    let (old, mut arguments) = (formal_parameters(delegate.model).collect::<Vec<_>>(), delegate.arguments(plan));
    for parameter in &change.parameters {
        let (Some(position), Some(written)) = (parameter.old_position(), &parameter.type_) else { continue };
        let (before, now) = (program.type_of(old[position]), written.in_member(program, &change.family, member));
        let now = now.component().filter(|_| written.is_variable_arity && before.component().is_none()).unwrap_or(now);
        arguments[position] = conversions::carry(plan, old[position], arguments[position], before, now);
    }
    let signature = program.signature(member);
    let invocation = Invocation {
        method: member,
        type_arguments: &[],
        parameters: signature.parameters,
        result: signature.result,
        thrown: signature.thrown,
        is_variable_arity: false,
        is_unchecked: false,
        is_well_typed: true,
    };
    let inside = delegate.model.get(Field::Parameters).unwrap_or(delegate.model);
    calls::arrange(plan, change, inside, delegate.forwarding, &invocation, &arguments);
}

/// The values that the method returns are as they were, so a cast to their old type cannot fail.
fn restore_result<'p>(plan: &mut Plan<'_, 'p>, change: &Change<'p>, delegate: &Delegate<'p>, member: Method<'p>) {
    let (program, Some(written)) = (plan.program(), &change.result) else { return };
    let (old, new) = (program.signature(member).result, written.in_member(program, &change.family, member));
    let needs_cast = old != Type::Void && new != Type::Void && !program.is_assignable(new, old).is_possible();
    if let Some(type_) = plan.type_code(old).filter(|_| needs_cast) {
        plan.replace(delegate.forwarding, Code::cast(type_, Code::Move(delegate.forwarding)));
    }
}
