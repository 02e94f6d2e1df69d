//! Rules and their patterns, after type checking.

use crate::lens::{GuardId, Relation, TypeId};
use crate::syntax::Span;
use crate::template::Count;
use crate::tree::{NodeId, Tag, Tree};

#[derive(Clone, Debug)]
pub(crate) enum Pattern {
    Wildcard(TypeId),
    /// The position in [`Rule::variables`].
    Variable(usize),
    Literal(Tag, String),
    Node(Tag, Vec<Pattern>),
    /// A list of any allowed length, whose items are all bound to one variable.
    Spread(Tag, usize, Count),
    /// Any leaf: both sides of a relation between leaves.
    Leaf(Tag),
}

impl Pattern {
    pub fn matches(&self, tree: &Tree, node: NodeId) -> bool {
        match self {
            Pattern::Wildcard(_) | Pattern::Variable(_) => true,
            Pattern::Leaf(tag) => tree.tag(node) == *tag,
            Pattern::Literal(tag, text) => tree.tag(node) == *tag && tree.text(node) == text,
            Pattern::Spread(tag, _, count) => tree.tag(node) == *tag && count.allows(tree.children(node).len()),
            Pattern::Node(tag, patterns) => {
                let fits = |(pattern, &child): (&Pattern, &NodeId)| pattern.is_hole() || pattern.matches(tree, child);
                let all_fit =
                    |children: &[NodeId]| children.len() == patterns.len() && patterns.iter().zip(children).all(fits);
                tree.tag(node) == *tag && all_fit(tree.children(node))
            }
        }
    }

    /// Whether the pattern stands for any subtree.
    #[inline]
    pub fn is_hole(&self) -> bool {
        matches!(self, Pattern::Wildcard(_) | Pattern::Variable(_))
    }

    pub fn tag(&self) -> Option<Tag> {
        match self {
            Pattern::Wildcard(_) | Pattern::Variable(_) => None,
            Pattern::Literal(tag, _) | Pattern::Node(tag, _) | Pattern::Spread(tag, ..) | Pattern::Leaf(tag) => {
                Some(*tag)
            }
        }
    }

    /// How many levels of nodes the pattern fixes.
    pub fn depth(&self) -> usize {
        match self {
            Pattern::Wildcard(_) | Pattern::Variable(_) => 0,
            Pattern::Node(_, children) => 1 + children.iter().map(Pattern::depth).max().unwrap_or(0),
            _ => 1,
        }
    }

    /// The part of the pattern that fixes the node at `path`, if any does.
    pub fn part_at(&self, path: &[usize]) -> Option<&Pattern> {
        match (self, path) {
            (Pattern::Wildcard(_) | Pattern::Variable(_), _) => None,
            (_, []) => Some(self),
            (Pattern::Node(_, children), [first, rest @ ..]) => children.get(*first)?.part_at(rest),
            _ => None,
        }
    }

    /// The first node that passes `test`, of those below `node` in the region of this pattern, which matches there.
    pub fn find_inner_node(&self, tree: &Tree, node: NodeId, test: &impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let Pattern::Node(_, patterns) = self else { return None };
        let mut inner = patterns.iter().zip(tree.children(node)).filter(|(pattern, _)| !pattern.is_hole());
        inner.find_map(
            |(pattern, &child)| if test(child) { Some(child) } else { pattern.find_inner_node(tree, child, test) },
        )
    }
}

/// A pair of subtrees that a rule leaves to another relation. The paths of a spread variable lead to its list.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub relation: Relation,
    pub guard: Option<GuardId>,
    pub source_path: Vec<usize>,
    pub view_path: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleId(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub relation: Relation,
    pub source: Pattern,
    pub view: Pattern,
    pub variables: Vec<Variable>,
    /// Where the rule is written, or the variable that calls for it.
    pub span: Span,
}

impl Rule {
    /// Whether the source side matches at a node that is known to have its tag.
    #[inline]
    pub fn matches_below(&self, tree: &Tree, node: NodeId) -> bool {
        match &self.source {
            Pattern::Node(_, patterns) if patterns.iter().all(Pattern::is_hole) => {
                patterns.len() == tree.children(node).len()
            }
            Pattern::Spread(_, _, count) => count.allows(tree.children(node).len()),
            Pattern::Leaf(_) => true,
            pattern => pattern.matches(tree, node),
        }
    }
    /// Whether the view side is a bare variable, so that the rule only wraps one source in another.
    #[inline]
    pub fn is_bare(&self) -> bool {
        self.view.is_hole()
    }
}
