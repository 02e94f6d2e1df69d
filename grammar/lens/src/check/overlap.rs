//! Finds a term that two patterns both match.

use super::children_of;
use crate::api::Term;
use crate::lens::{Lens, TypeId};
use crate::rule::Pattern;

pub(super) fn common(lens: &Lens, type_id: TypeId, left: &Pattern, right: &Pattern) -> Option<Term> {
    let (tag, length) = match (left, right) {
        (Pattern::Literal(_, first), Pattern::Literal(_, second)) if first != second => return None,
        (Pattern::Literal(tag, text), _) | (_, Pattern::Literal(tag, text)) => return Some(Term::leaf(*tag, text)),
        (Pattern::Node(tag, children), _) | (_, Pattern::Node(tag, children)) => (*tag, children.len()),
        // Every kind of list may have one item.
        (Pattern::Spread(tag, ..), _) | (_, Pattern::Spread(tag, ..)) => (*tag, 1),
        _ => return Some(lens.smallest(type_id)),
    };
    let pairs = children_of(left, tag, length)?.into_iter().zip(children_of(right, tag, length)?);
    let types = lens.type_data(type_id).variant(tag)?.child_types();
    let children = pairs.zip(types).map(|((left, right), type_id)| common(lens, type_id, left, right));
    Some(lens.node_term(tag, children.collect::<Option<Vec<Term>>>()?))
}
