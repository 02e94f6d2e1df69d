//! The places of new and changed imports. Those that were in order stay in order, in the groups that the file has.

use jrefactor_java::{Code, Field, FileId, Habit, Habits, Node, NodeRef, Place, is_jdk_root};

use super::imports::Import;
use crate::plan::Plan;

/// Old imports with no blank line between them, all static or none.
struct Group {
    imports: Vec<(NodeRef, Import)>,
}

/// An import of the draft.
struct Entry {
    /// `None` for one that is yet to be inserted.
    node: Option<NodeRef>,
    index: usize,
    import: Import,
    /// The group that it was in, and that which it belongs to.
    home: Option<usize>,
    group: Option<usize>,
    is_as_it_was: bool,
}

/// Moves each new or changed import of the draft to its place, with its comments.
pub(super) fn restore(plan: &mut Plan<'_, '_>) {
    let lists = plan.files().filter(|(_, it)| !it.is_deleted).filter_map(|(_, it)| it.ast.root().get(Field::Imports));
    let lists: Vec<NodeRef> = lists.filter(|it| it.len() > 1 && !it.is_unedited()).map(NodeRef::from).collect();
    for list in lists {
        let entries = in_order(plan, list.file, None);
        for (position, node) in entries.iter().enumerate().filter_map(|(at, it)| Some((at, it.node?))) {
            let previous = position.checked_sub(1).and_then(|at| entries[at].node);
            if !entries[position].is_as_it_was && !follows(plan, node, previous) {
                plan.insert(previous.map_or(Place::First(list), Place::After), Code::moved(node));
            }
        }
    }
}

fn follows(plan: &Plan<'_, '_>, node: NodeRef, previous: Option<NodeRef>) -> bool {
    let index = |node: NodeRef| plan.node(node).map(Node::index);
    index(node) == Some(previous.and_then(index).map_or(0, |it| it + 1))
}

/// The place for a new import in a file's list.
pub(super) fn place_for(plan: &Plan<'_, '_>, list: NodeRef, import: &Import) -> Place {
    let entries = in_order(plan, list.file, Some(import));
    entries.iter().map_while(|it| it.node).last().map_or(Place::First(list), Place::After)
}

/// The imports of a file, and a new one, as they are to be.
fn in_order(plan: &Plan<'_, '_>, file: FileId, new: Option<&Import>) -> Vec<Entry> {
    let groups = groups_of(plan, plan.file(file).map_or(file, |it| it.model()));
    let present = plan.ast(file).into_iter().flat_map(|it| it.root().list(Field::Imports));
    let all = present.map(|it| (Some(it.reference()), Import::of(it))).chain(new.map(|it| (None, it.clone())));
    let entries = all.enumerate().map(|(index, (node, import))| {
        let origin = node.and_then(|it| plan.origin(it)).filter(|it| it.file == file);
        let old = groups.iter().enumerate().find_map(|(at, group)| {
            group.imports.iter().find(|it| Some(it.0) == origin).map(|(_, old)| (at, *old == import))
        });
        let (home, is_as_it_was) = (old.map(|it| it.0), old.is_some_and(|it| it.1));
        let group = if is_as_it_was { home } else { nearest_group(&groups, &import, home) };
        Entry { node, index, import, home, group, is_as_it_was }
    });
    let (mut placed, mut others): (Vec<Entry>, Vec<Entry>) = entries.partition(|it| it.is_as_it_was);
    others.sort_by_key(|it| it.group.is_none());
    let habits = plan.habits(file);
    for entry in others {
        let position = match entry.group {
            Some(group) => position_in_group(&placed, &entry, &groups[group]),
            None => position_of_stranger(&placed, &entry.import, &habits),
        };
        placed.insert(position, entry);
    }
    placed
}

fn groups_of(plan: &Plan<'_, '_>, file: FileId) -> Vec<Group> {
    let nodes = plan.program().sources().ast(file).into_iter().flat_map(|it| it.root().list(Field::Imports));
    let imports: Vec<_> = nodes.map(|it| (it.reference(), Import::of(it))).collect();
    let groups =
        imports.chunk_by(|one, next| one.1.is_static() == next.1.is_static() && !plan.are_apart(one.0, next.0));
    groups.map(|it| Group { imports: it.to_vec() }).collect()
}

