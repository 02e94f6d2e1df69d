//! Guards: what a source must look like to fit a slot.

use crate::lens::{GuardId, Lens, Relation};
use crate::rebuilt::Rebuilt;
use crate::rule::{Pattern, Rule};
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

    /// The rule that gives a view the form which the first alternative of a guard asks for.
    pub(crate) fn preferred_rule(
        &self,
        guard: GuardId,
        relation: Relation,
        view: &Tree,
        node: NodeId,
    ) -> Option<&Rule> {
        match &self.guards[guard.0 as usize].1 {
            Guard::Any(options) => self.rule_for(options.first()?, relation, view, node),
            _ => None,
        }
    }

    /// A rule whose source for the view meets a guard. Only constructors and alternatives of them are foreseen.
    fn rule_for(&self, guard: &Guard, relation: Relation, view: &Tree, node: NodeId) -> Option<&Rule> {
        let (tag, guards) = match guard {
            Guard::Any(options) => return options.iter().find_map(|it| self.rule_for(it, relation, view, node)),
            Guard::Node(tag, guards) => (*tag, guards),
            _ => return None,
        };
        let will_meet = |rule: &Rule, index: usize, guard: &Guard| match (guard, &rule.source) {
            (Guard::Anything, _) => true,
            (_, Pattern::Node(..)) => rule.variables.iter().filter(|it| it.source_path == [index]).any(|variable| {
                let part = view.follow(node, &variable.view_path);
                part.is_some_and(|part| self.rule_for(guard, variable.relation, view, part).is_some())
            }),
            _ => false,
        };
        self.relation(relation).rules.iter().map(|&id| self.rule(id)).find(|rule| {
            rule.source.tag() == Some(tag)
                && !rule.is_bare()
                && rule.view.matches(view, node)
                && guards.iter().enumerate().all(|(index, guard)| will_meet(rule, index, guard))
        })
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
