//! The other forms that the code at a cursor can take.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{ClassField, Declaration, Nesting, Visibility, head_name, is_type_declaration};

use super::{to_anonymous, to_field, to_lambda, to_local, to_nested, to_record, to_static, to_top_level};
use crate::OfferKind::{Move, Rewrite};
use crate::offers::free_names;
use crate::{Cursor, Offer, Offering};

impl Offering for to_top_level::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((class, node)) = cursor.declared_class() else { return Vec::new() };
        let shares_file = class.nesting() == Nesting::TopLevel
            && cursor.program.sources().file_stem(node.file()) != class.name()
            && node.ast().root().list(Field::Members).any(|it| it != node && is_type_declaration(it));
        let title = format!("Move `{}` to a file of its own", class.name());
        let fits = shares_file || class.nesting() == Nesting::Member;
        Vec::from_iter(fits.then(|| Move.offer(title, &["convert", "to-top-level", cursor.place])))
    }
}

impl Offering for to_nested::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let local = || {
            let (class, _) = cursor.declared_class().filter(|(class, _)| class.nesting() == Nesting::Local)?;
            Some((cursor.place.to_owned(), class.name().to_owned()))
        };
        let anonymous = || {
            let supertype = head_name(anonymous_class(cursor)?.get(Field::Type)?);
            let name = free_names::class(cursor.program, &format!("{}Impl", supertype.name()), supertype);
            Some(((cursor.place_of)(supertype)?, name))
        };
        let Some((place, name)) = local().or_else(anonymous) else { return Vec::new() };
        let words = ["convert", "to-nested", &place, "--name", &name];
        vec![Rewrite.offer(format!("Convert to nested class `{name}`"), &words)]
    }
}

impl Offering for to_static::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((method, node)) = cursor.declared_method() else { return Vec::new() };
        let fits = node.is(Kind::Method)
            && !(method.is_static() || method.is_abstract() || method.owner().is_anonymous())
            && cursor.program.overridden_methods(method).is_empty();
        let title = format!("Make `{}` static", method.name());
        Vec::from_iter(fits.then(|| Rewrite.offer(title, &["convert", "to-static", cursor.place])))
    }
}

impl Offering for to_lambda::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let creation = anonymous_class(cursor).filter(|it| it.list(Field::Members).len() == 1)?;
            cursor.program.functional_method(cursor.program.type_of(creation.get(Field::Type)?).class()?)?;
            Some(Rewrite.offer("Convert to lambda", &["convert", "to-lambda", cursor.place]))
        };
        Vec::from_iter(offer())
    }
}

impl Offering for to_anonymous::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let is_function =
            |code: Node<'_>| code.kind().is_function() || code.parent().is_some_and(|it| it.is(Kind::MethodReference));
        let offer = || Rewrite.offer("Convert to anonymous class", &["convert", "to-anonymous", cursor.place]);
        Vec::from_iter(cursor.code.is_some_and(is_function).then(offer))
    }
}

impl Offering for to_record::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((class, node)) = cursor.declared_class() else { return Vec::new() };
        let fields: Vec<&ClassField<'_>> =
            cursor.program.declared_fields(class).iter().filter(|it| !it.is_static()).collect();
        let is_plain = node.is(Kind::Class) && node.get(Field::Superclass).is_none() && !class.modifiers().is_abstract;
        let fits = is_plain && !fields.is_empty() && fields.iter().all(|it| it.modifiers().is_final);
        let title = format!("Convert `{}` to a record", class.name());
        Vec::from_iter(fits.then(|| Rewrite.offer(title, &["convert", "to-record", cursor.place])))
    }
}

impl Offering for to_field::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let (Declaration::Local(_), local) = cursor.declared()? else { return None };
            local.parent().filter(|it| it.is(Kind::LocalVariables))?;
            let name = free_names::field(cursor.program, local.name(), cursor.program.enclosing_class(local)?);
            let words = ["convert", "to-field", cursor.place, "--name", &name];
            Some(Rewrite.offer(format!("Convert to field `{name}`"), &words))
        };
        Vec::from_iter(offer())
    }
}

impl Offering for to_local::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((Declaration::Field(field), _)) = cursor.declared_member() else { return Vec::new() };
        let fits = field.modifiers().visibility == Visibility::Private && !field.modifiers().is_final;
        let title = format!("Convert `{}` to a local variable", field.name());
        Vec::from_iter(fits.then(|| Rewrite.offer(title, &["convert", "to-local", cursor.place])))
    }
}

/// The `New` with a body, if the cursor is on no code within that.
fn anonymous_class<'p>(cursor: &Cursor<'_, 'p>) -> Option<Node<'p>> {
    cursor.code.filter(|it| it.is(Kind::New) && it.get(Field::Members).is_some())
}
