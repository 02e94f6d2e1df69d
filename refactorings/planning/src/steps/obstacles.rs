//! The problem for an expression that cannot be evaluated at another moment.

use jrefactor_java::Node;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Effects, Hazard, Obstacle, Program, State};

use crate::problem::Problem;

/// `action` says what cannot be done, as in "inline `total`". What rests only on a call that nothing is known of, or on
/// an exception that may never come, is a risk that the user may allow.
pub fn problem<'p>(program: &Program<'p>, expression: Node<'p>, obstacle: Obstacle<'p>, action: &str) -> Problem {
    let (code, reason, note) = match obstacle.hazard {
        Hazard::ValueChanges => (
            ProblemCode::ValueMayChange,
            "the expression may have another value there",
            "this may change what it reads",
        ),
        Hazard::Order => (
            ProblemCode::OrderOfEffects,
            "effects or exceptions may come in another order",
            "the expression would change places with this",
        ),
        Hazard::Guarded => (
            ProblemCode::OrderOfEffects,
            "the expression may have effects or throw, and would not run in the same cases",
            "this decides whether it runs",
        ),
        Hazard::Repeated => (
            ProblemCode::OrderOfEffects,
            "the expression may have effects or make an object, and would not run as often",
            "this loop repeats it",
        ),
        Hazard::Deferred => {
            (ProblemCode::ValueMayChange, "the expression would run at another time", "the code in here runs later")
        }
        Hazard::Handled => (
            ProblemCode::OrderOfEffects,
            "the expression may throw, and its exceptions would take another way",
            "this `try` handles them",
        ),
    };
    let message = format!("cannot {action}: {reason}");
    let (own, other) = (program.effects_of(expression), program.effects_of(obstacle.culprit));
    let is_sure = match obstacle.hazard {
        Hazard::ValueChanges | Hazard::Order => surely_changes(&own, &other) || surely_changes(&other, &own),
        Hazard::Guarded | Hazard::Repeated | Hazard::Deferred => own.writes.iter().any(|&it| it != State::Unknown),
        Hazard::Handled => false,
    };
    let problem = match is_sure {
        true => Problem::refusal(code, expression, message),
        false => Problem::risk(code, expression, message)
            .hint(format!("if you know that it cannot matter, pass --allow {code}")),
    };
    problem.and_at(obstacle.culprit, note)
}

/// The problem for a use that would `now`, or `no longer`, bring about the initialisation of a class, which has an effect.
pub fn initialization<'p>(place: Node<'p>, effect: Node<'p>, action: &str, when: &str, class: Class<'p>) -> Problem {
    Problem::risk(
        ProblemCode::InitializationOrder,
        place,
        format!("cannot {action}: this would {when} initialise `{class}`"),
    )
    .and_at(effect, "that has this effect")
    .hint("if the moment does not matter, pass --allow initialization-order")
}

fn surely_changes<'p>(writer: &Effects<'p>, reader: &Effects<'p>) -> bool {
    let declared = writer.declares.iter().map(|&local| State::Local(local));
    writer.writes.iter().copied().chain(declared).any(|state| state != State::Unknown && reader.reads.contains(&state))
}
