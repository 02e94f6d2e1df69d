//! Renames a package: its files move, and its sub-packages stay.

use jrefactor_java::{Code, Field, Kind, Location, Node};
use jrefactor_planning::steps::{names, packages};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

pub(super) fn rename<'p>(plan: &mut Plan<'_, 'p>, package: &'p str, name: &str) -> Planned {
    names::check_package_name(name)?;
    let (program, sources) = (plan.program(), plan.program().sources());
    let files = sources.files_in_package(package);
    if package == name || files.is_empty() {
        let cause = if package == name { "has that name already" } else { "has no source file in the project" };
        return Err(Problem::bad_request(ProblemCode::InvalidName, format!("package `{package}` {cause}")));
    }
    if let Some(line) = sources.ast(files[0]).and_then(|ast| ast.root().get(Field::Package)) {
        packages::check_destination(program, name, line)?;
    }
    plan.rename_package(package, name);
    let uses = uses::find(program, &[Declaration::Package(package)]);
    for reference in
        uses.code.iter().copied().chain(uses.docs).filter(|&reference| !leads_elsewhere(program, reference))
    {
        plan.replace(
            reference,
            if reference.kind().is_type() { Code::dotted_type(name) } else { Code::dotted_name(name) },
        );
    }
    uses.code.iter().filter_map(|it| it.parent()).for_each(|line| drop_if_repeated(plan, line, name));
    for file in files {
        plan.rename_file(
            file,
            Location { beside: file, package: name.to_owned(), stem: sources.file_stem(file).to_owned() },
        );
    }
    Ok(())
}

/// Where two packages merge, one `exports`, `opens` or import on demand serves both.
fn drop_if_repeated<'p>(plan: &mut Plan<'_, 'p>, line: Node<'p>, name: &str) {
    let mut others = line.container().into_iter().flatten().filter(|other| other.kind() == line.kind());
    if matches!(line.kind(), Kind::Exports | Kind::Opens | Kind::OnDemandImport)
        && let Some(other) = others.find(|&other| packages::path_of(other) == name)
    {
        plan.delete(if packages::reaches_as_many(other, line) { line } else { other });
    }
}

/// Whether the name goes on to a sub-package, or to a class that a library has in the same package.
fn leads_elsewhere<'p>(program: &Program<'p>, reference: Node<'p>) -> bool {
    let whole = reference.parent().filter(|parent| matches!(parent.kind(), Kind::QualifiedType | Kind::FieldAccess));
    whole.is_some_and(|whole| {
        let found = program
            .resolve(whole)
            .and_then(|found| found.map_or_else(|reason| reason.declaration(), |binding| Some(binding.declaration)));
        !matches!(found, Some(Declaration::Class(class)) if class.node().is_some())
    })
}
