//! Where the member at a cursor can move: to the classes that it works with, or to a new one.

use jrefactor_java::{Kind, Node};
use jrefactor_semantics::{Class, Declaration, formal_parameters};

use crate::OfferKind::Move;
use crate::offers::free_names;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some(((member, owner), (_, node))) = cursor.declared_member().zip(cursor.declared()) else {
            return Vec::new();
        };
        let name = member.name();
        let mut offers: Vec<Offer> = Vec::new();
        for (variable, class) in partners(cursor, node, owner) {
            let (title, to) = match member.is_static() {
                true => (format!("Move `{name}` to `{class}`"), cursor.naming(class)),
                false => (format!("Move `{name}` to `{class}`, through `{variable}`"), Some(variable.to_owned())),
            };
            let to = to.filter(|_| offers.iter().all(|earlier| earlier.title != title));
            offers.extend(to.map(|to| Move.offer(title, &["move", cursor.place, "--to", &to])));
        }
        if member.is_static() && name != "main" {
            let new = free_names::class(cursor.program, &format!("{}Support", owner.outermost().name()), node);
            let words = ["move", cursor.place, "--to", &new, "--create"];
            offers.push(Move.offer(format!("Move `{name}` to a new class `{new}`"), &words));
        }
        offers
    }
}

/// The parameters of a member and the fields that it names, each with its class, if that is another of the project's.
fn partners<'p>(cursor: &Cursor<'_, 'p>, member: Node<'p>, owner: Class<'p>) -> Vec<(&'p str, Class<'p>)> {
    let program = cursor.program;
    let parameters = formal_parameters(member).map(|it| (it.name(), program.type_of(it)));
    let names: Vec<&str> =
        member.descendants().filter(|it| matches!(it.kind(), Kind::Name | Kind::FieldAccess)).map(Node::name).collect();
    let fields = program.declared_fields(owner).iter().filter(|it| !it.is_static() && names.contains(&it.name()));
    let variables = parameters.chain(fields.map(|&it| (it.name(), program.field_type(it))));
    let is_open = |&class: &Class<'p>| class != owner && cursor.source_of(Declaration::Class(class)).is_some();
    variables.filter_map(|(name, type_)| Some((name, type_.class().filter(is_open)?))).collect()
}
