//! The names of beans and entities, which are made from names in Java and used within the project.
//!
//! If every mention of such a name is understood, they all follow. Otherwise the name is pinned, and none changes.

use std::ops::Range;

use jrefactor_java::Node;
use jrefactor_semantics::{Class, Declaration, Nesting};

use crate::consequences::Text;
use crate::naming::snippet::Snippet;
use crate::pinning::Writing;
use crate::properties::decapitalized;
use crate::search::Hits;
use crate::tables::FileKind;
use crate::words::Words;
use crate::{Ties, annotated, classes_within};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AliasKind {
    Bean,
    Entity,
}

pub struct Alias<'o, 'n> {
    kind: AliasKind,
    declaration: Declaration<'o>,
    node: Node<'n>,
    old: String,
    new: String,
    pin: Writing,
    uses: Vec<(Text, Range<usize>)>,
}

/// The name that a bean has if its annotation gives none.
pub fn default_bean_name(declaration: Declaration<'_>) -> String {
    match declaration {
        Declaration::Class(class) if class.nesting() == Nesting::Member => {
            let mut names: Vec<&str> = class.and_enclosing().map(Class::name).collect();
            names.reverse();
            decapitalized(&names.join("."))
        }
        Declaration::Class(class) => decapitalized(class.name()),
        _ => declaration.name().to_owned(),
    }
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn find_aliases(&mut self) {
        for change in &self.delta.changes {
            let Some((old, new)) = change.lost().zip(change.new) else { continue };
            // A nested bean is named after the classes around it too.
            let nested = classes_within(self.old, old).into_iter().skip(1).filter_map(|class| {
                self.alias(AliasKind::Bean, Declaration::Class(class), Declaration::Class(self.class_now(class)?))
            });
            let own = [AliasKind::Bean, AliasKind::Entity].map(|kind| self.alias(kind, old, new));
            let aliases: Vec<Alias<'o, 'n>> = own.into_iter().flatten().chain(nested).collect();
            self.aliases.extend(aliases.into_iter().filter(|alias| alias.old != alias.new));
        }
    }

    fn alias(&self, kind: AliasKind, declaration: Declaration<'o>, now: Declaration<'n>) -> Option<Alias<'o, 'n>> {
        let (before, node) = (declaration.node()?, now.node()?);
        let (annotation, element, old, new) = match kind {
            AliasKind::Bean => {
                let (annotation, row) = self.bean_annotation(before)?;
                let is_named = annotated::written_on(before)
                    .any(|it| it == annotation.node && annotated::gives(it, |it| row.elements.has(it)));
                let element = row.elements.iter().next().filter(|_| !is_named)?;
                (annotation, element, default_bean_name(declaration), default_bean_name(now))
            }
            AliasKind::Entity => {
                let mut rows = self.tables.entity.iter();
                let (annotation, row) =
                    rows.find_map(|row| Some((annotated::find(self.old, before, &row.annotation)?, row)))?;
                let is_named =
                    annotated::gives(annotation.node, |it| it == row.element) || self.found.is_pinned(node.into());
                (
                    annotation,
                    Some(&*row.element).filter(|_| !is_named)?,
                    declaration.name().to_owned(),
                    now.name().to_owned(),
                )
            }
        };
        Some(Alias {
            kind,
            declaration,
            node,
            pin: Writing::new(&annotation.name, element, &old),
            old,
            new,
            uses: Vec::new(),
        })
    }

    /// Says that a span is the name of a bean or an entity.
    pub(crate) fn use_alias(&mut self, kind: AliasKind, snippet: &Snippet, span: Range<usize>) {
        let alias = self.aliases.iter_mut().find(|it| it.kind == kind && it.old == snippet.text[span.clone()]);
        // A name that is written in pieces stays unknown, and so is pinned.
        match (alias, &snippet.sources(span.clone()).collect::<Vec<_>>()[..]) {
            (Some(alias), [only]) => alias.uses.push(only.clone()),
            (Some(_), _) => return,
            (None, _) => {}
        }
        self.keep(snippet, span);
    }

    pub(crate) fn settle_aliases(&mut self, hits: &Hits<'o>) {
        for alias in std::mem::take(&mut self.aliases) {
            let is_bean = alias.kind == AliasKind::Bean;
            let is_unsure = self.has_unknown_mention(&alias.old, hits)
                || (is_bean && self.does_bean_name_choose(alias.declaration, &alias.old, &alias.new));
            if is_unsure && self.keeps_outside_names {
                self.pin(alias.node, alias.pin, if is_bean { "the bean's name" } else { "the entity's name" });
            } else {
                alias.uses.into_iter().for_each(|(text, span)| self.found.revise(text, span, alias.new.clone()));
            }
        }
    }

    fn has_unknown_mention(&self, name: &str, hits: &Hits<'o>) -> bool {
        let word = Words::new([name]);
        let literals = hits.literals.iter().map(|&leaf| (Text::Literal(leaf.into()), leaf.text()));
        let files = hits
            .files
            .iter()
            .filter(|hit| !matches!(hit.kind, FileKind::Prose | FileKind::Javadoc | FileKind::Unrelated));
        let mut texts = literals.chain(files.map(|hit| (Text::File(hit.file), hit.text.as_str())));
        texts.any(|(source, text)| word.places(text).any(|span| !self.found.is_known(source, &span)))
    }
}
