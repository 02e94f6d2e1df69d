//! Changes to the modifiers of a declaration in the draft. The others keep their order and their layout.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::Visibility;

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

/// Adds a keyword in its customary place, unless it is there.
pub fn add(draft: &mut Draft<'_>, declaration: impl Into<NodeRef>, keyword: Kind) {
    let declaration = declaration.into();
    let Some(node) = draft.node(declaration).filter(|node| !node.has_modifier(keyword)) else { return };
    let rank = |kind: Kind| CUSTOMARY.iter().position(|&known| known == kind);
    let later = find(draft, declaration, |modifier| rank(modifier.kind()) > rank(keyword));
    let Some(place) = later.map(Place::Before).or_else(|| Some(Place::Last(node.slot(Field::Modifiers)?.into())))
    else {
        return;
    };
    draft.insert(place, Code::of(keyword));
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
pub fn set_visibility(draft: &mut Draft<'_>, declaration: impl Into<NodeRef>, visibility: Visibility) {
    let declaration = declaration.into();
    let present =
        find(draft, declaration, |modifier| matches!(modifier.kind(), Kind::Public | Kind::Protected | Kind::Private));
    match (present, keyword(visibility)) {
        (Some(present), Some(wanted)) if draft.node(present).is_some_and(|node| !node.is(wanted)) => {
            draft.replace(present, Code::of(wanted));
        }
        (Some(present), None) => draft.delete(present),
        (None, Some(wanted)) => add(draft, declaration, wanted),
        _ => {}
    }
}

/// Whether an annotation of this simple name speaks to the compiler, and to no framework or processor.
pub fn is_for_compiler(name: &str) -> bool {
    matches!(name, "Override" | "Deprecated" | "SuppressWarnings" | "SafeVarargs")
}
