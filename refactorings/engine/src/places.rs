//! A plan's problems, with lines and columns in place of nodes.

use std::collections::HashSet;
use std::ops::Range;

use jrefactor_java::{Draft, Field, Kind, Node, NodeRef};
use jrefactor_planning::Site;
use jrefactor_problems::{Failure, Place, Problem, ProblemAt};
use jrefactor_project::Snapshot;

/// Returns the warnings, and the risks that the user may allow. Any other problem makes it fail with all errors.
pub fn locate(project: &Snapshot, draft: &Draft<'_>, found: Vec<ProblemAt<Site>>) -> Result<Vec<Problem>, Failure> {
    let is_refused = found.iter().any(ProblemAt::is_fatal);
    // A warning is about a change that is made.
    let shown = found.into_iter().filter(|problem| !is_refused || problem.is_error());
    let mut problems: Vec<Problem> = shown.map(|problem| located(project, draft, problem)).collect();
    problems.dedup();
    if is_refused { Err(Failure::because_of(problems)) } else { Ok(problems) }
}

pub fn located(project: &Snapshot, draft: &Draft<'_>, problem: ProblemAt<Site>) -> Problem {
    let mut seen = HashSet::new();
    problem.map_places(|site| {
        let place = match site {
            Site::Node(node) => place_in_draft(project, draft, node)?,
            Site::Text(place) => *place,
        };
        seen.insert(place.clone()).then_some(place)
    })
}

/// A problem of the project's, as one of a plan.
pub fn planned(problem: Problem) -> ProblemAt<Site> {
    problem.map_places(|place| Some(place.into()))
}

/// New code is shown where what it came from is, or else at the nearest old code in or around it.
fn place_in_draft(project: &Snapshot, draft: &Draft<'_>, node: NodeRef) -> Option<Place> {
    let new = draft.node(node)?;
    let old_of = |node: Node<'_>| draft.origin(node).or(draft.predecessor(node));
    let mut nearby = std::iter::once(new).chain(new.ancestors()).chain(new.ast().root().descendants());
    let model = || Some(project.place(draft.file(node.file)?.location.as_ref()?.beside, 0..0));
    let place = |old: NodeRef| place_of(project, project.document(old.file).ok()?.ast().node(old.node));
    nearby.find_map(|node| place(old_of(node)?)).or_else(model)
}

pub(crate) fn place_of(project: &Snapshot, node: Node<'_>) -> Option<Place> {
    Some(project.place(node.file(), span_of(project, node)?))
}

/// A declaration, or a reference with a receiver, is shown at its name.
pub(crate) fn span_of(project: &Snapshot, node: Node<'_>) -> Option<Range<usize>> {
    let document = project.document(node.file()).ok()?;
    let named = if node.is(Kind::Field) { node.list(Field::Declarators).next()? } else { node };
    let name =
        named.get(Field::Name).or(named.get(Field::Label)).or(named.get(Field::Type).filter(|_| node.is(Kind::New)));
    name.into_iter().chain([node]).chain(node.ancestors()).find_map(|shown| document.span(shown.id()))
}
