//! The three laws of a retentive lens, checked on given values.

use std::fmt;

use crate::error::PutError;
use crate::lens::{Lens, Relation};
use crate::put::PutMode;
use crate::rebuilt::Rebuilt;
use crate::rule::Pattern;
use crate::tree::{Forest, NodeId, SourceId, Tree};
use crate::view::{Link, View};

/// A law that does not hold, with the path at which it fails.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LawError {
    /// `get` or `put` has no result.
    Undefined(PutError),
    /// Putting an unedited view back changed the source.
    Hippocraticness(Vec<usize>),
    /// The view of the new source is not the view that was put.
    Correctness(Vec<usize>),
    /// A linked region is missing from the new source.
    Retentiveness(Vec<usize>),
}

impl fmt::Display for LawError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LawError::Undefined(error) => error.fmt(formatter),
            LawError::Hippocraticness(path) => write!(formatter, "Hippocraticness fails at {path:?} of the source"),
            LawError::Correctness(path) => write!(formatter, "Correctness fails at {path:?} of the view"),
            LawError::Retentiveness(path) => write!(formatter, "Retentiveness fails at {path:?} of the view"),
        }
    }
}

impl std::error::Error for LawError {}

impl Lens {
    /// Puts the unedited view of a source back, region by region, and checks all three laws on the result.
    pub fn check_round_trip(&self, relation: Relation, source: &Tree, view: &View) -> Result<Rebuilt, LawError> {
        let rebuilt = self.put(relation, source, view, PutMode::Thorough).map_err(LawError::Undefined)?;
        let result = rebuilt.to_tree(source);
        if let Some((node, _)) = source.difference(source.root(), &result, result.root()) {
            return Err(LawError::Hippocraticness(source.path(node)));
        }
        self.check_result(relation, source, view, &result)?;
        Ok(rebuilt)
    }

    /// Checks Correctness and Retentiveness of `result`, the source that `put` gave for `view`.
    pub fn check_result(
        &self,
        relation: Relation,
        sources: &dyn Forest,
        view: &View,
        result: &Tree,
    ) -> Result<(), LawError> {
        let again = self.get(relation, result, SourceId::default()).map_err(LawError::Undefined)?;
        let (before, after) = (view.tree(), again.tree());
        if let Some((node, _)) = before.difference(before.root(), after, after.root()) {
            return Err(LawError::Correctness(before.path(node)));
        }
        let mut pending = vec![(before.root(), after.root())];
        while let Some((old, new)) = pending.pop() {
            // `put` may add wrappers, but keeps the linked ones in their order.
            let mut candidates = again.links(new).iter();
            let mut wanted = view.links(old).iter().filter(|link| !self.is_identity(link));
            if !wanted.all(|link| candidates.any(|found| self.same_region(link, sources, found, result))) {
                return Err(LawError::Retentiveness(before.path(old)));
            }
            pending.extend(before.children(old).iter().copied().zip(after.children(new).iter().copied()));
        }
        Ok(())
    }

    fn same_region(&self, link: &Link, sources: &dyn Forest, found: &Link, result: &Tree) -> bool {
        let same = |source: &Tree| {
            same_filling(&self.rule(link.rule).source, source, link.source.node, result, found.source.node)
        };
        link.rule == found.rule && sources.tree(link.source.source).is_some_and(same)
    }
}

/// Whether two matches of a pattern have the same terms for its wildcards.
fn same_filling(pattern: &Pattern, old: &Tree, old_node: NodeId, new: &Tree, new_node: NodeId) -> bool {
    match pattern {
        Pattern::Wildcard(_) => old.same_term(old_node, new, new_node),
        Pattern::Leaf(_) => old.text(old_node) == new.text(new_node),
        Pattern::Node(_, patterns) => {
            let mut parts = patterns.iter().zip(old.children(old_node).iter().zip(new.children(new_node)));
            parts.all(|(pattern, (&left, &right))| same_filling(pattern, old, left, new, right))
        }
        Pattern::Variable(_) | Pattern::Literal(..) | Pattern::Spread(..) => true,
    }
}
