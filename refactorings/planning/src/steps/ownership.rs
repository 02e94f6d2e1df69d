//! Declarations that are not ours to change, or that something no compiler sees knows by name.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Type, Visibility, dotted_name, formal_parameters};

use super::names::describe;
use crate::plan::Plan;
use crate::problem::{Planned, Problem};
use crate::uses;

const SERIALIZATION_METHODS: [(&str, usize); 5] =
    [("readObject", 1), ("writeObject", 1), ("readObjectNoData", 0), ("readResolve", 0), ("writeReplace", 0)];
const SERIALIZATION_FIELDS: [&str; 2] = ["serialVersionUID", "serialPersistentFields"];
/// The annotations with which Lombok makes members that are named after fields.
const LOMBOK_GENERATORS: [&str; 8] =
    ["Getter", "Setter", "Data", "Value", "With", "Builder", "SuperBuilder", "FieldNameConstants"];
const BINDING_PACKAGES: [&str; 5] =
    ["com.fasterxml.jackson", "javax.persistence", "jakarta.persistence", "com.google.gson", "jakarta.xml.bind"];

/// The node of a declaration that the project has in a source file. `at` is where to show it if not.
pub fn source_of<'p>(program: &Program<'p>, declaration: Declaration<'p>, at: Option<Node<'p>>) -> Planned<Node<'p>> {
    let is_implicit = declaration.owner().is_some_and(|owner| owner.node().is_some());
    let reason = match declaration.node() {
        Some(node) if !program.sources().is_generated(node.file()) => return Ok(node),
        Some(_) => "is in a generated source",
        None if is_implicit => "is declared by the language itself",
        None => "is declared in a library",
    };
    let name = describe(program, declaration);
    let place = at.or(declaration.node()).or_else(|| declaration.owner()?.node());
    let mut problem =
        Problem::bad_request(ProblemCode::NotEditable, format!("`{name}` {reason}")).and_maybe_at(place, "");
    problem.severity = crate::Severity::Refusal;
    Err(problem)
}

/// Reports what knows a member by its name, class or signature: serialization, Lombok, native code, data binding
/// and the launcher.
/// Call it for each class or member that is renamed, moved, removed or given another signature.
pub fn check_outside_users<'p>(plan: &mut Plan<'_, 'p>, member: Declaration<'p>) {
    let program = plan.program();
    if let Declaration::Class(class) = member {
        check_class(plan, class);
    }
    let (Some(node), Some(owner)) = (member.node(), member.owner()) else { return };
    let name = describe(program, member);
    if is_serialization_hook(program, member, member.name()) {
        let problem = Problem::risk(
            ProblemCode::SerializationHook,
            node,
            format!("serialization finds `{name}` by its name and place"),
        );
        plan.report(problem);
    }
    match member {
        Declaration::Method(_) if node.has_modifier(Kind::Native) => {
            plan.report(Problem::risk(
                ProblemCode::NativeMethod,
                node,
                format!("native code implements `{name}` under its present name"),
            ));
        }
        Declaration::Method(method) => check_entry_point(plan, method),
        Declaration::Field(field) if !field.is_enum_constant() => {
            check_field(plan, node, owner, field.is_static(), &name)
        }
        _ => {}
    }
}

/// Reports the record patterns that call an accessor which is to go: the implicit one would take its place.
pub fn check_record_patterns<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>) {
    let (program, record) = (plan.program(), method.owner());
    let mut components = record.node().filter(|it| it.is(Kind::Record)).into_iter().flat_map(formal_parameters);
    if !program.signature(method).parameters.is_empty() || !components.any(|it| it.name() == method.name()) {
        return;
    }
    let holder = |name: Node<'p>| name.ancestors().find(|above| !above.kind().is_type());
    let holders = uses::find(program, &[Declaration::Class(record)]).code.into_iter().filter_map(holder);
    for pattern in holders.filter(|it| it.is(Kind::RecordPattern)) {
        let message = format!("this pattern calls `{}`", describe(program, Declaration::Method(method)));
        plan.report(
            Problem::refusal(ProblemCode::StillUsed, pattern, message).and_maybe_at(method.node(), "declared here"),
        );
    }
}

/// Reports a method that the `java` launcher starts (JLS 12.1.4).
fn check_entry_point<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>) {
    let (program, Some(node)) = (plan.program(), method.node().filter(|_| method.name() == "main")) else { return };
    let signature = program.signature(method);
    let takes_strings =
        matches!(signature.parameters, [only] if only.component().is_some_and(|it| it.is_lang("String")));
    let is_classic = takes_strings && method.is_static() && method.visibility() == Visibility::Public;
    let is_relaxed = (takes_strings || signature.parameters.is_empty())
        && method.visibility() > Visibility::Private
        && (node.parent().is_some_and(|it| it.is(Kind::Unit))
            || program.sources().release(node.file()).is_some_and(|it| it >= 25));
    if signature.result == Type::Void && (is_classic || is_relaxed) {
        plan.report(Problem::risk(
            ProblemCode::EntryPoint,
            node,
            "the `java` launcher finds `main` by its class and signature",
        ));
    }
}

