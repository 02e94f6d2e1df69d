//! The effects of `a.b().c()` build on those of `a.b()`, so that asking for each link of a chain takes linear time.

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};

use super::Effects;
use super::summary::Summary;
use crate::program::Program;

/// A part of a chain, from its start, and what that does.
pub(super) type Link<'p> = (Node<'p>, Rc<Effects<'p>>);

fn is_link(node: &Node<'_>) -> bool {
    matches!(node.kind(), Kind::Call | Kind::FieldAccess)
}

/// Whether an expression has so many receivers that its effects are worth keeping.
pub(super) fn is_long(expression: Node<'_>) -> bool {
    const LINKS: usize = 16;
    std::iter::successors(Some(expression), |it| it.get(Field::Receiver)).take_while(is_link).nth(LINKS).is_some()
}

impl<'p> Program<'p> {
    pub(super) fn effects_of_chain(&self, chain: Node<'p>, place: Node<'p>) -> Effects<'p> {
        // All links of a chain start at one moment, so the same is known at each.
        let key @ (_, place) = (self.chain_end(chain), self.chain_end(place));
        let mut summary = Summary::new(self, chain, place);
        summary.known = self.effects.chain_links.get(&key);
        summary.add_code(chain);
        self.effects.chain_links.set(key, (chain, Rc::new(summary.effects.clone())));
        summary.effects
    }

    fn chain_end(&self, mut node: Node<'p>) -> Node<'p> {
        let mut passed = Vec::new();
        while let Some((outer, _)) = node.place().filter(|(outer, role)| *role == Field::Receiver && is_link(outer)) {
            passed.push(node);
            node = self.effects.chain_ends.get(&outer).unwrap_or(outer);
        }
        passed.into_iter().for_each(|link| _ = self.effects.chain_ends.set(link, node));
        node
    }
}
