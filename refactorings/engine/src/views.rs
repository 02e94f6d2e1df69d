//! A refactoring has to hold with the libraries of each source set that it changes.

use std::path::Path;

use jrefactor_catalog::Command;
use jrefactor_problems::{Failure, Problem, ProblemCode};
use jrefactor_project::Snapshot;

use crate::empty_roots;
use crate::recipe::StepOptions;
use crate::refactor::{self, Outcome};

type Attempt = Result<Outcome, Failure>;

/// Runs a refactoring, and again for each source set that has another version of a class that it has read.
pub fn run(project: &Snapshot, request: &Command, options: &StepOptions, explain: bool) -> Attempt {
    let lent = request.source_root().and_then(|folder| empty_roots::with_placeholder(project, folder));
    let project = lent.as_ref().unwrap_or(project);
    let run = |view: &Snapshot| view.with_guesses_checked(|| refactor::run(view, request, options, explain));
    let mut attempt = run(project);
    if errors(&attempt).next().is_some() {
        attempt = retried(project, &attempt, run).unwrap_or(attempt);
    } else {
        attempt = confirmed(project, attempt, run);
    }
    let mut outcome = attempt?;
    outcome.problems.extend(project.encoding_doubts(&outcome.changes));
    outcome.problems.extend(lent.iter().flat_map(Snapshot::library_problems));
    Ok(outcome)
}

/// A refusal may rest on a version that the code in question is not compiled against.
fn retried(project: &Snapshot, refused: &Attempt, run: impl Fn(&Snapshot) -> Attempt) -> Option<Attempt> {
    let paths = concerned(refused);
    let [Some(view)] = &project.views_for(&paths, true)[..] else { return None };
    let attempt = run(view);
    let holds = view.views_for(&[paths, concerned(&attempt)].concat(), true).iter().all(Option::is_none);
    holds.then_some(attempt)
}

/// The files that it changes or is refused for.
fn concerned(attempt: &Attempt) -> Vec<&Path> {
    let places = errors(attempt).flat_map(|problem| &problem.labels).map(|label| Path::new(&label.place.path));
    places.chain(changed(attempt)).collect()
}

fn confirmed(project: &Snapshot, first: Attempt, run: impl Fn(&Snapshot) -> Attempt) -> Attempt {
    let views = project.views_for(&changed(&first), false);
    let mut attempts: Vec<_> = views.iter().flatten().map(run).collect();
    if views.is_empty() || views.iter().any(Option::is_none) {
        attempts.push(first);
    }
    let mut chosen = attempts.swap_remove(attempts.iter().position(|it| errors(it).next().is_some()).unwrap_or(0))?;
    let is_same =
        |other: &Outcome| other.changes.iter().map(|it| &it.text).eq(chosen.changes.iter().map(|it| &it.text));
    if !chosen.problems.iter().any(Problem::is_error) && !attempts.iter().flatten().all(is_same) {
        let message = "the change depends on a library of which its source sets have different versions";
        chosen
            .problems
            .push(Problem::error(ProblemCode::UnknownReference, message).hint("choose one with --classpath"));
    }
    Ok(chosen)
}

fn errors(attempt: &Attempt) -> impl Iterator<Item = &Problem> {
    attempt
        .as_ref()
        .map_or_else(|failure| &failure.problems, |outcome| &outcome.problems)
        .iter()
        .filter(|it| it.is_error())
}

fn changed(attempt: &Attempt) -> Vec<&Path> {
    let changes = attempt.iter().flat_map(|outcome| &outcome.changes);
    changes.filter_map(|change| change.old_path.as_deref().or(change.new_path.as_deref())).collect()
}
