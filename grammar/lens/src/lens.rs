//! A compiled lens program: its types, constructors and relations.

use std::borrow::Cow;

use crate::error::TextError;
use crate::guard::Guard;
use crate::rule::{Pattern, Rule, RuleId};
use crate::syntax::Span;
use crate::template::{Count, Template};
use crate::tree::Tag;
use crate::view::Link;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GuardId(pub u32);

/// One relation `S <---> V` of a [`Lens`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Relation(pub(crate) u32);

/// One of the two types of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The left one.
    Source,
    /// The right one.
    View,
}

/// A field of a constructor: its type, and what else a value must be to fit there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub type_id: TypeId,
    pub guard: Option<GuardId>,
}

/// A constructor at one instance of its type. With a `count`, it holds a list of its only field.
#[derive(Clone, Debug)]
pub(crate) struct Variant {
    pub tag: Tag,
    pub fields: Vec<Slot>,
    pub count: Option<Count>,
}

impl Variant {
    /// The types of the children of a node, without end if it is a list.
    pub fn child_types(&self) -> impl Iterator<Item = TypeId> {
        self.fields.iter().cycle().map(|slot| slot.type_id)
    }

    pub fn allows(&self, length: usize) -> bool {
        self.count.map_or(length == self.fields.len(), |count| count.allows(length))
    }

    /// The fields that the smallest value with this constructor has.
    pub fn least_fields(&self) -> &[Slot] {
        if self.allows(0) { &[] } else { &self.fields }
    }
}

/// A type without parameters. A list type has the one variant [`Tag::LIST`], and a leaf type has none.
#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub name: String,
    pub leaf: Option<Tag>,
    pub conversion: Option<LeafConversion>,
    pub variants: Vec<Variant>,
    /// The variant of the smallest finite value, if there is one.
    pub default_variant: Option<usize>,
}

impl Type {
    pub fn variant(&self, tag: Tag) -> Option<&Variant> {
        // The tags of one type are consecutive.
        self.variants.get(usize::from(tag.0.checked_sub(self.variants.first()?.tag.0)?))
    }

    /// The variant of a type that is nothing but a list.
    pub fn as_list(&self) -> Option<&Variant> {
        match &self.variants[..] {
            [variant] if variant.count.is_some() => Some(variant),
            _ => None,
        }
    }
}

/// The two directions between the spelling of a `leaf` type and its value. `value(spelling(v))` must be `v`.
#[derive(Clone, Copy, Debug)]
pub struct LeafConversion {
    /// From the source to the view.
    pub value: fn(&str) -> Cow<'_, str>,
    /// From the view to the source, where no link gives a spelling.
    pub spelling: fn(&str) -> Cow<'_, str>,
}

/// A declared constructor.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Constructor {
    /// Its name, which is unique within its type.
    pub name: String,
    /// The name of its type.
    pub type_name: String,
    /// The names and types of its fields, if it is declared as a record.
    pub fields: Vec<(String, FieldType)>,
    /// Its default text.
    pub template: Template,
}

/// The outermost part of a record field's type.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FieldType {
    /// The type with this name.
    Named(String),
    /// A list, or an optional value.
    List(Count),
}

/// A way from one relation to another with the same view type: bare rules, outermost first.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub rules: Vec<RuleId>,
    pub target: Relation,
}

/// Where the rules of a relation come from.
#[derive(Clone, Debug)]
pub(crate) enum Provenance {
    /// They follow the head `S <---> V` at this place.
    Written(Span),
    /// The types are two leaves or two lists.
    Derived,
    Identity,
}

#[derive(Clone, Debug)]
pub(crate) struct RelationData {
    pub source: TypeId,
    pub view: TypeId,
    pub provenance: Provenance,
    pub rules: Vec<RuleId>,
    /// The rules for each variant of the source type. The tags of one type are consecutive, from `first_tag`.
    pub rules_by_tag: Vec<Vec<RuleId>>,
    pub first_tag: Tag,
    /// Views that have no source.
    pub never: Vec<Pattern>,
    /// The shortest chain to each relation within reach, shortest first; the first is the empty one.
    pub chains: Vec<Chain>,
    /// The shortest chain back to this relation that is not empty.
    pub wrapper: Option<Vec<RuleId>>,
}

/// A lens program, from which `get` and `put` are derived.
#[derive(Clone, Debug)]
pub struct Lens {
    pub(crate) constructors: Vec<Constructor>,
    pub(crate) types: Vec<Type>,
    pub(crate) guards: Vec<(String, Guard)>,
    pub(crate) relations: Vec<RelationData>,
    pub(crate) rules: Vec<Rule>,
    /// The depth of the deepest view pattern: how far above an edit a region can start.
    pub(crate) region_depth: usize,
}

