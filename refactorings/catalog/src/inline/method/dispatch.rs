//! Whether a call surely runs the method's body and nothing else, and whether the method may go.

use jrefactor_java::{Field, Node};
use jrefactor_planning::steps::hierarchy::{family, is_virtual, subclasses};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::obstacles;
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::reach::Touch;
use jrefactor_semantics::{Class, Declaration, Evaluation, Method, Program};

use super::callee::Callee;

/// The classes in which the method has another body.
pub(super) struct Overriders<'p>(Vec<(Class<'p>, Option<Method<'p>>)>);

impl<'p> Overriders<'p> {
    pub fn of(program: &Program<'p>, method: Method<'p>) -> Self {
        let may_be_overridden = is_virtual(method) && !method.modifiers().is_final;
        let classes = if may_be_overridden { subclasses(program, &[method.owner()]) } else { Vec::new() };
        let bodies = classes.into_iter().map(|class| (class, program.implementation(class, method)));
        Overriders(bodies.filter(|&(_, body)| body != Some(method)).collect())
    }

    /// The refusal for a call on a receiver of this class, if another body may run.
    pub fn problem(
        &self,
        program: &Program<'p>,
        callee: &Callee<'p>,
        call: Node<'p>,
        receiver: Class<'p>,
    ) -> Option<Problem> {
        let &(class, body) = self.0.iter().find(|(class, _)| program.is_subclass(*class, receiver))?;
        let message = format!("cannot inline `{}` here: this call may run the method of `{class}`", callee.name);
        let place = body.and_then(Method::node).or(class.node());
        Some(Problem::refusal(ProblemCode::Overridden, call, message).and_maybe_at(place, "it is overridden here"))
    }
}

/// A call of a static method initialises its class. The body must do so too, before anything else has an effect.
pub(super) fn check_initialization<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'p>, call: Node<'p>) {
    let (program, owner) = (plan.program(), callee.method.owner());
    let Some(effect) = program.effect_of_initializing(Declaration::Method(callee.method), call) else { return };
    let is_quiet = |code: Node<'p>| program.effects_of(code).writes.is_empty();
    let initializes_first = |at: Node<'p>| {
        program.referent(at).is_some_and(|declaration| Touch { declaration, at }.initializes(program) == Some(owner))
            && {
                let route = program.route(callee.body, at);
                route.evaluation == Evaluation::Always
                    && route.before.into_iter().chain(at.list(Field::Arguments)).all(is_quiet)
            }
    };
    if !call.list(Field::Arguments).all(is_quiet) || !callee.body.descendants().any(initializes_first) {
        plan.report(obstacles::initialization(call, effect, &format!("inline `{}`", callee.name), "no longer", owner));
    }
}

/// A method that overrides another is also run by calls that do not name it.
pub(super) fn check_removal<'p>(plan: &mut Plan<'_, 'p>, callee: &Callee<'p>) {
    let program = plan.program();
    let hint = "pass --keep to inline its calls and leave the method";
    if let Some(&relative) = family(program, callee.method).get(1) {
        let other = describe(program, Declaration::Method(relative));
        let message = if program.is_subclass(relative.owner(), callee.method.owner()) {
            format!("cannot remove `{}`: `{other}` overrides it", callee.name)
        } else {
            format!("cannot remove `{}`: calls of `{other}` may run it", callee.name)
        };
        let problem = Problem::refusal(ProblemCode::Overridden, callee.declaration, message);
        plan.report(problem.and_maybe_at(relative.node(), "declared here").hint(hint));
    }
}
