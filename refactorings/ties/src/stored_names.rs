//! Names that serialized objects in the project's own files need, to be read back.

use jrefactor_java::{Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting};

use super::place_of;
use super::problems::some_paths;
use crate::problem::Problem;
use crate::project::{Project, StoredClass};

/// A name that changes, as a stream would have it.
pub(super) struct StoredName {
    part: Part,
    declaration: Option<NodeRef>,
}

enum Part {
    Package(String),
    Class(String),
    Field { class: String, name: String },
}

impl StoredName {
    pub fn of(declaration: Declaration<'_>) -> Option<StoredName> {
        let part = match declaration {
            Declaration::Package(name) => Part::Package(name.to_owned()),
            Declaration::Class(class) => Part::Class(binary_name(class)?),
            Declaration::Method(method) if method.is_constructor() => Part::Class(binary_name(method.owner())?),
            Declaration::Field(field) if !field.is_static() => {
                Part::Field { class: binary_name(declaration.owner()?)?, name: field.name().to_owned() }
            }
            _ => return None,
        };
        Some(StoredName { part, declaration: declaration.node().map(Node::reference) })
    }

    fn is_needed_by(&self, stored: &StoredClass) -> bool {
        match &self.part {
            Part::Package(package) => stored.name.rsplit_once('.').is_some_and(|(own, _)| own == package),
            Part::Class(class) => {
                stored.name.strip_prefix(class.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('$'))
            }
            Part::Field { class, name } => stored.name == *class && stored.fields.contains(name),
        }
    }

    pub fn problem(&self, project: &Project) -> Option<Problem> {
        let mut files = project.serialized_files();
        files.retain(|(_, classes)| classes.iter().any(|stored| self.is_needed_by(stored)));
        let shown = some_paths(&files.iter().map(|(path, _)| path).collect::<Vec<_>>());
        let message = |name: &str| format!("the serialized objects in {shown} need the name `{name}`");
        let problem = match &self.part {
            _ if files.is_empty() => return None,
            Part::Package(name) => Problem::warning(ProblemCode::StoredObject, message(name)),
            Part::Class(name) | Part::Field { name, .. } => Problem::error(ProblemCode::StoredObject, message(name)),
        };
        let node = self.declaration.and_then(|it| Some(project.document(it.file).ok()?.ast().node(it.node)));
        let problem = node.and_then(|node| place_of(project, node)).into_iter().fold(problem, Problem::at);
        Some(problem.with_hint("write those files again after the change"))
    }
}

pub(super) fn binary_name(class: Class<'_>) -> Option<String> {
    match class.nesting() {
        Nesting::Member => Some(format!("{}${}", binary_name(class.enclosing()?)?, class.name())),
        _ => class.qualified_name(),
    }
}
