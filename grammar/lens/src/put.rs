//! From a view and its links to a source that holds every linked region.

use rustc_hash::FxHashMap;

use crate::error::{PutError, show_path};
use crate::guard::Subject;
use crate::lens::{Chain, GuardId, Lens, Relation, TypeId};
use crate::rebuilt::Rebuilt;
use crate::rule::{Pattern, Rule, RuleId, Variable};
use crate::tree::{Forest, NodeId, SourceNode, Tag, Tree};
use crate::view::{Link, View};

/// How `put` treats links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PutMode {
    /// Every link is honoured, or `put` fails. The source of an unedited subtree is kept whole.
    Strict,
    /// As `Strict`, but every region is checked and rebuilt, edited or not.
    Thorough,
    /// As `Strict` on the links that can be honoured where they now are; the others are left out.
    Lenient,
}

impl Lens {
    /// A source whose view is `view`, built around the regions of `sources` that its links point at.
    pub fn put(
        &self,
        relation: Relation,
        sources: &dyn Forest,
        view: &View,
        mode: PutMode,
    ) -> Result<Rebuilt, PutError> {
        if view.tree.node_count() == 0 {
            return Err(PutError::new(Vec::new(), "the view is empty".to_owned()));
        }
        let output = Rebuilt::with_capacity(if mode == PutMode::Thorough { view.tree.node_count() } else { 0 });
        let mut putter =
            Putter { lens: self, sources, view, mode, output, children: Vec::new(), left_out: FxHashMap::default() };
        let root = putter.put(relation, None, view.tree.root(), 0).map_err(|error| *error)?;
        putter.output.tree.set_root(root.node);
        Ok(putter.output)
    }

    /// A linked node below `node` that the view region of a rule would take in.
    #[inline]
    pub(crate) fn swallowed(&self, rule: &Rule, view: &View, node: NodeId) -> Option<NodeId> {
        let is_linked = |inner| view.links(inner).first().is_some_and(|link| !self.is_identity(link));
        rule.view.find_inner_node(&view.tree, node, &is_linked)
    }
}

type Outcome<T> = Result<T, Box<PutError>>;

#[derive(Clone, Copy)]
struct Built {
    node: NodeId,
    /// The node is, all the way down, the same as its origin.
    unchanged: bool,
}

/// One use of a rule.
#[derive(Clone, Copy)]
struct Use<'a> {
    rule: &'a Rule,
    filling: Filling,
}

/// What the variables of a rule stand for.
#[derive(Clone, Copy)]
enum Filling {
    /// The parts of the view below this node. The number says how many of its links are used up.
    View(NodeId, usize),
    /// The one variable of a bare rule, already built.
    Built(NodeId),
}

/// A node of the region that a link points at.
type Old<'a> = Option<(&'a Tree, SourceNode)>;

struct Putter<'a> {
    lens: &'a Lens,
    sources: &'a dyn Forest,
    view: &'a View,
    mode: PutMode,
    output: Rebuilt,
    /// The children of all source nodes under construction.
    children: Vec<NodeId>,
    /// For a view node, how many of its links were found not to fit. It keeps a second attempt from repeating the first.
    left_out: FxHashMap<NodeId, usize>,
}

impl<'a> Putter<'a> {
    fn fail<T>(&self, node: NodeId, message: String) -> Outcome<T> {
        Err(Box::new(PutError::new(self.view.tree.path(node), message)))
    }

    /// Fails because of one of the links of a node.
    fn reject<T>(&self, node: NodeId, index: usize, message: impl Into<String>) -> Outcome<T> {
        let error = PutError::new(self.view.tree.path(node), message.into());
        Err(Box::new(PutError { link: Some((node, index)), ..error }))
    }

    #[inline]
    fn check_never(&self, relation: Relation, node: NodeId) -> Outcome<()> {
        if self.lens.relation(relation).never.iter().any(|pattern| pattern.matches(&self.view.tree, node)) {
            return self.fail(node, format!("this `{}` has no source", self.lens.tag_name(self.view.tree.tag(node))));
        }
        Ok(())
    }

