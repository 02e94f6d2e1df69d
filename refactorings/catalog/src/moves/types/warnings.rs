//! What a move to a package changes, although the program does the same.

use jrefactor_java::{Field, Node};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, dotted_name};

use super::Destination;
use crate::Targets;

/// Warns of each annotation of the old package that the new one lacks, such as `@NullMarked`.
pub fn lost_annotations<'p>(plan: &mut Plan<'_, 'p>, types: &[Node<'p>], to: Destination<'_, 'p>) {
    let program = plan.program();
    for &node in types {
        let kept = package_annotations(program, to.package, to.neighbour(node));
        let is_kept = |annotation: Node<'p>| kept.iter().any(|&other| are_alike(program, annotation, other));
        for lost in package_annotations(program, program.package_of(node), node).into_iter().filter(|&it| !is_kept(it))
        {
            let name = lost.get(Field::Type).map(dotted_name).unwrap_or_default();
            let message = format!("`{}` is no longer under this `@{name}` of its package", node.name());
            let problem = Problem::warning(ProblemCode::AnnotationLeftBehind, lost, message).and_at(node, "it moves");
            plan.report(problem.hint(format!("if it should be, put it on the type or on `{}`", to.package)));
        }
    }
}

/// Those that a package has for a file: of the nearest `package-info.java` that it is compiled with.
fn package_annotations<'p>(program: &Program<'p>, package: &str, at: Node<'p>) -> Vec<Node<'p>> {
    let sources = program.sources();
    let infos = sources.files_in_package(package).into_iter().filter(|&it| sources.file_stem(it) == "package-info");
    let seen = infos.filter(|&it| sources.barrier_to_file(at.file(), it).is_none());
    let nearest = seen.min_by_key(|&it| sources.distance(at.file(), it)).and_then(|it| sources.ast(it));
    nearest.and_then(|it| it.root().get(Field::Package)).into_iter().flat_map(|it| it.list(Field::Modifiers)).collect()
}

fn are_alike<'p>(program: &Program<'p>, one: Node<'p>, other: Node<'p>) -> bool {
    let class = |it: Node<'p>| program.type_of(it.get(Field::Type)?).class();
    let elements = one.get(Field::Elements).zip(other.get(Field::Elements));
    class(one) == class(other) && elements.is_some_and(|(one, other)| one.same_syntax(other))
}

/// Warns if the package is only in other modules, since the type stays in its own and the user may mean otherwise.
pub fn other_module<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>, package: &str, targets: &dyn Targets<'p>) {
    let files = plan.program().sources().files_in_package(package).into_iter();
    let roots: Option<Vec<String>> = files.map(|other| targets.root_in_other_module(node.file(), other)).collect();
    if let Some(root) = roots.into_iter().flatten().min() {
        let message = format!("`{}` stays in its module, and `{package}` has so far been only in {root}", node.name());
        let problem = Problem::warning(ProblemCode::SplitPackage, node, message);
        plan.report(problem.hint(format!("to move it there, pass --root {root}")));
    }
}
