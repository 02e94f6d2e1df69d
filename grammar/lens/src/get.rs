//! From a source to its view, with one link for each use of a rule.

use crate::error::PutError;
use crate::lens::{Lens, Relation};
use crate::rule::{Pattern, Rule, RuleId};
use crate::tree::{NodeId, SourceId, SourceNode, Tag, Tree};
use crate::view::{Link, View};

impl Lens {
    /// The view of a source, whose links name that source by `id`. It fails only if no rule matches some subtree.
    ///
    /// The source has no branches: for one that has, see [`Lens::get_deferring`].
    pub fn get(&self, relation: Relation, source: &Tree, id: SourceId) -> Result<View, PutError> {
        if source.node_count() == 0 {
            return Err(PutError::new(Vec::new(), "the source is empty".to_owned()));
        }
        let mut getter = Getter { lens: self, source, id, tree: source.for_view(), children: Vec::new(), depth: 0 };
        match getter.get(relation, source.root()) {
            Ok(root) => {
                getter.tree.set_root(root);
                getter.tree.mark_all_pristine();
                Ok(View { tree: getter.tree })
            }
            Err(Unmatched(relation, node)) => {
                let (relation, found) = (self.relation_name(relation), self.tag_name(source.tag(node)));
                Err(PutError::new(source.path(node), format!("no rule of `{relation}` matches this {found}")))
            }
        }
    }

    /// As [`Lens::get`], and each deferred node of the source has a deferred view, which `grow` makes from the branch's
    /// number. The constructor of such a node must have a single rule, and views must keep the order of the branches.
    pub fn get_deferring(
        &self,
        relation: Relation,
        source: &Tree,
        id: SourceId,
        grow: impl Fn(usize) -> Tree + Send + Sync + 'static,
    ) -> Result<View, PutError> {
        let mut view = self.get(relation, source, id)?;
        view.tree.trim();
        view.tree.grow_with(move |number, _| grow(number));
        Ok(view)
    }

    /// The first relation that has a rule for sources with this constructor.
    pub fn relation_of(&self, tag: Tag) -> Option<Relation> {
        self.rules.iter().find(|rule| rule.source.tag() == Some(tag)).map(|rule| rule.relation)
    }
}

/// The stack is measured once in so many levels.
const LEVELS_UNCHECKED: usize = 16;

struct Unmatched(Relation, NodeId);

struct Getter<'a> {
    lens: &'a Lens,
    source: &'a Tree,
    id: SourceId,
    tree: Tree,
    /// The children of all view nodes under construction.
    children: Vec<NodeId>,
    depth: usize,
}

impl Getter<'_> {
    fn get(&mut self, mut relation: Relation, mut node: NodeId) -> Result<NodeId, Unmatched> {
        let start = self.tree.new_links().len();
        let rule = loop {
            let id = self.matching_rule(relation, node).ok_or(Unmatched(relation, node))?;
            self.tree.new_links().push(Link { source: SourceNode { source: self.id, node }, rule: id });
            let rule = self.lens.rule(id);
            if !rule.is_bare() {
                break rule;
            }
            (relation, node) = (rule.variables[0].relation, self.bound(rule, 0, node));
        };
        let links = start..self.tree.new_links().len();
        let built = match (&rule.view, self.source.branch_below(node)) {
            (Pattern::Leaf(tag), _) => self.leaf(*tag, relation, node),
            (Pattern::Node(tag, _), Some(branch)) => self.tree.add_deferred(*tag, self.source.room_of_branch(branch)),
            (pattern, _) => {
                self.depth += 1;
                let built = match self.depth % LEVELS_UNCHECKED {
                    0 => crate::deeper(|| self.build(rule, pattern, node)),
                    _ => self.build(rule, pattern, node),
                };
                self.depth -= 1;
                built?
            }
        };
        self.tree.claim_links(built, links);
        Ok(built)
    }

    #[inline]
    fn leaf(&mut self, tag: Tag, relation: Relation, node: NodeId) -> NodeId {
        let spelling = self.source.text(node);
        match self.lens.leaf_value(relation, spelling) {
            value if std::ptr::eq(&*value, spelling) && self.source.tag(node).is_leaf() => {
                self.tree.add_leaf_like(tag, self.source, node)
            }
            value => self.tree.add_leaf(tag, &value),
        }
    }

    #[inline]
    fn matching_rule(&self, relation: Relation, node: NodeId) -> Option<RuleId> {
        let relation = self.lens.relation(relation);
        let rules =
            relation.rules_by_tag.get(usize::from(self.source.tag(node).0.checked_sub(relation.first_tag.0)?))?;
        let is_deferred = self.source.branch_below(node).is_some();
        rules.iter().copied().find(|&rule| is_deferred || self.lens.rule(rule).matches_below(self.source, node))
    }

    /// What a variable of a rule that matches at `top` is bound to.
    #[inline]
    fn bound(&self, rule: &Rule, variable: usize, top: NodeId) -> NodeId {
        self.source.follow(top, &rule.variables[variable].source_path).unwrap_or(top)
    }

    #[inline]
    fn get_variable(&mut self, rule: &Rule, variable: usize, top: NodeId) -> Result<NodeId, Unmatched> {
        self.get(rule.variables[variable].relation, self.bound(rule, variable, top))
    }

    fn build(&mut self, rule: &Rule, pattern: &Pattern, top: NodeId) -> Result<NodeId, Unmatched> {
        let mark = self.children.len();
        let built = match pattern {
            Pattern::Variable(variable) => return self.get_variable(rule, *variable, top),
            Pattern::Literal(tag, text) => self.tree.add_leaf(*tag, text),
            Pattern::Node(tag, patterns) => {
                for pattern in patterns {
                    let child = match pattern {
                        Pattern::Variable(variable) => self.get_variable(rule, *variable, top)?,
                        _ => self.build(rule, pattern, top)?,
                    };
                    self.children.push(child);
                }
                self.tree.add(*tag, &self.children[mark..])
            }
            Pattern::Spread(tag, variable, _) => {
                for &item in self.source.children(self.bound(rule, *variable, top)) {
                    let child = self.get(rule.variables[*variable].relation, item)?;
                    self.children.push(child);
                }
                self.tree.add(*tag, &self.children[mark..])
            }
            // Type checking keeps these out of the inside of a view pattern.
            Pattern::Wildcard(_) | Pattern::Leaf(_) => return Err(Unmatched(rule.relation, top)),
        };
        self.children.truncate(mark);
        Ok(built)
    }
}
