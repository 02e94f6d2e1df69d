//! Guesses: the names that a change takes away, in strings and files whose meaning is not known.

mod callers;
pub mod spellings;

use std::collections::BTreeMap;
use std::ops::Range;

use jrefactor_java::FileId;
use jrefactor_planning::{Change, Problem, Site};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity};
use jrefactor_semantics::{Declaration, Visibility};

use crate::consequences::Text;
use crate::properties::{Access, decapitalized, property, property_of};
use crate::search::{Hits, is_hidden};
use crate::tables::FileKind;
use crate::words::{Words, is_word_part};
use crate::{Ties, as_class, binary_name};

/// A name by which something is no longer found.
struct OldName {
    /// The name itself, and others that stand for it.
    words: Vec<String>,
    is_member: bool,
    /// For an accessor: its property, and the class that has it.
    property: Option<(String, String)>,
    /// The declaration's file, if only reflection there is likely to know it.
    confined_to: Option<FileId>,
}

struct Mention {
    likelihood: u8,
    code: ProblemCode,
    site: Site,
    word: String,
    source: Text,
    span: Range<usize>,
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    /// One warning for each name, with the likeliest place first.
    pub(crate) fn warn_of_mentions(&mut self, hits: &Hits<'o>) {
        // What names a member of a deleted class must name that class too, which has its own warning.
        let has_class = |change: &&Change<'o, 'n>| {
            let owner = change.old.filter(|_| change.new.is_none()).and_then(Declaration::owner);
            owner.is_none_or(|it| !self.delta.now(Declaration::Class(it)).is_empty())
        };
        let names = self.delta.changes.iter().filter(has_class).filter_map(|change| self.old_name(change));
        let names: BTreeMap<String, OldName> = names.map(|name| (name.words[0].clone(), name)).collect();
        for old in names.values() {
            let mut mentions = self.mentions(old, hits);
            mentions.sort_by_key(|mention| std::cmp::Reverse(mention.likelihood));
            let Some(first) = mentions.first() else { continue };
            let name = &first.word;
            // A getter and a setter share their property's places.
            mentions.iter().for_each(|it| self.found.keep(it.source, it.span.clone()));
            let message = match mentions.len() {
                1 => format!("`{name}` appears in text that is not changed"),
                count => format!("`{name}` appears {count} times in text that is not changed"),
            };
            let problem = Problem::new(Severity::Warning, first.code, message);
            let problem = problem.hint("if it means the same thing there, change it by hand");
            self.found.report([mentions.into_iter().map(|mention| mention.site).fold(problem, Problem::at)]);
        }
        self.found.report(hits.unsearched.iter().filter_map(|&file| spellings::unsearched(self.snapshot, file)));
        self.found.report(callers::problems(self.snapshot, self.delta));
    }

    fn old_name(&self, change: &Change<'o, 'n>) -> Option<OldName> {
        let lost = change.lost().filter(|&lost| !self.delta.follows_package(lost))?;
        if matches!(lost, Declaration::Field(_)) && change.new.is_some() && !change.is_moved && !change.is_renamed {
            // Whatever its type, a field is found by its name alone.
            return None;
        }
        let mut words = match lost {
            // All that changes when a type moves is what stands before its name.
            Declaration::Class(class) if change.is_moved && !change.is_renamed => {
                [class.qualified_name(), binary_name(class)]
                    .into_iter()
                    .flatten()
                    .filter(|it| it != class.name())
                    .collect()
            }
            Declaration::Method(method) if method.is_constructor() => vec![method.owner().qualified_name()?],
            _ => vec![lost.name().to_owned()],
        };
        // A template knows a handler's form by the name of its class.
        if let Some(class) = as_class(lost).filter(|_| change.is_renamed) {
            let is_form = self.tables.pin.iter().any(|row| self.handler_filling(row, class).is_some());
            words.extend(is_form.then(|| decapitalized(class.name())));
        }
        let is_private = lost.modifiers().is_some_and(|it| it.visibility == Visibility::Private);
        let (mut has_getter, mut as_property) = (false, None);
        if let Some(((_, name), owner)) = property_of(lost).zip(lost.owner()) {
            has_getter = property(self.old, owner, &name, &[Access::Getter]).is_some();
            if !is_private && self.property_now(owner, lost, &name).as_ref() != Some(&name) {
                as_property = (name != lost.name()).then(|| (name.clone(), owner.name().to_owned()));
                words.push(name);
            }
        }
        // Where a private field has a getter, its name in a template means that.
        let is_confined = is_hidden(lost) || (is_private && has_getter && matches!(lost, Declaration::Field(_)));
        let confined_to = lost.node().filter(|_| is_confined).map(|node| node.file());
        let is_member = matches!(lost, Declaration::Field(_) | Declaration::Method(_));
        words.dedup();
        words.extend(spellings::escaped(lost.name()));
        (!words.is_empty()).then_some(OldName { words, is_member, property: as_property, confined_to })
    }

