//! Targets that a library declares.

use std::collections::HashSet;

use jrefactor_catalog::{MemberList, Targets};
use jrefactor_planning::{Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Binding, Class, Declaration, Sources, Visibility};

use super::Finder;
use super::names::Name;
use super::selection::Spot;
use crate::places::planned;

impl<'p> Finder<'_, 'p> {
    /// A target of the project, or else one of a library.
    pub fn declaration_anywhere(self, text: &str) -> Planned<Declaration<'p>> {
        match self.target(text) {
            Err(problem) if problem.code == ProblemCode::NoSuchTarget => self.only(text, &self.candidates(text)?),
            found => found.map(|target| target.declaration),
        }
    }

    /// All that a target may stand for, in a library too; at least one.
    pub fn candidates(self, text: &str) -> Planned<Vec<Declaration<'p>>> {
        if Spot::parse(text).is_some() {
            return Ok(vec![self.target(text)?.declaration]);
        }
        let (name, (kind, dotted)) = (Name::parse(text)?, split_kind(text));
        if let Some((class, member)) = self.foreign_class_in(text)?.filter(|_| kind != "package") {
            let Some(member) = member else { return Ok(vec![Declaration::Class(class)]) };
            let mut found = self.members_of(class, &MemberList(vec![member.to_owned()]))?;
            found.retain(|&it| kind.is_empty() || kind == kind_of(it));
            return if found.is_empty() {
                Err(self.no_such_member(class, member))
            } else {
                Ok(self.without_internals(found))
            };
        }
        if matches!(kind, "" | "package") && self.project.has_package(dotted) {
            return Ok(vec![Declaration::Package(self.program.text(dotted))]);
        }
        if let Some(problem) = self.project.malformed_libraries().first() {
            return Err(planned(problem.clone()));
        }
        self.named(&name).map_err(|problem| match problem.message.starts_with("the project has no") {
            true => Problem { message: format!("neither the project nor a library has `{text}`"), ..problem },
            false => problem,
        })
    }

    /// The library's class with which a name starts, and what follows that.
    pub fn foreign_class_in(self, text: &str) -> Planned<Option<(Class<'p>, Option<&str>)>> {
        let text = split_kind(text).1;
        let head = &text[..text.find('(').unwrap_or(text.len())];
        for end in head.match_indices(['.', '#']).map(|(at, _)| at).chain((head == text).then_some(text.len())) {
            let name = &text[..end];
            if let Some(class) = self.program.class_named(name).or_else(|| self.class_in_use(name)) {
                return Ok(self.program.is_foreign(class).then(|| (class, text.get(end + 1..))));
            }
            // A class file that cannot be read counts as absent elsewhere.
            self.project.library_class_file(&name.replace('.', "/")).map_err(planned)?;
        }
        Ok(None)
    }

    /// What a library keeps to itself does not make a name ambiguous.
    pub(super) fn without_internals(self, mut found: Vec<Declaration<'p>>) -> Vec<Declaration<'p>> {
        let is_offered = |member: &Declaration<'p>| {
            member.owner().is_none_or(|owner| !self.program.is_foreign(owner))
                || member.modifiers().is_some_and(|it| it.visibility >= Visibility::Protected)
        };
        if found.iter().any(is_offered) {
            found.retain(is_offered);
        }
        found
    }

    /// The class that a simple name denotes in the project's files, if they agree.
    fn class_in_use(self, name: &str) -> Option<Class<'p>> {
        if name.contains('.') || !name.starts_with(char::is_uppercase) {
            return None;
        }
        let units = self.project.files_mentioning(&[name]).into_iter().filter_map(|file| self.project.ast(file));
        let classes = units.filter_map(|ast| match self.program.lookup_type(ast.root(), self.program.text(name)) {
            Ok(Binding { declaration: Declaration::Class(class), .. }) => Some(class),
            _ => None,
        });
        let classes: HashSet<Class<'p>> = classes.filter(|class| !class.is_missing()).collect();
        classes.iter().copied().next().filter(|_| classes.len() == 1)
    }
}

fn split_kind(text: &str) -> (&str, &str) {
    text.split_once(':').unwrap_or(("", text))
}

fn kind_of(declaration: Declaration<'_>) -> &'static str {
    match declaration {
        Declaration::Field(_) => "field",
        Declaration::Method(_) => "method",
        _ => "type",
    }
}
