//! Guards: what a source must look like to fit a slot.

use crate::lens::{GuardId, Lens};
use crate::rebuilt::Rebuilt;
use crate::tree::{Forest, NodeId, Tag, Tree};

#[derive(Clone, Debug)]
pub(crate) enum Guard {
    Anything,
    Named(GuardId),
    /// A constructor, and guards on as many of its children as are given.
    Node(Tag, Vec<Guard>),
    Not(Box<Guard>),
    Any(Vec<Guard>),
    All(Vec<Guard>),
}

/// A node of an old source, or of one being rebuilt, whose kept subtrees lead on into old ones.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    Old(&'a Tree, NodeId),
    New(&'a Rebuilt, &'a dyn Forest, NodeId),
}

impl<'a> Subject<'a> {
    fn resolved(self) -> Subject<'a> {
        let Subject::New(rebuilt, forest, node) = self else { return self };
        let kept = rebuilt.origin(node).filter(|_| rebuilt.tree().tag(node) == Tag::KEPT);
        kept.and_then(|old| Some(Subject::Old(forest.tree(old.source)?, old.node))).unwrap_or(self)
    }

    fn tag_and_children(self) -> (Tag, &'a [NodeId]) {
        let (tree, node) = match self {
            Subject::Old(tree, node) => (tree, node),
            Subject::New(rebuilt, _, node) => (rebuilt.tree(), node),
        };
        (tree.tag(node), tree.children(node))
    }

    fn at(self, node: NodeId) -> Subject<'a> {
        match self {
            Subject::Old(tree, _) => Subject::Old(tree, node),
            Subject::New(rebuilt, forest, _) => Subject::New(rebuilt, forest, node),
        }
    }
}

impl Lens {
    pub(crate) fn fits(&self, guard: GuardId, subject: Subject<'_>) -> bool {
        crate::deeper(|| self.holds(&self.guards[guard.0 as usize].1, subject.resolved()))
    }

    fn holds(&self, guard: &Guard, subject: Subject<'_>) -> bool {
        match guard {
            Guard::Anything => true,
            Guard::Named(named) => self.fits(*named, subject),
            Guard::Not(inner) => !self.holds(inner, subject),
            Guard::Any(options) => options.iter().any(|option| self.holds(option, subject)),
            Guard::All(parts) => parts.iter().all(|part| self.holds(part, subject)),
            Guard::Node(tag, guards) => {
                let (actual, children) = subject.tag_and_children();
                let mut pairs = guards.iter().zip(children);
                actual == *tag && pairs.all(|(guard, &child)| self.holds(guard, subject.at(child).resolved()))
            }
        }
    }
}
