//! JPQL, and the parameters of native queries.

use jrefactor_semantics::Class;
use rustc_hash::FxHashMap;

use super::Scope;
use super::paths::{self, Fault, Path};
use super::snippet::Snippet;
use crate::Ties;
use crate::frameworks::aliases::AliasKind;
use crate::tables::Means;

/// The words that may follow an entity in place of its variable.
const KEYWORDS: [&str; 12] =
    ["where", "join", "left", "inner", "right", "order", "group", "set", "on", "having", "union", "cross"];

/// The variables of a query, in lower case. One that stands for two classes is `None`.
#[derive(Default)]
struct Variables<'o> {
    classes: FxHashMap<String, Option<Class<'o>>>,
    entities: Vec<Class<'o>>,
}

impl<'o> Ties<'_, 'o, '_> {
    pub(super) fn follow_query(&mut self, snippet: &Snippet, means: Means, scope: &Scope<'o>) -> Result<(), Fault> {
        self.follow_template(snippet, scope)?;
        let embedded = paths::embedded(&snippet.text, "#{")?;
        let mut paths = paths::read(&snippet.text, snippet.all())?;
        paths.retain(|path| !embedded.iter().any(|span| span.contains(&path.span().start)));
        let variables = if means == Means::Query { self.variables(snippet, &paths) } else { Variables::default() };
        for (index, path) in paths.iter().enumerate() {
            let first = path.segments[0].span.clone();
            let variable = variables.classes.get(&snippet.text[first.clone()].to_lowercase());
            match (path.sigil, variable) {
                (Some(':'), _) => {
                    self.follow_parameter(snippet, first.clone(), scope);
                    self.keep(snippet, first);
                }
                (Some('?'), _) => _ = self.follow_position(snippet, first, scope, &[("", 1)]),
                _ if means == Means::NativeQuery => self.keep(snippet, path.span()),
                (_, Some(&class)) => {
                    self.keep(snippet, first);
                    self.follow_path(snippet, &path.segments[1..], class, None);
                }
                _ if index > 0 && word(snippet, &paths[index - 1]) == "new" => self.follow_creation(snippet, path),
                _ => {
                    self.follow_name(snippet, path.span());
                    if let ([only], false) = (&variables.entities[..], path.segments[0].is_call) {
                        self.follow_path(snippet, &path.segments, Some(*only), None);
                    }
                }
            }
        }
        Ok(())
    }

    fn follow_creation(&mut self, snippet: &Snippet, path: &Path) {
        let classes = self.class_called(&snippet.text[path.span()]).into_iter().collect();
        if let Some(site) = self.site_of(snippet, path.span()) {
            self.check_constructors(site, &Scope { classes, ..Scope::default() });
        }
        self.follow_class(snippet, path.span());
    }

    /// Reads each `from Entity e, Other o` and `join e.path as p`.
    fn variables(&mut self, snippet: &Snippet, paths: &[Path]) -> Variables<'o> {
        let (mut variables, mut is_in_from) = (Variables::default(), false);
        for (index, pair) in paths.windows(2).enumerate() {
            let (before, path) = (word(snippet, &pair[0]), &pair[1]);
            is_in_from = before == "from" || (is_in_from && !["where", "select", "by", "set"].contains(&&*before));
            let is_listed = is_in_from && snippet.text[pair[0].span().end..path.span().start].trim() == ",";
            let is_introduced =
                ["from", "join", "fetch", "update"].contains(&&*before) || (is_in_from && before == "in");
            if !is_listed && !is_introduced {
                continue;
            }
            let class = match variables.classes.get(&snippet.text[path.segments[0].span.clone()].to_lowercase()) {
                Some(&start) if path.segments.len() > 1 => self.follow_path(snippet, &path.segments[1..], start, None),
                _ => {
                    self.use_entity(snippet, path);
                    let entity = self.entity_called(&snippet.text[path.span()]);
                    variables.entities.extend(entity);
                    entity
                }
            };
            let name = paths[index + 2..].iter().map(|it| word(snippet, it)).find(|it| it != "as");
            if let Some((name, class)) = name.filter(|name| !KEYWORDS.contains(&name.as_str())).zip(class) {
                let known = variables.classes.entry(name).or_insert(Some(class));
                *known = known.filter(|&other| other == class);
            }
        }
        variables
    }

    fn use_entity(&mut self, snippet: &Snippet, path: &Path) {
        match path.segments.len() {
            1 => self.use_alias(AliasKind::Entity, snippet, path.span()),
            _ => self.follow_name(snippet, path.span()),
        }
    }

    fn entity_called(&self, name: &str) -> Option<Class<'o>> {
        let is_it = |&class: &Class<'o>| name.contains('.') || self.entity_name(class).as_deref() == Some(name);
        self.class_called(name).filter(is_it).or_else(|| {
            let annotations: Vec<&str> = self.tables.entity.iter().flat_map(|row| row.annotation.simple()).collect();
            let files = self.files_with_both(&annotations, &[name]);
            crate::properties::classes_in(self.old, &files).into_iter().find(is_it)
        })
    }
}

fn word(snippet: &Snippet, path: &Path) -> String {
    snippet.text[path.span()].to_lowercase()
}
