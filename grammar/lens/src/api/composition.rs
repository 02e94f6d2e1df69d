//! What passes between two lenses in a row: the term in the middle, and its links.
//!
//! The paper composes links as relations, which keeps only those where both lenses cut the middle term into the same
//! regions, and so loses Hippocraticness: the link of `Paren _ e ~ e` has an empty view region and never composes.
//! Here the second `put` says where each node of the new middle term came from, and every link of the first lens whose
//! region is still whole is carried over. That includes all the links that the paper keeps.

use rustc_hash::{FxHashMap, FxHashSet};

use super::linked_view::Step;
use super::retentive_lens::Stage;
use crate::lens::{Lens, Side, Type, Variant};
use crate::rebuilt::Rebuilt;
use crate::tree::{NodeId, Tag, Tree};
use crate::view::{Link, View};

/// Checks that the view type of one lens is the source type of the next. Constructors may be in another order.
pub(super) fn same_type(first: &Stage, second: &Stage) -> Result<(), String> {
    let mut seen = FxHashSet::default();
    let mut pending = vec![(first.type_on(Side::View), second.type_on(Side::Source))];
    while let Some(pair) = pending.pop() {
        let (left, right) = (first.lens.type_data(pair.0), second.lens.type_data(pair.1));
        if left.name != right.name {
            return Err(format!("one has `{}` where the other has `{}`", left.name, right.name));
        }
        if !seen.insert(pair) {
            continue;
        }
        let differently = || format!("they declare `{}` differently", left.name);
        if left.leaf != right.leaf || left.variants.len() != right.variants.len() {
            return Err(differently());
        }
        for variant in &left.variants {
            let twin = twin(variant, first.lens.tag_name(variant.tag), &second.lens, right).ok_or_else(differently)?;
            pending.extend(variant.child_types().zip(twin.child_types()).take(variant.fields.len()));
        }
    }
    Ok(())
}

fn twin<'a>(variant: &Variant, name: &str, lens: &Lens, data: &'a Type) -> Option<&'a Variant> {
    let found = data.variants.iter().find(|other| lens.tag_name(other.tag) == name)?;
    (found.count == variant.count && found.fields.len() == variant.fields.len()).then_some(found)
}

/// From the tags of one program to those that another has for the same constructors.
pub(super) struct Translation(FxHashMap<Tag, Tag>);

impl Translation {
    pub fn new(from: &Lens, to: &Lens) -> Self {
        let tags: FxHashMap<(&str, &str), Tag> = named_tags(to).collect();
        Translation(named_tags(from).filter_map(|(name, tag)| Some((tag, *tags.get(&name)?))).collect())
    }

    fn tag(&self, tag: Tag) -> Tag {
        self.0.get(&tag).copied().unwrap_or(tag)
    }

    pub fn tree(&self, mut tree: Tree) -> Tree {
        tree.retag(|tag| self.tag(tag));
        tree
    }
}

fn named_tags(lens: &Lens) -> impl Iterator<Item = ((&str, &str), Tag)> {
    let names = lens.constructors.iter().map(|constructor| (&*constructor.type_name, &*constructor.name));
    names.zip((Tag::FIRST_DECLARED.0..=u16::MAX).map(Tag))
}

/// The new source of one lens as a view of the lens before it, with the links that its parts had there.
pub(super) fn carry_links(rebuilt: &Rebuilt, translation: &Translation, step: &Step) -> View {
    let mut carrier = Carrier { rebuilt, translation, step, view: View::default() };
    let root = carrier.add(rebuilt.tree().root());
    carrier.view.tree.set_root(root);
    carrier.view
}

struct Carrier<'a> {
    rebuilt: &'a Rebuilt,
    translation: &'a Translation,
    step: &'a Step,
    view: View,
}

impl Carrier<'_> {
    fn add(&mut self, node: NodeId) -> NodeId {
        let (tree, origin) = (self.rebuilt.tree(), self.rebuilt.origin(node));
        let added = match (tree.tag(node), origin) {
            (Tag::KEPT, Some(old)) => return self.view.add_linked(&self.step.view, old.node, &mut |_, _| {}),
            (tag, _) if tag.is_leaf() => self.view.add_leaf(tag, tree.text(node)),
            (tag, _) => {
                let children = tree.children(node).iter().map(|&child| crate::deeper(|| self.add(child)));
                let children: Vec<NodeId> = children.collect();
                self.view.add(self.translation.tag(tag), &children)
            }
        };
        let old_links = origin.map_or(&[][..], |old| self.step.view.links(old.node));
        let links: Vec<Link> = old_links.iter().copied().filter(|link| self.is_whole(link, added)).collect();
        self.view.set_links(added, &links);
        added
    }

    fn is_whole(&self, link: &Link, node: NodeId) -> bool {
        let lens = &self.step.stage.lens;
        let rule = lens.rule(link.rule);
        rule.view.matches(self.view.tree(), node) && lens.swallowed(rule, &self.view, node).is_none()
    }
}
