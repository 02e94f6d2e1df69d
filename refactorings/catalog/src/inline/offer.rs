//! What can be inlined at a cursor.

use jrefactor_java::{Field, Kind};
use jrefactor_semantics::Declaration;

use super::parameter;
use crate::OfferKind::Inline;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let target = cursor.target?;
            let (declaration, node) = (target.declaration, target.declaration.node()?);
            let is_use = target.reference.is_some();
            let is_final = declaration.modifiers().is_some_and(|it| it.is_final);
            let what = match declaration {
                Declaration::Local(_) if parameter::is_of_method(node) && !is_use => "parameter",
                Declaration::Local(_) if node.is(Kind::Declarator) => "variable",
                Declaration::Field(_) if is_final && node.is(Kind::Declarator) => match is_use {
                    true => "this use of constant",
                    false => "constant",
                },
                Declaration::Method(_) if node.is(Kind::Method) && node.get(Field::Body).is_some() => match is_use {
                    true => "this call of method",
                    false => "method",
                },
                _ => return None,
            };
            Some(Inline.offer(format!("Inline {what} `{}`", declaration.name()), &["inline", cursor.place]))
        };
        Vec::from_iter(offer())
    }
}
