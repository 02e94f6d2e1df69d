//! Types without parameters, made on demand from the declarations.

use super::declarations::Declaration;
use super::{Compiler, check_depth};
use crate::error::TextError;
use crate::lens::{Slot, Type, TypeId, Variant};
use crate::syntax::{Item, Name, Phrase, PhraseId, Span};
use crate::template::Count;
use crate::tree::Tag;

/// A type that nests itself ever deeper, as `data T a = C (T [a])` does, has no end of instances.
const LONGEST_TYPE_NAME: usize = 1000;
const MOST_TYPES: usize = 20_000;
/// A few lines can declare a type whose smallest value has more nodes than memory holds.
const LARGEST_DEFAULT: u64 = 100_000;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum TypeKey<'t> {
    Named(&'t str, Vec<TypeId>),
    List(TypeId, Count),
}

type Arguments<'a, 't> = (&'a [Name<'t>], &'a [TypeId]);

impl<'t> Compiler<'_, 't> {
    /// Instantiates each declared type once, so that faults in those that no relation uses are found too.
    pub(super) fn check_declarations(&mut self, items: &[Item<'t>]) -> Result<(), TextError> {
        for item in items {
            if let Item::Data { name, parameters, .. } | Item::Alias { name, parameters, .. } = item {
                let any_type = self.instance("Int", Vec::new(), &name.span, 0)?.type_id;
                self.instance(name.text, vec![any_type; parameters.len()], &name.span, 0)?;
            }
        }
        self.finish_instances()
    }

    /// The type that a phrase without type variables names.
    pub(super) fn closed_type(&mut self, phrase: PhraseId) -> Result<TypeId, TextError> {
        let slot = self.slot(phrase, (&[], &[]), 0)?;
        self.finish_instances()?;
        Ok(slot.type_id)
    }

    fn slot(&mut self, phrase: PhraseId, scope: Arguments<'_, 't>, depth: usize) -> Result<Slot, TextError> {
        let span = self.phrases.span(phrase);
        check_depth(depth, span)?;
        match self.phrases.get(phrase) {
            Phrase::Variable(name) => match scope.0.iter().position(|parameter| parameter.text == *name) {
                Some(index) => Ok(Slot { type_id: scope.1[index], guard: None }),
                None => Err(TextError::new(span, format!("there is no type parameter `{name}`"))),
            },
            Phrase::Apply(name, phrases) => {
                let arguments = phrases.iter().map(|&argument| Ok(self.slot(argument, scope, depth + 1)?.type_id));
                let arguments = arguments.collect::<Result<Vec<TypeId>, TextError>>()?;
                self.instance(name, arguments, span, depth)
            }
            Phrase::List(items) if items.len() == 1 => self.list(items[0], Count::Any, scope, depth),
            Phrase::Counted(inner, Count::AtMostOne) => self.list(*inner, Count::AtMostOne, scope, depth),
            Phrase::Counted(inner, count) => match self.phrases.get(*inner) {
                Phrase::List(items) if items.len() == 1 => self.list(items[0], *count, scope, depth),
                _ => Err(TextError::new(span, "`+` follows a list type, as in `[T]+`")),
            },
            _ => Err(TextError::new(span, "this is not a type")),
        }
    }

    fn list(
        &mut self,
        item: PhraseId,
        count: Count,
        scope: Arguments<'_, 't>,
        depth: usize,
    ) -> Result<Slot, TextError> {
        let slot = self.slot(item, scope, depth + 1)?;
        if slot.guard.is_some() {
            return Err(TextError::new(
                self.phrases.span(item),
                "a guard can only be the type of a constructor's field",
            ));
        }
        let key = TypeKey::List(slot.type_id, count);
        if let Some(&type_id) = self.instances.get(&key) {
            return Ok(Slot { type_id, guard: None });
        }
        let item_name = &self.lens.type_data(slot.type_id).name;
        let name = match count {
            Count::Any => format!("[{item_name}]"),
            Count::AtLeastOne => format!("[{item_name}]+"),
            Count::AtMostOne => format!("{}?", enclosed(item_name)),
        };
        let variants = vec![Variant { tag: Tag::LIST, fields: vec![slot], count: Some(count) }];
        let data = Type { name, leaf: None, conversion: None, variants, default_variant: None };
        self.add_type(key, data, self.phrases.span(item))
    }

    fn instance(
        &mut self,
        name: &'t str,
        arguments: Vec<TypeId>,
        span: &Span,
        depth: usize,
    ) -> Result<Slot, TextError> {
        let key = TypeKey::Named(name, arguments.clone());
        if let Some(&type_id) = self.instances.get(&key) {
            return Ok(Slot { type_id, guard: None });
        }
        let declaration = self.declarations.get(name);
        let declaration = declaration.ok_or_else(|| TextError::new(span, format!("there is no type `{name}`")))?;
        let wanted = match declaration {
            Declaration::Alias { parameters, .. } | Declaration::Data { parameters, .. } => parameters.len(),
            Declaration::Leaf(_) | Declaration::Guard { .. } => 0,
        };
        if wanted != arguments.len() {
            return Err(TextError::new(
                span,
                format!("`{name}` takes {wanted} type arguments, not {}", arguments.len()),
            ));
        }
        let leaf = match *declaration {
            Declaration::Alias { parameters, body } => {
                let slot = self.slot(body, (parameters, &arguments), depth + 1)?;
                if slot.guard.is_none() {
                    self.instances.insert(key, slot.type_id);
                }
                return Ok(slot);
            }
            Declaration::Guard { id, subject } => {
                return Ok(Slot { guard: Some(id), ..self.slot(subject, (&[], &[]), depth + 1)? });
            }
            Declaration::Leaf(tag) => Some(tag),
            Declaration::Data { .. } => None,
        };
        let argument_names =
            arguments.iter().map(|&argument| format!(" {}", enclosed(&self.lens.type_data(argument).name)));
        let full_name = name.to_owned() + &argument_names.collect::<String>();
        let data = Type { name: full_name, leaf, conversion: None, variants: Vec::new(), default_variant: None };
        let slot = self.add_type(key, data, span)?;
        self.unfinished.push((slot.type_id, name, arguments));
        Ok(slot)
    }

    fn add_type(&mut self, key: TypeKey<'t>, data: Type, span: &Span) -> Result<Slot, TextError> {
        if data.name.len() > LONGEST_TYPE_NAME || self.lens.types.len() >= MOST_TYPES {
            return Err(TextError::new(span, "this type nests itself without end"));
        }
        let type_id = TypeId(self.lens.types.len() as u32);
        self.lens.types.push(data);
        self.instances.insert(key, type_id);
        Ok(Slot { type_id, guard: None })
    }

    fn finish_instances(&mut self) -> Result<(), TextError> {
        while let Some((type_id, name, arguments)) = self.unfinished.pop() {
            let Some(Declaration::Data { parameters, variants }) = self.declarations.get(name).cloned() else {
                continue;
            };
            for variant in variants {
                let fields = variant.fields.iter().map(|&field| self.slot(field, (parameters, &arguments), 0));
                let fields = fields.collect::<Result<Vec<Slot>, TextError>>()?;
                self.lens.types[type_id.0 as usize].variants.push(Variant {
                    tag: variant.tag,
                    fields,
                    count: variant.count,
                });
            }
        }
        Ok(())
    }

    /// Finds the smallest finite value of each type: that with the fewest nodes, and of those the first declared.
    pub(super) fn choose_defaults(&mut self) {
        let types = &mut self.lens.types;
        let mut sizes: Vec<Option<u64>> = types.iter().map(|data| data.leaf.map(|_| 1)).collect();
        let mut improved = true;
        while std::mem::take(&mut improved) {
            for (index, data) in types.iter_mut().enumerate().rev() {
                let candidates = data.variants.iter().enumerate();
                let best = candidates.filter_map(|(position, variant)| Some((size(variant, &sizes)?, position))).min();
                let Some((size, position)) = best else { continue };
                improved |= sizes[index] != Some(size);
                (sizes[index], data.default_variant) = (Some(size), Some(position));
            }
        }
    }
}

fn size(variant: &Variant, sizes: &[Option<u64>]) -> Option<u64> {
    if variant.count.is_some_and(|count| count.allows(0)) {
        return Some(1);
    }
    variant
        .fields
        .iter()
        .try_fold(1_u64, |sum, slot| sum.checked_add(sizes[slot.type_id.0 as usize]?))
        .filter(|&size| size <= LARGEST_DEFAULT)
}

fn enclosed(name: &str) -> String {
    if name.contains(' ') && !name.starts_with('[') { format!("({name})") } else { name.to_owned() }
}
