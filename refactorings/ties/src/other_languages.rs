//! Kotlin, Groovy and Scala, which call the project's Java but are neither checked nor changed.

use std::ops::Range;

use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Visibility};

use crate::Ties;
use crate::consequences::Text;
use crate::properties::property_of;
use crate::search::{Hit, Hits};
use crate::tables::FileKind;
use crate::words::Words;

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn check_other_languages(&mut self, hits: &Hits<'o>) {
        for hit in hits.files.iter().filter(|hit| hit.kind == FileKind::Code) {
            comments(&hit.text).for_each(|span| self.found.keep(Text::File(hit.file), span));
            for change in &self.delta.changes {
                self.check_use(hit, change);
            }
        }
    }

    /// A new name is only warned of: the same can be done by hand there.
    fn check_use(&mut self, hit: &Hit, change: &Change<'o, 'n>) -> Option<()> {
        let old = change.old.filter(|it| it.modifiers().is_some_and(|it| it.visibility > Visibility::Private))?;
        let is_kept = old.owner().map_or(change.new.is_some(), |owner| self.member_now(owner, old).is_some());
        let has_other_parameters = matches!(old, Declaration::Method(method) if self.has_other_parameters(method));
        if is_kept && !has_other_parameters && !change.is_narrowed() {
            return None;
        }
        let class = old.owner().map_or(old.name(), |owner| owner.name());
        let name =
            if matches!(old, Declaration::Method(method) if method.is_constructor()) { class } else { old.name() };
        let property = property_of(old).map(|(_, name)| name);
        let is_code = |span: &Range<usize>| !self.found.is_known(Text::File(hit.file), span);
        let words = Words::new(property.as_deref().into_iter().chain([name]));
        let spans: Vec<Range<usize>> = words.places(&hit.text).filter(is_code).collect();
        let is_selected = |span: &&Range<usize>| hit.text[..span.start].ends_with(['.', ':']);
        let knows_class = Words::new([class]).are_in(&hit.text);
        let span = spans.iter().find(is_selected).or(spans.first()).filter(|_| knows_class)?;
        let message = format!("this seems to use `{}`, and would no longer compile", describe(self.old, old));
        let place = self.snapshot.place(hit.file, span.clone());
        self.found.report([Problem::risk(ProblemCode::UsedByOtherLanguage, place, message)]);
        Some(())
    }
}

/// The lines that start as comments do.
fn comments(text: &str) -> impl Iterator<Item = Range<usize>> {
    let lines = crate::words::runs(text, 0..text.len(), |letter| letter != '\n').into_iter();
    lines.filter(|line| ["//", "/*", "* "].iter().any(|mark| text[line.clone()].trim_start().starts_with(mark)))
}
