//! The names that a change takes away, in the files that it neither checks nor changes.

use std::ops::Range;
use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity, with_slashes};
use jrefactor_project::{Snapshot, WordSearch, limits};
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
}

pub fn old_names(delta: &Delta<'_, '_, '_>) -> Vec<OldName> {
    let mut names: Vec<OldName> = delta.changes.iter().filter_map(|change| old_name(delta, change)).collect();
    names.sort();
    names.dedup();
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
    Some(OldName { name, confined_to: lost.node().filter(|_| is_private).map(|node| node.file()) })
}

/// A warning for each file other than the sources that has one of the names as a whole word.
pub fn problems(snapshot: &Snapshot, names: &[OldName], found: &Consequences) -> Vec<Problem> {
    if names.is_empty() {
        return Vec::new();
    }
    let search = WordSearch::new(&names.iter().map(|old| old.name.as_str()).collect::<Vec<&str>>());
    let files: Vec<FileId> = snapshot.other_files().filter(|&file| may_name_java(snapshot.path(file))).collect();
    let in_file = |&file: &FileId| {
        let text = snapshot.read_once(file).ok()?;
        let mut spans = search.find_all(&text);
        spans.retain(|span| !found.is_known(Text::File(file), span));
        if is_javadoc_page(snapshot.path(file)) {
            spans.retain(|span| is_in_link(&text[..span.start]));
        }
        mentions_in(snapshot.path(file), &text, spans)
    };
    let in_ignored = snapshot.ignored_sources().into_iter().filter_map(|path| {
        let bytes = limits::TEXT_FILE.read_file(&snapshot.root().join(&path)).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        mentions_in(&path, &text, search.find_all(&text))
    });
    jrefactor_workers::map(&files, 32, in_file).into_iter().flatten().chain(in_ignored).collect()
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
    let has_extension = |known: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
    EXTENSIONS.split(' ').any(has_extension)
        || is_javadoc_page(path)
        || path.components().any(|part| part.as_os_str() == "META-INF")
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