impl Lens {
    /// Reads and type-checks a lens program. The laws hold only if it also passes [`Lens::check`].
    pub fn parse(text: &str) -> Result<Lens, TextError> {
        crate::compile::compile(text)
    }

    /// The relation that the program declares first.
    pub fn first_relation(&self) -> Relation {
        Relation(0)
    }

    /// Says how the spellings of a `leaf` type relate to their values; without this they are the values.
    /// Returns whether there is such a type.
    pub fn define_leaf(&mut self, name: &str, conversion: LeafConversion) -> bool {
        let leaf = self.types.iter_mut().find(|leaf| leaf.name == name && leaf.leaf == Some(Tag::TEXT));
        leaf.map(|leaf| leaf.conversion = Some(conversion)).is_some()
    }

    /// The declared constructor with this tag.
    #[inline]
    pub fn constructor(&self, tag: Tag) -> Option<&Constructor> {
        self.constructors.get(usize::from(tag.0.checked_sub(Tag::FIRST_DECLARED.0)?))
    }

    /// The tags of the declared constructors that can occur on one side of a relation, in ascending order.
    pub fn tags(&self, relation: Relation, side: Side) -> Vec<Tag> {
        let within =
            self.types.iter().zip(self.types_within(self.type_on(relation, side))).filter(|(_, within)| *within);
        let tags = within.flat_map(|(data, _)| &data.variants).map(|variant| variant.tag);
        let mut tags: Vec<Tag> = tags.filter(|&tag| tag >= Tag::FIRST_DECLARED).collect();
        tags.sort_unstable();
        tags.dedup();
        tags
    }

    /// For each type, whether a value of `outer` is or may hold a value of it.
    pub(crate) fn types_within(&self, outer: TypeId) -> Vec<bool> {
        let mut seen = vec![false; self.types.len()];
        let mut pending = vec![outer];
        while let Some(type_id) = pending.pop() {
            if !std::mem::replace(&mut seen[type_id.0 as usize], true) {
                let variants = &self.type_data(type_id).variants;
                pending.extend(variants.iter().flat_map(|variant| &variant.fields).map(|slot| slot.type_id));
            }
        }
        seen
    }

    pub(crate) fn type_on(&self, relation: Relation, side: Side) -> TypeId {
        match side {
            Side::Source => self.relation(relation).source,
            Side::View => self.relation(relation).view,
        }
    }

    #[inline]
    pub(crate) fn type_data(&self, type_id: TypeId) -> &Type {
        &self.types[type_id.0 as usize]
    }

    #[inline]
    pub(crate) fn relation(&self, relation: Relation) -> &RelationData {
        &self.relations[relation.0 as usize]
    }

    #[inline]
    pub(crate) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.0 as usize]
    }

    /// The relations that the program spells out, in order, each with the place of its head.
    pub(crate) fn written_relations(&self) -> impl Iterator<Item = (Relation, &Span)> {
        (0..).zip(&self.relations).map_while(|(index, data)| match &data.provenance {
            Provenance::Written(head) => Some((Relation(index), head)),
            _ => None,
        })
    }

    /// Whether a link only says where a value that is the same on both sides came from. Printers and composition use
    /// that, but there is nothing to retain, so such a link never steers or stops `put`.
    #[inline]
    pub(crate) fn is_identity(&self, link: &Link) -> bool {
        matches!(self.relation(self.rule(link.rule).relation).provenance, Provenance::Identity)
    }

    pub(crate) fn relation_name(&self, relation: Relation) -> String {
        let RelationData { source, view, .. } = self.relation(relation);
        format!("{} <---> {}", self.type_data(*source).name, self.type_data(*view).name)
    }

    /// The conversion of a relation between leaves, if it has one.
    #[inline]
    pub(crate) fn conversion(&self, relation: Relation) -> Option<LeafConversion> {
        let RelationData { source, view, .. } = self.relation(relation);
        self.type_data(*source).conversion.filter(|_| source != view)
    }

    /// The value in the view of a source leaf.
    #[inline]
    pub(crate) fn leaf_value<'a>(&self, relation: Relation, spelling: &'a str) -> Cow<'a, str> {
        self.conversion(relation).map_or(Cow::Borrowed(spelling), |conversion| (conversion.value)(spelling))
    }

    pub(crate) fn tag_name(&self, tag: Tag) -> &str {
        match (self.constructor(tag), tag) {
            (Some(constructor), _) => &constructor.name,
            (None, Tag::TEXT) => "string",
            (None, Tag::INT) => "integer",
            (None, _) => "list",
        }
    }
}