    /// The source of the view at `node`, of whose links the first `used` are dealt with, for a slot with this guard.
    fn put(&mut self, relation: Relation, guard: Option<GuardId>, node: NodeId, used: usize) -> Outcome<Built> {
        self.check_never(relation, node)?;
        for (index, link) in self.view.links(node).iter().enumerate().skip(used) {
            let target = self.lens.rule(link.rule).relation;
            if target == relation {
                let mark = self.children.len();
                match self.put_linked(link, node, index) {
                    Err(error) if self.is_misfit_of_child(&error, node) => self.children.truncate(mark),
                    outcome => return outcome,
                }
                continue;
            }
            match self.lens.relation(relation).chains.iter().find(|chain| chain.target == target) {
                _ if self.lens.is_identity(link) => {}
                Some(chain) => {
                    self.check_never(target, node)?;
                    let built = self.put_linked(link, node, index)?;
                    return self.wrap(&chain.rules, built, node);
                }
                None if self.mode == PutMode::Lenient => {}
                None => {
                    let (found, wanted) = (self.lens.relation_name(target), self.lens.relation_name(relation));
                    let message = format!("no rules convert the linked region from `{found}` to `{wanted}`");
                    return self.reject(node, index, message);
                }
            }
        }
        let (chain, rule) = self.choose(relation, guard, node)?;
        if chain.target != relation {
            self.check_never(chain.target, node)?;
        }
        let filling = Filling::View(node, usize::MAX);
        let built = crate::deeper(|| self.build(Use { rule, filling }, &rule.source, None))?;
        self.wrap(&chain.rules, built, node)
    }

    /// Whether a lenient `put` may try another rule, since that of a link has no room for a child's new content.
    fn is_misfit_of_child(&self, error: &PutError, node: NodeId) -> bool {
        self.mode == PutMode::Lenient
            && error.link.is_none()
            && error.path.split_last().is_some_and(|(_, parent)| parent == self.view.tree.path(node))
    }

    fn put_linked(&mut self, link: &Link, node: NodeId, index: usize) -> Outcome<Built> {
        if self.mode != PutMode::Thorough && self.view.is_pristine(node) {
            return Ok(self.keep(link.source));
        }
        let rule = self.lens.rule(link.rule);
        let source = self.sources.tree(link.source.source).filter(|tree| tree.has(link.source.node));
        let Some(source) = source.filter(|source| rule.source.matches(source, link.source.node)) else {
            return self.reject(node, index, "the source has no such region as the link names");
        };
        let same_leaf =
            || self.lens.leaf_value(rule.relation, source.text(link.source.node)) == self.view.tree.text(node);
        if !rule.view.matches(&self.view.tree, node) || (matches!(rule.view, Pattern::Leaf(_)) && !same_leaf()) {
            return self.reject(node, index, "the view has no such region as the link names");
        }
        if !rule.is_bare() && self.mode != PutMode::Lenient {
            let next = self.view.links(node).get(index + 1).filter(|next| !self.lens.is_identity(next));
            let inner = || Some((self.lens.swallowed(rule, self.view, node)?, 0));
            if let Some((other, index)) = next.map(|_| (node, index + 1)).or_else(inner) {
                let place = show_path(&self.view.tree.path(node));
                return self.reject(other, index, format!("the view region overlaps that of another link at {place}"));
            }
        }
        let filling = Filling::View(node, index + 1);
        crate::deeper(|| self.build(Use { rule, filling }, &rule.source, Some((source, link.source))))
    }

