//! The other places where an expression is written.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Program, precedes};
use rustc_hash::FxHashSet;

use super::{Occurrence, flaw, may_regroup, operator, own_type};
use crate::Selection;

impl<'p> Occurrence<'p> {
    /// This occurrence and the others in `scope` that are written alike and name the same things, in the order of the
    /// source. Whether they have the same value is for the caller to find out.
    pub fn with_twins(&self, program: &Program<'p>, scope: Node<'p>) -> Vec<Self> {
        let mut taken: FxHashSet<Node<'p>> = self.links().into_iter().collect();
        let type_of = |node| program.upward_projection(own_type(program, node));
        let wanted = type_of(self.node());
        let is_usable = |node| {
            flaw(program, node).is_none()
                && (type_of(node) == wanted || program.is_same_type(type_of(node), wanted).is_yes())
        };
        let candidates: Vec<_> = scope.descendants().filter(|it| it.kind() == self.node().kind()).collect();
        let mut found = vec![self.clone()];
        // Chains lean to the left, so going backwards meets their first operands first.
        for node in candidates.into_iter().rev() {
            let twin = if taken.contains(&node) { None } else { self.twin_at(program, node) };
            if let Some(twin) = twin.filter(|it| it.links().iter().all(|link| !taken.contains(link)) && is_usable(node))
            {
                taken.extend(twin.links());
                found.push(twin);
            }
        }
        found.sort_by(|one, other| precedes(other.first(), one.first()).cmp(&precedes(one.first(), other.first())));
        found
    }

    /// Whether two selections are the same value, and the second is in `scope`.
    pub fn are_twins(program: &Program<'p>, one: &Selection<'p>, other: &Selection<'p>, scope: Node<'p>) -> bool {
        let [Ok(one), Ok(other)] = [one, other].map(|it| Occurrence::selected(program, it)) else { return false };
        scope.contains(other.node()) && one.twin_at(program, other.node()).is_some()
    }

    /// The nodes that no other occurrence may share.
    fn links(&self) -> Vec<Node<'p>> {
        match self {
            Occurrence::Whole(expression) => spine(*expression).collect(),
            Occurrence::Operands(chain) => chain.clone(),
        }
    }

    fn twin_at(&self, program: &Program<'p>, node: Node<'p>) -> Option<Self> {
        if matches!(*self, Occurrence::Whole(expression) if program.is_same_expression(expression, node)) {
            return Some(Occurrence::Whole(node));
        }
        // The links whose operators belong to the value, outermost first, and its first operand.
        let (links, first) = match self {
            Occurrence::Whole(expression) => {
                let links: Vec<_> = spine(*expression).take_while(|it| it.is(Kind::Binary)).collect();
                (links.clone(), links.last()?.get(Field::Left)?)
            }
            Occurrence::Operands(chain) => (chain[1..].iter().rev().copied().collect(), self.first()),
        };
        let mut others: Vec<_> = spine(node).take(links.len() + 1).collect();
        let is_alike = |(&link, &other): (&Node<'p>, &Node<'p>)| {
            operator(link) == operator(other)
                && link
                    .get(Field::Right)
                    .zip(other.get(Field::Right))
                    .is_some_and(|(a, b)| program.is_same_expression(a, b))
        };
        let rest = *others.get(links.len()).filter(|_| links.iter().zip(&others).all(is_alike))?;
        if program.is_same_expression(first, rest) {
            return Some(Occurrence::Whole(node));
        }
        others.reverse();
        let is_tail = rest.is(Kind::Binary)
            && program.is_same_expression(first, rest.get(Field::Right)?)
            && may_regroup(program, &others);
        is_tail.then_some(Occurrence::Operands(others))
    }
}

/// The expression, its left operand, and so on.
fn spine(expression: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(expression), |it| it.get(Field::Left))
}
