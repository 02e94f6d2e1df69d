//! Methods that stand for a field.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{ClassField, Declaration, Method, Program, formal_parameters};

/// Whether a method only returns the field or only assigns its parameter to it.
pub fn is_accessor<'p>(program: &Program<'p>, field: ClassField<'p>, method: Method<'p>) -> bool {
    let is_implicit = method.node().is_some_and(|it| field.node() == Some(it));
    if is_implicit || program.field_behind(method) == Some(field) {
        return true;
    }
    let is_field = |it: Node<'p>| {
        program.referent(it) == Some(Declaration::Field(field))
            && (field.is_static() || it.get(Field::Receiver).is_none_or(|it| it.is(Kind::This)))
    };
    let Some(node) = method.node().filter(|node| node.list(Field::Body).len() == 1) else { return false };
    let Some(value) =
        node.list(Field::Body).next().filter(|it| !it.is(Kind::Throw)).and_then(|it| it.get(Field::Value))
    else {
        return false;
    };
    let signature = program.signature(method);
    let does_the_job = match formal_parameters(node).next() {
        None => is_field(value) && signature.result == program.field_type(field),
        Some(parameter) => {
            let is_parameter = |it: Node<'p>| program.referent(it) == Some(Declaration::Local(parameter));
            value.is(Kind::Assign)
                && value.get(Field::Target).is_some_and(is_field)
                && value.get(Field::Value).is_some_and(is_parameter)
        }
    };
    does_the_job
        && method.is_static() == field.is_static()
        && !method.modifiers().is_synchronized
        && signature.thrown.is_empty()
}