    /// The rule for an unlinked node, and the shortest chain of bare rules that leads to it.
    fn choose(&self, relation: Relation, guard: Option<GuardId>, node: NodeId) -> Outcome<(&'a Chain, &'a Rule)> {
        let lens = self.lens;
        let preferred = guard.and_then(|guard| lens.preferred_rule(guard, relation, &self.view.tree, node));
        if let Some(rule) = preferred.filter(|rule| lens.swallowed(rule, self.view, node).is_none()) {
            return Ok((&lens.relation(relation).chains[0], rule));
        }
        let rules_of =
            |chain: &'a Chain| lens.relation(chain.target).rules.iter().map(move |&id| (chain, lens.rule(id)));
        let tag = Some(self.view.tree.tag(node));
        let mut swallowing = None;
        for (chain, rule) in lens.relation(relation).chains.iter().flat_map(rules_of) {
            if rule.view.tag() != tag || !rule.view.matches(&self.view.tree, node) {
                continue;
            }
            let Some(inner) = lens.swallowed(rule, self.view, node) else { return Ok((chain, rule)) };
            swallowing.get_or_insert(((chain, rule), inner));
        }
        match swallowing {
            Some((choice, _)) if self.mode == PutMode::Lenient => Ok(choice),
            Some((_, inner)) => self.reject(inner, 0, "every rule that fits the view above this link would swallow it"),
            None => {
                let (relation, found) = (lens.relation_name(relation), lens.tag_name(self.view.tree.tag(node)));
                self.fail(node, format!("no rule of `{relation}` has a view that matches this {found}"))
            }
        }
    }

    /// The paper's `inj`: puts the bare rules of a chain around a source.
    #[inline]
    fn wrap(&mut self, chain: &[RuleId], mut built: Built, at: NodeId) -> Outcome<Built> {
        for &rule in chain.iter().rev() {
            let rule = self.lens.rule(rule);
            let wrapped = self.build(Use { rule, filling: Filling::Built(built.node) }, &rule.source, None);
            built = wrapped.or_else(|error| self.fail(at, error.message))?;
        }
        Ok(built)
    }

    #[inline]
    fn keep(&mut self, old: SourceNode) -> Built {
        Built { node: self.output.add(Tag::KEPT, &[], Some(old)), unchanged: true }
    }

    /// Builds one part of a rule's source pattern.
    fn build(&mut self, using: Use<'a>, pattern: &Pattern, old: Old<'a>) -> Outcome<Built> {
        let origin = old.map(|(_, origin)| origin);
        let node = match (pattern, using.filling, origin) {
            (Pattern::Wildcard(_) | Pattern::Literal(..) | Pattern::Leaf(_), _, Some(origin)) => {
                return Ok(self.keep(origin));
            }
            (Pattern::Node(tag, patterns), ..) => return self.build_node(using, *tag, patterns, old),
            (Pattern::Variable(variable), Filling::View(top, used), _) => {
                let variable = &using.rule.variables[*variable];
                let node = self.view.tree.follow(top, &variable.view_path).unwrap_or(top);
                return self.fill(variable, node, if node == top { used } else { 0 }, origin);
            }
            (Pattern::Spread(tag, variable, _), Filling::View(top, _), _) => {
                return self.build_list(*tag, &using.rule.variables[*variable], top, old);
            }
            (Pattern::Leaf(tag), Filling::View(leaf, _), None) => {
                let value = self.view.tree.text(leaf);
                let spelling = self.lens.conversion(using.rule.relation).map(|conversion| (conversion.spelling)(value));
                self.output.add_leaf(*tag, spelling.as_deref().unwrap_or(value))
            }
            (Pattern::Literal(tag, text), _, None) => self.output.add_leaf(*tag, text),
            (Pattern::Wildcard(type_id), filling, None) => self.default_value(*type_id, filling)?,
            (_, Filling::Built(node), _) => node,
        };
        Ok(Built { node, unchanged: false })
    }

    fn build_node(&mut self, using: Use<'a>, tag: Tag, patterns: &[Pattern], old: Old<'a>) -> Outcome<Built> {
        let mark = self.children.len();
        let mut unchanged = old.is_some();
        for (index, pattern) in patterns.iter().enumerate() {
            let child = self.build(using, pattern, old_child(old, index))?;
            unchanged &= child.unchanged;
            self.children.push(child.node);
        }
        Ok(self.finish(tag, mark, old, unchanged))
    }

