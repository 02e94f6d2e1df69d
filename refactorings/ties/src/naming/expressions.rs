//! SpEL, and the expressions and placeholders of mappers.

use std::ops::Range;

use jrefactor_java::Node;
use jrefactor_planning::Problem;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, formal_parameters};

use super::Scope;
use super::paths::{self, Fault, Path};
use super::snippet::Snippet;
use crate::Ties;
use crate::frameworks::aliases::AliasKind;
use crate::properties::{self, READ, WRITTEN, property, property_of, subject_of};
use crate::words::{is_word_part, runs};

impl<'o> Ties<'_, 'o, '_> {
    pub(super) fn follow_template(&mut self, snippet: &Snippet, scope: &Scope<'o>) -> Result<(), Fault> {
        for span in paths::embedded(&snippet.text, "#{")? {
            self.follow_spel(snippet, span, scope)?;
        }
        // These are keys of the configuration.
        paths::embedded(&snippet.text, "${")?.into_iter().for_each(|span| self.keep(snippet, span));
        Ok(())
    }

    pub(super) fn follow_spel(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        scope: &Scope<'o>,
    ) -> Result<(), Fault> {
        let mut type_before = None;
        for path in paths::read(&snippet.text, span)? {
            let (first, mut rest) = (path.segments[0].span.clone(), &path.segments[1..]);
            let (name, type_) = (&snippet.text[first.clone()], type_before.take());
            let method = scope.method.map(Declaration::Method);
            let start = match (path.sigil, name) {
                (None, _) if snippet.text[..first.start].ends_with("T(") => {
                    self.follow_class(snippet, path.span());
                    type_before = self.class_called(&snippet.text[path.span()]);
                    continue;
                }
                (Some('.'), _) => {
                    rest = &path.segments;
                    type_
                }
                (Some('#'), "result") | (None, "returnObject") => method.and_then(|it| subject_of(self.old, it)),
                (Some('#'), "root") if rest.first().is_some_and(|it| &snippet.text[it.span.clone()] == "target") => {
                    rest = &rest[1..];
                    method.and_then(Declaration::owner)
                }
                (None, "target") => method.and_then(Declaration::owner),
                (Some('#'), _) => {
                    let named = self.follow_parameter(snippet, first.clone(), scope);
                    let parameter =
                        named.or_else(|| self.follow_position(snippet, first, scope, &[("p", 0), ("a", 0)]));
                    self.class_of_parameter(parameter)
                }
                _ if path.segments[0].is_call => None,
                _ => {
                    self.use_alias(AliasKind::Bean, snippet, first);
                    if rest.is_empty() { None } else { self.class_of_bean(name) }
                }
            };
            self.follow_path(snippet, rest, start, Some(&READ));
        }
        Ok(())
    }

