//! The lock of a `synchronized` method that leaves its class.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};

use super::modifiers;

/// Replaces the `synchronized` modifier of a method with a block around its body that takes the given lock.
pub fn lock_explicitly(draft: &mut Draft<'_>, method: NodeRef, lock: Code) {
    let Some(body) = draft.node(method).and_then(|method| method.get(Field::Body)) else { return };
    let statements = Code::list(body.children().map(Node::reference).map(Code::Move));
    let place = Place::First(body.reference());
    draft.insert(place, Code::of(Kind::SynchronizedBlock).with(Field::Lock, lock).with(Field::Body, statements));
    modifiers::remove(draft, method, Kind::Synchronized);
}
