//! A superclass's constructor may call a method that reads a new field, which is not set yet.

use jrefactor_java::{Field, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Method, Program};

use super::constructors;
use crate::plan::Plan;
use crate::problem::Problem;
use crate::steps::construction::{self, Construction};

/// The methods that constructors of the JDK are known to call.
const CALLED_BY_JDK: [&str; 5] = ["fillInStackTrace", "setSeed", "readStreamHeader", "writeStreamHeader", "updateUI"];
/// Those with which a collection copies another.
const CALLED_TO_COPY: [&str; 4] = ["add", "addAll", "put", "putAll"];

/// `reads` are the places that will read a field.
pub fn check<'p>(plan: &mut Plan<'_, 'p>, construction: &Construction<'_, 'p>, class: Class<'p>, reads: &[Node<'p>]) {
    let (program, Some(&first)) = (plan.program(), reads.first()) else { return };
    let risk = |caller: Node<'p>| {
        let message = "this would read a field that the superclass's constructor may find unset";
        let read = reads.iter().find(|&&it| construction.may_run(caller, &[it])).unwrap_or(&first);
        Problem::risk(ProblemCode::InitializationOrder, *read, message).and_at(caller, "this may run first")
    };
    let superclasses = || program.ancestors(class).iter().copied().filter(|it| !it.is_interface());
    let initializers = superclasses().flat_map(construction::initializers);
    let mut building = construction::constructors_above(program, class).into_iter().chain(initializers);
    if let Some(caller) = building.find(|&it| construction.may_run(it, reads)) {
        return plan.report(risk(caller));
    }
    let Some(base) = superclasses().find(|it| it.node().is_none()).filter(|it| !it.is_lang("Object")) else { return };
    let is_known_to_base = |&method: &Method<'p>| match base.is_missing() {
        true => crate::steps::hierarchy::is_virtual(method),
        false => program.overridden_methods(method).iter().any(|it| program.is_subclass(base, it.owner())),
    };
    let methods = program.class_and_ancestors(class).filter(|it| it.node().is_some());
    let methods = methods.flat_map(|it| program.declared_methods(it)).filter(is_known_to_base).filter_map(Method::node);
    let callbacks: Vec<Node<'p>> = methods.filter(|&it| construction.may_run(it, reads)).collect();
    let is_called = |it: &&Node<'p>| {
        CALLED_BY_JDK.contains(&it.name()) || (CALLED_TO_COPY.contains(&it.name()) && may_copy(program, class, base))
    };
    let is_plain = base.package().starts_with("java.") && !base.package().starts_with("java.awt");
    if let Some(&callback) = callbacks.iter().find(is_called) {
        plan.report(risk(callback));
    } else if let Some(&callback) = callbacks.iter().find(|it| !is_plain || it.name().starts_with("set")) {
        let message = format!("if the constructor of `{base}` calls this, it finds a new field unset");
        plan.report(Problem::warning(ProblemCode::InitializationOrder, callback, message));
    }
}

/// Whether the constructor of `base` may be given an object.
fn may_copy<'p>(program: &Program<'p>, class: Class<'p>, base: Class<'p>) -> bool {
    let heir = program.class_and_ancestors(class).find(|&it| program.superclass(it) == Some(base));
    let calls = heir.and_then(Class::node).into_iter().flat_map(constructors::super_calls);
    calls.flat_map(|it| it.list(Field::Arguments)).any(|it| !program.type_of(it).is_primitive())
}
