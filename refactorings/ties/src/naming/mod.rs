//! Text that names declarations: in annotations, in arguments, in XML and in other configuration.
//!
//! `java` and `xml` find the texts that a table knows. What each then means decides how it is read. A name that is
//! understood follows its declaration, refuses the change if it cannot, and gets no warning either way.

mod classes;
mod expressions;
mod java;
mod members;
pub mod paths;
mod queries;
pub mod snippet;
mod xml;

use std::ops::Range;

use jrefactor_planning::{Problem, Site};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Method};

use self::paths::Fault;
use self::snippet::Snippet;
use crate::Ties;
use crate::frameworks::aliases::AliasKind;
use crate::properties::{READ, WRITTEN};
use crate::tables::{Means, Needs};
use crate::words::{is_word_part, runs};

/// What the names in a text are looked up in.
#[derive(Default)]
struct Scope<'o> {
    /// The first that has a member counts.
    classes: Vec<Class<'o>>,
    /// The method whose parameters it may name.
    method: Option<Method<'o>>,
    variables: Vec<(String, Class<'o>)>,
    /// The parameter types that come with a method's name.
    signature: Option<Vec<String>>,
    needs: Needs,
}

impl<'o> Ties<'_, 'o, '_> {
    fn read(&mut self, snippet: &Snippet, means: Means, scope: &Scope<'o>) {
        if let Err((at, cause)) = self.try_reading(snippet, means, scope)
            && let Some(site) = self.site_of(snippet, at..at + 1).filter(|_| !snippet.is_partial)
        {
            let message = format!("{cause}, so the names in this text are not followed");
            self.found.report([Problem::warning(ProblemCode::MalformedText, site, message)]);
        }
    }

    fn try_reading(&mut self, snippet: &Snippet, means: Means, scope: &Scope<'o>) -> Result<(), Fault> {
        let all = snippet.all();
        match means {
            Means::Nothing => self.keep(snippet, all),
            Means::Class => self.follow_class(snippet, all),
            Means::Alias => self.follow_alias(snippet, all),
            Means::RelativeClass => self.follow_relative_class(snippet, all),
            Means::Names => self.follow_names(snippet, all),
            Means::Packages => self.follow_packages(snippet, all),
            Means::Pointcut => self.follow_pointcut(snippet, scope),
            Means::Method | Means::Field => self.follow_member_named(snippet, means, scope),
            Means::Constants => self.follow_constants(snippet, scope),
            Means::Constructor => {
                let site = self.site_of(snippet, all);
                site.into_iter().for_each(|site| self.check_constructors(site, scope))
            }
            Means::ConstructorParameter => self.follow_constructor_parameter(snippet, scope),
            Means::Property => self.follow_properties(snippet, scope, Some(&READ))?,
            Means::Setter => self.follow_properties(snippet, scope, Some(&WRITTEN))?,
            Means::Attribute => self.follow_properties(snippet, scope, None)?,
            Means::Expression => self.follow_expression(snippet, all, scope)?,
            Means::Statement => self.follow_statement(snippet, scope)?,
            Means::Columns => self.check_columns(snippet, scope),
            Means::Bean => runs(&snippet.text, all, |letter| is_word_part(letter) || matches!(letter, '.' | '-'))
                .into_iter()
                .for_each(|span| self.use_alias(AliasKind::Bean, snippet, span)),
            Means::Spel => self.follow_spel(snippet, all, scope)?,
            Means::Template => self.follow_template(snippet, scope)?,
            Means::Query | Means::NativeQuery => self.follow_query(snippet, means, scope)?,
        }
        Ok(())
    }

    /// Says that a span means nothing that changes.
    pub(crate) fn keep(&mut self, snippet: &Snippet, span: Range<usize>) {
        snippet.sources(span).for_each(|(text, span)| self.found.keep(text, span));
    }

    fn replace(&mut self, snippet: &Snippet, span: Range<usize>, new: &str) {
        match &snippet.sources(span.clone()).collect::<Vec<_>>()[..] {
            _ if snippet.text[span.clone()] == *new => self.keep(snippet, span),
            [(text, source)] => self.found.replace(*text, source.clone(), new.to_owned()),
            _ => self.refuse(snippet, span, "which is written in pieces"),
        }
    }

    /// Says that a span names something that it will not find.
    fn refuse(&mut self, snippet: &Snippet, span: Range<usize>, fate: &str) {
        let message = format!("this names `{}`, {fate}", &snippet.text[span.clone()]);
        if let Some(site) = self.site_of(snippet, span.clone()) {
            self.found.refuse_text(message, site);
        }
        self.keep(snippet, span);
    }

    fn site_of(&self, snippet: &Snippet, span: Range<usize>) -> Option<Site> {
        let (text, span) = snippet.sources(span).next()?;
        Some(text.site(self.snapshot, span))
    }
}
