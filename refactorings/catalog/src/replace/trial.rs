//! Tries the replacements on the check, and leaves out the matches that it finds fault with.

use jrefactor_java::{FileId, Node, NodeRef};
use jrefactor_planning::patterns::{Hole, Match, parts_of};
use jrefactor_planning::{Plan, Problem};
use jrefactor_semantics::enclosing_member;
use rustc_hash::{FxHashMap, FxHashSet};

use super::names::Classes;
use super::rewrite::Rewrite;
use super::writer::{Results, Writer};

/// Of the matches in one member that share the blame for a fault, so many get a trial of their own.
const MOST_RETRIALS: usize = 12;

/// A match that has been replaced.
struct Replaced {
    index: usize,
    /// The nodes that were made or changed for it.
    written: Vec<NodeRef>,
    /// What stands in its place, or else what held it.
    roots: Vec<NodeRef>,
}

/// Replaces the matches that have no reason to be left yet and that pass the check. Returns all reasons.
pub fn replace_what_holds<'p>(
    plan: &mut Plan<'_, 'p>,
    rewrite: &Rewrite<'_>,
    classes: &Classes<'p>,
    matches: &[Match<'p>],
    mut reasons: Vec<Option<String>>,
) -> Vec<Option<String>> {
    let (mut suspects, mut on_trial, mut retrials) = (Vec::new(), FxHashSet::default(), 0);
    loop {
        let mut trial = plan.clone();
        let replaced = replace_all(&mut trial, rewrite, classes, matches, &reasons);
        let mut is_clean = true;
        for fault in trial.faults() {
            let mut culprits = culprits(&trial, &replaced, &fault);
            if culprits.iter().any(|it| on_trial.contains(it)) {
                culprits.retain(|it| on_trial.contains(it));
            }
            let is_shared = culprits.len() > 1 && !on_trial.contains(&culprits[0]);
            for culprit in culprits.into_iter().filter(|&it| reasons[it].is_none()).collect::<Vec<_>>() {
                reasons[culprit] = Some(format!("with the replacement, {}", fault.message));
                suspects.extend(is_shared.then_some(culprit));
                is_clean = false;
            }
        }
        if !is_clean {
            continue;
        }
        if suspects.is_empty() || retrials == MOST_RETRIALS {
            *plan = trial;
            return reasons;
        }
        let mut members = FxHashSet::default();
        on_trial =
            suspects.iter().copied().filter(|&it| members.insert(enclosing_member(matches[it].code[0]))).collect();
        suspects.retain(|it| !on_trial.contains(it));
        on_trial.iter().for_each(|&it| reasons[it] = None);
        retrials += 1;
    }
}

fn replace_all<'p>(
    plan: &mut Plan<'_, 'p>,
    rewrite: &Rewrite<'_>,
    classes: &Classes<'p>,
    matches: &[Match<'p>],
    reasons: &[Option<String>],
) -> FxHashMap<FileId, Vec<Replaced>> {
    let (mut results, mut later_statements) = (Results::default(), FxHashSet::default());
    let mut replaced = FxHashMap::<_, Vec<_>>::default();
    for (index, found) in matches.iter().enumerate().filter(|&(index, _)| reasons[index].is_none()) {
        let is_spoilt = |part: Node<'_>| match (Hole::at(part), found.code_of(part).first()) {
            (Some(_), Some(first)) => later_statements.contains(first),
            (None, Some(code)) => results.contains_key(&code.reference()),
            (_, None) => false,
        };
        // An inner match has changed what this one would need.
        if parts_of(rewrite.pattern.root()).any(is_spoilt) {
            continue;
        }
        let site = found.code[0];
        let made_before = plan.file(site.file()).map_or(0, |file| file.new_nodes().count());
        let mut writer = Writer::new(plan, rewrite, classes, found, &results);
        let (mut roots, mut written) = (writer.write(), writer.written);
        results.extend(found.code.iter().map(|code| (code.reference(), Vec::new())));
        results.insert(site.into(), roots.clone());
        later_statements.extend(found.code.iter().skip(1).copied());
        roots.extend(site.container().filter(|_| roots.is_empty()).map(NodeRef::from));
        written.extend(
            plan.file(site.file()).into_iter().flat_map(|file| file.new_nodes()).skip(made_before).map(NodeRef::from),
        );
        replaced.entry(site.file()).or_default().push(Replaced { index, written, roots });
    }
    replaced
}

/// The match whose new code a fault is in, or else those in the smallest code around it that has any.
fn culprits(plan: &Plan<'_, '_>, replaced: &FxHashMap<FileId, Vec<Replaced>>, fault: &Problem) -> Vec<usize> {
    let Some(at) = fault.labels.first().and_then(|label| plan.node(label.place.node()?)) else { return Vec::new() };
    let replaced = replaced.get(&at.file()).map_or(&[][..], Vec::as_slice);
    let mut around = std::iter::successors(Some(at), |node| node.container());
    let near = |node: Node<'_>| {
        let has_written = |it: &&Replaced| it.written.contains(&node.into());
        let is_inside =
            |it: &&Replaced| it.roots.iter().filter_map(|&root| plan.node(root)).any(|root| node.contains(root));
        let found: Vec<usize> = match replaced.iter().find(has_written) {
            Some(author) => vec![author.index],
            None => replaced.iter().filter(is_inside).map(|it| it.index).collect(),
        };
        Some(found).filter(|found| !found.is_empty())
    };
    around.find_map(near).unwrap_or_default()
}
