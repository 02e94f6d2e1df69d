//! Whether the result holds with other libraries than those that the recipe has made in memory.

use std::collections::HashMap;

use jrefactor_java::{Draft, Field, FileId, Kind, Node, NodeRef};
use jrefactor_planning::steps::hierarchy::is_virtual;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Problem, uses};
use jrefactor_problems::{Failure, ProblemCode, Status};
use jrefactor_project::Snapshot;
use jrefactor_semantics::{
    Arena, CompileError, Declaration, ErrorKind, Program, Sources, Unresolved, is_type_declaration,
};

use crate::places::located;

/// Something that may be wrong with the real libraries. It counts only if it is right with the expected ones.
enum Fault {
    /// Whether that is certain, and not just for want of a class.
    Unresolved {
        is_certain: bool,
        why: &'static str,
    },
    /// In this member or class.
    Error(NodeRef, ErrorKind, NodeRef, String),
    OverridesNothing,
}

/// The two have the same files of the project. `real` says in a message what the second stands for.
pub(super) fn check(expected: &Snapshot, actual: &Snapshot, real: &str) -> Result<(), Failure> {
    let arenas = (Arena::default(), Arena::default());
    let own: Vec<FileId> =
        actual.files().into_iter().filter(|&it| !actual.is_lent(it) && !actual.is_generated(it)).collect();
    let mut by_file = HashMap::<FileId, Vec<(NodeRef, Fault)>>::new();
    for fault in uses::search_files(&Program::new(actual, &arenas.0), &own, faults_in) {
        by_file.entry(fault.0.file).or_default().push(fault);
    }
    let faulty: Vec<FileId> = by_file.keys().copied().collect();
    let mut problems = uses::search_files(&Program::new(expected, &arenas.1), &faulty, |program, unit| {
        by_file[&unit.file()]
            .iter()
            .filter_map(|(at, fault)| problem(program, program.node(*at)?, fault, real))
            .collect()
    });
    let unreadable = [actual.unusable_files(), damaged_classes(actual)].concat();
    if !unreadable.is_empty() {
        return Err(Failure { status: Status::BadInput, problems: unreadable });
    }
    problems.sort_by_key(|problem| problem.labels.first().and_then(|label| label.place.node()));
    let problems: Vec<_> = problems.into_iter().map(|problem| located(actual, &Draft::new(actual), problem)).collect();
    if problems.is_empty() { Ok(()) } else { Err(Failure::refused(problems)) }
}

fn damaged_classes(project: &Snapshot) -> Vec<jrefactor_problems::Problem> {
    project.new_classes_read().iter().filter_map(|name| project.library_class_file(name).err()).collect()
}

fn faults_in<'p>(program: &Program<'p>, unit: Node<'p>) -> Vec<(NodeRef, Fault)> {
    let mut faults = Vec::new();
    let mut nodes = unit.descendants();
    while let Some(node) = nodes.next() {
        if node.kind().is_reference() {
            nodes.skip_children();
            continue;
        }
        faults.extend(failure(program, node).map(|reason| (node.into(), unresolved(reason))));
        let method = node.is(Kind::Method).then(|| program.method_of(node)).flatten().filter(|&it| is_virtual(it));
        if method.is_some_and(|method| program.overridden_methods(method).is_empty()) {
            faults.push((node.into(), Fault::OverridesNothing));
        }
        let fault = |it: CompileError<'p>| Fault::Error(node.into(), it.kind, it.node.into(), it.message);
        faults.extend(errors_in(program, node).into_iter().map(|error| (error.node.into(), fault(error))));
    }
    faults
}

fn unresolved(reason: Unresolved<'_>) -> Fault {
    let why = match reason {
        Unresolved::Unknown | Unresolved::NotFound => "is not found",
        Unresolved::Ambiguous => "is ambiguous here",
        Unresolved::NotApplicable => "is gone, and no other takes these arguments",
        Unresolved::Inaccessible(_) => "is not accessible here",
        Unresolved::StaticContext(_) => "cannot be used in this context",
    };
    Fault::Unresolved { is_certain: reason != Unresolved::Unknown, why }
}

/// Why a reference, written or implied, does not resolve.
fn failure<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Unresolved<'p>> {
    match node.kind() {
        Kind::List | Kind::Text => None,
        Kind::StaticImport => program.imported_members(node).err(),
        _ => program.resolve(node).and_then(Result::err).or_else(|| program.implicit_call(node)?.err()),
    }
}

/// Those of a class or member that lies in no other member, which would have them too.
fn errors_in<'p>(program: &Program<'p>, node: Node<'p>) -> Vec<CompileError<'p>> {
    let is_declaration = (node.kind().is_member() && !node.is(Kind::Module)) || node.is(Kind::EnumConstant);
    if !is_declaration || !node.ancestors().all(|above| is_type_declaration(above) || above.is(Kind::Unit)) {
        return Vec::new();
    }
    match program.class_of(node).filter(|_| is_type_declaration(node)) {
        Some(class) => program.errors_of_class(class, None),
        None => program.errors_in_member(node),
    }
}

/// `program` has the expected libraries.
fn problem<'p>(program: &Program<'p>, node: Node<'p>, fault: &Fault, real: &str) -> Option<Problem> {
    let (code, message) = match fault {
        Fault::Unresolved { is_certain, why } => {
            // What depends on a missing class is told of at the name of that.
            let is_class = matches!(program.referent(node), Some(Declaration::Class(_)));
            let counts = match failure(program, node) {
                None => *is_certain || is_class,
                Some(reason) => *is_certain && reason == Unresolved::Unknown,
            };
            let used =
                program.referent(node).or_else(|| Some(Declaration::Method(program.implicit_call(node)?.ok()?.method)));
            let written = || node.get(Field::Type).map_or(node, jrefactor_semantics::head_name).name().to_owned();
            let name = counts.then(|| used.map_or_else(written, |it| describe(program, it)))?;
            (ProblemCode::UnresolvedName, format!("`{name}` {why}"))
        }
        Fault::Error(holder, kind, at, message) => {
            let before = errors_in(program, program.node(*holder)?);
            let is_new = !before.iter().any(|error| error.kind == *kind && error.node.reference() == *at);
            is_new.then(|| (kind.code(), message.clone()))?
        }
        Fault::OverridesNothing => {
            let overridden = *program.overridden_methods(program.method_of(node)?).first()?;
            let name = describe(program, Declaration::Method(overridden));
            (ProblemCode::DispatchChanged, format!("this no longer overrides `{name}`"))
        }
    };
    Some(Problem::refusal(code, node, format!("{real}, {message}")).hint("the recipe may need a line for this"))
}
