//! A search for duplicates is offered at the name of a method with a body.

use jrefactor_java::{Field, Kind};

use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((method, node)) = cursor.declared_method() else { return Vec::new() };
        let fits = node.is(Kind::Method) && node.list(Field::Body).len() > 0;
        let title = format!("Replace duplicates of `{}` in this file", method.name());
        Vec::from_iter(fits.then(|| Rewrite.offer(title, &["replace-duplicates", cursor.place])))
    }
}
