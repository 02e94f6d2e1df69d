//! Names for parameters that a refactoring makes up.

use jrefactor_java::{Node, is_identifier};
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
    const TRIED_IN_TURN: u64 = 16;
    let name = |number: u64| if number == 1 { wanted.to_owned() } else { format!("{wanted}{number}") };
    // Thousands may be taken. The search takes ever longer steps, and then halves its way back to the end of their run.
    let (mut taken, mut free) = (0, 1);
    while is_taken(&name(free)) {
        (taken, free) = (free, if free < TRIED_IN_TURN { free + 1 } else { free * 2 });
    }
    while free - taken > 1 {
        let middle = taken.midpoint(free);
        *(if is_taken(&name(middle)) { &mut taken } else { &mut free }) = middle;
    }
    name(free)
}

/// Whether a new parameter of a method, lambda or method reference would clash with a variable or hide one in use.
pub fn is_taken_in<'p>(program: &Program<'p>, code: Node<'p>, name: &str) -> bool {
    let is_local_around = || {
        program
            .lookup_variable(code, program.text(name))
            .is_ok_and(|it| matches!(it.declaration, Declaration::Local(_)))
    };
    !program.variables_named(code, name).is_empty() || (code.kind().is_expression() && is_local_around())
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::unused;

    #[test]
    fn finds_the_end_of_any_run_of_names_with_few_questions() {
        for taken in [1, 2, 15, 16, 17, 100, 50_000] {
            let asked = Cell::new(0);
            let is_taken = |name: &str| {
                asked.set(asked.get() + 1);
                name[1..].parse().unwrap_or(1) <= taken
            };
            assert_eq!(unused("x", is_taken), format!("x{}", taken + 1));
            assert!(asked.get() < 50);
        }
    }
}
