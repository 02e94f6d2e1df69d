//! The one pass over the project for the strings and files that hold a word of the change.

use std::cell::RefCell;
use std::sync::Arc;

use jrefactor_java::{FileId, Kind, Node};
use jrefactor_semantics::{Class, Declaration, Visibility};
use rustc_hash::FxHashMap;

use crate::mentions::spellings;
use crate::properties::property_of;
use crate::tables::FileKind;
use crate::words::{Words, may_be_quoted};
use crate::{Ties, annotated};

pub struct Hits<'o> {
    pub words: Words,
    /// The leaves of strings and text blocks.
    pub literals: Vec<Node<'o>>,
    pub files: Vec<Hit>,
    /// Those whose encoding may hide a word.
    pub unsearched: Vec<FileId>,
}

/// The Java files that have one of some words, for each list that was looked for.
pub type Searches = RefCell<FxHashMap<String, Vec<FileId>>>;

pub struct Hit {
    pub file: FileId,
    pub kind: FileKind,
    pub text: Arc<String>,
}

/// Whether nothing but reflection can reach a member: it is private, and no annotation hands it to a library.
pub fn is_hidden(member: Declaration<'_>) -> bool {
    let class = member.owner().and_then(Class::node).filter(|_| matches!(member, Declaration::Field(_)));
    let is_annotated = |node| annotated::written_on(node).next().is_some();
    member.modifiers().is_some_and(|it| it.visibility == Visibility::Private)
        && !member.node().is_some_and(|node| node.is(Kind::Parameter))
        && !member.node().into_iter().chain(class).any(is_annotated)
}

impl<'o> Ties<'_, 'o, '_> {
    pub(crate) fn search(&self) -> Hits<'o> {
        let own = || self.renames.words.iter().map(String::as_str);
        let words = Words::new(own());
        let changed = self.delta.changes.iter().filter_map(|change| change.old);
        let is_only_xml = changed.clone().all(|it| is_hidden(it) && !matches!(it, Declaration::Class(_)));
        // What names only a parameter is on its own method.
        let is_displaced = self.delta.parameters.iter().any(|it| it.is_displaced());
        let literals = if changed.count() > 0 || is_displaced {
            self.literals_with(&own().collect::<Vec<_>>(), &words)
        } else {
            Vec::new()
        };
        // A mapper can rely on a property without naming it.
        let escaped: Vec<String> = own().flat_map(spellings::escaped).collect();
        let in_files =
            Words::new(own().chain(self.owners_of_lost_properties()).chain(escaped.iter().map(String::as_str)));
        let snapshot = self.snapshot;
        let is_wanted =
            |file, text: &str| in_files.are_in(text) || spellings::may_hide(snapshot, file, text, escaped.is_empty());
        let read = if self.renames.words.is_empty() { Vec::new() } else { self.files_where(is_wanted, is_only_xml) };
        let (files, others): (Vec<Hit>, Vec<Hit>) =
            read.into_iter().partition(|hit| in_files.are_in(&hit.text) && !hit.text.contains('\0'));
        let unsearched =
            others.iter().filter(|it| spellings::may_hide(snapshot, it.file, &it.text, escaped.is_empty()));
        Hits { words, literals, files, unsearched: unsearched.map(|hit| hit.file).collect() }
    }

    pub(crate) fn files_mentioning(&self, words: &[&str]) -> Vec<FileId> {
        let mut words = words.to_vec();
        words.sort_unstable();
        words.dedup();
        let search = || if words.is_empty() { Vec::new() } else { self.old.sources().files_mentioning(&words) };
        self.searches.borrow_mut().entry(words.join(" ")).or_insert_with(search).clone()
    }

    /// The Java files that have a word of each list. Only the first costs a search of the project, and that only once.
    pub(crate) fn files_with_both(&self, first: &[&str], second: &[&str]) -> Vec<FileId> {
        let (mut files, words) = (self.files_mentioning(first), Words::new(second.iter().copied()));
        files.retain(|&file| self.snapshot.text(file).is_ok_and(|text| words.are_in(text)));
        files
    }

    pub(crate) fn owners_of_lost_properties(&self) -> Vec<&'o str> {
        let lost = self.delta.changes.iter().filter_map(|change| change.lost());
        let mut owners: Vec<&str> =
            lost.filter(|&it| property_of(it).is_some()).filter_map(|it| Some(it.owner()?.name())).collect();
        owners.dedup();
        owners
    }

    /// Only a file that may have a word within quotes is parsed.
    pub(crate) fn literals_with(&self, names: &[&str], words: &Words) -> Vec<Node<'o>> {
        let has_one = |text: &str| {
            let first_block = text.find("\"\"\"").unwrap_or(text.len());
            words.places(text).any(|span| span.start > first_block || may_be_quoted(text, span.start))
        };
        let last_words: Vec<&str> = names.iter().filter_map(|name| name.rsplit(['.', '/']).next()).collect();
        let mut files = self.files_mentioning(&last_words);
        files.retain(|&file| self.snapshot.is_editable(file) && self.snapshot.text(file).is_ok_and(has_one));
        let asts = files.into_iter().filter_map(|file| self.old.sources().ast(file));
        let strings = asts.flat_map(|ast| ast.strings_near(&has_one));
        strings.filter_map(|it| it.child(0)).filter(|leaf| words.are_in(leaf.text())).collect()
    }

    pub(crate) fn files_with(&self, words: &Words, is_only_xml: bool) -> Vec<Hit> {
        self.files_where(|_, text| words.are_in(text) && !text.contains('\0'), is_only_xml)
    }

    fn files_where(&self, is_wanted: impl Fn(FileId, &str) -> bool + Sync, is_only_xml: bool) -> Vec<Hit> {
        let (snapshot, tables) = (self.snapshot, self.tables);
        let files: Vec<FileId> = snapshot.other_files().filter(|&file| !is_only_xml || self.is_xml(file)).collect();
        let hit = |&file: &FileId| {
            let kind = tables.file_at(snapshot.path(file)).map_or(FileKind::Unknown, |row| row.kind);
            let text = (kind != FileKind::Binary).then(|| snapshot.read_once(file))?.ok()?;
            is_wanted(file, &text).then_some(Hit { file, kind, text })
        };
        jrefactor_workers::map(&files, 32, hit).into_iter().flatten().collect()
    }

    fn is_xml(&self, file: FileId) -> bool {
        self.snapshot.path(file).extension().is_some_and(|ending| ending == "xml" || ending == "tld")
    }

    pub(crate) fn follow_in_files(&mut self, hits: &Hits<'o>) {
        for Hit { file, kind, text } in &hits.files {
            let row = self.tables.file_at(self.snapshot.path(*file));
            match (kind, row) {
                (FileKind::Configuration | FileKind::Unknown, _) if self.is_xml(*file) => {
                    self.follow_in_xml(*file, text, &hits.words, row);
                }
                (FileKind::Configuration, Some(row)) => self.follow_configuration(*file, text, row),
                (FileKind::Code, _) => self.follow_moved_classes(*file, text),
                _ => {}
            }
        }
    }
}
