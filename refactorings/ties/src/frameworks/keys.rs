//! The keys under which libraries such as Jackson write and read objects.
//!
//! A field and its accessors share a key as long as their names agree. So the keys of a changed class are worked out
//! before and after, and each member whose key would differ is given the old one.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::Change;
use jrefactor_semantics::{Class, Declaration, Program, Visibility};

use crate::pinning::Writing;
use crate::properties::{self, Access, property_of};
use crate::tables::Binder;
use crate::{Ties, annotated, as_class};

struct Member<'p> {
    declaration: Declaration<'p>,
    access: Access,
    /// What links it to others.
    name: String,
    /// `None` if it is not written or read.
    key: Option<String>,
}

fn members<'p>(program: &Program<'p>, row: &Binder, class: Class<'p>) -> Vec<Member<'p>> {
    let classes: Vec<Class<'p>> = program.class_and_ancestors(class).filter(|it| it.node().is_some()).collect();
    let declared = classes.iter().flat_map(|&class| {
        let methods = program
            .declared_methods(class)
            .filter(|it| !row.binds_all_fields && it.node().is_some_and(|it| it.is(Kind::Method)));
        program.declared_fields(class).iter().map(|&it| Declaration::Field(it)).chain(methods.map(Declaration::Method))
    });
    let all: Vec<Member<'p>> = declared.filter_map(|it| member(program, row, it)).collect();
    let naming = classes.iter().find_map(|it| annotated::find(program, it.node()?, &row.naming)).map(|it| it.node);
    let key = |own: &Member<'p>| {
        let group = || all.iter().filter(|it| it.name == own.name);
        let nodes = || group().filter_map(|it| it.declaration.node());
        let given = nodes().find_map(|it| {
            annotated::string_in(program, annotated::find(program, it, &row.named_by)?.node, |it| it == "value")
        });
        // A hidden field is set if a getter shows it and nothing else can.
        let is_inferred = own.access == Access::Field
            && !own.declaration.modifiers()?.is_final
            && group().any(|it| it.access == Access::Getter && it.key.is_some())
            && group().all(|it| it.access != Access::Setter);
        let is_ignored = nodes().any(|it| annotated::has(program, Some(it), &row.ignore));
        ((own.key.is_some() || is_inferred) && !is_ignored).then(|| given.unwrap_or_else(|| styled(&own.name, naming)))
    };
    all.iter().map(|it| Member { key: key(it), name: it.name.clone(), ..*it }).collect()
}

/// A member by itself, with any key if the library sees it.
fn member<'p>(program: &Program<'p>, row: &Binder, declaration: Declaration<'p>) -> Option<Member<'p>> {
    let node = declaration.node().filter(|&it| !annotated::has(program, Some(it), &row.unnamed))?;
    let is_marked = annotated::has(program, Some(node), &row.named_by);
    let own = |access| (access, declaration.name().to_owned());
    let (access, name) = match property_of(declaration) {
        Some((Access::Field, name)) => (Access::Field, name),
        Some((access, _)) => (access, accessor_name(declaration.name())),
        None if node.is(Kind::EnumConstant) => own(Access::Field),
        None => own(Some(Access::Getter).filter(|_| is_marked)?),
    };
    let is_public = declaration.modifiers()?.visibility == Visibility::Public;
    let is_seen = match access {
        Access::Setter => true,
        Access::Getter => {
            let result = properties::type_of(program, declaration).to_string().to_lowercase();
            is_public && result != "void" && (!declaration.name().starts_with("is") || result.ends_with("boolean"))
        }
        Access::Field if node.parent().is_some_and(|it| it.has_modifier(Kind::Transient)) => false,
        Access::Field => {
            let is_exposed = [Some(node), declaration.owner()?.node()]
                .into_iter()
                .any(|it| annotated::has(program, it, &row.exposes));
            is_public || row.binds_all_fields || node.is(Kind::Parameter) || is_exposed
        }
    };
    Some(Member { declaration, access, name, key: (is_seen || is_marked).then(String::new) })
}

fn may_have_key(declaration: Declaration<'_>) -> bool {
    let is_annotated = || declaration.node().is_some_and(annotated::may_concern_library);
    match declaration {
        Declaration::Method(method) => property_of(declaration).is_some() || (!method.is_static() && is_annotated()),
        _ => true,
    }
}

/// Unlike JavaBeans, Jackson lowers all the capitals at the start: `getURL` gives `url`.
fn accessor_name(method: &str) -> String {
    let rest = &method[if method.starts_with("is") { 2 } else { 3 }..];
    let (capitals, others) = rest.split_at(rest.find(|letter: char| !letter.is_uppercase()).unwrap_or(rest.len()));
    capitals.to_lowercase() + others
}

