//! What can be extracted at a cursor.

use jrefactor_java::{Field, Kind};
use jrefactor_planning::Selection;
use jrefactor_semantics::{ClassKind, Declaration, Method, Nesting, Visibility, enclosing_member};

use super::{class, constant, interface, method, superclass, variable};
use crate::OfferKind::Extract;
use crate::offers::{free_names, is_in_annotation, is_in_body};
use crate::{Cursor, Offer, Offering};

impl Offering for method::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((selection, place)) = &cursor.selection else { return Vec::new() };
        let first = selection.first();
        let is_statement = matches!(selection, Selection::Statements(_))
            || first.parent().is_some_and(|it| matches!(it.kind(), Kind::ExpressionStatement | Kind::Lambda));
        if !(is_statement || cursor.value().is_some()) || is_in_annotation(first) {
            return Vec::new();
        }
        let name = free_names::method(cursor.program, "extracted", first);
        vec![Extract.offer(format!("Extract method `{name}`"), &["extract", "method", place, "--name", &name])]
    }
}

impl Offering for variable::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((value, place)) = cursor.value().filter(|(value, _)| is_in_body(value.node())) else {
            return Vec::new();
        };
        let name = free_names::variable(cursor.program, value.node());
        vec![Extract.offer(format!("Extract variable `{name}`"), &["extract", "variable", place, "--name", &name])]
    }
}

impl Offering for constant::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((value, place)) = cursor.value() else { return Vec::new() };
        let varies = |input: &Declaration<'_>| match input {
            Declaration::Field(_) | Declaration::Method(_) => !input.is_static(),
            other => matches!(other, Declaration::Local(_)),
        };
        let is_fixed = cursor.program.constant(value.node()).is_some()
            || !(cursor.inputs(&value).iter().any(varies) || value.descendants().any(|it| it.is(Kind::This)));
        let is_statement = value.node().parent().is_some_and(|it| it.is(Kind::ExpressionStatement));
        if !is_fixed || is_statement || enclosing_member(value.node()).is_none() {
            return Vec::new();
        }
        let name = free_names::constant(cursor.program, value.node());
        vec![Extract.offer(format!("Extract constant `{name}`"), &["extract", "constant", place, "--name", &name])]
    }
}

impl Offering for interface::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((class, node)) = cursor.declared_class() else { return Vec::new() };
        let is_declarable = |it: Method<'_>| it.visibility() == Visibility::Public && !it.is_static();
        if class.kind() == ClassKind::Annotation || !cursor.program.declared_methods(class).any(is_declarable) {
            return Vec::new();
        }
        let name = free_names::class(cursor.program, &format!("{}Api", class.name()), node);
        let words = ["extract", "interface", cursor.place, "--name", &name];
        vec![Extract.offer(format!("Extract interface `{name}`"), &words)]
    }
}

impl Offering for superclass::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let Some((class, node)) = cursor.declared_class() else { return Vec::new() };
        if !node.is(Kind::Class) || class.nesting() == Nesting::Local {
            return Vec::new();
        }
        let name = free_names::class(cursor.program, &format!("Base{}", class.name()), node);
        let words = ["extract", "superclass", cursor.place, "--name", &name];
        vec![Extract.offer(format!("Extract superclass `{name}`"), &words)]
    }
}

impl Offering for class::Options {
    fn offers(cursor: &Cursor<'_, '_>) -> Vec<Offer> {
        let offer = || {
            let (field @ Declaration::Field(_), owner) = cursor.declared_member()? else { return None };
            let node = owner.node().filter(|it| it.is(Kind::Class) && !field.is_static())?;
            let wanted = format!("{}Holder", free_names::capitalized(field.name()));
            let name = free_names::class(cursor.program, &wanted, node.list(Field::Members).next()?);
            let words = ["extract", "class", &cursor.naming(owner)?, "--name", &name, "--members", field.name()];
            Some(Extract.offer(format!("Extract class `{name}` with `{}`", field.name()), &words))
        };
        Vec::from_iter(offer())
    }
}
