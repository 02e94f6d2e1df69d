//! The methods and parameters that are named after a field.

use jrefactor_java::{Kind, Node};
use jrefactor_semantics::{ClassField, Declaration, Method, Primitive, Program, Type, formal_parameters};

/// The field that a declaration is, or is the component of a record for.
pub(super) fn field_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<ClassField<'p>> {
    match declaration {
        Declaration::Field(field) => Some(field),
        _ => program.field_of(super::component_of(program, declaration)?),
    }
}

/// The written getters, setters and withers of a field, and the parameters of those and of constructors that bear its
/// name, each with what it is called once the field is `name`.
pub(super) fn with_new_names<'p>(
    program: &Program<'p>,
    target: Declaration<'p>,
    name: &str,
) -> Vec<(Declaration<'p>, String)> {
    let Some(field) = field_of(program, target) else { return Vec::new() };
    let mut found = Vec::new();
    let mut takers = if field.is_static() { Vec::new() } else { program.constructors(field.owner()).to_vec() };
    for method in program.declared_methods(field.owner()) {
        if let Some(new) = new_name(program, field, method, name) {
            takers.push(method);
            found.extend((new != method.name()).then_some((Declaration::Method(method), new)));
        }
    }
    let parameters = takers.into_iter().filter_map(Method::node).flat_map(formal_parameters);
    found.extend(parameters.filter(|it| it.name() == field.name()).map(|it| (Declaration::Local(it), name.to_owned())));
    // What belongs to a record's component follows it anyway.
    found.retain(|&(it, _)| super::component_of(program, it).is_none());
    found
}

/// What a method is to be called, if it is an accessor of the field.
fn new_name<'p>(program: &Program<'p>, field: ClassField<'p>, method: Method<'p>, name: &str) -> Option<String> {
    let node = method.node().filter(|it| it.is(Kind::Method))?;
    let verb = ["get", "is", "set", "with"].into_iter().find(|verb| {
        let rest = method.name().strip_prefix(verb);
        rest.is_some_and(|rest| {
            rest == field.name() || spellings(program, field, field.name()).contains(&rest.to_owned())
        })
    });
    if verb.is_none() && method.name() != field.name() {
        return None;
    }
    let signature = program.signature(method);
    let value = match (verb, signature.parameters) {
        (Some("get" | "is") | None, []) if signature.result != Type::Void => signature.result,
        (Some("set" | "with") | None, &[value]) => value,
        _ => return None,
    };
    let has_its_type = program.erasure(value) == program.erasure(program.field_type(field));
    let is_use = |it: Node<'p>| it.name() == field.name() && program.referent(it) == Some(Declaration::Field(field));
    let uses_it = || node.descendants().any(is_use);
    match verb {
        Some(verb) => (has_its_type || uses_it()).then(|| format!("{verb}{}", spellings(program, field, name)[0])),
        None => (has_its_type && uses_it()).then(|| name.to_owned()),
    }
}

/// What may follow the verb for a field of this name, the usual one first: a boolean `isOpen` has `setOpen`.
fn spellings<'p>(program: &Program<'p>, field: ClassField<'p>, name: &str) -> Vec<String> {
    let type_ = program.field_type(field);
    let is_boolean = type_ == Type::BOOLEAN || program.unboxed(type_) == Some(Primitive::Boolean);
    let short = name.strip_prefix("is").filter(|rest| is_boolean && rest.starts_with(char::is_uppercase));
    let mut letters = name.chars();
    let capitalized = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    short.map(str::to_owned).into_iter().chain([capitalized]).collect()
}
