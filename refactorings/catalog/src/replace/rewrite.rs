//! A pattern and its replacement, and which parts of the one the other takes over.

use jrefactor_java::{Field, Kind, Node, deeper};
use jrefactor_planning::patterns::{Hole, Template, parts_of};
use rustc_hash::FxHashMap;

pub struct Rewrite<'a> {
    pub pattern: &'a Template,
    pub replacement: &'a Template,
    /// For a part of the replacement, the equal part of the pattern whose code goes there. No two of those overlap.
    sources: FxHashMap<Node<'a>, Node<'a>>,
    holes: Vec<Hole<'a>>,
}

impl<'a> Rewrite<'a> {
    pub fn new(pattern: &'a Template, replacement: &'a Template) -> Self {
        let holes = pattern.holes().collect();
        let mut rewrite = Rewrite { pattern, replacement, sources: FxHashMap::default(), holes };
        rewrite.pair_in_place(pattern.root(), replacement.root());
        rewrite.pair_anywhere(replacement.root());
        rewrite
    }

    /// The hole that a part of the replacement is. For an expression, `$name;` is a statement around the hole.
    pub fn hole(&self, part: Node<'a>) -> Option<Hole<'a>> {
        Hole::at(part).filter(|hole| !hole.is_statement() || self.places(hole.name).any(Hole::is_statement))
    }

    /// Each place of a hole in the replacement.
    pub fn new_places(&self) -> impl Iterator<Item = Hole<'a>> {
        let inner = |hole: Hole<'a>| self.hole(hole.node).or_else(|| Hole::at(hole.node.get(Field::Value)?));
        self.replacement.holes().filter_map(inner)
    }

    /// The places of a hole in the pattern.
    pub fn places(&self, name: &str) -> impl Iterator<Item = Hole<'a>> {
        self.holes.iter().copied().filter(move |hole| hole.name == name)
    }

    /// The first place in the pattern whose code can stand for a hole of the replacement as it is.
    pub fn model(&self, hole: Hole<'a>) -> Option<Node<'a>> {
        self.places(hole.name).map(|place| place.node).find(|&place| are_of_one_sort(place, hole.node))
    }

    pub fn source(&self, part: Node<'a>) -> Option<Node<'a>> {
        self.sources.get(&part).copied()
    }

    pub fn sources(&self) -> impl Iterator<Item = Node<'a>> {
        self.sources.values().copied()
    }

    /// What stands at the same place on both sides comes first, since it needs no edit.
    fn pair_in_place(&mut self, old: Node<'a>, new: Node<'a>) {
        if self.can_take(old, new) {
            self.sources.insert(new, old);
        } else if old.kind() == new.kind() && Hole::at(old).is_none() && Hole::at(new).is_none() {
            old.children().zip(new.children()).for_each(|(old, new)| deeper(|| self.pair_in_place(old, new)));
        }
    }

    fn pair_anywhere(&mut self, new: Node<'a>) {
        if self.sources.contains_key(&new) {
            return;
        }
        let is_free = |old: Node<'a>| {
            self.sources
                .iter()
                .all(|(&user, &taken)| !(taken.contains(old) || old.contains(taken) || new.contains(user)))
        };
        match parts_of(self.pattern.root()).find(|&old| self.can_take(old, new) && is_free(old)) {
            Some(old) => drop(self.sources.insert(new, old)),
            None if self.hole(new).is_some() => {}
            None => new.children().for_each(|part| deeper(|| self.pair_anywhere(part))),
        }
    }

    fn can_take(&self, old: Node<'a>, new: Node<'a>) -> bool {
        if let Some(hole) = self.hole(new) {
            return Hole::at(old).is_some_and(|place| place.name == hole.name) && are_of_one_sort(old, new);
        }
        // The list of a body or of arguments has their braces and layout.
        let is_list = |node: Node<'a>| {
            node.is(Kind::List)
                && node != self.pattern.root()
                && node != self.replacement.root()
                && node.child(0).is_some_and(|item| item.kind().is_statement() || item.role() == Some(Field::Arguments))
        };
        let kind = new.kind();
        let is_part = kind.is_expression() || kind.is_statement() || kind.is_type() || (is_list(old) && is_list(new));
        is_part && Hole::at(new).is_none() && old.same_syntax(new)
    }
}

/// The leaf of a name is of no sort, since it is written anew.
fn are_of_one_sort(one: Node<'_>, other: Node<'_>) -> bool {
    let sorts = [Kind::is_expression, Kind::is_statement, Kind::is_type, Kind::is_element_value];
    sorts.iter().any(|is_of_sort| is_of_sort(one.kind()) && is_of_sort(other.kind()))
}
