//! Java serialization: the members that it calls, and the names that it stores.

use std::path::Path;

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::serialization::{is_serializable, is_serialization_hook};
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::{ProblemCode, Severity, some_paths};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, ClassField, Declaration, Program, Visibility};

use crate::object_streams::{StoredClass, stored_classes};
use crate::{binary_name, classes_within};

const OLD_DATA: &str = "data that was written before may not be read back";

pub fn problems(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let program = delta.old;
    let hooks = delta.changes.iter().flat_map(|change| [lost_hook(delta, change), new_hook(delta, change)]);
    let mut problems: Vec<Problem> = hooks.flatten().collect();
    let lost = delta.changes.iter().filter_map(Change::lost).filter(|&lost| !delta.follows_package(lost));
    let streams = std::cell::LazyCell::new(|| stored_classes(snapshot));
    for declaration in lost {
        problems.extend(classes_within(program, declaration).into_iter().filter_map(|it| stored_class(program, it)));
        if let Declaration::Field(field) = declaration
            && is_serializable(program, field.owner())
        {
            problems.extend(stored_by_name(program, field));
        }
        problems.extend(StoredName::of(declaration).and_then(|name| name.problem(declaration, &streams)));
    }
    problems
}

fn lost_hook<'o>(delta: &Delta<'_, 'o, '_>, change: &Change<'o, '_>) -> Option<Problem> {
    let program = delta.old;
    let member = change.old.filter(|&old| is_serialization_hook(program, old, old.name()))?;
    // A class that is gone has nothing to store.
    member.owner().filter(|&it| !delta.now(Declaration::Class(it)).is_empty())?;
    // Serialization calls `readObject` only if it is private, and the others only if it can reach them.
    let minds_visibility = match member {
        Declaration::Method(method) => {
            change.is_narrowed() || (!method.is_constructor() && method.visibility() == Visibility::Private)
        }
        _ => false,
    };
    let message = format!("serialization finds `{}` by its name and place", describe(program, member));
    let node = member.node().filter(|_| change.lost().is_some() || minds_visibility)?;
    Some(Problem::risk(ProblemCode::SerializationHook, node, message))
}

/// A member that comes to be a hook, by being added or by a new name, place or signature.
fn new_hook<'o, 'n>(delta: &Delta<'_, 'o, 'n>, change: &Change<'o, 'n>) -> Option<Problem> {
    let is_constructor = matches!(change.new, Some(Declaration::Method(method)) if method.is_constructor());
    let member = change.new.filter(|it| !is_constructor && it.owner().is_some_and(|owner| !owner.is_interface()))?;
    let was_it = change.old.is_some_and(|old| !change.is_renamed && is_serialization_hook(delta.old, old, old.name()));
    let node = member.node().filter(|_| !was_it && is_serialization_hook(delta.new, member, member.name()))?;
    let message = format!("serialization would use this as its `{}`", member.name());
    Some(Problem::risk(ProblemCode::SerializationHook, node, message))
}

fn stored_class<'p>(program: &Program<'p>, class: Class<'p>) -> Option<Problem> {
    program.declared_field(class, "serialVersionUID")?;
    let node = class.node().filter(|_| !class.is_interface() && is_serializable(program, class))?;
    let message = format!("serialization stores `{class}` by its full name");
    Some(Problem::warning(ProblemCode::BoundByName, node, message).hint(OLD_DATA))
}

/// The node that holds a field's modifiers.
fn declaration_of(field: ClassField<'_>) -> Option<Node<'_>> {
    field.node().and_then(|node| if node.is(Kind::Declarator) { node.parent() } else { Some(node) })
}

fn stored_by_name<'p>(program: &Program<'p>, field: ClassField<'p>) -> Option<Problem> {
    let is_stored = !field.is_static() && !declaration_of(field)?.has_modifier(Kind::Transient);
    let message = format!("serialization stores `{}` by its name", describe(program, Declaration::Field(field)));
    Some(Problem::warning(ProblemCode::BoundByName, field.node().filter(|_| is_stored)?, message).hint(OLD_DATA))
}

/// A name that changes, as a stream would have it.
enum StoredName {
    Package(String),
    Class(String),
    Field { class: String, name: String },
}

impl StoredName {
    fn of(declaration: Declaration<'_>) -> Option<StoredName> {
        Some(match declaration {
            Declaration::Package(name) => StoredName::Package(name.to_owned()),
            Declaration::Class(class) => StoredName::Class(binary_name(class)?),
            Declaration::Field(field) if !field.is_static() => {
                StoredName::Field { class: binary_name(field.owner())?, name: field.name().to_owned() }
            }
            _ => return None,
        })
    }

    fn is_needed_by(&self, stored: &StoredClass) -> bool {
        match self {
            StoredName::Package(package) => stored.name.rsplit_once('.').is_some_and(|(own, _)| own == package),
            StoredName::Class(class) => {
                stored.name.strip_prefix(class.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('$'))
            }
            StoredName::Field { class, name } => stored.name == *class && stored.fields.contains(name),
        }
    }

    fn problem(&self, declaration: Declaration<'_>, streams: &[(&Path, Vec<StoredClass>)]) -> Option<Problem> {
        let needing = streams.iter().filter(|(_, classes)| classes.iter().any(|stored| self.is_needed_by(stored)));
        let paths: Vec<&Path> = needing.map(|&(path, _)| path).collect();
        let (severity, name) = match self {
            _ if paths.is_empty() => return None,
            StoredName::Package(name) => (Severity::Warning, name),
            StoredName::Class(name) | StoredName::Field { name, .. } => (Severity::Risk, name),
        };
        let message = format!("the serialized objects in {} need the name `{name}`", some_paths(&paths));
        let problem = Problem::new(severity, ProblemCode::StoredObject, message).and_maybe_at(declaration.node(), "");
        Some(problem.hint("write those files again after the change"))
    }
}
