//! Annotations with which a library relies on a declaration. They are known by their imports, since the library is
//! often not on the classpath.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Delta, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Program, dotted_name};

/// What a library does with an annotated declaration.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// It makes members that are named after fields.
    Generates,
    /// It makes a class that is named after the annotated one.
    Builds,
    /// It stores fields by their names.
    Binds,
    /// It runs code of its own around each call.
    Intercepts,
}

/// A role, a package and simple names. An empty package stands for any, and so does an empty list of names.
const KNOWN: [(Role, &str, &str); 10] = [
    (Role::Generates, "lombok", "Getter Setter Data Value With Builder SuperBuilder FieldNameConstants"),
    (Role::Builds, "lombok", "Builder SuperBuilder"),
    (Role::Binds, "com.fasterxml.jackson", ""),
    (Role::Binds, "com.google.gson", ""),
    (Role::Binds, "jakarta.persistence", ""),
    (Role::Binds, "jakarta.xml.bind", ""),
    (Role::Binds, "javax.persistence", ""),
    (Role::Intercepts, "", "Async CacheEvict CachePut Cacheable Retryable Transactional"),
    (Role::Intercepts, "", "PostAuthorize PreAuthorize RolesAllowed Secured"),
    (Role::Intercepts, "", "Locked Synchronized"),
];

pub fn problems(delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let program = delta.old;
    let mut problems: Vec<Problem> =
        delta.inlined_calls.iter().filter_map(|&call| intercepted(program, call)).collect();
    for change in &delta.changes {
        match change.lost() {
            Some(Declaration::Field(field)) if !field.is_enum_constant() => {
                problems.extend(generated_from(program, field).into_iter().chain(bound(program, field)))
            }
            Some(Declaration::Class(class)) if change.is_renamed => problems.extend(builder_of(program, class)),
            _ => {}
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

fn builder_of<'p>(program: &Program<'p>, class: Class<'p>) -> Option<Problem> {
    let (annotation, builder) = (annotation_of(class.node()?, Role::Builds)?, format!("{}Builder", class.name()));
    let message = format!("Lombok generates `{builder}`, and its uses cannot be followed");
    let is_used = !program.sources().files_mentioning(&[&builder]).is_empty();
    is_used.then(|| Problem::risk(ProblemCode::Lombok, annotation, message))
}

fn generated_from<'p>(program: &Program<'p>, field: ClassField<'p>) -> Option<Problem> {
    let (annotation, name) = (annotation_over(field, Role::Generates)?, describe(program, Declaration::Field(field)));
    let message = format!("Lombok generates members from `{name}`, and their uses cannot be followed");
    let problem = Problem::risk(ProblemCode::Lombok, field.node()?, message).and_at(annotation, "because of this");
    Some(problem.hint("write the members out with delombok first"))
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
