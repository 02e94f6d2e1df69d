//! The names that a change takes away, in the files that it neither checks nor changes.

use std::path::Path;

use jrefactor_java::FileId;
use jrefactor_planning::{Change, Delta, Problem};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity, with_slashes};
use jrefactor_project::{Snapshot, WordSearch, limits};
use jrefactor_semantics::{Declaration, Visibility};

use crate::launching::is_service_file;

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
pub fn problems(snapshot: &Snapshot, names: &[OldName]) -> Vec<Problem> {
    if names.is_empty() {
        return Vec::new();
    }
    let search = WordSearch::new(&names.iter().map(|old| old.name.as_str()).collect::<Vec<&str>>());
    let files: Vec<FileId> = snapshot.other_files().filter(|&file| may_name_java(snapshot.path(file))).collect();
    let in_file = |&file: &FileId| mentions_in(snapshot.path(file), &snapshot.read_once(file).ok()?, &search);
    let in_ignored = snapshot.ignored_sources().into_iter().filter_map(|path| {
        let bytes = limits::TEXT_FILE.read_file(&snapshot.root().join(&path)).ok()?;
        mentions_in(&path, &String::from_utf8_lossy(&bytes), &search)
    });
    jrefactor_workers::map(&files, 32, in_file).into_iter().flatten().chain(in_ignored).collect()
}

fn mentions_in(path: &Path, text: &str, search: &WordSearch) -> Option<Problem> {
    let (shown, mut spans) = (with_slashes(path), search.find_all(text));
    // A service is registered in a file that has the name of its interface.
    let file_name = path.file_name()?.to_str().filter(|_| is_service_file(path)).unwrap_or_default();
    let message = match (search.find_all(file_name).into_iter().next(), spans.as_slice()) {
        (Some(span), _) => format!("`{}` is in the name of {shown}, which is not renamed", &file_name[span]),
        (None, []) => return None,
        (None, [only]) => format!("`{}` appears in {shown}, which is not changed", &text[only.clone()]),
        (None, [first, ..]) => {
            format!("`{}` appears {} times in {shown}, which is not changed", &text[first.clone()], spans.len())
        }
    };
    if spans.is_empty() {
        spans.push(0..0);
    }
    let lines = Lines::new(text);
    let places = spans.into_iter().take(PLACES_SHOWN).map(|span| Place::new(shown.clone(), &lines, span));
    let problem = Problem::new(Severity::Warning, ProblemCode::NameOutsideJava, message);
    Some(places.fold(problem, Problem::at).hint("if it means the same thing there, change it by hand"))
}

fn may_name_java(path: &Path) -> bool {
    let has_extension = |known: &str| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(known));
    EXTENSIONS.split(' ').any(has_extension) || path.components().any(|part| part.as_os_str() == "META-INF")
}