/// The group with the import that begins most like this one. Without such kin, an import stays at home.
fn nearest_group(groups: &[Group], import: &Import, home: Option<usize>) -> Option<usize> {
    let kinships = groups.iter().map(|group| group.imports.iter().map(|it| it.1.kinship(import)).max().unwrap_or(0));
    let nearest = kinships.enumerate().rev().max_by_key(|&(at, kinship)| (kinship, Some(at) == home));
    nearest.filter(|&(_, kinship)| kinship > 0).map(|(at, _)| at).or(home)
}

fn position_in_group(placed: &[Entry], entry: &Entry, group: &Group) -> usize {
    let is_kin = |other: &Import| other.kinship(&entry.import) > 0;
    let old = || group.imports.iter().map(|it| &it.1);
    let (order, kin_order) = (Order::of(old()), Order::of(old().filter(|it| is_kin(it))));
    let has_kin = placed.iter().any(|it| it.group == entry.group && is_kin(&it.import));
    let is_near = |it: &Entry| it.group == entry.group && (order.is_some() || !has_kin || is_kin(&it.import));
    let order = order.or(kin_order.filter(|_| has_kin));
    let position = match order {
        None if entry.home == entry.group => position_by(placed, is_near, |it| it.index < entry.index),
        _ => order.unwrap_or(Order::Exact).position(placed, is_near, &entry.import),
    };
    position.unwrap_or_else(|| placed.iter().take_while(|it| it.group < entry.group).count())
}

/// The place of an import with no kin among the old ones.
fn position_of_stranger(placed: &[Entry], new: &Import, habits: &Habits<'_>) -> usize {
    let among = |is_near: &dyn Fn(&Import) -> bool| Order::Exact.position(placed, |it| is_near(&it.import), new);
    let is_alike = |other: &Import| other.is_static() == new.is_static();
    let is_from_jdk = is_jdk_root(new.root());
    let beside_jdk = || {
        let is_stranger = |it: &Import| is_alike(it) && is_jdk_root(it.root()) != is_from_jdk;
        among(&is_stranger)?;
        let is_jdk_first = habits.has(Habit::JdkImportsFirst);
        let edge = || position_by(placed, |it| is_alike(&it.import), |_| is_jdk_first != is_from_jdk);
        (is_jdk_first || habits.has(Habit::JdkImportsLast))
            .then(|| among(&|it| is_alike(it) && !is_stranger(it)).or_else(edge))?
    };
    let is_last = || !placed.is_empty() && new.is_static() == habits.has(Habit::StaticImportsLast);
    let position = among(&|it| it.kinship(new) > 0).or_else(beside_jdk).or_else(|| among(&is_alike));
    position.unwrap_or_else(|| if is_last() { placed.len() } else { 0 })
}

/// The position after the last of the near entries that is earlier, or else before the first of them.
fn position_by(
    placed: &[Entry],
    is_near: impl Fn(&Entry) -> bool,
    is_earlier: impl Fn(&Entry) -> bool,
) -> Option<usize> {
    let last_earlier = placed.iter().rposition(|it| is_near(it) && is_earlier(it));
    last_earlier.map(|at| at + 1).or_else(|| placed.iter().position(is_near))
}

/// The ways in which tools sort imports.
#[derive(Clone, Copy)]
enum Order {
    Exact,
    IgnoringCase,
}

impl Order {
    fn of<'a>(imports: impl Iterator<Item = &'a Import> + Clone) -> Option<Order> {
        [Order::Exact, Order::IgnoringCase]
            .into_iter()
            .find(|it| imports.clone().is_sorted_by_key(|import| it.key(import)))
    }

    fn key(self, import: &Import) -> String {
        match self {
            Order::Exact => import.text(),
            Order::IgnoringCase => import.text().to_lowercase(),
        }
    }

    fn position(self, placed: &[Entry], is_near: impl Fn(&Entry) -> bool, new: &Import) -> Option<usize> {
        let key = self.key(new);
        position_by(placed, is_near, |it| self.key(&it.import) < key)
    }
}