    fn build_list(&mut self, tag: Tag, variable: &Variable, top: NodeId, old: Old<'a>) -> Outcome<Built> {
        let view = &self.view.tree;
        let items = view.children(view.follow(top, &variable.view_path).unwrap_or(top));
        let mark = self.children.len();
        let mut unchanged = old.is_some_and(|(tree, list)| tree.children(list.node).len() == items.len());
        for (index, &item) in items.iter().enumerate() {
            let child = self.fill(variable, item, 0, old_child(old, index).map(|(_, origin)| origin))?;
            if old.is_some() && !child.unchanged {
                self.output.views.insert(child.node, item);
            }
            unchanged &= child.unchanged;
            self.children.push(child.node);
        }
        Ok(self.finish(tag, mark, old, unchanged))
    }

    #[inline]
    fn finish(&mut self, tag: Tag, mark: usize, old: Old<'a>, unchanged: bool) -> Built {
        let node = self.output.add(tag, &self.children[mark..], old.map(|(_, origin)| origin));
        self.children.truncate(mark);
        Built { node, unchanged }
    }

    /// Builds the source for a slot, in which `former` stood. The result is unchanged only if it is still `former`.
    fn fill(
        &mut self,
        variable: &Variable,
        node: NodeId,
        mut used: usize,
        former: Option<SourceNode>,
    ) -> Outcome<Built> {
        if !self.left_out.is_empty() {
            used = used.max(self.left_out.get(&node).copied().unwrap_or(0));
        }
        loop {
            let mut built = self.put(variable.relation, variable.guard, node, used)?;
            built.unchanged &= former.is_some() && self.output.origin(built.node) == former;
            let Some(guard) = variable.guard.filter(|_| !built.unchanged) else { return Ok(built) };
            if let Some(fitted) = self.fit(guard, variable.relation, built, node)? {
                return Ok(fitted);
            }
            if self.mode != PutMode::Lenient || used >= self.view.links(node).len() {
                let (found, wanted) =
                    (self.lens.tag_name(self.view.tree.tag(node)), &self.lens.guards[guard.0 as usize].0);
                return self.fail(node, format!("this {found} does not fit where `{wanted}` is wanted"));
            }
            used += 1;
            self.left_out.insert(node, used);
        }
    }

    /// The source itself if it fits the guard, or else in its wrapper if it then does.
    fn fit(&mut self, guard: GuardId, relation: Relation, built: Built, at: NodeId) -> Outcome<Option<Built>> {
        if self.fits(guard, built) {
            return Ok(Some(built));
        }
        let Some(wrapper) = &self.lens.relation(relation).wrapper else { return Ok(None) };
        let inner_guard = wrapper.last().and_then(|&rule| self.lens.rule(rule).variables[0].guard);
        if inner_guard.is_some_and(|inner| !self.fits(inner, built)) {
            return Ok(None);
        }
        let wrapped = self.wrap(wrapper, built, at)?;
        Ok(self.fits(guard, wrapped).then_some(wrapped))
    }

    fn fits(&self, guard: GuardId, built: Built) -> bool {
        self.lens.fits(guard, Subject::New(&self.output, self.sources, built.node))
    }

    /// The smallest finite value of a type.
    fn default_value(&mut self, type_id: TypeId, filling: Filling) -> Outcome<NodeId> {
        let data = self.lens.type_data(type_id);
        if let Some(tag) = data.leaf {
            return Ok(self.output.add_leaf(tag, if tag == Tag::INT { "0" } else { "" }));
        }
        let Some(variant) = data.default_variant.map(|index| &data.variants[index]) else {
            let at = if let Filling::View(node, _) = filling { node } else { self.view.tree.root() };
            return self.fail(at, format!("`{}` has no value that is small enough to be a default", data.name));
        };
        let fields = variant.least_fields().iter();
        let children = fields.map(|slot| crate::deeper(|| self.default_value(slot.type_id, filling)));
        let children = children.collect::<Outcome<Vec<NodeId>>>()?;
        Ok(self.output.add(variant.tag, &children, None))
    }
}

#[inline]
fn old_child(old: Old<'_>, index: usize) -> Old<'_> {
    let (tree, parent) = old?;
    Some((tree, SourceNode { source: parent.source, node: *tree.children(parent.node).get(index)? }))
}
