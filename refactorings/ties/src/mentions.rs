//! The names that a change takes away, in the files that it neither checks nor changes.

mod callers;

use std::ops::Range;
use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity, with_slashes};
use jrefactor_project::encoding::raw_byte;
use jrefactor_project::{Snapshot, WordSearch};
use jrefactor_semantics::{Declaration, Visibility};

use crate::consequences::{Consequences, Text};

/// Configuration, templates and other JVM languages: where a Java name can have an effect.
const EXTENSIONS: &str =
    "xml properties yaml yml json kt kts groovy gradle scala clj aj jsp xhtml fxml tld ftl vm pro mf bnd";

/// So many places are shown for one file.
const PLACES_SHOWN: usize = 3;

/// A name by which something is no longer found.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct OldName {
    pub name: String,
    /// The declaration's file, if only reflection there is likely to know it.
    pub confined_to: Option<FileId>,
    /// The name as Java code writes it.
    written: String,
    /// A file that declares it.
    file: Option<FileId>,
}

pub fn old_names(delta: &Delta<'_, '_, '_>) -> Vec<OldName> {
    let mut names: Vec<OldName> = delta.changes.iter().filter_map(|change| old_name(delta, change)).collect();
    names.sort();
    names.dedup_by(|one, other| (&one.name, one.confined_to) == (&other.name, other.confined_to));
    names
}

fn old_name(delta: &Delta<'_, '_, '_>, change: &Change<'_, '_>) -> Option<OldName> {
    let lost = change.lost().filter(|&lost| !delta.follows_package(lost))?;
    let name = match lost {
        // All that changes when a type moves is what stands before its name.
        Declaration::Class(class) if change.is_moved && !change.is_renamed => {
            class.qualified_name().filter(|name| name.contains('.'))?
        }
        Declaration::Method(method) if method.is_constructor() => method.owner().qualified_name()?,
        _ => lost.name().to_owned(),
    };
    let is_private = lost.modifiers().is_some_and(|modifiers| modifiers.visibility == Visibility::Private);
    let file = match lost {
        Declaration::Package(name) => delta.old.sources().files_in_package(name).first().copied(),
        _ => lost.node().map(|node| node.file()),
    };
    Some(OldName { name, confined_to: file.filter(|_| is_private), written: callers::written_name(lost).into(), file })
}

/// A warning for each file other than the sources that has one of the names as a whole word.
pub fn problems(snapshot: &Snapshot, names: &[OldName], found: &Consequences) -> Vec<Problem> {
    if names.is_empty() {
        return Vec::new();
    }
    let escaped = names.iter().filter(|old| !old.name.is_ascii()).flat_map(|old| escaped_spellings(&old.name));
    let spellings: Vec<String> = names.iter().map(|old| old.name.clone()).chain(escaped).collect();
    let search = WordSearch::new(&spellings.iter().map(String::as_str).collect::<Vec<&str>>());
    let is_ascii = spellings.len() == names.len();
    let files: Vec<FileId> = snapshot.other_files().filter(|&file| may_name_java(snapshot.path(file))).collect();
    let in_file = |&file: &FileId| {
        let text = snapshot.read_once(file).ok()?;
        let mut spans = search.find_all(&text);
        spans.retain(|span| !found.is_known(Text::File(file), span));
        if is_javadoc_page(snapshot.path(file)) {
            spans.retain(|span| is_in_link(&text[..span.start]));
        }
        // Zero bytes hide any name, and other bytes that do not fit only one outside ASCII.
        let may_hide = || text.contains('\0') || (!is_ascii && text.contains(|letter| raw_byte(letter).is_some()));
        mentions_in(snapshot.path(file), &text, spans)
            .or_else(|| (may_hide() && is_text(snapshot.path(file))).then(|| unsearched(snapshot, file))?)
    };
    jrefactor_workers::map(&files, 32, in_file)
        .into_iter()
        .flatten()
        .chain(callers::problems(snapshot, names))
        .collect()
}

/// A name as properties, JSON and XML can write it in ASCII.
fn escaped_spellings(name: &str) -> [String; 5] {
    let spelled = |escape: fn(u16) -> String| {
        let unit = |unit| u8::try_from(unit).ok().filter(u8::is_ascii).map_or(escape(unit), |it| char::from(it).into());
        name.encode_utf16().map(unit).collect()
    };
    [
        spelled(|unit| format!("\\u{unit:04x}")),
        spelled(|unit| format!("\\u{unit:04X}")),
        spelled(|unit| format!("&#{unit};")),
        spelled(|unit| format!("&#x{unit:x};")),
        spelled(|unit| format!("&#x{unit:X};")),
    ]
}

fn unsearched(snapshot: &Snapshot, file: FileId) -> Option<Problem> {
    let (at, how) = snapshot.misfit(file)?;
    let message = format!("{} could not be searched for the old name: {how}", snapshot.shown_path(file));
    let problem = Problem::new(Severity::Warning, ProblemCode::WrongEncoding, message);
    Some(problem.at(snapshot.place(file, at..at)).hint("look for the name there by hand"))
}

fn mentions_in(path: &Path, text: &str, spans: Vec<Range<usize>>) -> Option<Problem> {
    let (shown, name) = (with_slashes(path), &text[spans.first()?.clone()]);
    let message = match spans.len() {
        1 => format!("`{name}` appears in {shown}, which is not changed"),
        count => format!("`{name}` appears {count} times in {shown}, which is not changed"),
    };
    let lines = Lines::new(text);
    let places = spans.into_iter().take(PLACES_SHOWN).map(|span| Place::new(shown.clone(), &lines, span));
    let problem = Problem::new(Severity::Warning, ProblemCode::NameOutsideJava, message);
    Some(places.fold(problem, Problem::at).hint("if it means the same thing there, change it by hand"))
}

fn may_name_java(path: &Path) -> bool {
    is_text(path) || is_javadoc_page(path) || path.components().any(|part| part.as_os_str() == "META-INF")
}

/// The files other than sources in which `javadoc` resolves links.
fn is_javadoc_page(path: &Path) -> bool {
    let is_extra = || path.components().any(|part| part.as_os_str() == "doc-files");
    path.extension().is_some_and(|extension| extension == "html" || extension == "md")
        && (path.ends_with("package.html") || path.file_stem().is_some_and(|stem| stem == "overview") || is_extra())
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

fn is_text(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.split(' ').any(|known| extension.eq_ignore_ascii_case(known)))
}
