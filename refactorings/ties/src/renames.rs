//! The names that a change takes away, and those that take their places.

mod full_names;

use std::collections::BTreeSet;

use jrefactor_planning::Delta;
use jrefactor_semantics::{Class, Declaration};
use rustc_hash::FxHashMap;

use crate::properties::{decapitalized, property_of};
use crate::{binary_name, classes_within};

#[derive(Default)]
pub struct Renames {
    /// By binary and by qualified name; `None` for a class that is removed.
    classes: FxHashMap<String, Option<String>>,
    packages: FxHashMap<String, String>,
    /// A text without any of these words cannot rely on what changes.
    pub words: BTreeSet<String>,
}

impl Renames {
    pub fn of(delta: &Delta<'_, '_, '_>) -> Renames {
        let mut renames = Renames::default();
        for change in &delta.changes {
            match (change.lost().or(change.old.filter(|_| change.is_narrowed())), change.new) {
                (Some(Declaration::Package(old)), Some(new)) => {
                    renames.packages.insert(old.to_owned(), new.name().to_owned());
                    renames.words.insert(old.to_owned());
                }
                (Some(Declaration::Class(old)), new) if change.lost().is_some() => renames.add_class(
                    delta,
                    old,
                    if let Some(Declaration::Class(new)) = new { Some(new) } else { None },
                ),
                (Some(member), _) => renames.add_member(member),
                (None, _) => {}
            }
        }
        for parameter in &delta.parameters {
            renames.words.insert(parameter.old.name().to_owned());
            renames.add_member(Declaration::Method(parameter.method));
        }
        renames
    }

    fn add_class<'o>(&mut self, delta: &Delta<'_, 'o, '_>, old: Class<'o>, new: Option<Class<'_>>) {
        self.classes.extend(old.qualified_name().map(|name| (name, new.and_then(Class::qualified_name))));
        self.classes.extend(binary_name(old).map(|name| (name, new.and_then(binary_name))));
        if !delta.follows_package(Declaration::Class(old)) {
            self.words.insert(old.name().to_owned());
            self.words.extend(new.filter(|new| new.name() != old.name()).map(|_| decapitalized(old.name())));
            // To a search for Java's words, `Outer$Inner` is one.
            let nested = classes_within(delta.old, Declaration::Class(old)).into_iter().filter_map(binary_name);
            self.words.extend(nested.filter_map(|name| name.rsplit('.').next().map(String::from)));
        }
    }

    fn add_member(&mut self, member: Declaration<'_>) {
        let name = match member {
            Declaration::Method(method) if method.is_constructor() => method.owner().name(),
            _ => member.name(),
        };
        self.words.insert(name.to_owned());
        self.words.extend(property_of(member).map(|(_, name)| name));
    }

    /// The length of the longest start of a dotted name that is a changed class, and its new name if it has one.
    pub fn class_at(&self, name: &str) -> Option<(usize, Option<&str>)> {
        let mut ends = std::iter::once(name.len()).chain(name.rmatch_indices(['.', '$']).map(|(at, _)| at));
        ends.find_map(|end| Some((end, self.classes.get(&name[..end])?.as_deref())))
    }

    /// The new name of a class, or of one within a changed class.
    pub fn class(&self, name: &str) -> Option<String> {
        let (end, new) = self.class_at(name)?;
        Some(format!("{}{}", new?, &name[end..]))
    }

    pub fn package(&self, name: &str) -> Option<&str> {
        self.packages.get(name).map(String::as_str)
    }

    pub fn has_classes(&self) -> bool {
        !self.classes.is_empty()
    }
}