    fn mentions(&self, old: &OldName, hits: &Hits<'o>) -> Vec<Mention> {
        let (words, mut mentions) = (Words::new(old.words.iter().map(String::as_str)), Vec::new());
        let guesses = |source: Text, text: &str, kind: FileKind| -> Vec<(u8, Range<usize>)> {
            let unknown = words.places(text).filter(|span| !self.found.is_known(source, span));
            unknown.filter_map(|span| Some((likelihood(text, &span, kind, old.is_member)?, span))).collect()
        };
        for &leaf in hits.literals.iter().filter(|leaf| old.confined_to.is_none_or(|file| file == leaf.file())) {
            let (source, text) = (Text::Literal(leaf.into()), leaf.text());
            // By itself, a property's name means little in a file that does not know the class.
            let is_foreign = |span: &Range<usize>| {
                old.property.as_ref().is_some_and(|(name, class)| {
                    text[span.clone()] == *name
                        && !text[..span.start].ends_with('.')
                        && !self.snapshot.text(leaf.file()).is_ok_and(|it| Words::new([&**class]).are_in(it))
                })
            };
            let found = guesses(source, text, FileKind::Unknown).into_iter().filter(|it| !is_foreign(&it.1));
            if let Some(((likelihood, span), node)) = found.max_by_key(|it| it.0).zip(leaf.parent()) {
                let (code, word) = (ProblemCode::NameInString, text[span.clone()].to_owned());
                mentions.push(Mention { likelihood, code, site: node.into(), word, source, span });
            }
        }
        let files = hits
            .files
            .iter()
            .map(|hit| (self.snapshot.shown_path(hit.file), hit.text.as_str(), Text::File(hit.file), hit.kind));
        for (path, text, source, kind) in files.filter(|_| old.confined_to.is_none()) {
            let (found, lines) = (guesses(source, text, kind), Lines::new(text));
            mentions.extend(found.into_iter().map(|(likelihood, span)| Mention {
                likelihood,
                code: ProblemCode::NameOutsideJava,
                site: Place::new(path.clone(), &lines, span.clone()).into(),
                word: text[span.clone()].to_owned(),
                source,
                span,
            }));
        }
        mentions
    }
}

/// How likely a word is to mean the declaration, going by what is around it; `None` if it cannot.
fn likelihood(text: &str, span: &Range<usize>, kind: FileKind, is_member: bool) -> Option<u8> {
    let (before, word, after) = (&text[..span.start], &text[span.clone()], &text[span.end..]);
    if kind == FileKind::Javadoc {
        return is_in_link(before).then_some(5);
    }
    let follows = |marks: &[char]| before.strip_suffix(marks).is_some_and(|it| it.ends_with(is_word_part));
    let precedes = |marks: &[char]| after.strip_prefix(marks).is_some_and(|it| it.starts_with(is_word_part));
    let (is_qualified, is_plain) = (word.contains('.'), word.chars().all(char::is_lowercase));
    let is_in_sentence = follows(&[' '])
        && (precedes(&[' ']) || after.starts_with(". ") || after.starts_with(": "))
        && kind != FileKind::Code;
    let is_part = follows(&['\'', '’', '-']) || precedes(&['\'', '’', '-']);
    let is_tag = is_member && (before.ends_with('<') || before.ends_with("</")) && is_plain;
    let is_entity = before.ends_with('&') && after.starts_with(';');
    let is_style =
        before.rsplit_once('"').is_some_and(|(start, value)| start.ends_with(" class=") && !value.contains(['{', '.']));
    if is_plain
        && (is_part
            || is_tag
            || is_entity
            || is_style
            || is_in_sentence
            || (kind == FileKind::Prose && !follows(&['.', '#'])))
    {
        return None;
    }
    let is_selected = follows(&['.', '#']) || before.ends_with('{');
    let is_quoted = before.ends_with(['"', '\'']) && after.starts_with(['"', '\'']);
    let form = if is_qualified || is_selected { 3 } else { u8::from(is_quoted) + u8::from(!is_in_sentence) };
    match kind {
        FileKind::Unrelated | FileKind::Binary => is_qualified.then_some(0),
        FileKind::Prose | FileKind::Javadoc => Some(form),
        FileKind::Code => Some(form + 5),
        FileKind::Configuration | FileKind::Unknown => Some(form + 4),
    }
}

/// Whether the word after this text is part of a link's reference. The other words of a page are prose.
fn is_in_link(before: &str) -> bool {
    const LONGEST: usize = 300;
    let is_part = |it: &char| it.is_alphanumeric() || it.is_whitespace() || "_$.#/(,<".contains(*it);
    let length: usize = before.chars().rev().take(LONGEST).take_while(is_part).map(char::len_utf8).sum();
    let (start, run) = before.split_at(before.len() - length);
    let tag = run.split_whitespace().next().filter(|_| start.ends_with('@'));
    start.ends_with('[') || matches!(tag, Some("link" | "linkplain" | "value" | "see"))
}
