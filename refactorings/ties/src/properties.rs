//! Members as frameworks find them: by name, and as the properties of JavaBeans.

use jrefactor_java::{FileId, Kind, Node};
use jrefactor_semantics::{
    Class, Declaration, Method, Program, Type, Wildcard, formal_parameters, is_type_declaration,
};

/// How a property is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Getter,
    Setter,
    Field,
}

pub const READ: [Access; 3] = [Access::Getter, Access::Field, Access::Setter];
pub const WRITTEN: [Access; 3] = [Access::Setter, Access::Field, Access::Getter];
pub const STORED: [Access; 3] = [Access::Field, Access::Getter, Access::Setter];

pub fn capitalized(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

/// As `java.beans.Introspector` does it: `URL` stays as it is.
pub fn decapitalized(name: &str) -> String {
    if name.chars().nth(1).is_some_and(char::is_uppercase) {
        return name.to_owned();
    }
    name.chars().take(1).flat_map(char::to_lowercase).chain(name.chars().skip(1)).collect()
}

/// The property that an instance field or a written accessor stands for.
pub fn property_of(member: Declaration<'_>) -> Option<(Access, String)> {
    let node = member.node().filter(|_| !member.is_static())?;
    if matches!(member, Declaration::Field(_)) || node.is(Kind::Parameter) {
        return Some((Access::Field, member.name().to_owned()));
    }
    let (access, prefixes): (Access, &[&str]) = match formal_parameters(node).count() {
        0 if node.is(Kind::Method) => (Access::Getter, &["get", "is"]),
        1 if node.is(Kind::Method) => (Access::Setter, &["set"]),
        _ => return None,
    };
    let rest = prefixes.iter().find_map(|prefix| member.name().strip_prefix(prefix))?;
    rest.starts_with(|letter: char| !letter.is_lowercase()).then(|| (access, decapitalized(rest)))
}

/// The first member that a class has for a property, in some order of preference.
pub fn property<'p>(program: &Program<'p>, class: Class<'p>, name: &str, order: &[Access]) -> Option<Declaration<'p>> {
    order.iter().find_map(|&access| {
        let prefixes: &[&str] = match access {
            Access::Field => return field(program, class, name),
            Access::Getter => &["get", "is"],
            Access::Setter => &["set"],
        };
        let named =
            prefixes.iter().flat_map(|prefix| methods(program, class, &format!("{prefix}{}", capitalized(name))));
        named.map(Declaration::Method).find(|&it| property_of(it).is_some_and(|(found, _)| found == access))
    })
}

pub fn field<'p>(program: &Program<'p>, class: Class<'p>, name: &str) -> Option<Declaration<'p>> {
    program.class_and_ancestors(class).find_map(|it| program.declared_field(it, name)).map(Declaration::Field)
}

/// The nearer come first.
pub fn methods<'p>(program: &Program<'p>, class: Class<'p>, name: &str) -> Vec<Method<'p>> {
    program.class_and_ancestors(class).flat_map(|it| program.declared_methods_named(it, name)).copied().collect()
}

/// The type of a variable, of what a setter takes, or of another method's result.
pub fn type_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Type<'p> {
    match declaration {
        Declaration::Field(field) => program.field_type(field),
        Declaration::Method(method) => match program.signature(method).parameters {
            [only] if matches!(property_of(declaration), Some((Access::Setter, _))) => *only,
            _ => program.signature(method).result,
        },
        Declaration::Local(node) => {
            let method = node.parent().and_then(|it| program.method_of(it).map(|method| (it, method)));
            let at = |(owner, method)| {
                program.signature(method).parameters.get(formal_parameters(owner).position(|it| it == node)?).copied()
            };
            method.and_then(at).unwrap_or(Type::Unknown)
        }
        _ => Type::Unknown,
    }
}

/// The project's class that a type is or holds: `Car` for `List<Car>`, `Class<? extends Car>` and `Car[]`.
pub fn subject<'p>(program: &Program<'p>, mut type_: Type<'p>) -> Option<Class<'p>> {
    loop {
        type_ = match program.without_variables(type_) {
            Type::Array(&component) => component,
            Type::Wildcard(&Wildcard::Extends(bound)) => bound,
            other if other.class().is_some_and(|class| class.node().is_some()) => return other.class(),
            other => match *other.arguments().last()? {
                // `T extends Comparable<T>` would go round for ever.
                variable @ Type::Variable(_) => {
                    return program.erasure(variable).class().filter(|it| it.node().is_some());
                }
                argument => argument,
            },
        };
    }
}

/// The class whose members a path goes on with after this declaration.
pub fn subject_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<Class<'p>> {
    subject(program, type_of(program, declaration))
}

/// As [`nodes_in`], for classes and their members.
pub fn declarations_in<'p>(
    program: &Program<'p>,
    files: &[FileId],
    is_wanted: impl Fn(Node<'p>) -> bool,
) -> Vec<Node<'p>> {
    let asts = files.iter().filter_map(|&file| program.sources().ast(file));
    asts.flat_map(|ast| ast.declarations()).filter(|&node| is_wanted(node)).collect()
}

/// The nodes of some kinds in some files, in the order of the source.
pub fn nodes_in<'p>(program: &Program<'p>, files: &[FileId], is_wanted: impl Fn(Node<'p>) -> bool) -> Vec<Node<'p>> {
    let asts = files.iter().filter_map(|&file| program.sources().ast(file));
    asts.flat_map(|ast| ast.root().descendants()).filter(|&node| is_wanted(node)).collect()
}

pub fn classes_in<'p>(program: &Program<'p>, files: &[FileId]) -> Vec<Class<'p>> {
    declarations_in(program, files, is_type_declaration).into_iter().filter_map(|node| program.class_of(node)).collect()
}
