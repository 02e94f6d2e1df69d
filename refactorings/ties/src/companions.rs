//! Files that belong to a package or class by their name and place, and that a change of those leaves behind.

use std::path::Path;

use jrefactor_java::{FileId, Node};
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::{ProblemCode, Severity, some_paths};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{Class, Declaration, Nesting, Sources, Visibility};

pub fn problems(snapshot: &Snapshot, delta: &Delta<'_, '_, '_>) -> Vec<Problem> {
    let changes = delta.changes.iter().filter(|change| !change.old.is_some_and(|old| delta.follows_package(old)));
    changes.filter_map(Owner::of).flat_map(|owner| owner.problems(snapshot)).collect()
}

/// What gets another name or place.
enum Owner {
    Package(String),
    Class { file: FileId, package: String, name: String, part: Part },
}

/// What changes of a top-level class.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Name,
    Package,
    Member,
}

impl Owner {
    fn of(change: &Change<'_, '_>) -> Option<Owner> {
        match change.lost()? {
            Declaration::Package(name) => Some(Owner::Package(name.to_owned())),
            Declaration::Class(class) if class.nesting() == Nesting::TopLevel => {
                Owner::class(class, if change.is_moved { Part::Package } else { Part::Name })
            }
            member if member.modifiers()?.visibility == Visibility::Private => None,
            member => Owner::class(member.owner()?.outermost(), Part::Member),
        }
    }

    fn class(class: Class<'_>, part: Part) -> Option<Owner> {
        let (package, name) = (class.package().to_owned(), class.name().to_owned());
        Some(Owner::Class { file: class.node().map(Node::file)?, package, name, part })
    }

    fn problems(&self, snapshot: &Snapshot) -> impl Iterator<Item = Problem> + use<> {
        let resources = warning(ProblemCode::ResourceLeftBehind, &self.resources(snapshot), "left in the old place");
        let twins =
            warning(ProblemCode::DeclaredTwice, &self.twins(snapshot), "left with another version of the class");
        let resources = resources.map(|it| it.hint("if code finds it by its package or class, move it by hand"));
        resources.into_iter().chain(twins.map(|it| it.hint("if it stands in for this one, change it alike")))
    }

    fn resources<'a>(&self, snapshot: &'a Snapshot) -> Vec<&'a Path> {
        let (file, package, class, part) = match self {
            Owner::Package(package) => return snapshot.resources_in(package),
            Owner::Class { part: Part::Member, .. } => return Vec::new(),
            Owner::Class { file, package, name, part } => (*file, package, name, *part),
        };
        let is_its_own = |path: &&Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_loaded = || snapshot.text(file).is_ok_and(|text| text.contains(&format!("\"{name}\"")));
            name.split(['.', '_']).next() == Some(class) || (part == Part::Package && is_loaded())
        };
        snapshot.resources_in(package).into_iter().filter(is_its_own).collect()
    }

    /// Other versions of a class in its own module, as for a multi-release jar.
    fn twins<'a>(&self, snapshot: &'a Snapshot) -> Vec<&'a Path> {
        let Owner::Class { file, package, name, .. } = self else { return Vec::new() };
        let module = |file: FileId| snapshot.build().module_of(snapshot.path(file));
        let others = snapshot.files_declaring(package, name).into_iter().filter(|other| other != file);
        others.filter(|&other| module(other) == module(*file)).map(|other| snapshot.path(other)).collect()
    }
}

fn warning(code: ProblemCode, paths: &[&Path], state: &str) -> Option<Problem> {
    let verb = if paths.len() == 1 { "is" } else { "are" };
    (!paths.is_empty()).then(|| Problem::new(Severity::Warning, code, format!("{} {verb} {state}", some_paths(paths))))
}
