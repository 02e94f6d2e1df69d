//! The names that a program declares, and the constructors of its data types.

use super::Compiler;
use crate::error::TextError;
use crate::guard::Guard;
use crate::lens::{Constructor, FieldType, GuardId};
use crate::syntax::{Item, Name, Part, Phrase, PhraseId};
use crate::template::{Count, Repetition, Template};
use crate::tree::Tag;

#[derive(Clone)]
pub(super) enum Declaration<'a, 't> {
    Leaf(Tag),
    Alias { parameters: &'a [Name<'t>], body: PhraseId },
    Data { parameters: &'a [Name<'t>], variants: Vec<DeclaredVariant> },
    Guard { id: GuardId, subject: PhraseId },
}

#[derive(Clone)]
pub(super) struct DeclaredVariant {
    pub tag: Tag,
    pub fields: Vec<PhraseId>,
    pub count: Option<Count>,
}

impl<'a, 't> Compiler<'a, 't> {
    pub(super) fn declare(&mut self, items: &'a [Item<'t>]) -> Result<(), TextError> {
        self.declarations.insert("String", Declaration::Leaf(Tag::TEXT));
        self.declarations.insert("Int", Declaration::Leaf(Tag::INT));
        for item in items {
            let (name, declaration) = match item {
                Item::Leaf { name } => (name, Declaration::Leaf(Tag::TEXT)),
                Item::Alias { name, parameters, body } => (name, Declaration::Alias { parameters, body: *body }),
                Item::Data { name, parameters, constructors } => {
                    (name, Declaration::Data { parameters, variants: self.declare_constructors(name, constructors)? })
                }
                Item::Guard { name, subject, .. } => {
                    self.lens.guards.push((name.text.to_owned(), Guard::Anything));
                    (name, Declaration::Guard { id: GuardId(self.lens.guards.len() as u32 - 1), subject: *subject })
                }
                Item::Relation { .. } | Item::Rule { .. } | Item::Never { .. } => continue,
            };
            if self.declarations.insert(name.text, declaration).is_some() {
                return Err(TextError::new(&name.span, format!("`{}` is already declared", name.text)));
            }
        }
        if !self.declarations.contains_key("Bool") {
            let name = |text| Name { text, span: 0..0 };
            let constructors = ["False", "True"].map(|text| (name(text), Vec::new()));
            let variants = self.declare_constructors(&name("Bool"), &constructors)?;
            self.declarations.insert("Bool", Declaration::Data { parameters: &[], variants });
        }
        Ok(())
    }

    fn declare_constructors(
        &mut self,
        data: &Name<'t>,
        constructors: &[(Name<'t>, Vec<Part<'t>>)],
    ) -> Result<Vec<DeclaredVariant>, TextError> {
        let mut variants = Vec::new();
        let mut names = rustc_hash::FxHashSet::default();
        for (name, parts) in constructors {
            if !names.insert(name.text) {
                return Err(TextError::new(
                    &name.span,
                    format!("`{}` has two constructors `{}`", data.text, name.text),
                ));
            }
            let tag = u16::try_from(self.lens.constructors.len() + usize::from(Tag::FIRST_DECLARED.0));
            let tag = Tag(tag.map_err(|_| TextError::new(&name.span, "the program has too many constructors"))?);
            let (template, fields) = self.template(parts)?;
            let count = if let Template::Repeated(repetition) = &template { Some(repetition.count) } else { None };
            let (name, type_name) = (name.text.to_owned(), data.text.to_owned());
            self.lens.constructors.push(Constructor { name, type_name, fields: self.record_fields(parts), template });
            variants.push(DeclaredVariant { tag, fields, count });
        }
        Ok(variants)
    }

    fn record_fields(&self, parts: &[Part<'t>]) -> Vec<(String, FieldType)> {
        let [Part::Record(fields)] = parts else { return Vec::new() };
        let field_type = |phrase: PhraseId| match self.phrases.get(phrase) {
            Phrase::Apply(name, _) | Phrase::Variable(name) => FieldType::Named((*name).to_owned()),
            Phrase::Counted(_, count) => FieldType::List(*count),
            _ => FieldType::List(Count::Any),
        };
        fields.iter().map(|(name, phrase)| (name.text.to_owned(), field_type(*phrase))).collect()
    }

    /// Separates the tokens of a constructor from the types of its fields.
    fn template(&self, parts: &[Part<'t>]) -> Result<(Template, Vec<PhraseId>), TextError> {
        let mut atoms = Vec::new();
        let mut repeated = Vec::new();
        for part in parts {
            match part {
                Part::Atom(atom) => atoms.push(*atom),
                Part::Record(fields) => atoms.extend(fields.iter().map(|(_, phrase)| *phrase)),
                Part::Repeated { atoms: inner, separator, count, span } => {
                    repeated.push((atoms.len(), inner, separator.clone(), *count, span));
                }
            }
        }
        let (gaps, fields) = self.split_tokens(&atoms);
        let Some((position, inner, separator, count, span)) = repeated.pop() else {
            return Ok((Template::Fixed(gaps), fields));
        };
        let (inner_gaps, items) = self.split_tokens(inner);
        match <[String; 2]>::try_from(inner_gaps) {
            Ok([open, close]) if fields.is_empty() && repeated.is_empty() => {
                let (before, after) = atoms.split_at(position);
                let (before, after) = (self.split_tokens(before).0.concat(), self.split_tokens(after).0.concat());
                Ok((Template::Repeated(Repetition { before, open, separator, close, after, count }), items))
            }
            _ => Err(TextError::new(span, "a constructor that repeats must have one field, the one that is repeated")),
        }
    }

    fn split_tokens(&self, atoms: &[PhraseId]) -> (Vec<String>, Vec<PhraseId>) {
        let (mut gaps, mut gap, mut fields) = (Vec::new(), String::new(), Vec::new());
        for &atom in atoms {
            if let Phrase::Text(token) = self.phrases.get(atom) {
                gap.push_str(token);
            } else {
                gaps.push(std::mem::take(&mut gap));
                fields.push(atom);
            }
        }
        gaps.push(gap);
        (gaps, fields)
    }
}
