//! The catalog's problems, with lines and columns in place of nodes.

use std::path::Path;

use jrefactor_catalog::Severity;
use jrefactor_java::{Draft, Field, Kind, Node, NodeRef};

use crate::problem::{Failure, Place, Problem, Status, with_slashes};
use crate::project::Project;

/// Returns the warnings, and the risks that the user may allow. Any other problem makes it fail with all of them.
pub(super) fn locate(
    project: &Project,
    draft: &Draft<'_>,
    found: Vec<jrefactor_catalog::Problem>,
) -> Result<Vec<Problem>, Failure> {
    let status = match found
        .iter()
        .filter(|problem| problem.is_fatal())
        .map(|problem| problem.severity)
        .min_by_key(|&it| it as u8)
    {
        Some(Severity::BadRequest) => Some(Status::BadInput),
        fatal => fatal.map(|_| Status::Refused),
    };
    // A warning is about a change that is made.
    let shown = found.into_iter().filter(|problem| status.is_none() || problem.severity != Severity::Warning);
    let mut problems: Vec<Problem> = shown.map(|problem| located(project, draft, problem)).collect();
    problems.dedup();
    match status {
        Some(status) => Err(Failure { status, problems }),
        None => Ok(problems),
    }
}

fn located(project: &Project, draft: &Draft<'_>, found: jrefactor_catalog::Problem) -> Problem {
    let new = if found.severity == Severity::Warning { Problem::warning } else { Problem::error };
    let mut problem = Problem { hint: found.hint, ..new(found.code, found.message) };
    for (node, note) in found.places {
        let Some(place) = place_in_draft(project, draft, node) else { continue };
        if problem.labels.iter().all(|label| label.place != place) {
            problem = problem.labelled(place, note);
        }
    }
    problem
}

/// New code is shown where what it came from is, or else at the nearest old code in or around it.
fn place_in_draft(project: &Project, draft: &Draft<'_>, node: NodeRef) -> Option<Place> {
    let new = draft.node(node)?;
    let old_of = |node: Node<'_>| draft.origin(node).or(draft.predecessor(node));
    let mut nearby = std::iter::once(new).chain(new.ancestors()).chain(new.ast().root().descendants());
    let model = || Some(project.place(draft.file(node.file)?.location.as_ref()?.beside, 0..0));
    let place = |old: NodeRef| place_of(project, project.document(old.file).ok()?.ast().node(old.node));
    nearby.find_map(|node| place(old_of(node)?)).or_else(model)
}

/// A declaration, or a reference with a receiver, is shown at its name.
pub(crate) fn place_of(project: &Project, node: Node<'_>) -> Option<Place> {
    let named = if node.is(Kind::Field) { node.list(Field::Declarators).next()? } else { node };
    let name =
        named.get(Field::Name).or(named.get(Field::Label)).or(named.get(Field::Type).filter(|_| node.is(Kind::New)));
    name.into_iter().chain([node]).chain(node.ancestors()).find_map(|shown| project.place_of(shown.into()))
}

/// The first few of some paths, and how many more there are.
pub(super) fn some_paths(paths: &[impl AsRef<Path>]) -> String {
    const SHOWN: usize = 3;
    let mut shown: Vec<String> = paths.iter().take(SHOWN).map(|path| with_slashes(path.as_ref())).collect();
    shown.extend((paths.len() > SHOWN).then(|| format!("{} more", paths.len() - SHOWN)));
    shown.join(", ")
}
