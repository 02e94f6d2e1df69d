//! What the ties call for: problems, edits to Java, and new names in strings and in other files.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::path::PathBuf;

use jrefactor_java::{FileId, Node, NodeRef};
use jrefactor_planning::{Plan, Problem, Site};
use jrefactor_problems::{Lines, Place, ProblemCode, Severity};
use jrefactor_project::{Change, Snapshot};
use jrefactor_semantics::Program;

use crate::pinning::Writing;

/// Text in which a name can stand without the compiler seeing it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Text {
    /// A file that is not Java.
    File(FileId),
    /// The leaf of a string literal or text block in the old program. Offsets count in its `Node::text`.
    Literal(NodeRef),
}

impl Text {
    pub(crate) fn site(self, snapshot: &Snapshot, span: Range<usize>) -> Site {
        match self {
            Text::File(file) => snapshot.place(file, span).into(),
            Text::Literal(leaf) => leaf.into(),
        }
    }
}

/// A stretch of text whose meaning is known, with what takes its place if it changes.
struct Passage {
    end: usize,
    replacement: Option<String>,
}

/// The passages of one text, by their starts.
type Passages = BTreeMap<usize, Passage>;

#[derive(Default)]
pub struct Consequences {
    problems: Vec<Problem>,
    passages: BTreeMap<Text, Passages>,
    /// The texts that stand in the way, by the reason.
    obstacles: BTreeMap<String, Vec<Site>>,
    moves: BTreeMap<FileId, PathBuf>,
    /// By the declarations of the draft.
    pins: Vec<(NodeRef, Writing)>,
}

impl Consequences {
    pub(crate) fn report(&mut self, problems: impl IntoIterator<Item = Problem>) {
        self.problems.extend(problems);
    }

    /// All texts with one reason make one error.
    pub(crate) fn refuse_text(&mut self, message: String, site: Site) {
        self.obstacles.entry(message).or_default().push(site);
    }

    /// Says that a passage means a declaration, and must change with it. The first word on a passage counts.
    pub(crate) fn replace(&mut self, text: Text, span: Range<usize>, replacement: String) {
        if !self.is_known(text, &span) {
            self.revise(text, span, replacement);
        }
    }

    /// Says that a passage means something that does not change.
    pub(crate) fn keep(&mut self, text: Text, span: Range<usize>) {
        if !span.is_empty() && !self.is_known(text, &span) {
            self.passages.entry(text).or_default().insert(span.start, Passage { end: span.end, replacement: None });
        }
    }

    /// Changes a passage that was kept so far.
    pub(crate) fn revise(&mut self, text: Text, span: Range<usize>, replacement: String) {
        let passage = Passage { end: span.end, replacement: Some(replacement) };
        self.passages.entry(text).or_default().insert(span.start, passage);
    }

    pub(crate) fn pin(&mut self, declaration: NodeRef, writing: Writing) {
        if !self.pins.iter().any(|(other, earlier)| *other == declaration && *earlier == writing) {
            self.pins.push((declaration, writing));
        }
    }

    pub(crate) fn is_pinned(&self, declaration: NodeRef) -> bool {
        self.pins.iter().any(|(pinned, _)| *pinned == declaration)
    }

    pub(crate) fn is_edited(&self, file: FileId) -> bool {
        self.passages.get(&Text::File(file)).is_some_and(|all| all.values().any(|it| it.replacement.is_some()))
    }

    /// One note for the names that follow, with all their places.
    pub(crate) fn note_replacements(&mut self, snapshot: &Snapshot, program: &Program<'_>) {
        let mut places: BTreeMap<(&str, &str), Vec<Site>> = BTreeMap::new();
        for (&source, passages) in
            self.passages.iter().filter(|(_, all)| all.values().any(|it| it.replacement.is_some()))
        {
            let text = match source {
                Text::File(file) => snapshot.text(file).unwrap_or_default(),
                Text::Literal(leaf) => program.node(leaf).map_or("", Node::text),
            };
            let lines = Lines::new(text);
            for (&start, passage) in passages {
                let Some(names) = text.get(start..passage.end).zip(passage.replacement.as_deref()) else { continue };
                places.entry(names).or_default().push(match source {
                    Text::File(file) => Place::new(snapshot.shown_path(file), &lines, start..passage.end).into(),
                    Text::Literal(leaf) => leaf.into(),
                });
            }
        }
        let Some(&(old, new)) = places.keys().next() else { return };
        let message = match places.len() - 1 {
            0 => format!("`{old}` becomes `{new}` here too"),
            1 => format!("`{old}` becomes `{new}` here too, and one more name follows"),
            others => format!("`{old}` becomes `{new}` here too, and {others} more names follow"),
        };
        let note = Problem::new(Severity::Note, ProblemCode::NameFollowed, message);
        self.problems.push(places.into_values().flatten().fold(note, Problem::at));
    }

