//! The code that matches a pattern.

use std::ops::Range;

use jrefactor_catalog::Targets;
use jrefactor_java::{Document, Draft, FileId, Moment, Node, NodeRef};
use jrefactor_planning::patterns::{Doubt, Match, Pattern};
use jrefactor_problems::{Failure, Lines, Place, Problem, ProblemCode};
use jrefactor_project::{Snapshot, WordSearch, words};
use jrefactor_semantics::{Arena, Program};
use jrefactor_workers::Queue;

use super::{Occurrence, occurrences};
use crate::places::located;
use crate::targets::Finder;

/// A thread must work out the JDK's classes for itself, which fewer files do not repay.
const FILES_PER_THREAD: usize = 16;

pub struct Matches {
    /// In the order of their paths and lines.
    pub found: Vec<Found>,
    /// A warning for each piece of code that may match too.
    pub doubts: Vec<Problem>,
    spans: Vec<(NodeRef, Range<usize>)>,
}

impl Matches {
    /// The same places, each with its source line and member.
    pub fn occurrences(&self, project: &Snapshot) -> Vec<Occurrence> {
        occurrences(project, &self.spans)
    }

    fn add(&mut self, hit: &Hit, place: Place, text: &str) {
        if let Some(doubt) = hit.doubt {
            return self.doubts.push(Problem::warning(ProblemCode::UnknownReference, place, doubt.message()));
        }
        let first_line = text[hit.span.clone()].split(['\n', '\r']).next().unwrap_or_default();
        self.found.push(Found { place, text: first_line.trim_end().to_owned() });
        self.spans.push((hit.node, hit.span.clone()));
    }
}

pub struct Found {
    pub place: Place,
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
    let arena = Arena::default();
    let program = Program::new(project, &arena);
    pattern.check_bounds(&program)?;
    let files = Finder { project, program: &program }.files_that_may_match(&pattern, paths);
    let files = files.map_err(|problem| located(project, &Draft::new(project), problem))?;
    let search = |queue: &Queue<'_, FileId>| hits(project, &pattern, queue);
    let share = || Ok::<_, Failure>(jrefactor_workers::share(&files, FILES_PER_THREAD, search, search));
    let mut hits = project.with_guesses_checked(share)?;
    hits.sort_by_cached_key(|hit| (project.shown_path(hit.node.file), hit.span.start, usize::MAX - hit.span.end));
    let mut matches = Matches { found: Vec::new(), doubts: Vec::new(), spans: Vec::new() };
    for in_file in hits.chunk_by(|one, next| one.node.file == next.node.file) {
        let file = in_file[0].node.file;
        let (path, text) = (project.shown_path(file), project.text(file)?);
        let lines = Lines::new(text);
        in_file.iter().for_each(|hit| matches.add(hit, Place::new(&path, &lines, hit.span.clone()), text));
    }
    Ok(matches)
}

/// The files that have code of the pattern's shape, or that cannot be parsed. The project keeps nothing of the others.
pub(crate) fn files_with_shape(project: &Snapshot, pattern: &Pattern, files: &[FileId]) -> Vec<FileId> {
    let searches: Vec<_> =
        pattern.words().into_iter().map(|word| (WordSearch::new(&[word.text]), word.is_called)).collect();
    let start = Moment::now();
    let has_shape =
        |document: Document| pattern.may_match_in(document.ast()) || document.fault_met_since(start).is_some();
    let may_match = |file: FileId| {
        let Ok(text) = project.read_once(file) else { return true };
        let plain = words::as_compiler_reads(&text);
        searches.iter().all(|(search, is_called)| has_word(plain.as_ref().unwrap_or(&text), search, *is_called))
            && Document::parse_lazily(file, &text).ok().is_none_or(has_shape)
    };
    jrefactor_workers::map(files, 8, |&file| may_match(file).then_some(file)).into_iter().flatten().collect()
}

/// A comment may stand between a method's name and its arguments.
fn has_word(text: &str, search: &WordSearch, is_called: bool) -> bool {
    let has_arguments = |word: &Range<usize>| text[word.end..].trim_start().starts_with(['(', '/']);
    if is_called { search.find_all(text).iter().any(has_arguments) } else { search.is_in(text) }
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
