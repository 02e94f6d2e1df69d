//! A declaration can be deleted, unless its own file shows that it is used.

use jrefactor_java::Kind;
use jrefactor_planning::uses;
use jrefactor_semantics::{Declaration, Visibility};

use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let (declaration, node) = cursor.declared()?;
            let is_confined = match (declaration, declaration.modifiers()) {
                (_, Some(modifiers)) => modifiers.visibility == Visibility::Private,
                (Declaration::Local(_), _) => {
                    node.parent()
                        .filter(|it| matches!(it.kind(), Kind::LocalVariables | Kind::Method | Kind::Constructor))?;
                    true
                }
                _ => return None,
            };
            if is_confined && uses::find(cursor.program, &[declaration]).code.iter().any(|&it| !node.contains(it)) {
                return None;
            }
            Some(Rewrite.offer(format!("Delete `{}`, if nothing uses it", node.name()), &["delete", cursor.place]))
        };
        Vec::from_iter(offer())
    }
}
