//! Type checking of one side of a rule.

use super::{Compiler, check_depth};
use crate::error::TextError;
use crate::lens::{Slot, TypeId, Variant};
use crate::rule::Pattern;
use crate::syntax::{Phrase, PhraseId, Span};
use crate::template::Count;
use crate::tree::Tag;

/// One occurrence of a variable. That of a spread variable has the path and the count of its list.
pub(super) struct Binding<'t> {
    pub name: &'t str,
    pub slot: Slot,
    pub path: Vec<usize>,
    pub spread: Option<Count>,
    pub span: Span,
}

/// What one side of a rule holds, from left to right.
#[derive(Default)]
pub(super) struct Occurrences<'t> {
    pub bindings: Vec<Binding<'t>>,
    pub wildcard: Option<Span>,
    path: Vec<usize>,
}

impl<'t> Occurrences<'t> {
    fn bind(&mut self, name: &'t str, slot: Slot, spread: Option<Count>, span: &Span) -> Result<usize, TextError> {
        if self.bindings.iter().any(|binding| binding.name == name) {
            return Err(TextError::new(span, format!("`{name}` is used twice in one pattern")));
        }
        self.bindings.push(Binding { name, slot, path: self.path.clone(), spread, span: span.clone() });
        Ok(self.bindings.len() - 1)
    }
}

impl<'t> Compiler<'_, 't> {
    pub(super) fn variant(&self, type_id: TypeId, name: &str, span: &Span) -> Result<Variant, TextError> {
        let data = self.lens.type_data(type_id);
        let variant = data.variants.iter().find(|variant| self.lens.tag_name(variant.tag) == name);
        variant
            .cloned()
            .ok_or_else(|| TextError::new(span, format!("`{name}` is not a constructor of `{}`", data.name)))
    }

    /// The pattern for a slot. Its variables are numbered in the order in which they occur.
    pub(super) fn pattern(
        &self,
        phrase: PhraseId,
        slot: Slot,
        found: &mut Occurrences<'t>,
    ) -> Result<Pattern, TextError> {
        let span = self.phrases.span(phrase);
        check_depth(found.path.len(), span)?;
        let data = self.lens.type_data(slot.type_id);
        match (self.phrases.get(phrase), data.as_list()) {
            (Phrase::Wildcard, _) => {
                found.wildcard.get_or_insert_with(|| span.clone());
                Ok(Pattern::Wildcard(slot.type_id))
            }
            (Phrase::Variable(name), _) => Ok(Pattern::Variable(found.bind(name, slot, None, span)?)),
            (Phrase::Text(text), _) if data.leaf == Some(Tag::TEXT) => Ok(Pattern::Literal(Tag::TEXT, text.clone())),
            (Phrase::Integer(text), _) if data.leaf == Some(Tag::INT) => Ok(Pattern::Literal(Tag::INT, text.clone())),
            (Phrase::Apply(name, arguments), _) => {
                self.node(&self.variant(slot.type_id, name, span)?, arguments, span, found)
            }
            (Phrase::List(items), Some(variant)) if variant.tag == Tag::LIST => self.node(variant, items, span, found),
            _ => Err(TextError::new(span, format!("this is not a pattern of type `{}`", data.name))),
        }
    }

    fn node(
        &self,
        variant: &Variant,
        arguments: &[PhraseId],
        span: &Span,
        found: &mut Occurrences<'t>,
    ) -> Result<Pattern, TextError> {
        if let (Some(count), &[only]) = (variant.count, arguments)
            && let Phrase::Spread(name) = self.phrases.get(only)
        {
            let variable = found.bind(name, variant.fields[0], Some(count), self.phrases.span(only))?;
            return Ok(Pattern::Spread(variant.tag, variable, count));
        }
        if !variant.allows(arguments.len()) {
            let name = self.lens.tag_name(variant.tag);
            return Err(TextError::new(
                span,
                match variant.count {
                    None => format!("`{name}` has {} fields, not {}", variant.fields.len(), arguments.len()),
                    Some(_) => format!("a {name} of this type cannot have {} items", arguments.len()),
                },
            ));
        }
        let mut children = Vec::new();
        for (index, (&argument, &slot)) in arguments.iter().zip(variant.fields.iter().cycle()).enumerate() {
            found.path.push(index);
            children.push(self.pattern(argument, slot, found)?);
            found.path.pop();
        }
        Ok(Pattern::Node(variant.tag, children))
    }
}
