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
            let value = node.get(Field::Initializer);
            let is_constant = || {
                declaration.modifiers().is_some_and(|it| it.is_final)
                    && (declaration.is_static() || value.is_some_and(|it| cursor.program.constant(it).is_some()))
            };
            let has_one_value = || value.is_none() || cursor.program.is_effectively_final(node);
            let what = match declaration {
                Declaration::Local(_) if parameter::is_of_method(node) && !is_use => "parameter",
                Declaration::Local(_) if node.is(Kind::Declarator) && has_one_value() => "variable",
                Declaration::Field(_) if node.is(Kind::Declarator) && is_constant() => match is_use {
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
