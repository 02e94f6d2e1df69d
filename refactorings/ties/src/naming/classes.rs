//! The names of classes and packages in text.

use std::ops::Range;

use jrefactor_java::FileId;
use jrefactor_semantics::{Class, Declaration};

use super::Scope;
use super::snippet::Snippet;
use crate::Ties;
use crate::consequences::Text;
use crate::properties::{self, classes_in};
use crate::tables::{File, Needs};
use crate::words::{dotted_names, is_word_part, runs};

impl<'o> Ties<'_, 'o, '_> {
    /// A text that is the name of one class.
    pub(super) fn follow_class(&mut self, snippet: &Snippet, span: Range<usize>) {
        if let Some((length, new)) = self.renames.class_at(&snippet.text[span.clone()]) {
            match new {
                Some(new) => self.replace(snippet, span.start..span.start + length, new),
                None => self.refuse(snippet, span, "which would be gone"),
            }
        } else if !snippet.is_partial {
            self.keep(snippet, span);
        }
    }

    pub(crate) fn follow_class_in(&mut self, file: FileId, text: &str, span: Range<usize>) {
        let snippet = Snippet::of_file(Text::File(file), text, [span]);
        self.follow_class(&snippet, snippet.all());
    }

    pub(super) fn follow_alias(&mut self, snippet: &Snippet, span: Range<usize>) {
        let name = &snippet.text[span.clone()];
        let is_it =
            |old: Declaration<'_>| matches!(old, Declaration::Class(_)) && old.name().eq_ignore_ascii_case(name);
        let change = self.delta.changes.iter().find(|change| change.is_renamed && change.old.is_some_and(is_it));
        match change.and_then(|change| change.new) {
            Some(new) if self.class_called(name).is_some() => self.replace(snippet, span, new.name()),
            Some(_) => {}
            None => self.follow_class(snippet, span),
        }
    }

    /// The class with a full name, or the only one with a simple name.
    pub(super) fn class_called(&self, name: &str) -> Option<Class<'o>> {
        if name.contains('.') {
            return self.old.class_named(&name.replace('$', ".")).filter(|class| class.node().is_some());
        }
        let name = properties::capitalized(name);
        let mut files = self.snapshot.java_files().to_vec();
        files.retain(|&file| self.old.sources().file_stem(file) == name);
        let mut classes = classes_in(self.old, &files);
        classes.retain(|class| class.name() == name);
        classes.pop().filter(|_| classes.is_empty())
    }

    /// Android's `.Home` and `Home` are relative to the application's package, which the build may set.
    pub(super) fn follow_relative_class(&mut self, snippet: &Snippet, span: Range<usize>) {
        let name = &snippet.text[span.clone()];
        if name.contains('.') && !name.starts_with('.') {
            return self.follow_class(snippet, span);
        }
        let Some((Text::File(file), _)) = snippet.sources(span.clone()).next() else { return };
        let tail = format!(".{}", name.trim_start_matches('.'));
        let Some(base) = self.application_package(file, &tail) else { return };
        match self.renames.class(&format!("{base}{tail}")) {
            Some(new) => {
                let relative = new.strip_prefix(&base).filter(|rest| rest.starts_with('.'));
                self.replace(snippet, span, relative.unwrap_or(&new))
            }
            None => self.follow_class(snippet, span),
        }
    }

    fn application_package(&self, file: FileId, tail: &str) -> Option<String> {
        let text = self.snapshot.text(file).ok()?;
        let stated = text.split_once(" package=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        let module = |file: FileId| self.snapshot.build().module_of(self.snapshot.path(file));
        let outer = tail.split('$').next()?;
        // A library module's class may lie below the application's package too.
        let mut bases = self.delta.changes.iter().filter_map(|change| {
            let class = crate::as_class(change.lost()?)?;
            let base = class.qualified_name()?.strip_suffix(outer)?.to_owned();
            let mut near = self.old.sources().files_in_package(&base).into_iter().chain([class.node()?.file()]);
            near.any(|it| module(it) == module(file)).then_some(base)
        });
        stated.map(String::from).or_else(|| bases.next())
    }

    /// Full names of classes, each perhaps with a member after it.
    pub(super) fn follow_names(&mut self, snippet: &Snippet, span: Range<usize>) {
        for span in dotted_names(&snippet.text, span) {
            self.follow_name(snippet, span);
        }
    }

    pub(super) fn follow_name(&mut self, snippet: &Snippet, span: Range<usize>) {
        let name = &snippet.text[span.clone()];
        let class = name.split('#').next().unwrap_or(name);
        if self.renames.class_at(class).is_some_and(|(length, _)| class[..length].contains('.')) {
            self.follow_class(snippet, span.start..span.start + class.len());
        }
        if let Some((class, member)) = name.rsplit_once(['.', '#'])
            && self.renames.words.contains(member)
            && let Some(class) = Some(class).filter(|it| it.contains('.') || name.contains('#'))
            && let Some(class) = self.class_called(class)
        {
            let scope = Scope { classes: vec![class], needs: Needs::Name, ..Scope::default() };
            let span = span.end - member.len()..span.end;
            match properties::field(self.old, class, member).filter(|_| !snippet.text[span.end..].starts_with('(')) {
                Some(field) => self.follow_member(snippet, span, class, field, Needs::Name),
                None => _ = self.follow_method(snippet, span, &scope),
            }
        }
    }

    pub(super) fn follow_packages(&mut self, snippet: &Snippet, span: Range<usize>) {
        for span in dotted_names(&snippet.text, span) {
            let name = &snippet.text[span.clone()];
            let package = name.split("..").next().unwrap_or(name).trim_end_matches('.');
            match self.renames.package(package) {
                Some(new) => self.replace(snippet, span.start..span.start + package.len(), new),
                None => self.follow_name(snippet, span),
            }
        }
    }

    /// AspectJ's language names packages, classes and methods, other pointcuts, and the advice's parameters.
    pub(super) fn follow_pointcut(&mut self, snippet: &Snippet, scope: &Scope<'o>) {
        self.follow_packages(snippet, snippet.all());
        for span in dotted_names(&snippet.text, snippet.all()) {
            if snippet.text[span.end..].starts_with('(') {
                self.follow_method(snippet, span, scope);
            } else {
                self.follow_parameter(snippet, span, scope);
            }
        }
    }

    /// The full names in a file of configuration.
    pub(crate) fn follow_configuration(&mut self, file: FileId, text: &str, row: &File) {
        let snippet = Snippet::of_file(Text::File(file), text, std::iter::once(0..text.len()));
        for prefix in row.after.iter() {
            for (at, _) in text.match_indices(prefix) {
                let start = at + prefix.len();
                let length = text[start..].find(|it| !is_word_part(it) && it != '.').unwrap_or(text.len() - start);
                self.follow_packages(&snippet, start..start + length);
            }
        }
        self.follow_names(&snippet, 0..text.len());
    }

    /// An import in another language follows a class that keeps its simple name.
    pub(crate) fn follow_moved_classes(&mut self, file: FileId, text: &str) {
        for span in runs(text, 0..text.len(), |letter| is_word_part(letter) || letter == '.') {
            let name = &text[span.clone()];
            let simple = |name: &str| name.rsplit('.').next().map(String::from);
            if let Some((length, Some(new))) = self.renames.class_at(name)
                && name[..length].contains('.')
                && simple(new) == simple(&name[..length])
            {
                self.found.replace(Text::File(file), span.start..span.start + length, new.to_owned());
            }
        }
    }
}
