//! Reordering the items of a list in place, so that each keeps its comments and the list keeps its layout.

use jrefactor_java::{Code, Draft, Node, NodeRef, Place};

/// An item of a list as it is to be.
pub enum Item {
    Old(NodeRef),
    New(Code),
}

/// Turns the items `old` of a list into `new`, and returns those. Items that are in neither keep their places. If none
/// of the old ones stays, new ones take the place of the first, or go last.
pub fn rearrange(draft: &mut Draft<'_>, list: impl Into<NodeRef>, old: &[NodeRef], new: Vec<Item>) -> Vec<NodeRef> {
    let list = list.into();
    let wanted: Vec<NodeRef> =
        new.iter().filter_map(|item| if let Item::Old(node) = item { Some(*node) } else { None }).collect();
    // An item that another edit has moved away is no longer this list's business.
    let is_there =
        |item: &NodeRef| draft.node(*item).and_then(Node::container).is_some_and(|it| it.reference() == list);
    let (mut present, gone): (Vec<NodeRef>, Vec<NodeRef>) =
        old.iter().copied().filter(is_there).partition(|item| wanted.contains(item));
    for (index, &item) in wanted.iter().enumerate() {
        if let Some(position) = present.iter().position(|&it| it == item).filter(|&position| position > index) {
            draft.swap(present[index], item);
            present.swap(index, position);
        }
    }
    let mut place = wanted.first().or(gone.first()).map_or(Place::Last(list), |&first| Place::Before(first));
    let mut items = Vec::new();
    for item in new {
        let node = match item {
            Item::Old(node) => node,
            Item::New(code) => draft.insert(place, code),
        };
        place = Place::After(node);
        items.push(node);
    }
    gone.into_iter().for_each(|item| draft.delete(item));
    items
}
