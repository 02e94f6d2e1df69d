//! Kotlin, Groovy and Scala, which call the project's Java but are not checked. Only what is spelled with its class follows.

use std::ops::Range;

use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Visibility};

use crate::Ties;
use crate::consequences::Text;
use crate::properties::{self, property_of};
use crate::search::{Hit, Hits};
use crate::tables::FileKind;
use crate::words::{Words, is_word_part, may_be_quoted};

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn check_other_languages(&mut self, hits: &Hits<'o>) {
        for hit in hits.files.iter().filter(|hit| hit.kind == FileKind::Code) {
            comments(&hit.text).for_each(|span| self.found.keep(Text::File(hit.file), span));
            for change in &self.delta.changes {
                self.check_use(hit, change);
            }
        }
    }

    fn check_use(&mut self, hit: &Hit, change: &Change<'o, 'n>) -> Option<()> {
        let old = change.old.filter(|it| it.modifiers().is_some_and(|it| it.visibility > Visibility::Private))?;
        let is_kept = old.owner().map_or(change.new.is_some(), |owner| self.member_now(owner, old).is_some());
        let has_other_parameters = matches!(old, Declaration::Method(method) if self.has_other_parameters(method));
        let is_only_renamed = is_kept && !has_other_parameters && !change.is_narrowed();
        if is_only_renamed && !change.is_renamed {
            return None;
        }
        let class = old.owner().map_or(old.name(), |owner| owner.name());
        let name =
            if matches!(old, Declaration::Method(method) if method.is_constructor()) { class } else { old.name() };
        let property = property_of(old).map(|(_, name)| name);
        let is_code = |span: &Range<usize>| !self.found.is_known(Text::File(hit.file), span);
        let words = Words::new(property.as_deref().into_iter().chain([name]));
        let mut spans: Vec<Range<usize>> = words.places(&hit.text).filter(is_code).collect();
        let is_selected = |span: &&Range<usize>| hit.text[..span.start].ends_with(['.', ':']);
        if is_only_renamed {
            let new = change.new?.name();
            spans.retain(|span| !self.follow_use(hit, span, old, new));
            // A bare word is more often a variable, and gets a warning.
            spans.retain(|span| is_selected(&span) && !may_be_quoted(&hit.text, span.start));
        }
        let knows_class = Words::new([class]).are_in(&hit.text);
        let span = spans.iter().find(is_selected).or(spans.first()).filter(|_| knows_class)?;
        let message = format!("this seems to use `{}`, and would no longer compile", describe(self.old, old));
        let place = self.snapshot.place(hit.file, span.clone());
        self.found.report([Problem::risk(ProblemCode::UsedByOtherLanguage, place, message)]);
        Some(())
    }

    /// Follows a class that the file surely sees, or a member after such a class's name. Says whether it did.
    fn follow_use(&mut self, hit: &Hit, span: &Range<usize>, old: Declaration<'o>, new: &str) -> bool {
        let Some(class) = crate::as_class(old).or(old.owner()) else { return false };
        let (before, full) = (&hit.text[..span.start], class.qualified_name().unwrap_or_default());
        let is_beside =
            |line: &str| line.trim().trim_end_matches(';').strip_prefix("package ") == Some(class.package());
        let is_seen = Words::new([&*full]).are_in(&hit.text) || hit.text.lines().any(is_beside);
        let qualifier = before.strip_suffix('.').and_then(|it| it.rsplit(|it| !is_word_part(it)).next());
        let is_sure = match old {
            Declaration::Class(_) if qualifier.is_some() => hit.text[..span.end].ends_with(&full),
            Declaration::Class(_) => class.enclosing().is_none() && !Words::new([new]).are_in(&hit.text),
            // A name that two methods have may mean the other.
            _ => qualifier == Some(class.name()) && properties::methods(self.old, class, old.name()).len() < 2,
        };
        let follows =
            is_seen && is_sure && hit.text[span.clone()] == *old.name() && !may_be_quoted(&hit.text, span.start);
        if follows {
            self.found.replace(Text::File(hit.file), span.clone(), new.to_owned());
        }
        follows
    }
}

/// The lines that start as comments do.
fn comments(text: &str) -> impl Iterator<Item = Range<usize>> {
    let lines = crate::words::runs(text, 0..text.len(), |letter| letter != '\n').into_iter();
    lines.filter(|line| ["//", "/*", "* "].iter().any(|mark| text[line.clone()].trim_start().starts_with(mark)))
}
