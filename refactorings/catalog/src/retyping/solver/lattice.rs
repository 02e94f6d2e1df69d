//! Other classes for a term, with the type arguments that follow from its own.

use jrefactor_semantics::{Class, Program, Type};

use crate::retyping::constraints::Term;

/// The superclass or subclass with the arguments that a term has for it, if it has them all.
pub fn as_class<'p>(program: &Program<'p>, term: Term<'p>, class: Class<'p>) -> Option<Term<'p>> {
    program.as_super(term, class).or_else(|| {
        let seen = program.as_super(program.this_type(class), term.class()?)?;
        let argument = |&parameter| {
            let position = seen.arguments().iter().position(|&it| it == Type::Variable(parameter))?;
            term.arguments().get(position).copied()
        };
        let arguments: Vec<_> = program.type_parameters(class).iter().map(argument).collect::<Option<_>>()?;
        Some(if arguments.is_empty() { program.raw_type(class) } else { program.parameterized(class, &arguments) })
    })
}

/// The nearest class above two types. Failing that, their one nearest interface that has methods, or else `Object`.
pub fn common_class<'p>(program: &Program<'p>, one: Type<'p>, other: Type<'p>) -> Class<'p> {
    let classes = program.erasure(one).class().into_iter().flat_map(|it| program.class_and_ancestors(it));
    let shared: Vec<Class<'p>> =
        classes.filter(|&it| !it.is_anonymous() && program.as_super(other, it).is_some()).collect();
    let is_nearest = |&class: &Class<'p>| !shared.iter().any(|&it| it != class && program.is_subclass(it, class));
    let is_useful = |&class: &Class<'p>| {
        let has_methods = |it: Class<'p>| !it.is_lang("Object") && program.declared_methods(it).next().is_some();
        !class.is_lang("Object") && (!class.is_interface() || program.class_and_ancestors(class).any(has_methods))
    };
    let nearest: Vec<Class<'p>> = shared.iter().copied().filter(is_nearest).filter(is_useful).collect();
    let only = nearest.first().filter(|_| nearest.len() == 1);
    nearest.iter().find(|it| !it.is_interface()).or(only).copied().unwrap_or(program.object_class())
}
