//! The code that matches a pattern.

use std::ops::Range;
use std::path::PathBuf;

use jrefactor_java::{Document, FileId, Node, NodeRef};
use jrefactor_planning::patterns::{Doubt, Match, Pattern};
use jrefactor_problems::{Failure, Problem, ProblemCode};
use jrefactor_project::{Snapshot, WordSearch, words};
use jrefactor_semantics::{Arena, Program};
use jrefactor_workers::Queue;

use super::{Occurrence, occurrences};

/// A thread must work out the JDK's classes for itself, which fewer files do not repay.
const FILES_PER_THREAD: usize = 16;

pub struct Matches {
    /// In the order of their paths and lines.
    pub found: Vec<Found>,
    /// A warning for each piece of code that may match too.
    pub doubts: Vec<Problem>,
}

pub struct Found {
    pub occurrence: Occurrence,
    /// The first line of the match.
    pub text: String,
}

/// A match, apart from the program that found it.
struct Hit {
    node: NodeRef,
    span: Range<usize>,
    doubt: Option<Doubt>,
}

/// The matches of a pattern whose holes have the bounds `wheres`, at or below `paths`, or everywhere if there are none.
pub fn find(project: &Snapshot, pattern: &str, wheres: &[String], paths: &[String]) -> Result<Matches, Failure> {
    let pattern = Pattern::read(pattern, wheres)?;
    pattern.check_bounds(&Program::new(project, &Arena::default()))?;
    let files = files_that_may_match(project, &pattern, paths)?;
    let search = |queue: &Queue<'_, FileId>| hits(project, &pattern, queue);
    let share = || Ok::<_, Failure>(jrefactor_workers::share(&files, FILES_PER_THREAD, search, search));
    let mut hits = project.with_guesses_checked(share)?;
    hits.sort_by_cached_key(|hit| (project.shown_path(hit.node.file), hit.span.start, usize::MAX - hit.span.end));
    let warning = |hit: &Hit| {
        let place = |doubt: Doubt| {
            Problem::warning(
                ProblemCode::UnknownReference,
                project.place(hit.node.file, hit.span.clone()),
                doubt.message(),
            )
        };
        hit.doubt.map(place)
    };
    let doubts = hits.iter().filter_map(warning).collect();
    let sure: Vec<_> = hits.into_iter().filter(|hit| hit.doubt.is_none()).map(|hit| (hit.node, hit.span)).collect();
    let found = occurrences(project, &sure).into_iter().zip(&sure).map(|(occurrence, (node, span))| {
        let text = project.text(node.file).unwrap_or_default()[span.clone()].split(['\n', '\r']).next();
        Found { occurrence, text: text.unwrap_or_default().trim_end().to_owned() }
    });
    Ok(Matches { found: found.collect(), doubts })
}

/// The files that have code of the pattern's shape, or that cannot be parsed. The project keeps nothing of the others.
pub(crate) fn files_that_may_match(
    project: &Snapshot,
    pattern: &Pattern,
    paths: &[String],
) -> Result<Vec<FileId>, Failure> {
    let files = project.files_below(&paths.iter().map(PathBuf::from).collect::<Vec<_>>())?;
    let searches: Vec<WordSearch> = pattern.words().into_iter().map(|word| WordSearch::new(&[word])).collect();
    let may_match = |file: FileId| {
        let Ok(text) = project.read_once(file) else { return true };
        let plain = words::as_compiler_reads(&text);
        searches.iter().all(|search| search.is_in(plain.as_ref().unwrap_or(&text)))
            && Document::parse_shared(file, &text).map_or(true, |document| pattern.may_match_in(document.ast()))
    };
    Ok(jrefactor_workers::map(&files, 8, |&file| may_match(file).then_some(file)).into_iter().flatten().collect())
}

fn hits(project: &Snapshot, pattern: &Pattern, files: &Queue<'_, FileId>) -> Vec<Hit> {
    let arena = Arena::default();
    let (mut program, mut hits) = (Program::new(project, &arena), Vec::new());
    for document in files.take().filter_map(|&file| project.document(file).ok()) {
        hits.extend(pattern.matches(&program, document.ast()).iter().filter_map(|found| hit(document, found)));
        program.forget_bodies();
    }
    hits
}

fn hit(document: &Document, found: &Match<'_>) -> Option<Hit> {
    let span = |node: &Node<'_>| document.span(node.id());
    let (first, last) = found.code.first().zip(found.code.last())?;
    Some(Hit { node: first.reference(), span: span(first)?.start..span(last)?.end, doubt: found.doubt })
}
