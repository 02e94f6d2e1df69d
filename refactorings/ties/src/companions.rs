//! Files that belong to a package or class by their name and place, and that a change of those leaves behind.

use std::path::Path;

use jrefactor_java::{FileId, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Sources, Visibility};

use super::problems::some_paths;
use crate::problem::Problem;
use crate::project::Project;

/// What gets another name or place.
pub(super) enum Owner {
    Package(String),
    Class { file: FileId, package: String, name: String, part: Part },
}

/// What changes of a top-level class.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Name,
    Package,
    Member,
}

impl Owner {
    pub fn renamed(declaration: Declaration<'_>) -> Option<Owner> {
        match declaration {
            Declaration::Package(name) => Some(Owner::Package(name.to_owned())),
            Declaration::Class(class) if class.nesting() == Nesting::TopLevel => Owner::class(class, Part::Name),
            _ if declaration.modifiers()?.visibility == Visibility::Private => None,
            _ => Owner::class(declaration.owner()?.outermost(), Part::Member),
        }
    }

    pub fn class(class: Class<'_>, part: Part) -> Option<Owner> {
        let (package, name) = (class.package().to_owned(), class.name().to_owned());
        Some(Owner::Class { file: class.node().map(Node::file)?, package, name, part })
    }

    pub fn problems(&self, project: &Project) -> impl Iterator<Item = Problem> {
        let resources = warning(ProblemCode::ResourceLeftBehind, &self.resources(project), "left in the old place");
        let twins = warning(ProblemCode::DeclaredTwice, &self.twins(project), "left with another version of the class");
        let resources = resources.map(|it| it.with_hint("if code finds it by its package or class, move it by hand"));
        resources.into_iter().chain(twins.map(|it| it.with_hint("if it stands in for this one, change it alike")))
    }

    fn resources<'a>(&self, project: &'a Project) -> Vec<&'a Path> {
        let (file, package, class, part) = match self {
            Owner::Package(package) => return project.resources_in(package),
            Owner::Class { part: Part::Member, .. } => return Vec::new(),
            Owner::Class { file, package, name, part } => (*file, package, name, *part),
        };
        let is_its_own = |path: &&Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_loaded = || project.text(file).is_ok_and(|text| text.contains(&format!("\"{name}\"")));
            name.split(['.', '_']).next() == Some(class) || (part == Part::Package && is_loaded())
        };
        project.resources_in(package).into_iter().filter(is_its_own).collect()
    }

    /// Other versions of a class in its own module, as for a multi-release jar.
    fn twins<'a>(&self, project: &'a Project) -> Vec<&'a Path> {
        let Owner::Class { file, package, name, .. } = self else { return Vec::new() };
        let module = |file: FileId| project.build().module_of(project.path(file));
        let others = project.files_declaring(package, name).into_iter().filter(|other| other != file);
        others.filter(|&other| module(other) == module(*file)).map(|other| project.path(other)).collect()
    }
}

fn warning(code: ProblemCode, paths: &[&Path], state: &str) -> Option<Problem> {
    let verb = if paths.len() == 1 { "is" } else { "are" };
    (!paths.is_empty()).then(|| Problem::warning(code, format!("{} {verb} {state}", some_paths(paths))))
}
