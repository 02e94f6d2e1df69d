//! What can be introduced at a cursor.

use jrefactor_java::Kind;
use jrefactor_semantics::{ClassKind, Declaration, Nesting, enclosing_member, formal_parameters};

use super::{factory, indirection, parameter, parameter_object};
use crate::OfferKind::Rewrite;
use crate::offers::free_names::{self, capitalized};
use crate::offers::is_in_body;
use crate::{Cursor, Offer, Offering};

impl Offering for parameter::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let (value, place) = cursor.value().filter(|(value, _)| is_in_body(value.node()))?;
            let method = enclosing_member(value.node()).filter(|it| it.is(Kind::Method) || it.is(Kind::Constructor))?;
            let is_own =
                |input: &Declaration<'_>| matches!(input, Declaration::Local(it) if it.parent() != Some(method));
            if cursor.inputs(&value).iter().any(is_own) {
                return None;
            }
            let name = free_names::variable(cursor.program, value.node());
            let words = ["introduce", "parameter", place, "--name", &name];
            Some(Rewrite.offer(format!("Introduce parameter `{name}`"), &words))
        };
        Vec::from_iter(offer())
    }
}

impl Offering for parameter_object::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let (_, node) = cursor.declared_method().filter(|&(_, node)| formal_parameters(node).count() > 1)?;
            let name = free_names::class(cursor.program, &format!("{}Parameters", capitalized(node.name())), node);
            let words = ["introduce", "parameter-object", cursor.place, "--name", &name];
            Some(Rewrite.offer(format!("Introduce parameter object `{name}`"), &words))
        };
        Vec::from_iter(offer())
    }
}

impl Offering for factory::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let constructor = cursor.target?.method(cursor.program).filter(|it| it.is_constructor())?;
            let class = constructor.owner();
            let is_plain = class.kind() != ClassKind::Enum && !class.modifiers().is_abstract;
            let stands_alone =
                matches!(class.nesting(), Nesting::TopLevel | Nesting::Member) && !class.is_inner_member();
            let node = cursor.source_of(Declaration::Class(class)).filter(|_| is_plain && stands_alone)?;
            let name = free_names::member_method(cursor.program, &format!("create{}", node.name()), class);
            let words = ["introduce", "factory", cursor.place, "--name", &name];
            Some(Rewrite.offer(format!("Introduce factory `{name}`"), &words))
        };
        Vec::from_iter(offer())
    }
}

impl Offering for indirection::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let target = cursor.target?;
            let method = target.method(cursor.program).filter(|it| !it.is_constructor())?;
            let at = target.reference.or(method.node()).filter(|it| it.is(Kind::Call) || it.is(Kind::Method))?;
            let host = cursor.program.enclosing_class(at)?.outermost();
            let name = free_names::member_method(cursor.program, &format!("call{}", capitalized(method.name())), host);
            let words = ["introduce", "indirection", cursor.place, "--name", &name, "--in", &cursor.naming(host)?];
            Some(Rewrite.offer(format!("Introduce indirection `{name}`"), &words))
        };
        Vec::from_iter(offer())
    }
}
