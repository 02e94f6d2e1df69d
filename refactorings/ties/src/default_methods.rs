//! A class initialises those of its interfaces that have a default method, and no others (JLS 12.4.1).

use jrefactor_planning::{Delta, Problem};
use jrefactor_problems::ProblemCode;

/// The interfaces that gain their first default method or lose their last, and whose initialisers have effects.
pub fn problems(delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let changed = delta.rewritten_classes().filter(|&(old, new)| {
        old.is_interface() && delta.old.has_default_method(old) != delta.new.has_default_method(new)
    });
    let problems = changed.filter_map(|(interface, _)| {
        let node = interface.node()?;
        let effect = delta.old.effect_of_loading(interface, node.ast().root())?;
        let message = format!("whether `{interface}` has a default method decides whether its classes initialise it");
        Some(Problem::risk(ProblemCode::InitializationOrder, node, message).and_at(effect, "that has this effect"))
    });
    problems.collect()
}