    pub(crate) fn move_file(&mut self, file: FileId, path: PathBuf) {
        self.moves.insert(file, path);
    }

    /// Whether the meaning of any part of a span is known, so that no guess is needed.
    pub(crate) fn is_known(&self, text: Text, span: &Range<usize>) -> bool {
        let last_before_end = self.passages.get(&text).and_then(|passages| passages.range(..span.end).next_back());
        last_before_end.is_some_and(|(_, passage)| passage.end > span.start)
    }

    pub(crate) fn is_moved(&self, file: FileId) -> bool {
        self.moves.contains_key(&file)
    }

    /// Hands the problems and the edits to Java over to the plan. Says whether there were edits.
    pub fn amend(&mut self, plan: &mut Plan<'_, '_>) -> bool {
        for problem in self.problems.drain(..) {
            // What a library's own class is tied to is up to its authors.
            let node = problem.labels.first().and_then(|label| label.place.node());
            if !node.is_some_and(|node| plan.program().sources().is_lent(node.file)) {
                plan.report(problem);
            }
        }
        for (message, sites) in std::mem::take(&mut self.obstacles) {
            let mut sites = sites.into_iter();
            let problem = sites.next().map(|first| Problem::risk(ProblemCode::NamedInText, first, message));
            problem.into_iter().for_each(|problem| plan.report(sites.by_ref().fold(problem, Problem::at)));
        }
        let mut is_edited = false;
        for (&text, passages) in &self.passages {
            let Text::Literal(leaf) = text else { continue };
            let Some(new) = plan.program().node(leaf).and_then(|old| rewritten(old.text(), passages)) else { continue };
            for copy in versions_of(plan, leaf) {
                plan.replace(copy, new.as_str());
                is_edited = true;
            }
        }
        for (declaration, writing) in &self.pins {
            is_edited |= writing.apply(plan, *declaration).is_some();
        }
        is_edited
    }

    /// The changes to files that are not Java.
    pub fn other_changes(&self, snapshot: &Snapshot) -> Vec<Change> {
        let edited =
            self.passages.keys().filter_map(|&text| if let Text::File(file) = text { Some(file) } else { None });
        let files: BTreeSet<FileId> = edited.chain(self.moves.keys().copied()).collect();
        let change = |file: FileId| {
            let (path, old) = (snapshot.path(file).to_path_buf(), snapshot.text(file).unwrap_or_default());
            let new = self.passages.get(&Text::File(file)).and_then(|passages| rewritten(old, passages));
            let text = new.or_else(|| self.is_moved(file).then(|| old.to_owned()))?;
            let new_path = Some(self.moves.get(&file).unwrap_or(&path).clone());
            Some(Change { old_path: Some(path), new_path, text, document: None })
        };
        files.into_iter().filter_map(change).collect()
    }
}

/// The text with its replacements, if it has any.
fn rewritten(old: &str, passages: &Passages) -> Option<String> {
    let (mut new, mut copied) = (String::new(), 0);
    for (&start, passage) in passages {
        let Some(replacement) = &passage.replacement else { continue };
        new.extend([old.get(copied..start)?, replacement]);
        copied = passage.end;
    }
    (copied > 0).then(|| new + old.get(copied..).unwrap_or_default())
}

/// The nodes of the draft that are an old node, or copies of it.
fn versions_of(plan: &Plan<'_, '_>, old: NodeRef) -> Vec<NodeRef> {
    let copies = plan.files().flat_map(|(_, file)| file.new_nodes()).filter(|&node| plan.origin(node) == Some(old));
    plan.node(old).into_iter().chain(copies).filter(|node| node.is_attached()).map(Node::reference).collect()
}