/// A name as the strategy in an annotation spells it.
fn styled(name: &str, naming: Option<Node<'_>>) -> String {
    let says =
        |word: &str| naming.is_some_and(|it| it.descendants().any(|it| it.is(Kind::Text) && it.text().contains(word)));
    let Some((_, separator)) =
        [("Snake", "_"), ("Kebab", "-"), ("LowerDot", "."), ("LowerCase", "")].into_iter().find(|it| says(it.0))
    else {
        return if says("UpperCamel") { properties::capitalized(name) } else { name.to_owned() };
    };
    let (mut key, mut follows_capital) = (String::new(), true);
    for letter in name.chars() {
        key.push_str(if letter.is_uppercase() && !follows_capital { separator } else { "" });
        key.push(letter);
        follows_capital = letter.is_uppercase();
    }
    if says("UpperSnake") { key.to_uppercase() } else { key.to_lowercase() }
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn keep_keys(&mut self) {
        let mut classes: Vec<Class<'o>> = Vec::new();
        let concerns_keys = |it: &&Change<'o, 'n>| it.old.is_some_and(may_have_key) || it.new.is_some_and(may_have_key);
        for change in self.delta.changes.iter().filter(|_| self.keeps_outside_names).filter(concerns_keys) {
            let new = change.new.and_then(|it| as_class(self.delta.before(Declaration::Class(it.owner()?))?));
            for class in [change.old.and_then(Declaration::owner), new].into_iter().flatten() {
                classes.extend(Some(class).filter(|it| !classes.contains(it)));
            }
        }
        for class in classes {
            self.tables.binder.iter().for_each(|row| _ = self.keep_keys_of(row, class));
        }
    }

    fn keep_keys_of(&mut self, row: &Binder, class: Class<'o>) -> Option<()> {
        let (before, after) = (members(self.old, row, class), members(self.new, row, self.class_now(class)?));
        let had = |key: &String| before.iter().any(|it| it.key.as_ref() == Some(key));
        let is_orphan = |old: &&Member<'o>| old.key.is_some() && after.iter().all(|it| it.key != old.key);
        let mut pins: Vec<(&Member<'n>, Option<String>)> = Vec::new();
        for new in &after {
            let origin = self.delta.before(new.declaration);
            let wanted = match before.iter().find(|old| Some(old.declaration) == origin) {
                Some(old) => old.key.clone(),
                None if new.key.as_ref().is_none_or(had) || origin.is_some_and(|it| self.moves_in_family(it)) => {
                    continue;
                }
                None => self.member_behind(new, &before).and_then(|old| old.key.clone()),
            };
            // What is hidden by intent, as an encapsulated field, stays so if others have its key.
            let is_narrowed = origin
                .and_then(|it| self.change_of(it))
                .is_some_and(|it| it.is_narrowed() && new.access == Access::Field);
            let is_covered = pins.iter().any(|(other, _)| other.name == new.name && new.key.is_some());
            if wanted != new.key
                && !(is_narrowed && new.key.is_none())
                && !is_covered
                && (wanted.is_some() || !had(new.key.as_ref()?))
            {
                pins.push((new, wanted));
            }
        }
        let mut lost: Vec<&Member<'o>> =
            before.iter().filter(is_orphan).filter(|old| pins.iter().all(|pin| pin.1 != old.key)).collect();
        let strays: Vec<_> =
            before.iter().filter_map(|old| Some((self.stray(class, old, &after)?, old.key.clone()?))).collect();
        lost.retain(|old| !self.moves_in_family(old.declaration));
        lost.retain(|old| strays.iter().all(|stray| Some(&stray.1) != old.key.as_ref()));
        if (pins.is_empty() && lost.is_empty() && strays.is_empty()) || !self.is_bound(row, class) {
            return None;
        }
        let pins = pins.into_iter().filter_map(|(member, key)| Some((member.declaration.node()?, key)));
        for (node, key) in pins.chain(strays.into_iter().map(|(node, key)| (node, Some(key)))) {
            match (key, row.ignore.iter().next()) {
                (Some(key), _) => self.pin(node, Writing::new(&row.write, "value", &key), "the key in JSON"),
                (None, Some(ignore)) => self.pin(node, Writing::marker(ignore), "the JSON"),
                (None, None) => self.refuse_outside_name(node, "a new key in JSON", node.name()),
            }
        }
        let first = lost.first()?;
        self.refuse_outside_name(first.declaration.node()?, "a key in JSON", first.declaration.name());
        Some(())
    }

    /// A member that is pulled up or pushed down takes its key along.
    fn moves_in_family(&self, old: Declaration<'o>) -> bool {
        self.delta.now(old).into_iter().any(|new| self.stays_in_family(old, new) && new.name() == old.name())
            && self.change_of(old).is_none_or(|change| change.is_moved)
    }

    /// An accessor whose new name is not that of one.
    fn stray(&self, class: Class<'o>, old: &Member<'o>, after: &[Member<'n>]) -> Option<Node<'n>> {
        let is_renamed = self.change_of(old.declaration).is_some_and(|it| it.is_renamed && !it.is_retyped);
        let new = self.member_now(class, Some(old.declaration).filter(|_| is_renamed)?)?;
        new.node().filter(|_| after.iter().all(|it| it.declaration != new))
    }

    /// The old field that a new accessor reads or writes.
    fn member_behind<'m>(&self, accessor: &Member<'n>, before: &'m [Member<'o>]) -> Option<&'m Member<'o>> {
        let names =
            accessor.declaration.node()?.descendants().filter(|it| matches!(it.kind(), Kind::Name | Kind::FieldAccess));
        let mut fields = names.filter_map(|it| self.delta.before(self.new.referent(it)?));
        fields.find_map(|field| before.iter().find(|it| it.declaration == field && self.change_of(field).is_some()))
    }
}
