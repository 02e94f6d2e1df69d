//! Links as text, in the paper's notation: `((Neg "a neg" _, [2]), (Sub (Num 0) _, [0]))`.

use std::collections::BTreeMap;
use std::fmt;

use super::linked_view::put_by_rules;
use super::reader::Reader;
use super::{Error, LinkedView, Term};
use crate::error::{TextError, show_path};
use crate::lens::{Lens, Side, TypeId};
use crate::rule::{Pattern, RuleId};
use crate::syntax::Span;
use crate::syntax::lexer::Token;
use crate::tree::{NodeId, SourceId, SourceNode, Tree};
use crate::view::{Link, View};

#[derive(PartialEq)]
struct Region {
    pattern: Term,
    path: Vec<usize>,
}

impl Region {
    fn of(lens: &Lens, pattern: &Pattern, tree: &Tree, node: NodeId) -> Region {
        Region { pattern: filled(lens, pattern, tree, node), path: tree.path(node) }
    }

    fn read(reader: &mut Reader<'_>) -> Result<Region, TextError> {
        reader.expect("(")?;
        let pattern = reader.pattern()?;
        reader.expect(",")?;
        let path = reader.path()?;
        reader.expect(")").map(|()| Region { pattern, path })
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "({}, {})", self.pattern, show_path(&self.path))
    }
}

struct ReadLink {
    link: Link,
    source_depth: usize,
    span: Span,
}

impl LinkedView {
    /// The links, one a line, as a source region and a view region: `((Neg "a neg" _, [2]), (Sub (Num 0) _, [0]))`.
    ///
    /// The link of a composition ends with a region of the term in the middle and one of the view. The source's region
    /// comes before them if both lenses cut the middle term there alike.
    pub fn links(&self) -> String {
        let (lens, tree) = (&self.stage.lens, self.view.tree());
        let mut text = String::new();
        for node in tree.descendants(tree.root()) {
            // What one lens passes on unchanged, the lens before it may have links to.
            for link in self.view.links(node).iter().filter(|link| !self.earlier.is_empty() || !lens.is_identity(link))
            {
                let view_region = Region::of(lens, &lens.rule(link.rule).view, tree, node);
                let regions = self.source_regions(link).into_iter().chain([view_region]);
                text +=
                    &format!("({})\n", regions.map(|region| region.to_string()).collect::<Vec<String>>().join(", "));
            }
        }
        text
    }

    /// Replaces the links by those in a text such as [`links`](Self::links) gives; a term on its first line is skipped.
    ///
    /// It fails, at the link, if a region is not there, if no rule relates the two, or if `put` could not honour it.
    pub fn set_links(&mut self, text: &str) -> Result<(), Error> {
        self.view = Reader::read(text, |reader| {
            let links = self.read_links(reader)?;
            let mut view = View::from(self.view.tree().clone());
            for (&node, links) in &links {
                view.set_links(node, &links.iter().map(|read| read.link).collect::<Vec<Link>>());
            }
            let failure = if links.is_empty() { None } else { put_by_rules(&self.stage, &self.source, &view).err() };
            match failure.and_then(|error| Some((error.link?, error.message))) {
                Some(((node, index), message)) => Err(invalid(&links[&node][index].span, &message)),
                None => Ok(view),
            }
        })?;
        Ok(())
    }

    /// The links of each node of the view, in the order in which `put` takes them.
    fn read_links(&self, reader: &mut Reader<'_>) -> Result<BTreeMap<NodeId, Vec<ReadLink>>, TextError> {
        let mut links: BTreeMap<NodeId, Vec<ReadLink>> = BTreeMap::new();
        let mut is_first = true;
        reader.each_line(|line| {
            if std::mem::take(&mut is_first) && line.peek() != Some(&Token::Symbol("(")) {
                return line.whole_term().map(drop);
            }
            let start = line.start();
            line.expect("(")?;
            let regions = line.separated(")", Region::read)?;
            let span = line.span_from(start);
            let (node, link, source_depth) = self.resolve(&regions).map_err(|reason| invalid(&span, &reason))?;
            let known = links.entry(node).or_default();
            if known.iter().all(|read| read.link != link) {
                known.push(ReadLink { link, source_depth, span });
            }
            Ok(())
        })?;
        for known in links.values_mut() {
            known.sort_by_key(|read| (self.stage.lens.is_identity(&read.link), read.source_depth));
        }
        Ok(links)
    }

