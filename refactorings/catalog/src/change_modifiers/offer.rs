//! The common changes to the modifiers of the declaration at a cursor.

use jrefactor_java::{Kind, Node};
use jrefactor_semantics::{Declaration, Nesting, Visibility};

use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for super::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((declaration, node)) = cursor.declared() else { return Vec::new() };
        let visibilities = other_visibilities(cursor, declaration, node).into_iter().map(|word| ("--visibility", word));
        let is_inner = matches!(declaration, Declaration::Class(class) if class.is_inner_member());
        let added = [(may_be_final(cursor, declaration, node), "final"), (is_inner, "static")];
        let added = added.into_iter().filter(|&(fits, _)| fits).map(|(_, word)| ("--add", word));
        let offer = |(option, word)| {
            Rewrite.offer(format!("Make `{}` {word}", node.name()), &["change-modifiers", cursor.place, option, word])
        };
        visibilities.chain(added).map(offer).collect()
    }
}

fn other_visibilities<'p>(cursor: &Cursor<'_, 'p>, declaration: Declaration<'p>, node: Node<'p>) -> Vec<&'static str> {
    let is_local = matches!(declaration, Declaration::Class(class) if class.nesting() == Nesting::Local);
    let is_guest = declaration.owner().is_none() && cursor.program.sources().file_stem(node.file()) != node.name();
    let is_fixed = is_local
        || is_guest
        || matches!(node.kind(), Kind::EnumConstant | Kind::Parameter)
        || declaration.owner().is_some_and(|owner| owner.is_interface());
    let Some(modifiers) = declaration.modifiers().filter(|_| !is_fixed) else { return Vec::new() };
    let overrides = matches!(declaration, Declaration::Method(it) if !cursor.program.overridden_methods(it).is_empty());
    let may_hide = declaration.owner().is_some() && !modifiers.is_abstract && !overrides;
    let ends = [(Visibility::Public, "public"), (Visibility::Private, "private")];
    let fits = |end: Visibility| end != modifiers.visibility && (end == Visibility::Public || may_hide);
    ends.into_iter().filter(|&(end, _)| fits(end)).map(|(_, word)| word).collect()
}

fn may_be_final<'p>(cursor: &Cursor<'_, 'p>, declaration: Declaration<'p>, node: Node<'p>) -> bool {
    let is_open = declaration.modifiers().is_some_and(|it| !(it.is_final || it.is_abstract || it.is_volatile));
    match (declaration, node.kind()) {
        (Declaration::Local(_), Kind::Declarator | Kind::Parameter) => {
            let holder = node.parent().filter(|_| node.is(Kind::Declarator)).unwrap_or(node);
            !holder.has_modifier(Kind::Final) && cursor.program.is_effectively_final(node)
        }
        (Declaration::Method(method), Kind::Method) => is_open && !method.owner().is_interface(),
        (_, kind) => is_open && matches!(kind, Kind::Class | Kind::Declarator),
    }
}
