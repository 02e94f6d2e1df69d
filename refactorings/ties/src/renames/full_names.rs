//! The full names in strings of any meaning, which follow under `rename --text`.

use std::ops::Range;

use jrefactor_planning::Change;

use crate::naming::snippet::Snippet;
use crate::words::dotted_names;
use crate::{Ties, binary_name};

impl Ties<'_, '_, '_> {
    pub(crate) fn follow_full_names(&mut self) {
        if !self.delta.edits_text() {
            return;
        }
        for literal in self.search().literals.into_iter().filter_map(|leaf| leaf.parent()) {
            let snippet = Snippet::of_expression(self.old, literal, false);
            for run in dotted_names(&snippet.text, snippet.all()) {
                let name = snippet.text[run.clone()].trim_end_matches('.');
                // In a sentence, the name of a top-level package or of a class without one is likely just a word.
                let is_full = name.contains(['.', '#', '$'])
                    || run == snippet.all()
                    || snippet.text[run.start + name.len()..].starts_with(".*");
                let Some((part, new)) = is_full.then(|| self.renamed_part(name)).flatten() else { continue };
                for (text, span) in snippet.sources(run.start + part.start..run.start + part.end) {
                    self.found.replace(text, span, new.clone());
                }
            }
        }
    }

    /// The part of a dotted name that changes, and what it becomes.
    fn renamed_part(&self, name: &str) -> Option<(Range<usize>, String)> {
        if let Some((length, new)) = self.renames.class_at(name.split('#').next().unwrap_or(name)) {
            return Some((0..length, new?.to_owned()));
        }
        let member = self.delta.changes.iter().find_map(|change| renamed_member(change, name));
        member.or_else(|| {
            let mut ends = std::iter::once(name.len()).chain(name.rmatch_indices('.').map(|(at, _)| at));
            let end = ends.find(|&end| self.old.sources().has_package(&name[..end]))?;
            Some((0..end, self.renames.package(&name[..end])?.to_owned()))
        })
    }
}

/// For a name such as `shop.Cart#total` or `shop.Cart.total`.
fn renamed_member(change: &Change<'_, '_>, name: &str) -> Option<(Range<usize>, String)> {
    let (old, new) = change.old.zip(change.new).filter(|_| change.is_renamed)?;
    let mut owners = [old.owner()?.qualified_name(), binary_name(old.owner()?)].into_iter().flatten();
    let rest = owners.find_map(|owner| name.strip_prefix(&owner)?.strip_prefix(['.', '#']))?;
    let start = name.len() - rest.len();
    (rest.split('.').next() == Some(old.name())).then(|| (start..start + old.name().len(), new.name().to_owned()))
}