    /// The node of the view that the regions name, its link, and the depth of its source region.
    fn resolve(&self, regions: &[Region]) -> Result<(NodeId, Link, usize), String> {
        let [leading @ .., source, view] = regions else { return Err("a link has two regions".to_owned()) };
        let (lens, view_tree) = (&self.stage.lens, self.view.tree());
        let source_name = if self.earlier.is_empty() { "source" } else { "middle term" };
        let (source_node, source_type) = self.find(source, &self.source, Side::Source, source_name)?;
        let (view_node, view_type) = self.find(view, view_tree, Side::View, "view")?;
        let gives = |pattern: &Pattern, tree, node, region: &Region| {
            pattern.matches(tree, node) && filled(lens, pattern, tree, node) == region.pattern
        };
        let relates = |&id: &RuleId| {
            let rule = lens.rule(id);
            gives(&rule.source, &self.source, source_node, source) && gives(&rule.view, view_tree, view_node, view)
        };
        let relations = lens.relations.iter().filter(|data| (data.source, data.view) == (source_type, view_type));
        let rule = relations.flat_map(|data| data.rules.iter().copied()).find(relates);
        let rule = rule.ok_or_else(|| format!("no rule relates `{}` to `{}`", source.pattern, view.pattern))?;
        let link = Link { source: SourceNode { source: SourceId::default(), node: source_node }, rule };
        if !leading.is_empty() && self.source_regions(&link) != regions[..regions.len() - 1] {
            return Err(format!("`{}` does not come from the regions before it", source.pattern));
        }
        Ok((view_node, link, source.path.len()))
    }

    fn find(&self, region: &Region, tree: &Tree, side: Side, name: &str) -> Result<(NodeId, TypeId), String> {
        let (lens, place) = (&self.stage.lens, show_path(&region.path));
        let found = lens.locate(tree, self.stage.type_on(side), &region.path);
        let (node, type_id) = found.ok_or_else(|| format!("the {name} has nothing at {place}"))?;
        if !contains(lens, tree, node, &region.pattern) {
            return Err(format!("the {name} does not match `{}` at {place}", region.pattern));
        }
        Ok((node, type_id))
    }

    /// The source region of a link, after those that the earlier lenses of a composition relate to exactly that one.
    fn source_regions(&self, link: &Link) -> Vec<Region> {
        let (lens, mut node) = (&self.stage.lens, link.source.node);
        let mut regions = vec![Region::of(lens, &lens.rule(link.rule).source, &self.source, node)];
        for step in self.earlier.iter().rev() {
            let (lens, Some(link)) = (&step.stage.lens, step.view.links(node).last()) else { break };
            let rule = lens.rule(link.rule);
            if filled(lens, &rule.view, step.view.tree(), node) != regions[0].pattern {
                break;
            }
            node = link.source.node;
            regions.insert(0, Region::of(lens, &rule.source, &step.source, node));
        }
        regions
    }
}

fn invalid(span: &Span, reason: &str) -> TextError {
    TextError::new(span, format!("invalid link: {reason}"))
}

/// The pattern of the region that a rule's pattern matches: its wildcards filled in, and its variables erased.
fn filled(lens: &Lens, pattern: &Pattern, tree: &Tree, node: NodeId) -> Term {
    match pattern {
        Pattern::Variable(_) => Term::wildcard(),
        Pattern::Wildcard(_) | Pattern::Literal(..) | Pattern::Leaf(_) => lens.term(tree, node),
        Pattern::Spread(tag, ..) => lens.node_term(*tag, vec![Term::all_items()]),
        Pattern::Node(tag, patterns) => {
            let parts = patterns.iter().zip(tree.children(node));
            lens.node_term(*tag, parts.map(|(pattern, &child)| filled(lens, pattern, tree, child)).collect())
        }
    }
}

/// Whether the pattern of a region matches at a node.
fn contains(lens: &Lens, tree: &Tree, node: NodeId, pattern: &Term) -> bool {
    if *pattern == Term::wildcard() {
        return true;
    }
    if tree.tag(node).is_leaf() {
        return *pattern == lens.term(tree, node);
    }
    let (parts, children) = (pattern.children(), tree.children(node));
    let mut pairs = parts.iter().zip(children);
    pattern.same_top(&lens.node_term(tree.tag(node), Vec::new()))
        && (parts == [Term::all_items()]
            || parts.len() == children.len()
                && pairs.all(|(part, &child)| crate::deeper(|| contains(lens, tree, child, part))))
}
