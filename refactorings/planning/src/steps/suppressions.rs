//! `@SuppressWarnings` stays over the code that needs it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};

use super::modifiers::is_annotation;
use crate::Plan;

pub fn is_suppression(modifier: Node<'_>) -> bool {
    is_annotation(modifier, "SuppressWarnings")
}

/// Puts what a declaration of the old program suppresses on the nearest one around it, as it is about to go.
pub fn hand_outwards<'p>(plan: &mut Plan<'_, 'p>, declaration: Node<'p>) {
    let own = |node: Node<'p>| node.list(Field::Modifiers).find(|&it| is_suppression(it));
    let takes_annotations = |it: &Node<'p>| it.slot(Field::Modifiers).is_some() && !it.is(Kind::Initializer);
    let (Some(annotation), Some(around)) = (own(declaration), declaration.ancestors().find(takes_annotations)) else {
        return;
    };
    let Some(present) = own(around).and_then(value_of) else {
        if let Some(list) = around.slot(Field::Modifiers) {
            plan.insert(Place::First(NodeRef::from(list)), Code::like(annotation));
        }
        return;
    };
    let known = keys_in(present);
    let mut added = value_of(annotation).map_or_else(Vec::new, keys_in);
    added.retain(|&key| !known.iter().any(|it| it.same_syntax(key)));
    if !added.is_empty() {
        let keys = known.into_iter().map(Code::moved).chain(added.into_iter().map(Code::like));
        plan.replace(present, Code::of(Kind::ArrayInitializer).with(Field::Elements, Code::list(keys)));
    }
}

fn value_of(annotation: Node<'_>) -> Option<Node<'_>> {
    annotation.list(Field::Elements).next()?.get(Field::Value)
}

fn keys_in(value: Node<'_>) -> Vec<Node<'_>> {
    if value.is(Kind::ArrayInitializer) { value.list(Field::Elements).collect() } else { vec![value] }
}
