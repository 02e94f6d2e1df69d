//! Whether it shows that uses share one object, or that each has an equal one of its own.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_semantics::{
    ClassKind, Constant, Declaration, Program, Type, enclosing_member, formal_parameters, is_assigned,
};

use crate::uses;

/// Through how many variables a value is followed.
const DEPTH: u32 = 3;

pub fn is_creation(value: Node<'_>) -> bool {
    matches!(value.kind(), Kind::New | Kind::NewArray | Kind::ArrayInitializer)
}

/// Whether the value is a lambda, or a reference that binds no object of its own as `new Tickets()::next` does, or a
/// comparator that the JDK makes of such.
pub fn is_stateless_function<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    let is_stateless = |receiver: Node<'p>| {
        program.is_repeatable(receiver) || program.is_immutable_but_distinct(program.type_of(receiver))
    };
    let is_comparator = |it: Declaration<'p>| {
        it.is_static() && it.owner().is_some_and(|it| (it.package(), it.name()) == ("java.util", "Comparator"))
    };
    if value.is(Kind::Call) && program.referent(value).is_some_and(is_comparator) {
        return value.list(Field::Arguments).all(|it| jrefactor_java::deeper(|| is_stateless_function(program, it)));
    }
    value.kind().is_function() && value.get(Field::Receiver).is_none_or(is_stateless)
}

/// Whether these uses of a variable of this type could tell if each computed its value anew.
pub fn shows<'p>(program: &Program<'p>, value: Node<'p>, type_: Type<'p>, uses: &[Node<'p>]) -> bool {
    match program.is_repeatable(value) || is_record_of_values(program, value) {
        true => is_compared(program, value, type_, uses),
        false => !is_only_consulted(program, value, uses),
    }
}

/// Whether a repeatable value of a variable of this type may be another object each time, as a string or a box may,
/// while the code around its uses locks it or compares such objects by `==`.
fn is_compared<'p>(program: &Program<'p>, value: Node<'p>, type_: Type<'p>, uses: &[Node<'p>]) -> bool {
    let is_like = |operand: Node<'p>| {
        let own = program.type_of(operand);
        own != Type::Null && !own.is_primitive() && program.is_castable(own, type_).is_possible()
    };
    let compares = |node: Node<'p>| match node.syntax() {
        Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } => {
            is_like(left) && is_like(right)
        }
        Syntax::Call { .. } if node.name() == "identityHashCode" => node.list(Field::Arguments).any(is_like),
        _ => false,
    };
    let mut members: Vec<_> = uses.iter().filter_map(|&it| enclosing_member(it)).collect();
    members.dedup();
    !is_always_the_same(program, value, type_)
        && (uses.iter().any(|it| it.role() == Some(Field::Lock))
            || members.into_iter().flat_map(Node::descendants).any(compares))
}

fn is_record_of_values<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    let record = program.type_of(value).class().filter(|it| value.is(Kind::New) && it.kind() == ClassKind::Record);
    record.is_some_and(|it| {
        program
            .declared_fields(it)
            .iter()
            .all(|&field| field.is_static() || program.is_value(program.field_type(field)))
    })
}

fn is_always_the_same<'p>(program: &Program<'p>, value: Node<'p>, type_: Type<'p>) -> bool {
    let is_unique = type_.class().is_some_and(|it| it.kind() == ClassKind::Enum || it.is_lang("Class"));
    let is_copy = matches!(value.kind(), Kind::Name | Kind::FieldAccess | Kind::This | Kind::Null | Kind::ArrayAccess);
    match program.constant(value) {
        _ if type_.is_primitive() || is_unique => true,
        // Strings are interned, and these boxes are cached (JLS 5.1.7).
        Some(Constant::String(_) | Constant::Boolean(_) | Constant::Integer(-128..=127)) => true,
        _ => is_copy && !program.type_of(value).is_primitive(),
    }
}

/// Whether a new array, function or `Pattern` is of no use but to be read or called at these places.
fn is_only_consulted<'p>(program: &Program<'p>, value: Node<'p>, uses: &[Node<'p>]) -> bool {
    let is_read = |&it: &Node<'p>| match it.place() {
        Some((access, Field::Array)) => !is_assigned(access),
        Some((_, Field::Iterable)) => true,
        _ => member_of(program, it) == Some(Declaration::ArrayLength),
    };
    match program.type_of(value).component() {
        Some(element) => is_creation(value) && program.is_value(element) && uses.iter().all(is_read),
        None if program.is_immutable_but_distinct(program.type_of(value)) => {
            program.effects_of(value).gives_equal_value() && uses.iter().all(|&it| is_only_applied(program, it, DEPTH))
        }
        None => is_stateless_function(program, value) && uses.iter().all(|&it| is_called(program, it)),
    }
}

fn member_of<'p>(program: &Program<'p>, receiver: Node<'p>) -> Option<Declaration<'p>> {
    program.referent(receiver.parent().filter(|_| receiver.role() == Some(Field::Receiver))?)
}

fn is_called<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    matches!(member_of(program, value), Some(Declaration::Method(method)) if !method.owner().is_lang("Object"))
}

/// Whether an immutable object is called, here or through the variables that it is put into, and never compared.
fn is_only_applied<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    let variable = match value.place().map(|(parent, role)| (parent, role, program.referent(parent))) {
        Some((declarator, Field::Initializer, _)) => Some(declarator),
        Some((_, Field::Arguments, Some(Declaration::Method(method)))) => match method.node() {
            Some(node) => formal_parameters(node).nth(value.index()).filter(|_| node.get(Field::Body).is_some()),
            None => return program.signature(method).parameters.get(value.index()) == Some(&program.type_of(value)),
        },
        _ => return is_called(program, value),
    };
    variable.filter(|_| depth > 0).is_some_and(|node| {
        let variable = program.field_of(node).map_or(Declaration::Local(node), Declaration::Field);
        uses::find(program, &[variable]).code.into_iter().all(|it| is_only_applied(program, it, depth - 1))
    })
}
