//! Java that may use what a change takes away, but is left out of the project, and so is neither changed nor checked.

use std::path::PathBuf;

use jrefactor_planning::{Delta, Problem};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity, with_slashes};
use jrefactor_project::{LeftOut, Snapshot, WordSearch};
use jrefactor_semantics::{Declaration, Visibility};

/// So many files are shown for one reason to leave them out.
const FILES_SHOWN: usize = 10;

pub fn problems<'o>(snapshot: &Snapshot, delta: &Delta<'_, 'o, '_>) -> Vec<Problem> {
    let changed = delta.changes.iter().filter(|it| it.lost().is_some() || it.is_narrowed()).filter_map(|it| it.old);
    let reordered = delta.parameters.iter().filter(|it| it.is_displaced()).map(|it| Declaration::Method(it.method));
    let is_private = |it: &Declaration<'_>| it.modifiers().is_some_and(|it| it.visibility == Visibility::Private);
    let shared: Vec<Declaration<'_>> =
        changed.chain(reordered).filter(|it| !is_private(it) && !delta.follows_package(*it)).collect();
    let file_of = |declaration: &Declaration<'_>| match declaration {
        Declaration::Package(name) => delta.old.sources().files_in_package(name).first().copied(),
        _ => declaration.node().map(|node| node.file()),
    };
    let Some(file) = shared.iter().find_map(file_of) else { return Vec::new() };
    let mut names: Vec<&str> = shared.iter().map(|&declaration| written_name(declaration)).collect();
    names.sort_unstable();
    names.dedup();
    let search = WordSearch::new(&names);
    snapshot.left_out(file).iter().flat_map(|left_out| problems_in(snapshot, left_out, &search)).collect()
}

fn written_name(declaration: Declaration<'_>) -> &str {
    match declaration {
        Declaration::Method(method) if method.is_constructor() => method.owner().name(),
        _ => declaration.name(),
    }
}

fn problems_in(snapshot: &Snapshot, left_out: &LeftOut, search: &WordSearch) -> Vec<Problem> {
    let LeftOut { paths, is_readable, reason, remedy } = left_out;
    let first_use = |path: &PathBuf| {
        let text = is_readable.then(|| snapshot.read_left_out(path).ok()).flatten()?;
        let span = search.find_all(&text).into_iter().next();
        Some(span.map(|span| (text[span.clone()].to_owned(), Place::new(with_slashes(path), &Lines::new(&text), span))))
    };
    let results = jrefactor_workers::map(paths, 32, first_use);
    let unread: Vec<&PathBuf> = paths.iter().zip(&results).filter(|(_, it)| it.is_none()).map(|(it, _)| it).collect();
    let uses: Vec<(String, Place)> = results.into_iter().flatten().flatten().collect();
    let warning = |code, message| Problem::new(Severity::Warning, code, message);
    let seen = uses.first().map(|(name, place)| {
        let message = format!("`{name}` appears in {}, which is left out: {reason}", and_more(&place.path, uses.len()));
        let places = uses.iter().take(FILES_SHOWN).map(|(_, place)| place.clone());
        let hint = format!("if it means the same thing there, change it by hand; or {remedy}");
        places.fold(warning(ProblemCode::NameOutsideJava, message), Problem::at).hint(hint)
    });
    let unseen = unread.first().map(|path| {
        let message =
            format!("{} could not be searched for uses: {reason}", and_more(&with_slashes(path), unread.len()));
        warning(ProblemCode::UnseenCode, message).hint(remedy.clone())
    });
    seen.into_iter().chain(unseen).collect()
}

fn and_more(first: &str, count: usize) -> String {
    if count == 1 { first.into() } else { format!("{first} (and {} more)", count - 1) }
}
