//! What doc comments say about a method's parameters: its `@param` tags, and the signatures in links to it.

use jrefactor_java::{Code, Draft, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Program, Type, formal_parameters};

use super::lists::{self, Item};
use crate::plan::Plan;

/// A parameter of the method as it is to be.
pub enum Documented<'a> {
    /// The one at this position of the old list.
    Old(usize),
    /// A new one of this name.
    New(&'a str),
}

/// Brings the `@param` tags of a method in line with its new parameters. A new one gets a tag only if others have one,
/// or if it is the first and the result or an exception has one.
pub fn arrange_tags(draft: &mut Draft<'_>, method: Node<'_>, parameters: &[Documented<'_>]) {
    let Some(doc) = method.get(Field::Doc) else { return };
    let tag_of = |parameter: Node<'_>| {
        doc.children().find(|tag| tag.is(Kind::ParameterTag) && tag.name() == parameter.name()).map(NodeRef::from)
    };
    let tags: Vec<Option<NodeRef>> = formal_parameters(method).map(tag_of).collect();
    let old: Vec<NodeRef> = doc.children().map(NodeRef::from).filter(|&tag| tags.contains(&Some(tag))).collect();
    if old.is_empty() {
        let later = doc
            .children()
            .find(|it| matches!(it.kind(), Kind::ReturnTag | Kind::ThrowsTag))
            .filter(|_| tags.is_empty());
        for (later, parameter) in later.into_iter().cycle().zip(parameters) {
            if let Documented::New(name) = *parameter {
                draft.insert(Place::Before(later.into()), Code::of(Kind::ParameterTag).with(Field::Name, name));
            }
        }
        return;
    }
    let new = parameters.iter().filter_map(|parameter| match *parameter {
        Documented::Old(index) => tags.get(index).copied().flatten().map(Item::Old),
        Documented::New(name) => Some(Item::New(Code::of(Kind::ParameterTag).with(Field::Name, name))),
    });
    lists::rearrange(draft, doc, &old, new.collect());
}

/// A parameter's type as a link spells it: erased.
pub fn link_type<'p>(plan: &mut Plan<'_, 'p>, type_: Type<'p>, is_variable_arity: bool) -> Option<Code> {
    let program: &Program<'p> = plan.program();
    let erased = program.erasure(type_);
    match erased.component().filter(|_| is_variable_arity) {
        Some(element) => Some(Code::of(Kind::VarargsType).with(Field::Element, plan.type_code(element)?)),
        None => plan.type_code(erased),
    }
}
