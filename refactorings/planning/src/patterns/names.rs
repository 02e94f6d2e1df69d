//! Whether a name in a pattern and one in the code denote the same, however each is spelled.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Answer, Class, Declaration, Method, Program, Unresolved, dotted_name};

/// The text of a simple or dotted name, be it an expression or a type, that has no hole and no annotation.
pub fn plain_name(node: Node<'_>) -> Option<String> {
    let mut parts = std::iter::successors(Some(node), |it| it.get(Field::Receiver).or(it.get(Field::Qualifier)));
    let is_plain = |part: Node<'_>| {
        matches!(part.kind(), Kind::Name | Kind::FieldAccess | Kind::TypeName | Kind::QualifiedType)
            && !part.name().starts_with('$')
            && part.list(Field::Modifiers).len() == 0
    };
    parts.all(is_plain).then(|| dotted_name(node))
}

/// The class with this full name, or with this name in `java.lang`.
pub fn class_written<'p>(program: &Program<'p>, written: &str) -> Option<Class<'p>> {
    program.class_named(written).or_else(|| program.class_named(&format!("java.lang.{written}")))
}

/// A name that is not that of a class by [`class_written`] stands for each class whose name ends so.
pub(super) fn is_named<'p>(program: &Program<'p>, class: Class<'p>, written: &str) -> bool {
    written.ends_with(class.name())
        && stands_for(program, written, &class.qualified_name().unwrap_or_else(|| class.name().to_owned()))
}

fn stands_for(program: &Program<'_>, written: &str, full_name: &str) -> bool {
    match full_name.strip_suffix(written) {
        Some("" | "java.lang.") => true,
        Some(start) => start.ends_with('.') && class_written(program, written).is_none(),
        None => false,
    }
}

fn declaration_of<'p>(program: &Program<'p>, code: Node<'p>) -> Option<Declaration<'p>> {
    program.resolve(code)?.map_or_else(Unresolved::declaration, |binding| Some(binding.declaration))
}

/// Whether a name in the code is the class or static field that is written. `None` leaves it to the spelling.
pub(super) fn denotes<'p>(program: &Program<'p>, code: Node<'p>, written: &str) -> Option<bool> {
    match declaration_of(program, code) {
        Some(Declaration::Class(class)) => Some(is_named(program, class, written)),
        Some(Declaration::Field(field)) if field.is_static() && has_idle_receiver(program, code) => {
            let (owner, _) = written.rsplit_once('.')?;
            let inherits = |class| program.member_field(class, field.name()) == Ok(field);
            (is_named(program, field.owner(), owner) || class_written(program, owner).is_some_and(inherits))
                .then_some(true)
        }
        Some(_) => None,
        None if plain_name(code).is_some_and(|name| is_imported_as(program, code, &name, written)) => Some(true),
        None => imported_singly(code, &dotted_name(code)).map(|_| false),
    }
}

/// Whether a call or method reference is to a method of the class that is written before its name in the pattern.
/// `None` leaves it to the receivers.
pub(super) fn is_member_of<'p>(program: &Program<'p>, code: Node<'p>, written: &str) -> Option<Answer> {
    let receiver = code.get(Field::Receiver);
    let has = |method: Method<'p>| {
        let is_it = |&other: &Method<'p>| other == method || program.overrides(method, other);
        is_named(program, method.owner(), written)
            || class_written(program, written)
                .is_some_and(|it| program.member_methods(it, method.name()).iter().any(is_it))
    };
    let is_unbound = || receiver.is_some_and(|it| program.names_type_or_package(it));
    match declaration_of(program, code) {
        Some(Declaration::Method(method)) if is_unbound() || (method.is_static() && code.is(Kind::Call)) => {
            (has_idle_receiver(program, code) && has(method)).then_some(Answer::Yes)
        }
        None if receiver.is_none() => Some(match program.lookup_methods(code, code.name()) {
            _ if is_imported_as(program, code, code.name(), &format!("{written}.{}", code.name())) => Answer::Yes,
            Ok(found) if !found.methods.is_empty() && found.methods.iter().all(|&it| it.is_static() && has(it)) => {
                Answer::Yes
            }
            Ok(found) if found.methods.iter().any(|&it| it.is_static() && has(it)) => Answer::Unknown,
            Err(Unresolved::Unknown) if imported_singly(code, code.name()).is_none() && is_class_like(written) => {
                Answer::Unknown
            }
            _ => Answer::No,
        }),
        _ => None,
    }
}

fn is_class_like(written: &str) -> bool {
    written
        .rsplit('.')
        .next()
        .is_some_and(|name| name.starts_with(char::is_uppercase) && name.contains(char::is_lowercase))
}

/// Whether nothing is lost if the receiver of a static member goes.
fn has_idle_receiver<'p>(program: &Program<'p>, code: Node<'p>) -> bool {
    code.get(Field::Receiver)
        .is_none_or(|it| matches!(it.kind(), Kind::Name | Kind::This) || program.names_type_or_package(it))
}

/// The full name that a single import gives a name.
fn imported_singly(at: Node<'_>, name: &str) -> Option<String> {
    let first = name.split('.').next()?;
    at.ast().root().list(Field::Imports).find_map(|import| {
        let path = import.get(Field::Path)?;
        match import.kind() {
            Kind::TypeImport if path.name() == first => Some(dotted_name(path) + &name[first.len()..]),
            Kind::StaticImport if import.name() == first => Some(format!("{}.{name}", dotted_name(path))),
            _ => None,
        }
    })
}

/// Whether the imports say that a name which does not resolve is the one that is written.
fn is_imported_as<'p>(program: &Program<'p>, at: Node<'p>, name: &str, written: &str) -> bool {
    if let Some(full_name) = imported_singly(at, name) {
        return stands_for(program, written, &full_name);
    }
    let is_on_demand = |import: &Node<'p>| matches!(import.kind(), Kind::OnDemandImport | Kind::StaticOnDemandImport);
    let imports = at.ast().root().list(Field::Imports).filter(is_on_demand);
    let mut sources =
        imports.filter_map(|it| it.get(Field::Path)).map(dotted_name).chain([program.package_of(at).into()]);
    sources.any(|source| stands_for(program, written, &format!("{source}.{name}")))
}
