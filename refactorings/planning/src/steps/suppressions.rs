//! `@SuppressWarnings` stays over the code that needs it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};

use super::modifiers::is_annotation;
use crate::Plan;

pub fn is_suppression(modifier: Node<'_>) -> bool {
    is_annotation(modifier, "SuppressWarnings")
}

/// Puts what a declaration of the old program suppresses on the nearest one around it, as it is about to go.
pub fn hand_outwards<'p>(plan: &mut Plan<'_, 'p>, declaration: Node<'p>) {
    let takes_annotations = |it: &Node<'p>| it.slot(Field::Modifiers).is_some() && !it.is(Kind::Initializer);
    if let Some(around) = declaration.ancestors().find(takes_annotations) {
        keys_of(declaration).for_each(|key| add(plan, around.into(), key));
    }
}

/// The literals by which a declaration suppresses warnings, with their quotes.
pub fn keys_of(declaration: Node<'_>) -> impl Iterator<Item = &str> {
    let values = declaration.list(Field::Modifiers).filter(|&it| is_suppression(it)).filter_map(value_of);
    values
        .flat_map(Node::descendants)
        .filter(|it| it.is(Kind::StringLiteral))
        .filter_map(|it| it.get(Field::Text))
        .map(Node::text)
}

/// Lets a declaration of the draft suppress one more of the [`keys_of`] another.
pub fn add(plan: &mut Plan<'_, '_>, declaration: NodeRef, key: &str) {
    let node = plan.node(declaration).filter(|&it| keys_of(it).all(|known| known != key));
    let Some(list) = node.and_then(|it| it.get(Field::Modifiers)) else { return };
    let present = list.children().find(|&it| is_suppression(it)).and_then(value_of);
    let present = present.map(|it| (it.reference(), it.get(Field::Elements).map(NodeRef::from)));
    let (list, key) = (list.reference(), Code::of(Kind::StringLiteral).with(Field::Text, key));
    match present {
        Some((_, Some(keys))) => plan.insert(Place::Last(keys), key),
        Some((only, None)) => {
            plan.replace(only, Code::of(Kind::ArrayInitializer).with(Field::Elements, vec![Code::Move(only), key]))
        }
        None => {
            let value = Code::of(Kind::ElementValue).with(Field::Name, "value").with(Field::Value, key);
            let name = plan.class_name(plan.program().lang_class("SuppressWarnings"));
            plan.insert(
                Place::First(list),
                Code::of(Kind::Annotation).with(Field::Type, name).with(Field::Elements, vec![value]),
            )
        }
    };
}

fn value_of(annotation: Node<'_>) -> Option<Node<'_>> {
    annotation.list(Field::Elements).next()?.get(Field::Value)
}
