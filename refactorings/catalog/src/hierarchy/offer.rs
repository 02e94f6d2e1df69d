//! Where the member at a cursor can go within its hierarchy.

use jrefactor_semantics::{ClassKind, Declaration};

use super::{pull_up, push_down};
use crate::OfferKind::Move;
use crate::{Cursor, Offer, Offering};

impl Offering for pull_up::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((member, owner)) = cursor.declared_member() else { return Vec::new() };
        let is_instance_method = matches!(member, Declaration::Method(_)) && !member.is_static();
        let offer = |&above| {
            cursor.source_of(Declaration::Class(above))?;
            let to = cursor.naming(above)?;
            let (name, words) = (member.name(), ["pull-up", cursor.place, "--to", &to, "--abstract"]);
            match above.is_interface() && !owner.is_interface() && !member.is_static() {
                true => is_instance_method.then(|| Move.offer(format!("Declare `{name}` in `{above}`"), &words)),
                false => Some(Move.offer(format!("Pull `{name}` up to `{above}`"), &words[..4])),
            }
        };
        cursor.program.direct_superclasses(owner).iter().filter_map(offer).collect()
    }
}

impl Offering for push_down::Options {
    /// Whether there are subclasses only a search could tell.
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((member, owner)) = cursor.declared_member() else { return Vec::new() };
        let is_open = matches!(owner.kind(), ClassKind::Class | ClassKind::Interface) && !owner.modifiers().is_final;
        let title = format!("Push `{}` down into the subclasses", member.name());
        Vec::from_iter((is_open && !owner.is_anonymous()).then(|| Move.offer(title, &["push-down", cursor.place])))
    }
}
