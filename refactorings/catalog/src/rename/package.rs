//! Renames a package: its files move, and so may those of its sub-packages.

use std::collections::{BTreeMap, BTreeSet};

use jrefactor_java::{Code, Field, FileId, Kind, Location, Node, NodeRef};
use jrefactor_planning::steps::{names, packages};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program};

/// Whether a file goes with a package. If a library has lent some, those do, and the project's own stay.
fn follows<'p>(program: &Program<'p>, package: &str) -> impl Fn(FileId) -> bool + Copy + use<'p> {
    let sources = program.sources();
    let is_within = |own: &str| own.strip_prefix(package).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let mut lent = sources.lent_files().into_iter().filter_map(|file| sources.ast(file));
    let is_of_library = lent.any(|ast| is_within(program.package_of(ast.root())));
    move |file| sources.is_lent(file) == is_of_library
}

/// The project's packages below one, each with its line in one of its files.
pub(super) fn subpackages<'p>(program: &Program<'p>, package: &str) -> Vec<(&'p str, Node<'p>)> {
    let mut files = program.sources().files_mentioning(&[package.rsplit('.').next().unwrap_or(package)]);
    let follows = follows(program, package);
    files.retain(|&file| follows(file));
    let mut lines = uses::search_files(program, &files, |program, unit| {
        let is_below = program.package_of(unit).strip_prefix(package).is_some_and(|rest| rest.starts_with('.'));
        Vec::from_iter(
            unit.get(Field::Package).filter(|_| is_below).and_then(|it| it.get(Field::Path)).map(NodeRef::from),
        )
    });
    lines.sort_unstable();
    let lines = lines.into_iter().rev().filter_map(|line| program.node(line));
    lines.map(|line| (program.package_of(line), line)).collect::<BTreeMap<_, _>>().into_iter().collect()
}

/// Those of `below` follow the package, which then needs no file of its own.
pub(super) fn rename<'p>(plan: &mut Plan<'_, 'p>, package: &'p str, name: &str, below: &[&'p str]) -> Planned {
    names::check_package_name(name)?;
    let invalid = |cause| Problem::bad_request(ProblemCode::InvalidName, format!("package `{package}` {cause}"));
    if package == name {
        return Err(invalid("has that name already"));
    }
    if below.is_empty() && plan.program().sources().files_in_package(package).is_empty() {
        let problem = invalid("has no source file in the project");
        let has_subpackages = !subpackages(plan.program(), package).is_empty();
        return Err(if has_subpackages { problem.hint("--subpackages renames those below it") } else { problem });
    }
    // A framework may be told of a package that only holds others.
    let prefixes = below.iter().flat_map(|&it| it.match_indices('.').map(move |(dot, _)| &it[..dot]).chain([it]));
    let all: BTreeSet<&'p str> = prefixes.filter(|it| it.len() > package.len()).chain([package]).collect();
    let follows = follows(plan.program(), package);
    for &old in &all {
        let new = format!("{name}{}", &old[package.len()..]);
        plan.rename_package(old, &new);
        move_files(plan, old, &new, !all.contains(new.as_str()), &follows)?;
    }
    Ok(())
}

fn move_files<'p>(
    plan: &mut Plan<'_, 'p>,
    package: &'p str,
    name: &str,
    may_merge: bool,
    follows: &dyn Fn(FileId) -> bool,
) -> Planned {
    let (program, sources) = (plan.program(), plan.program().sources());
    let files: Vec<FileId> = sources.files_in_package(package).into_iter().filter(|&file| follows(file)).collect();
    let Some(&first) = files.first() else { return Ok(()) };
    if let Some(line) = sources.ast(first).and_then(|ast| ast.root().get(Field::Package)) {
        packages::check_destination(program, name, line)?;
    }
    let uses = uses::find(program, &[Declaration::Package(package)]);
    for reference in
        uses.code.iter().copied().chain(uses.docs).filter(|&reference| !leads_elsewhere(program, reference, follows))
    {
        plan.replace(
            reference,
            if reference.kind().is_type() { Code::dotted_type(name) } else { Code::dotted_name(name) },
        );
    }
    if may_merge {
        uses.code.iter().filter_map(|it| it.parent()).for_each(|line| drop_if_repeated(plan, line, name));
    }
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

/// Whether the name goes on to a sub-package or to a class that stays, or is the package of a file that stays.
fn leads_elsewhere<'p>(program: &Program<'p>, reference: Node<'p>, follows: &dyn Fn(FileId) -> bool) -> bool {
    if reference.parent().is_some_and(|parent| parent.is(Kind::Package)) {
        return !follows(reference.file());
    }
    let whole = reference.parent().filter(|parent| matches!(parent.kind(), Kind::QualifiedType | Kind::FieldAccess));
    whole.is_some_and(|whole| {
        let found = program
            .resolve(whole)
            .and_then(|found| found.map_or_else(|reason| reason.declaration(), |binding| Some(binding.declaration)));
        !matches!(found, Some(Declaration::Class(class)) if class.node().is_some_and(|it| follows(it.file())))
    })
}
