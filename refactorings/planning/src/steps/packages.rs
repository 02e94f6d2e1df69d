//! Packages that types go to, and the modules that hold them.

use jrefactor_java::{Field, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, dotted_name};

use crate::problem::{Planned, Problem};

/// Refuses a package that is the JDK's or another module's, or that has the name of a type.
pub fn check_destination<'p>(program: &Program<'p>, package: &str, at: Node<'p>) -> Planned {
    // What a library had may have gone anywhere, even into the JDK.
    if program.sources().is_lent(at.file()) {
        return Ok(());
    }
    let is_reserved = |name: &str| name.split('.').next() == Some("java");
    let own_module = program.module_of(at.file()).map(path_of);
    if let Some(module) = program.sources().module_of_package(package).filter(|it| Some(it) != own_module.as_ref()) {
        return Err(Problem::refusal(
            ProblemCode::NotEditable,
            at,
            format!("`{package}` belongs to the JDK's `{module}`"),
        ));
    }
    if let Some(other) = own_module.and_then(|own| other_module_with(program, package, &own)) {
        let message = format!("`{package}` belongs to the module `{}`, and modules cannot share it", path_of(other));
        return Err(
            Problem::refusal(ProblemCode::SplitPackage, at, message).and_at(other, "that module is declared here")
        );
    }
    if is_reserved(package) && !is_reserved(program.package_of(at)) {
        return Err(Problem::refusal(
            ProblemCode::NotEditable,
            at,
            format!("only the JDK may have classes in `{package}`"),
        ));
    }
    let mut prefixes = package.match_indices('.').map(|(dot, _)| &package[..dot]).chain([package]);
    match prefixes.find_map(|it| program.class_named(it).filter(|_| it.contains('.'))) {
        Some(other) => {
            let problem = Problem::refusal(
                ProblemCode::NameClash,
                at,
                format!("the package `{package}` would clash with the type `{other}`"),
            );
            Err(problem.and_maybe_at(other.node(), "it is declared here").hint("rename one of them first"))
        }
        None => Ok(()),
    }
}

/// A module that has a package which the module `own` has not.
fn other_module_with<'p>(program: &Program<'p>, package: &str, own: &str) -> Option<Node<'p>> {
    let mut files = program.sources().files_in_package(package);
    files.dedup_by(|file, previous| program.sources().distance(*file, *previous) == 0);
    let modules: Vec<Node<'p>> = files.into_iter().filter_map(|file| program.module_of(file)).collect();
    modules.first().copied().filter(|_| modules.iter().all(|&it| path_of(it) != own))
}

/// The dotted name in a module's declaration or in one of its directives.
pub fn path_of(node: Node<'_>) -> String {
    node.get(Field::Path).map(dotted_name).unwrap_or_default()
}

/// Whether an `exports` or `opens` is for all the modules that another is for.
pub fn reaches_as_many(directive: Node<'_>, other: Node<'_>) -> bool {
    let (own, others) = (directive.list(Field::Modules), other.list(Field::Modules));
    own.len() == 0 || (others.len() > 0 && others.into_iter().all(|name| own.clone().any(|it| it.same_syntax(name))))
}
