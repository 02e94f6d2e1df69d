//! Names for what an offer would declare. Each is free at its place, and the user renames it afterwards.

use jrefactor_java::{Field, Kind, Node, is_identifier};
use jrefactor_planning::steps::variable_names::{for_class_name, is_taken_in, unused};
use jrefactor_semantics::{Class, Constant, Program, Type, constant_name, enclosing_member, head_name};

/// A constant is named for so many words of its text.
const WORDS_OF_A_STRING: usize = 3;

/// For a local variable or parameter that holds a value.
pub fn variable<'p>(program: &Program<'p>, value: Node<'p>) -> String {
    let scope = enclosing_member(value).unwrap_or(value);
    unused(&suggested(program, value), |name| is_taken_in(program, scope, name) || is_visible(program, value, name))
}

pub fn constant<'p>(program: &Program<'p>, value: Node<'p>) -> String {
    let wanted = spelled_out(program, value).unwrap_or_else(|| constant_name(&suggested(program, value)));
    unused(&wanted, |name| is_visible(program, value, name))
}

pub fn method<'p>(program: &Program<'p>, wanted: &str, at: Node<'p>) -> String {
    unused(wanted, |name| program.lookup_methods(at, program.text(name)).is_ok())
}

pub fn member_method<'p>(program: &Program<'p>, wanted: &str, class: Class<'p>) -> String {
    unused(wanted, |name| !program.member_methods(class, program.text(name)).is_empty())
}

pub fn field<'p>(program: &Program<'p>, wanted: &str, class: Class<'p>) -> String {
    unused(wanted, |name| program.member_field(class, program.text(name)).is_ok())
}

pub fn class<'p>(program: &Program<'p>, wanted: &str, at: Node<'p>) -> String {
    unused(wanted, |name| program.lookup_type(at, program.text(name)).is_ok())
}

pub fn capitalized(name: &str) -> String {
    let mut letters = name.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn is_visible<'p>(program: &Program<'p>, at: Node<'p>, name: &str) -> bool {
    program.lookup_variable(at, program.text(name)).is_ok()
}

/// After what the value reads, or else after its type.
fn suggested<'p>(program: &Program<'p>, value: Node<'p>) -> String {
    let read = match value.kind() {
        Kind::Call => property(value),
        Kind::New => value.get(Field::Type).map(|written| head_name(written).name()),
        Kind::FieldAccess => Some(value.name()).filter(|name| name.starts_with(char::is_lowercase)),
        _ => None,
    };
    let named = read.map(|name| for_class_name(&capitalized(name))).filter(|name| name != "instance");
    named.unwrap_or_else(|| match program.type_of(value) {
        Type::BOOLEAN => "condition".into(),
        type_ if type_.is_lang("String") => "text".into(),
        Type::Array(_) => "values".into(),
        type_ => type_.class().map_or("value".into(), |class| for_class_name(class.name())),
    })
}

/// `Price` for `getPrice()`, and `size` for `size()`.
fn property(call: Node<'_>) -> Option<&str> {
    let after = |prefix| call.name().strip_prefix(prefix).filter(|rest| rest.starts_with(char::is_uppercase));
    let plain = Some(call.name()).filter(|&name| name != "get" && call.list(Field::Arguments).len() == 0);
    ["get", "is", "to", "create", "new"].into_iter().find_map(after).or(plain)
}

/// `NO_SUCH_FILE` for `"no such file: "`.
fn spelled_out<'p>(program: &Program<'p>, value: Node<'p>) -> Option<String> {
    let Constant::String(units) = program.constant(value)? else { return None };
    let text = String::from_utf16_lossy(&units).to_ascii_uppercase();
    let words = text.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    Some(words.take(WORDS_OF_A_STRING).collect::<Vec<_>>().join("_")).filter(|name| is_identifier(name))
}
