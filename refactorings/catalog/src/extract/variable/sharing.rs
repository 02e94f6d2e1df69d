//! For `--all`: the place from which one local can stand for the most occurrences.

use std::ops::Range;

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::occurrences::{Occurrence, is_in_annotation};
use jrefactor_planning::steps::statements::{anchor_of, is_discarded, may_precede};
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
    twins.sort_by_key(Occurrence::node);
    let anchors = match is_discarded(plan, value.node()) {
        true => vec![nearest],
        false => anchors_around(&twins, nearest),
    };
    let best = value.is_repeatable(program).then(|| best_placement(program, value, &twins, anchors)).flatten();
    let served: FxHashSet<_> = best.iter().flat_map(|it| &it.occurrences).map(Occurrence::node).collect();
    let is_left = |twin: &&Occurrence<'p>| *twin != value && !served.contains(&twin.node());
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
    let around = |twin: &Occurrence<'p>| std::iter::successors(anchor_of(twin.node()), |it| anchor_of(it.parent()?));
    let (mut anchors, mut seen) = (vec![nearest], FxHashSet::from_iter([nearest]));
    for twin in twins.iter().rev() {
        anchors.extend(
            around(twin).take_while(|&anchor| anchor == nearest || seen.insert(anchor)).filter(|&it| it != nearest),
        );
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
    let own = twins.iter().position(|twin| twin == value)?;
    let mut candidates: Vec<_> = anchors.into_iter().map(|anchor| (anchor, within_reach(anchor, twins))).collect();
    candidates.retain(|(_, reached)| reached.contains(&own));
    candidates.sort_by_key(|(_, reached)| std::cmp::Reverse(reached.len()));
    let mut best: Option<Placement<'p>> = None;
    for (anchor, reached) in candidates {
        let to_beat = best.as_ref().map_or(1, |it| it.occurrences.len());
        if reached.len() <= to_beat {
            break;
        }
        if !may_precede(program, anchor) || name_out_of_scope(program, value, anchor).is_some() {
            continue;
        }
        let watch = program.watch(value.effects_at(program, anchor), anchor);
        let keeps_value = |twin: &&Occurrence<'p>| watch.change_from_start(twin.first()).is_none();
        if !keeps_value(&value) {
            continue;
        }
        let occurrences: Vec<_> = twins[reached].iter().filter(keeps_value).cloned().collect();
        // An exception must come where it did, so one of the occurrences must be able to move there.
        let is_safe = || occurrences.iter().any(|twin| twin.obstacle(program, anchor).is_none());
        let is_tight = occurrences.first().is_some_and(|first| anchor.contains(first.node()));
        if occurrences.len() > to_beat && is_tight && is_safe() {
            best = Some(Placement { anchor, occurrences, spills: Vec::new() });
        }
    }
    best
}

/// Those of the sorted twins that lie in the anchor, or after it in its list.
fn within_reach<'p>(anchor: Node<'p>, twins: &[Occurrence<'p>]) -> Range<usize> {
    let end = anchor.container().filter(|it| it.is(Kind::List)).unwrap_or(anchor);
    let first = twins.partition_point(|twin| twin.node() < anchor && !anchor.contains(twin.node()));
    first..twins.partition_point(|twin| twin.node() <= end)
}
