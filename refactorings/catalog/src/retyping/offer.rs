//! The other types that are offered at a cursor. Only direct supertypes are, which keeps the list short.

use jrefactor_java::{Field, Kind};
use jrefactor_semantics::{Class, Declaration, Program, Type};

use super::{change_type, infer_type_arguments, use_supertype};
use crate::OfferKind::Rewrite;
use crate::{Cursor, Offer, Offering};

impl Offering for use_supertype::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((class, _)) = cursor.declared_class() else { return Vec::new() };
        let offer = |above| {
            let words = ["use-supertype", cursor.place, "--to", &cursor.naming(above)?];
            Some(Rewrite.offer(format!("Use `{above}` for `{class}` where possible"), &words))
        };
        useful_supertypes(cursor.program, class).filter_map(offer).collect()
    }
}

impl Offering for change_type::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let program = cursor.program;
        let (name, old) = match cursor.declared() {
            Some((Declaration::Method(method), node)) if node.is(Kind::Method) => {
                (method.name(), program.signature(method).result)
            }
            Some((_, node)) if node.is(Kind::Declarator) || node.is(Kind::Parameter) => {
                (node.name(), program.type_of(node))
            }
            _ => return Vec::new(),
        };
        // Nobody wants a `Comparable<String>` for a `String`.
        let class = old.class().filter(|class| class.package() != "java.lang" || !class.modifiers().is_final);
        let offer = |above| {
            let new = program.as_super(old, above).filter(|it| it.is_denotable())?;
            let words = ["change-type", cursor.place, "--to", &in_full(new)];
            Some(Rewrite.offer(format!("Change the type of `{name}` to `{new}`"), &words))
        };
        class.into_iter().flat_map(|class| useful_supertypes(program, class)).filter_map(offer).collect()
    }
}

impl Offering for infer_type_arguments::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let name = cursor.target.and_then(|target| target.reference).filter(|it| it.role() == Some(Field::Type));
        let is_raw = name.is_some_and(|name| cursor.program.is_raw(cursor.program.type_of(name)));
        let offer = || Rewrite.offer("Infer type arguments in this file", &["infer-type-arguments", cursor.file]);
        Vec::from_iter(is_raw.then(offer))
    }
}

/// Those with methods, other than the ones that every class, enum or record has.
fn useful_supertypes<'p>(program: &Program<'p>, class: Class<'p>) -> impl Iterator<Item = Class<'p>> {
    let is_useful = move |above: &Class<'p>| {
        let has_methods = above.node().is_some() || program.declared_methods(*above).next().is_some();
        has_methods && !["Object", "Enum", "Record"].iter().any(|name| above.is_lang(name))
    };
    program.direct_superclasses(class).iter().copied().filter(is_useful)
}

/// A type with full names, which need no import.
fn in_full(type_: Type<'_>) -> String {
    let Some(name) = type_.class().and_then(Class::qualified_name) else { return type_.to_string() };
    let arguments: Vec<String> = type_.arguments().iter().map(|&argument| in_full(argument)).collect();
    if arguments.is_empty() { name } else { format!("{name}<{}>", arguments.join(", ")) }
}
