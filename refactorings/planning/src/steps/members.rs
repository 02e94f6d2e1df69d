//! Where a new or moved member goes in a class of the draft.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};

/// The list of a class's members. An enum constant or `new` without a body gets one.
pub fn list_of(draft: &mut Draft<'_>, class: impl Into<NodeRef>) -> NodeRef {
    let class = class.into();
    let Some(node) = draft.node(class) else { return class };
    match (node.get(Field::Members).map(NodeRef::from), node.slot(Field::Members).map(NodeRef::from)) {
        (None, Some(slot)) => draft.insert(Place::Last(slot), Code::list([])),
        (members, _) => members.unwrap_or(class),
    }
}

/// The end of the class: the place for a method.
pub fn end_of(draft: &mut Draft<'_>, class: impl Into<NodeRef>) -> Place {
    Place::Last(list_of(draft, class))
}

/// The place for a field: after the last one, but before the first field or initialiser that `needs_it`.
pub fn place_for_field(draft: &mut Draft<'_>, class: impl Into<NodeRef>, needs_it: impl Fn(Node<'_>) -> bool) -> Place {
    let list = list_of(draft, class);
    let members = || draft.node(list).into_iter().flatten();
    let first_user =
        members().find(|&member| matches!(member.kind(), Kind::Field | Kind::Initializer) && needs_it(member));
    let last_field = members().rfind(|member| member.is(Kind::Field));
    match (first_user, last_field) {
        (Some(user), last) if last.is_some_and(|last| user.index() <= last.index()) => Place::Before(user.into()),
        (_, Some(last)) => Place::After(last.into()),
        (_, None) => Place::First(list),
    }
}