/// Reports a member that serialization would come to find under a new name, and a class whose builder would get one.
pub fn check_new_name<'p>(plan: &mut Plan<'_, 'p>, member: Declaration<'p>, name: &str) {
    if let Declaration::Class(class) = member {
        check_builder(plan, class);
    }
    if let Some(node) = member.node().filter(|_| is_serialization_hook(plan.program(), member, name)) {
        plan.report(Problem::risk(
            ProblemCode::SerializationHook,
            node,
            format!("serialization would use this as its `{name}`"),
        ));
    }
}

fn check_class<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>) {
    let is_stored = !class.is_interface() && is_serializable(plan.program(), class);
    if let Some(node) =
        class.node().filter(|_| is_stored && plan.program().declared_field(class, "serialVersionUID").is_some())
    {
        let problem = Problem::warning(
            ProblemCode::BoundByName,
            node,
            format!("serialization stores `{class}` by its full name"),
        );
        plan.report(problem.hint("data that was written before may not be read back"));
    }
}

/// Reports a class that is renamed, if Lombok names a builder after it.
fn check_builder<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>) {
    let builder = format!("{class}Builder", class = class.name());
    let mut annotations =
        class.node().into_iter().flat_map(|it| it.list(Field::Modifiers)).filter_map(|it| it.get(Field::Type));
    if let Some(generator) = annotations.find(|&it| it.name().ends_with("Builder") && comes_from(it, "lombok"))
        && !plan.program().sources().files_mentioning(&[&builder]).is_empty()
    {
        plan.report(Problem::risk(
            ProblemCode::Lombok,
            generator,
            format!("Lombok generates `{builder}`, and its uses cannot be followed"),
        ));
    }
}

fn check_field<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>, owner: Class<'p>, is_static: bool, name: &str) {
    let declaration = if node.is(Kind::Declarator) { node.parent().unwrap_or(node) } else { node };
    let of_class = owner.node().filter(|_| !is_static).into_iter().flat_map(|class| class.list(Field::Modifiers));
    let annotations: Vec<Node<'p>> =
        declaration.list(Field::Modifiers).chain(of_class).filter_map(|modifier| modifier.get(Field::Type)).collect();
    if let Some(&generator) = annotations
        .iter()
        .find(|&&written| LOMBOK_GENERATORS.contains(&written.name()) && comes_from(written, "lombok"))
    {
        let problem = Problem::risk(
            ProblemCode::Lombok,
            node,
            format!("Lombok generates members from `{name}`, and their uses cannot be followed"),
        );
        plan.report(problem.and_at(generator, "because of this").hint("write the members out with delombok first"));
    }
    let is_stored = !is_static && !declaration.has_modifier(Kind::Transient);
    let is_bound =
        annotations.iter().any(|&written| BINDING_PACKAGES.iter().any(|package| comes_from(written, package)));
    if is_stored && (is_bound || is_serializable(plan.program(), owner)) {
        let binder = if is_bound { "a data-binding library" } else { "serialization" };
        let problem = Problem::warning(ProblemCode::BoundByName, node, format!("{binder} stores `{name}` by its name"));
        plan.report(problem.hint("data that was written before may not be read back"));
    }
}

/// Goes by the imports, since these libraries are often not on the classpath.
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

/// Whether serialization stores the fields of a class.
pub fn is_serializable<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let is_marker = |ancestor: &Class<'p>| (ancestor.package(), ancestor.name()) == ("java.io", "Serializable");
    let ancestors = program.ancestors(class);
    class.node().is_some() && ancestors.iter().any(is_marker) && !ancestors.iter().any(|it| it.is_lang("Enum"))
}

/// Whether serialization finds a member that has this name.
pub fn is_serialization_hook<'p>(program: &Program<'p>, member: Declaration<'p>, name: &str) -> bool {
    let Some(owner) = member.owner() else { return false };
    let is_named_so = match member {
        Declaration::Method(method) if method.is_constructor() => {
            return program.signature(method).parameters.is_empty() && is_built_when_read(program, owner);
        }
        Declaration::Method(method) => {
            let parameters = program.signature(method).parameters;
            let takes_stream = parameters
                .iter()
                .all(|parameter| parameter.class().is_some_and(|class| class.name().ends_with("putStream")));
            !method.is_static() && takes_stream && SERIALIZATION_METHODS.contains(&(name, parameters.len()))
        }
        Declaration::Field(field) => field.is_static() && SERIALIZATION_FIELDS.contains(&name),
        _ => false,
    };
    // A serializable subclass inherits `readResolve` and `writeReplace`.
    let is_inherited = matches!(name, "readResolve" | "writeReplace") && !owner.modifiers().is_final;
    is_named_so && (is_inherited || is_serializable(program, owner) || !program.is_hierarchy_known(owner))
}

/// Whether reading an object calls the plain constructor of this class.
fn is_built_when_read<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    match is_serializable(program, class) {
        true => program.ancestors(class).iter().any(|it| (it.package(), it.name()) == ("java.io", "Externalizable")),
        false => program.direct_subclasses(class).into_iter().any(|it| is_serializable(program, it)),
    }
}
