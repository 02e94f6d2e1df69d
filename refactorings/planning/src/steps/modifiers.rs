//! Changes to the modifiers of a declaration in the draft. The others keep their order and their layout.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::Visibility;

use super::annotations;
use crate::Plan;

/// The order that the JLS recommends.
const CUSTOMARY: [Kind; 14] = [
    Kind::Public,
    Kind::Protected,
    Kind::Private,
    Kind::Abstract,
    Kind::Default,
    Kind::Static,
    Kind::Sealed,
    Kind::NonSealed,
    Kind::Final,
    Kind::Transient,
    Kind::Volatile,
    Kind::Synchronized,
    Kind::Native,
    Kind::Strictfp,
];

/// The keyword for a visibility; package access has none.
pub fn keyword(visibility: Visibility) -> Option<Kind> {
    match visibility {
        Visibility::Private => Some(Kind::Private),
        Visibility::Package => None,
        Visibility::Protected => Some(Kind::Protected),
        Visibility::Public => Some(Kind::Public),
    }
}

fn find(draft: &Draft<'_>, declaration: NodeRef, test: impl Fn(Node<'_>) -> bool) -> Option<NodeRef> {
    draft.node(declaration)?.list(Field::Modifiers).find(|&modifier| test(modifier)).map(NodeRef::from)
}

/// Adds a keyword in its customary place, unless it is there. An annotation that stands beside the type stays there.
pub fn add(plan: &mut Plan<'_, '_>, declaration: impl Into<NodeRef>, keyword: Kind) {
    let declaration = declaration.into();
    let Some(node) = plan.node(declaration).filter(|node| !node.has_modifier(keyword)) else { return };
    let rank = |kind: Kind| CUSTOMARY.iter().position(|&known| known == kind);
    let later = find(plan, declaration, |modifier| rank(modifier.kind()) > rank(keyword));
    let last_keyword = node.list(Field::Modifiers).rfind(|it| !it.is(Kind::Annotation)).map(NodeRef::from);
    let beside_type = || node.list(Field::Modifiers).rev().take_while(|&it| is_beside_type(plan, it)).last();
    let place = later
        .map(Place::Before)
        .or(last_keyword.map(Place::After))
        .or_else(|| Some(Place::Before(beside_type()?.into())))
        .or_else(|| Some(Place::Last(node.slot(Field::Modifiers)?.into())));
    if let Some(place) = place {
        plan.insert(place, Code::of(keyword));
    }
}

fn is_beside_type(plan: &Plan<'_, '_>, annotation: Node<'_>) -> bool {
    let Some(old) = plan.origin(annotation).and_then(|it| plan.program().node(it)) else { return false };
    let type_ = old.parent().and_then(|it| it.get(Field::Type));
    annotations::is_about_type(plan.program(), old) && type_.is_some_and(|it| plan.are_on_one_line(old, it))
}

/// Removes a keyword, if it is there.
pub fn remove(draft: &mut Draft<'_>, declaration: impl Into<NodeRef>, keyword: Kind) {
    if let Some(modifier) = find(draft, declaration.into(), |modifier| modifier.is(keyword)) {
        draft.delete(modifier);
    }
}

/// Removes the annotation with this simple name, if it is there.
pub fn remove_annotation(draft: &mut Draft<'_>, declaration: impl Into<NodeRef>, name: &str) {
    if let Some(annotation) = find(draft, declaration.into(), |modifier| is_annotation(modifier, name)) {
        draft.delete(annotation);
    }
}

/// Whether a modifier is an annotation with this simple name.
pub fn is_annotation(modifier: Node<'_>, name: &str) -> bool {
    modifier.get(Field::Type).is_some_and(|written| written.name() == name)
}

/// Writes the keyword for a visibility in place of the present one. For a field, the declaration is the `Field`.
pub fn set_visibility(plan: &mut Plan<'_, '_>, declaration: impl Into<NodeRef>, visibility: Visibility) {
    let declaration = declaration.into();
    let present =
        find(plan, declaration, |modifier| matches!(modifier.kind(), Kind::Public | Kind::Protected | Kind::Private));
    match (present, keyword(visibility)) {
        (Some(present), Some(wanted)) if plan.node(present).is_some_and(|node| !node.is(wanted)) => {
            plan.replace(present, Code::of(wanted));
        }
        (Some(present), None) => plan.delete(present),
        (None, Some(wanted)) => add(plan, declaration, wanted),
        _ => {}
    }
}

/// Whether an annotation of this simple name speaks to the compiler, and to no framework or processor.
pub fn is_for_compiler(name: &str) -> bool {
    matches!(name, "Override" | "Deprecated" | "SuppressWarnings" | "SafeVarargs")
}
