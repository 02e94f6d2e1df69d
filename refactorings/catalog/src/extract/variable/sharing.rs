//! For `--all`: the place from which one local can stand for the most occurrences.

use jrefactor_java::Node;
use jrefactor_planning::steps::occurrences::{Occurrence, is_in_annotation};
use jrefactor_planning::steps::statements::{anchor_of, is_discarded, may_precede, reach_of};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, enclosing_member};
use rustc_hash::FxHashSet;

use super::{Placement, is_in_loop_header, name_out_of_scope};

/// There is none if the selected occurrence can share its value with no other. Those left alone get a warning.
pub(super) fn widest_placement<'p>(
    plan: &mut Plan<'_, 'p>,
    value: &Occurrence<'p>,
    nearest: Node<'p>,
) -> Option<Placement<'p>> {
    let program = plan.program();
    let member = enclosing_member(value.node()).filter(|_| !is_in_loop_header(plan, value.node()))?;
    let mut twins = value.with_twins(program, member);
    twins.retain(|twin| {
        let node = twin.node();
        twin == value || enclosing_member(node) == Some(member) && !is_in_annotation(node) && !is_discarded(plan, node)
    });
    let anchors = match is_discarded(plan, value.node()) {
        true => vec![nearest],
        false => anchors_around(&twins, nearest),
    };
    let best = value.is_repeatable(program).then(|| best_placement(program, value, &twins, anchors)).flatten();
    let is_left =
        |twin: &&Occurrence<'p>| *twin != value && best.as_ref().is_none_or(|it| !it.occurrences.contains(twin));
    for twin in twins.iter().filter(is_left) {
        plan.report(Problem::warning(
            ProblemCode::OccurrenceLeft,
            twin.first(),
            "this occurrence stays: it is not sure to have the same value",
        ));
    }
    best
}

/// The anchors around any occurrence. Of two that serve as well, the one that comes first here is nearer to its uses.
fn anchors_around<'p>(twins: &[Occurrence<'p>], nearest: Node<'p>) -> Vec<Node<'p>> {
    let mut anchors = vec![nearest];
    for twin in twins.iter().rev() {
        for anchor in std::iter::successors(anchor_of(twin.node()), |it| anchor_of(it.parent()?)) {
            if !anchors.contains(&anchor) {
                anchors.push(anchor);
            }
        }
    }
    anchors.sort_by_cached_key(|it| std::cmp::Reverse(it.ancestors().count() + usize::from(*it == nearest)));
    anchors
}

fn best_placement<'p>(
    program: &Program<'p>,
    value: &Occurrence<'p>,
    twins: &[Occurrence<'p>],
    anchors: Vec<Node<'p>>,
) -> Option<Placement<'p>> {
    let mut candidates: Vec<_> = anchors.into_iter().map(|anchor| within_reach(anchor, twins)).collect();
    candidates.retain(|it| it.occurrences.contains(value));
    candidates.sort_by_key(|it| std::cmp::Reverse(it.occurrences.len()));
    let mut best: Option<Placement<'p>> = None;
    for mut candidate in candidates {
        let to_beat = best.as_ref().map_or(1, |it| it.occurrences.len());
        if candidate.occurrences.len() <= to_beat {
            break;
        }
        let anchor = candidate.anchor;
        if !may_precede(program, anchor) || name_out_of_scope(program, value, anchor).is_some() {
            continue;
        }
        candidate.occurrences.retain(|twin| keeps_value(program, twin, anchor));
        // An exception must come where it did, so one of the occurrences must be able to move there.
        let is_safe = || candidate.occurrences.iter().any(|twin| twin.obstacle(program, anchor).is_none());
        let is_tight = candidate.occurrences.first().is_some_and(|first| anchor.contains(first.node()));
        if candidate.occurrences.len() > to_beat && is_tight && candidate.occurrences.contains(value) && is_safe() {
            best = Some(candidate);
        }
    }
    best
}

fn within_reach<'p>(anchor: Node<'p>, twins: &[Occurrence<'p>]) -> Placement<'p> {
    let reach: FxHashSet<Node<'p>> = reach_of(anchor).into_iter().collect();
    let is_within = |node: Node<'p>| std::iter::once(node).chain(node.ancestors()).any(|it| reach.contains(&it));
    let occurrences = twins.iter().filter(|twin| is_within(twin.node()));
    Placement { anchor, occurrences: occurrences.cloned().collect(), spills: Vec::new() }
}

fn keeps_value<'p>(program: &Program<'p>, twin: &Occurrence<'p>, anchor: Node<'p>) -> bool {
    let route = program.route(anchor, twin.first());
    program.change_to(&twin.effects_at(program, anchor), &route, anchor).is_none()
}
