//! A rename offers nothing: it needs a name from the user, and editors have a request of their own for that.

use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(_: &Cursor<'_, '_>) -> Vec<Offer> {
        Vec::new()
    }
}
