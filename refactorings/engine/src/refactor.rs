//! From a request to checked changes: find the targets, plan, check, rebuild the files.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use jrefactor_catalog::{Command, Refactoring};
use jrefactor_java::{Document, Draft, DraftFile, FileId, LineLimit, LineRules, Location, RebuildError, Wrapper};
use jrefactor_planning::{Checking, Plan};
use jrefactor_problems::{Failure, Problem, ProblemCode, Status};
use jrefactor_project::{Change, EditorConfig, Snapshot};
use jrefactor_semantics::{Arena, Program, Sources};

use crate::recipe::{OutsideNames, StepOptions};
use crate::targets::Finder;
use crate::{places, script};

/// The next line of a recipe can use the files that were read back. Keeping many would take half as much memory again.
const MOST_DOCUMENTS_KEPT: usize = 40;

/// The result of a refactoring that passed its checks.
#[derive(Debug, Default)]
pub struct Outcome {
    pub changes: Vec<Change>,
    /// Risks, warnings and notes.
    pub problems: Vec<Problem>,
    pub script: Option<String>,
}

/// Runs one refactoring. With `explain`, the outcome holds its edit script.
pub fn run(project: &Snapshot, request: &Command, options: &StepOptions, explain: bool) -> Result<Outcome, Failure> {
    let outcome = project.with_core_classes_parsed(|| plan_and_check(project, request, options, explain));
    // Whatever was concluded without a file that had to be read cannot be trusted.
    let unusable = project.unusable_files();
    if unusable.is_empty() { outcome } else { Err(Failure { status: Status::BadInput, problems: unusable }) }
}

fn plan_and_check(
    project: &Snapshot,
    request: &Command,
    options: &StepOptions,
    explain: bool,
) -> Result<Outcome, Failure> {
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    let mut plan = Plan::new(&program, if explain { Draft::recording(project) } else { Draft::new(project) });
    plan.assumes_uses = options.assume_uses;
    request.plan(&mut plan, &Finder { project, program: &program }).unwrap_or_else(|problem| plan.report(problem));
    if options.uses_only && !plan.is_refused() {
        crate::migration::merging::merge_members(&mut plan);
    }
    let other_changes = check_with_ties(project, &mut plan, options, checking()?);
    let finished = plan.finish();
    let problems = places::locate(project, &finished.draft, finished.problems)?;
    let mut changes = changes(project, &finished.draft, options.line_width).map_err(|error| {
        Failure::internal(
            rebuild_problem(project, &finished.draft, ProblemCode::SelfCheck, &error)
                .hint("this is a bug in jrefactor"),
        )
    })?;
    changes.extend(other_changes);
    Ok(Outcome { changes, problems, script: script::write(project, &finished.draft, options.line_width) })
}

/// Gives the changes that the ties call for in files other than Java.
fn check_with_ties(
    project: &Snapshot,
    plan: &mut Plan<'_, '_>,
    options: &StepOptions,
    checking: Checking,
) -> Vec<Change> {
    let keeps_outside_names = options.outside_names != Some(OutsideNames::Change);
    let asked_visibility = plan.asked_visibility;
    let found = plan.check_with_delta(checking, |delta| {
        (jrefactor_ties::consequences(project, delta, keeps_outside_names), delta.widenings(asked_visibility))
    });
    let Some((mut consequences, widenings)) = found else { return Vec::new() };
    if consequences.amend(plan) {
        plan.check(checking);
    }
    widenings.into_iter().for_each(|warning| plan.report(warning));
    consequences.other_changes(project)
}

/// `JREFACTOR_CHECK` makes the check stricter, to test it.
fn checking() -> Result<Checking, Failure> {
    match std::env::var_os("JREFACTOR_CHECK") {
        None => Ok(Checking::Normal),
        Some(value) if value == "everything" => Ok(Checking::Everything),
        Some(value) if value == "without-repairs" => Ok(Checking::WithoutRepairs),
        Some(_) => Err(Failure::usage("JREFACTOR_CHECK must be `everything` or `without-repairs`")),
    }
}

/// The new text of the draft's files, read back, with all comments accounted for, and wrapped.
pub fn changes(
    project: &Snapshot,
    draft: &Draft<'_>,
    line_width: Option<NonZeroUsize>,
) -> Result<Vec<Change>, RebuildError> {
    let are_few = draft.files().count() <= MOST_DOCUMENTS_KEPT;
    let (wrapper, editor_config) = (Wrapper::new(draft), EditorConfig::default());
    let wrap = |printed: Document| {
        let rules = editor_config.line_rules(&project.root().join(path_now(project, draft, printed.ast().file())));
        let limit = line_width.map_or(rules.limit, |width| LineLimit::Columns(width.get()));
        let wrapped = wrapper.apply(&printed, LineRules { limit, ..rules });
        (wrapped.as_ref().map(|it| it.text().to_owned()), are_few.then_some(wrapped.unwrap_or(printed)))
    };
    let results = draft.rebuild_with(wrap)?.into_iter();
    let mut results = results.map(|(printed, (wrapped, document))| (wrapped.unwrap_or(printed), document));
    let change = |(file, state): (FileId, &DraftFile)| {
        let (text, document) = if state.is_deleted { None } else { results.next() }.unwrap_or_default();
        let old_path = (!state.is_created()).then(|| project.path(file).to_path_buf());
        let new_path = (!state.is_deleted).then(|| path_now(project, draft, file));
        // The next build makes it again.
        (!project.is_processor_output(file)).then_some(Change { old_path, new_path, text, document })
    };
    Ok(draft.files().filter_map(change).collect())
}

fn path_now(project: &Snapshot, draft: &Draft<'_>, file: FileId) -> PathBuf {
    match draft.file(file).and_then(|state| state.location.as_ref()) {
        Some(location) => path_of(project, draft, location),
        None => project.path(file).to_path_buf(),
    }
}

/// A file stays in its folder unless its package changes, even where that folder does not match the package.
fn path_of(project: &Snapshot, draft: &Draft<'_>, location: &Location) -> PathBuf {
    let created =
        draft.file(location.beside).filter(|state| state.is_created()).and_then(|state| state.location.as_ref());
    if let Some(model) = created {
        return path_of(project, draft, &Location { beside: model.beside, ..location.clone() });
    }
    let own = project.path(location.beside).parent().unwrap_or("".as_ref());
    // The file may have been dragged into the folder of its new package already.
    let is_there = || {
        project.source_root(location.beside) == own
            && project.package_of(location.beside) != Some("")
            && !location.package.is_empty()
            && own.ends_with(location.package.replace('.', "/"))
    };
    let folder: PathBuf = if project.package_of(location.beside) == Some(&location.package) || is_there() {
        own.into()
    } else {
        project.source_root(location.beside).iter().chain(location.package.split('.').map(AsRef::as_ref)).collect()
    };
    folder.join(format!("{}.java", location.stem))
}

pub fn rebuild_problem(project: &Snapshot, draft: &Draft<'_>, code: ProblemCode, error: &RebuildError) -> Problem {
    let path = error.file.map(|file| jrefactor_problems::with_slashes(&path_now(project, draft, file)) + ": ");
    Problem::error(code, format!("{}{error}", path.unwrap_or_default()))
}
