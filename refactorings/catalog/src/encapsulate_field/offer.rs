//! Accessors are offered at a field, and at each use of it.

use jrefactor_java::Kind;
use jrefactor_semantics::Declaration;

use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let declaration @ Declaration::Field(field) = cursor.target?.declaration else { return None };
            cursor.source_of(declaration).filter(|it| it.is(Kind::Declarator) && !field.owner().is_interface())?;
            Some(Rewrite.offer(format!("Encapsulate field `{}`", field.name()), &["encapsulate-field", cursor.place]))
        };
        Vec::from_iter(offer())
    }
}
