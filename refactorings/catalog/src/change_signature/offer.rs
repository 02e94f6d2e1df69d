//! The changes of a signature that a cursor on a parameter says enough for.

use jrefactor_java::{Kind, Node};
use jrefactor_planning::steps::written_type::is_variable_arity;
use jrefactor_semantics::formal_parameters;

use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        [(-1, "left"), (1, "right")].into_iter().filter_map(|(step, side)| swap(cursor, step, side)).collect()
    }
}

fn swap(cursor: &Cursor<'_, '_>, step: isize, side: &str) -> Option<Offer> {
    let (_, parameter) = cursor.declared()?;
    let method =
        parameter.parent().filter(|it| matches!(it.kind(), Kind::Method | Kind::Constructor | Kind::Record))?;
    let mut parameters: Vec<Node<'_>> = formal_parameters(method).collect();
    let from = parameters.iter().position(|&it| it == parameter)?;
    let to = from.checked_add_signed(step)?;
    if is_variable_arity(parameter) || is_variable_arity(*parameters.get(to)?) {
        return None;
    }
    parameters.swap(from, to);
    let list = parameters.iter().map(|it| it.name()).collect::<Vec<_>>().join(",");
    let words = ["change-signature", &(cursor.place_of)(method)?, "--params", &list];
    Some(Rewrite.offer(format!("Move parameter `{}` to the {side}", parameter.name()), &words))
}
