//! Statements with others between them, which must come together at one place.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::{Planned, Problem, Selection};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Program, SharedVariable, jumps_out_of};
use rustc_hash::FxHashSet;

use super::likeness::local_of;

/// The statements of several selections, in the order of the source.
pub(super) fn statements_of<'p>(selections: &[Selection<'p>]) -> Planned<Vec<Node<'p>>> {
    let mut all: Vec<Node<'p>> = Vec::new();
    for selection in selections {
        let run = match selection {
            Selection::Statements(statements) => Some(statements.clone()),
            _ => selection.first().parent().filter(|it| it.is(Kind::ExpressionStatement)).map(|it| vec![it]),
        };
        let is_beside = |run: &Vec<Node<'p>>| all.first().is_none_or(|it| it.container() == run[0].container());
        let problem = || Problem::wrong_target(selection.first(), "several selections must be statements of one block");
        all.extend(run.filter(is_beside).ok_or_else(problem)?);
    }
    all.sort_by_key(|it| it.index());
    all.dedup();
    Ok(all)
}

/// The statements that lie between the parts of a fragment.
fn between<'p>(parts: &[Node<'p>]) -> Vec<Node<'p>> {
    let gap = |pair: &[Node<'p>]| {
        let list = pair[0].container().filter(|_| pair[0].kind().is_statement());
        (pair[0].index() + 1..pair[1].index()).filter_map(move |index| list?.child(index))
    };
    parts.windows(2).flat_map(gap).collect()
}

fn runs<'a, 'p>(statements: &'a [Node<'p>]) -> impl Iterator<Item = &'a [Node<'p>]> {
    statements.chunk_by(|one, next| one.index() + 1 == next.index())
}

/// The first of the statements to which all the others can come unnoticed.
pub(super) fn meeting_place<'p>(program: &Program<'p>, statements: &[Node<'p>]) -> Planned<Node<'p>> {
    let (others, last) = (between(statements), statements[statements.len() - 1]);
    if others.is_empty() {
        return Ok(statements[0]);
    }
    let with_effects = |code: &[Node<'p>]| code.iter().map(|&it| (it, program.effects_of(it))).collect::<Vec<_>>();
    let (own, others) = (with_effects(statements), with_effects(&others));
    // The call must stand after `earliest`, and before `latest`.
    let (mut earliest, mut latest): (Option<[Node<'p>; 2]>, Option<[Node<'p>; 2]>) = (None, None);
    for (other, passed) in &others {
        for (statement, effects) in &own {
            let is_named = |by: Node<'p>, code: Node<'p>| {
                by.descendants().filter_map(|it| local_of(program, it)).any(|it| code.contains(it))
            };
            if program.may_swap(effects, passed, *other)
                && !is_named(*other, *statement)
                && !is_named(*statement, *other)
            {
                continue;
            }
            match statement.index() > other.index() {
                true => earliest = Some([*statement, *other]),
                false => latest = latest.or(Some([*statement, *other])),
            }
        }
    }
    // What follows a jump or a `throw` must stay behind the call's own.
    if !jumps_out_of(statements).is_empty() || !program.can_complete_normally(last) {
        earliest = others.last().map(|it| [last, it.0]);
    }
    let place = statements.iter().find(|it| earliest.is_none_or(|[_, other]| other.index() < it.index()));
    match (place.copied().unwrap_or(last), earliest.zip(latest)) {
        (place, Some((earliest, [statement, other]))) if other.index() < place.index() => {
            let message = "the selections cannot come together: the statements between them could notice";
            let problem = Problem::refusal(ProblemCode::OrderOfEffects, other, message);
            let problem = problem.and_at(statement, "this cannot go later").and_at(earliest[0], "nor this earlier");
            Err(problem.hint("select the statements between them too"))
        }
        (place, _) => Ok(place),
    }
}

/// As [`Program::shared_variables`], where the statements between the parts count as outside.
pub(super) fn shared_variables<'p>(program: &Program<'p>, parts: &[Node<'p>]) -> Vec<SharedVariable<'p>> {
    let mut shared = program.shared_variables(parts);
    let nodes = between(parts).into_iter().flat_map(Node::descendants);
    let named_between: FxHashSet<_> = nodes.filter_map(|it| local_of(program, it)).collect();
    if named_between.is_empty() {
        return shared;
    }
    let mut seen = FxHashSet::default();
    for next in runs(parts).flat_map(|run| program.shared_variables(run)) {
        let is_first = seen.insert(next.variable);
        match shared.iter_mut().find(|it| it.variable == next.variable) {
            _ if !named_between.contains(&next.variable) => {}
            None => shared.push(next),
            Some(known) if is_first => {
                *known = SharedVariable { is_live_after_throw: known.is_live_after_throw, ..next }
            }
            Some(known) => {
                known.is_read_first |= known.may_stay_unchanged && next.is_read_first;
                known.is_written |= next.is_written;
                known.may_stay_unchanged &= next.may_stay_unchanged;
                known.is_live_after |= next.is_live_after;
            }
        }
    }
    shared
}
