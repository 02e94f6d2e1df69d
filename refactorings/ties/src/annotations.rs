//! Annotations with which a library relies on a declaration. They are known by their imports, since the library is
//! often not on the classpath.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Delta, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Program, dotted_name};

/// What a library does with an annotated declaration.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It stores fields by their names.
    Binds,
    /// It runs code of its own around each call.
    Intercepts,
}

/// A role, a package and simple names. An empty package stands for any, and so does an empty list of names.
const KNOWN: [(Role, &str, &str); 7] = [
    (Role::Binds, "com.fasterxml.jackson", ""),
    (Role::Binds, "com.google.gson", ""),
    (Role::Binds, "jakarta.persistence", ""),
    (Role::Binds, "jakarta.xml.bind", ""),
    (Role::Binds, "javax.persistence", ""),
    (Role::Intercepts, "", "Async CacheEvict CachePut Cacheable Retryable Transactional"),
    (Role::Intercepts, "", "PostAuthorize PreAuthorize RolesAllowed Secured"),
];

pub fn problems(delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let program = delta.old;
    let mut problems: Vec<Problem> =
        delta.inlined_calls.iter().filter_map(|&call| intercepted(program, call)).collect();
    for change in &delta.changes {
        if let Some(Declaration::Field(field)) = change.lost()
            && !field.is_enum_constant()
        {
            problems.extend(bound(program, field));
        }
    }
    problems
}

fn intercepted<'p>(program: &Program<'p>, call: Node<'p>) -> Option<Problem> {
    let method = program.referent(call)?;
    let annotation = annotation_of(method.node()?, Role::Intercepts)?;
    let message = format!("`@{}` may run code around each call of `{}`", annotation.name(), describe(program, method));
    Some(Problem::risk(ProblemCode::Intercepted, annotation, message))
}

fn bound<'p>(program: &Program<'p>, field: ClassField<'p>) -> Option<Problem> {
    annotation_over(field, Role::Binds)?;
    crate::serialization::stored_by_name(program, field, "a data-binding library")
}

/// The node that holds a field's modifiers.
pub fn declaration_of(field: ClassField<'_>) -> Option<Node<'_>> {
    field.node().and_then(|node| if node.is(Kind::Declarator) { node.parent() } else { Some(node) })
}

/// On a field, or for an instance field on its class.
fn annotation_over(field: ClassField<'_>, role: Role) -> Option<Node<'_>> {
    let of_class = || annotation_of(field.owner().node().filter(|_| !field.is_static())?, role);
    annotation_of(declaration_of(field)?, role).or_else(of_class)
}

/// The name of a declaration's first annotation with some role.
fn annotation_of(declaration: Node<'_>, role: Role) -> Option<Node<'_>> {
    let has_role = |&written: &Node<'_>| {
        KNOWN.iter().filter(|row| row.0 == role).any(|&(_, package, names)| {
            (names.is_empty() || names.split(' ').any(|name| name == written.name()))
                && (package.is_empty() || comes_from(written, package))
        })
    };
    declaration.list(Field::Modifiers).filter_map(|modifier| modifier.get(Field::Type)).find(has_role)
}

fn comes_from(annotation: Node<'_>, package: &str) -> bool {
    let is_within = |path: Node<'_>| {
        dotted_name(path).strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    };
    let mut imports = annotation.ast().root().list(Field::Imports);
    let brings_it = |import: Node<'_>| {
        import.get(Field::Path).is_some_and(|path| {
            is_within(path) && (import.is(Kind::OnDemandImport) || path.name() == annotation.name())
        })
    };
    is_within(annotation) || imports.any(brings_it)
}
