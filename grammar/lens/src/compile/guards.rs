//! The bodies of guards.

use super::declarations::Declaration;
use super::{Compiler, check_depth};
use crate::error::TextError;
use crate::guard::Guard;
use crate::lens::TypeId;
use crate::syntax::{Item, Phrase, PhraseId};

impl<'t> Compiler<'_, 't> {
    pub(super) fn compile_guards(&mut self, items: &[Item<'t>]) -> Result<(), TextError> {
        let mut number = 0;
        for item in items {
            let Item::Guard { name, subject, body } = item else { continue };
            let subject = self.closed_type(*subject)?;
            let guard = self.guard(*body, subject, 0)?;
            // Asking only earlier guards about the node itself rules out endless loops.
            if asks_from(&guard, number) {
                let message = format!("`{}` may use itself and later guards only inside a constructor", name.text);
                return Err(TextError::new(&name.span, message));
            }
            self.lens.guards[number].1 = guard;
            number += 1;
        }
        Ok(())
    }

    fn guard(&mut self, phrase: PhraseId, subject: TypeId, depth: usize) -> Result<Guard, TextError> {
        let span = self.phrases.span(phrase);
        check_depth(depth, span)?;
        let phrases = self.phrases;
        let mut each = |phrases: &[PhraseId]| -> Result<Vec<Guard>, TextError> {
            phrases.iter().map(|&inner| self.guard(inner, subject, depth + 1)).collect()
        };
        match phrases.get(phrase) {
            Phrase::Wildcard => Ok(Guard::Anything),
            Phrase::Any(options) => Ok(Guard::Any(each(options)?)),
            Phrase::All(parts) => Ok(Guard::All(each(parts)?)),
            Phrase::Not(inner) => Ok(Guard::Not(Box::new(self.guard(*inner, subject, depth + 1)?))),
            Phrase::Apply(name, arguments) => {
                if let (Some(&Declaration::Guard { id, subject: own }), []) =
                    (self.declarations.get(name), &arguments[..])
                    && self.closed_type(own)? == subject
                {
                    return Ok(Guard::Named(id));
                }
                let variant = self.variant(subject, name, span)?;
                if !arguments.is_empty() && (variant.count.is_some() || arguments.len() != variant.fields.len()) {
                    return Err(TextError::new(span, format!("give `{name}` all its fields or none")));
                }
                let fields = arguments.iter().zip(&variant.fields);
                let guards = fields.map(|(&argument, slot)| self.guard(argument, slot.type_id, depth + 1));
                Ok(Guard::Node(variant.tag, guards.collect::<Result<Vec<Guard>, TextError>>()?))
            }
            _ => Err(TextError::new(span, "a guard is made of constructors, guards, `_`, `!`, `&` and `|`")),
        }
    }
}

/// Whether a guard passes its own subject to the guard numbered `first` or a later one.
fn asks_from(guard: &Guard, first: usize) -> bool {
    match guard {
        Guard::Anything | Guard::Node(..) => false,
        Guard::Named(id) => id.0 as usize >= first,
        Guard::Not(inner) => asks_from(inner, first),
        Guard::Any(guards) | Guard::All(guards) => guards.iter().any(|inner| asks_from(inner, first)),
    }
}
