//! Names for parameters that a refactoring makes up.

use jrefactor_java::{Kind, Node, is_identifier};
use jrefactor_semantics::{Class, Declaration, Program};

/// `courier` for `Courier`, `urlReader` for `URLReader`.
pub fn for_class(class: Class<'_>) -> String {
    for_class_name(class.name())
}

/// As [`for_class`], for one that is yet to be made.
pub fn for_class_name(class: &str) -> String {
    let name = class;
    let capitals = name.chars().take_while(|letter| letter.is_uppercase()).count();
    let starts_word = capitals > 1 && name.chars().nth(capitals).is_some_and(char::is_lowercase);
    let lowered = capitals - usize::from(starts_word);
    let name: String =
        name.chars().take(lowered).flat_map(char::to_lowercase).chain(name.chars().skip(lowered)).collect();
    if is_identifier(&name) && name != class { name } else { "instance".to_owned() }
}

/// `wanted`, or else `wanted2` and so on.
pub fn unused(wanted: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..).map(|number: u64| format!("{wanted}{number}"));
    std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !is_taken(name)).unwrap_or_default()
}

/// Whether a new parameter of a method, lambda or method reference would clash with a variable or hide one in use.
pub fn is_taken_in<'p>(program: &Program<'p>, code: Node<'p>, name: &str) -> bool {
    use Kind::{Declarator, InferredParameter, Name, Parameter, ResourceVariable, TypePattern};
    let is_namesake = |node: Node<'p>| {
        matches!(node.kind(), Name | Declarator | Parameter | InferredParameter | ResourceVariable | TypePattern)
            && node.name() == name
    };
    let is_local_around = || {
        program
            .lookup_variable(code, program.text(name))
            .is_ok_and(|it| matches!(it.declaration, Declaration::Local(_)))
    };
    code.descendants().any(is_namesake) || (code.kind().is_expression() && is_local_around())
}