    fn class_of_parameter(&self, parameter: Option<Node<'o>>) -> Option<Class<'o>> {
        subject_of(self.old, Declaration::Local(parameter?))
    }

    /// All but the placeholders is SQL, whose words are no names of Java's.
    pub(super) fn follow_statement(&mut self, snippet: &Snippet, scope: &Scope<'o>) -> Result<(), Fault> {
        let mut spans = [paths::embedded(&snippet.text, "#{")?, paths::embedded(&snippet.text, "${")?].concat();
        spans.sort_by_key(|span| span.start);
        let mut sql = 0;
        for span in spans {
            self.keep(snippet, sql.min(span.start)..span.start);
            let length = snippet.text[span.clone()].find(',').unwrap_or(span.len());
            self.follow_expression(snippet, span.start..span.start + length, scope)?;
            sql = span.start + length;
        }
        // A script within an annotation has expressions in its attributes.
        if !snippet.text.contains("<script>") {
            self.keep(snippet, sql..snippet.text.len());
        }
        Ok(())
    }

    pub(super) fn follow_expression(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        scope: &Scope<'o>,
    ) -> Result<(), Fault> {
        for path in paths::read(&snippet.text, span)?.iter().filter(|path| path.sigil != Some('.')) {
            self.follow_from_parameters(snippet, path, scope);
        }
        Ok(())
    }

    /// Gives the class at which the path ends.
    pub(super) fn follow_from_parameters(
        &mut self,
        snippet: &Snippet,
        path: &Path,
        scope: &Scope<'o>,
    ) -> Option<Class<'o>> {
        let (first, rest) = (path.segments[0].span.clone(), &path.segments[1..]);
        let name = &snippet.text[first.clone()];
        if let Some(&(_, class)) = scope.variables.iter().find(|(variable, _)| variable == name) {
            self.keep(snippet, first);
            return self.follow_path(snippet, rest, Some(class), Some(&READ));
        }
        let parameters: Vec<Node<'o>> = formal_parameters(scope.method?.node()?).collect();
        let has_it = |&class: &Class<'o>| property(self.old, class, name, &READ).is_some();
        let owner = parameters.iter().filter_map(|&it| self.class_of_parameter(Some(it))).find(has_it);
        // The properties of an only parameter come before its name.
        if owner.is_none() || parameters.len() > 1 {
            let named = self.follow_parameter(snippet, first.clone(), scope);
            let found =
                named.or_else(|| self.follow_position(snippet, first.clone(), scope, &[("param", 1), ("arg", 0)]));
            if found.is_some() {
                return self.follow_path(snippet, rest, self.class_of_parameter(found), Some(&READ));
            }
        }
        let is_whole = matches!(name, "list" | "collection" | "array") && owner.is_none();
        if let [only] = parameters[..] {
            // A plain value goes by any name.
            let type_ = properties::type_of(self.old, Declaration::Local(only));
            let is_plain = type_.is_primitive() || ["String", "Long", "Integer"].iter().any(|it| type_.is_lang(it));
            if owner.is_some() || is_whole || (is_plain && snippet.text[..first.start].ends_with('{')) {
                self.check_only_parameter(snippet, first.clone(), scope);
            }
            if is_whole || is_plain {
                self.keep(snippet, first);
                return self.class_of_parameter(Some(only));
            }
        }
        self.follow_path(snippet, &path.segments, owner, Some(&READ))
    }

    /// A path may leave out the name of a parameter only as long as there is no other.
    fn check_only_parameter(&mut self, snippet: &Snippet, span: Range<usize>, scope: &Scope<'o>) -> Option<()> {
        let new = self.change_of(Declaration::Method(scope.method?))?.new?;
        formal_parameters(new.node()?).nth(1)?;
        let message = format!("this relies on `{}` having only one parameter", new.name());
        self.found.refuse_text(message, self.site_of(snippet, span)?);
        Some(())
    }

    /// A column that a query selects is put into the property of its name, in any case and with any underscores.
    pub(super) fn check_columns(&mut self, snippet: &Snippet, scope: &Scope<'o>) {
        let plain = |name: &str| name.replace('_', "").to_lowercase();
        let selected = 0..snippet.text.to_ascii_lowercase().find("from ").unwrap_or(snippet.text.len());
        let columns = runs(&snippet.text, selected, |letter| is_word_part(letter) || letter == '*');
        for member in self.delta.changes.iter().filter_map(|change| change.lost()) {
            let Some((_, name)) = property_of(member) else { continue };
            let is_lost = |&class: &Class<'o>| {
                property(self.old, class, &name, &WRITTEN) == Some(member)
                    && self.property_now(class, member, &name).is_none_or(|new| plain(&new) != plain(&name))
            };
            let is_it =
                |span: &&Range<usize>| [plain(&name), "*".into()].contains(&plain(&snippet.text[(*span).clone()]));
            let site = columns.iter().find(is_it).and_then(|span| self.site_of(snippet, span.clone()));
            if let Some(site) = site.filter(|_| scope.classes.iter().any(is_lost)) {
                let message = format!("this column is put into the property `{name}` because of its name");
                let problem = Problem::risk(ProblemCode::NamedInText, site, message);
                self.found.report([problem.hint("map the column to the property first, as with a result map")]);
            }
        }
    }
}
