//! Declarations of several variables at once, as in `int a[], b;`.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};

/// Gives a `Declarator` of a field or local a declaration of its own, and returns that. The order of the variables and
/// the ids of the declarators stay. A variable of a `for` loop cannot be split off: its declaration is returned as it is.
pub fn isolate(draft: &mut Draft<'_>, declarator: impl Into<NodeRef>) -> NodeRef {
    let declarator = declarator.into();
    let Some((node, declaration)) = draft.node(declarator).and_then(|node| Some((node, node.parent()?))) else {
        return declarator;
    };
    if !node.is(Kind::Declarator) {
        return declarator;
    }
    let all: Vec<NodeRef> = declaration.list(Field::Declarators).map(NodeRef::from).collect();
    let (index, mut own) = (node.index(), declaration.reference());
    if declaration.is(Kind::ForVariables) {
        return own;
    }
    let later = (index + 1 < all.len()).then(|| split_off(declaration, &all[index + 1..]));
    let itself = (index > 0).then(|| split_off(declaration, &[declarator]));
    let first = own;
    if let Some(later) = later {
        draft.insert(Place::After(first), later);
    }
    if let Some(itself) = itself {
        own = draft.insert(Place::After(first), itself);
    }
    own
}

fn split_off(declaration: Node<'_>, declarators: &[NodeRef]) -> Code {
    let copy = |field: Field| declaration.get(field).map(Code::copy);
    Code::of(declaration.kind())
        .with_optional(Field::Modifiers, copy(Field::Modifiers))
        .with_optional(Field::Type, copy(Field::Type))
        .with(Field::Declarators, Code::list(declarators.iter().copied().map(Code::Move)))
}

/// Deletes a `Declarator`, and its declaration if no other is left.
pub fn delete(draft: &mut Draft<'_>, declarator: impl Into<NodeRef>) {
    let declarator = declarator.into();
    let declaration =
        draft.node(declarator).and_then(Node::parent).filter(|parent| parent.list(Field::Declarators).len() == 1);
    let doomed = declaration.map_or(declarator, NodeRef::from);
    draft.delete(doomed);
}

/// The type of a variable of the old program as it is written, with the brackets that follow its name.
pub fn written_type(variable: Node<'_>) -> Option<Code> {
    let written = variable
        .get(Field::Type)
        .or_else(|| variable.parent()?.get(Field::Type).filter(|_| variable.is(Kind::Declarator)))?;
    let array_of = |element: Code| Code::of(Kind::ArrayType).with(Field::Element, element);
    let base = match written.get(Field::Element).filter(|_| written.is(Kind::VarargsType)) {
        Some(element) => array_of(Code::original(element)),
        None => Code::original(written),
    };
    Some(variable.list(Field::Dimensions).fold(base, |element, _| array_of(element)))
}
