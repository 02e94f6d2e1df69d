//! Places in a file, and the code that a stretch of text selects.

use std::ops::Range;
use std::path::Path;

use jrefactor_catalog::{SelectionOptions, Targets};
use jrefactor_java::{Document, Field, Kind, Node, token_spans};
use jrefactor_planning::{Planned, Problem, Selection};
use jrefactor_problems::{Lines, ProblemCode};
use jrefactor_project::Snapshot;

use super::Finder;
use super::names::Name;
use crate::places::planned;

/// A line, and a column unless the whole line is meant.
type Point = (usize, Option<usize>);

type StandsFor<'a, 'p> = &'a dyn Fn(&Selection<'p>, &Selection<'p>) -> bool;

/// `FILE:LINE:COLUMN`, `FILE:LINE:COLUMN-LINE:COLUMN`, `FILE:LINE` or `FILE:LINE-LINE`.
pub(super) struct Spot<'t> {
    path: &'t str,
    start: Point,
    end: Point,
}

impl<'t> Spot<'t> {
    pub fn parse(text: &'t str) -> Option<Spot<'t>> {
        let (path, numbers) = text.split_at(text.rfind(".java:")? + ".java".len());
        let point = |text: &str| match text.split_once(':') {
            Some((line, column)) => Some((line.parse().ok()?, Some(column.parse().ok()?))),
            None => Some((text.parse().ok()?, None)),
        };
        let (start, end) = numbers[1..].split_once('-').unwrap_or((&numbers[1..], &numbers[1..]));
        Some(Spot { path, start: point(start)?, end: point(end)? })
    }

    pub fn find<'p>(&self, project: &'p Snapshot) -> Planned<(&'p Document, Range<usize>)> {
        let document = project.document(project.file_at(Path::new(self.path)).map_err(planned)?).map_err(planned)?;
        let lines = Lines::new(document.text());
        let start = lines.offset(self.start.0, self.start.1.unwrap_or(1));
        let end = match self.end {
            (line, Some(column)) => lines.offset(line, column),
            (line, None) => lines.offset(line, 1).zip(lines.line(line)).map(|(start, text)| start + text.len()),
        };
        let range = start.zip(end).map(|(start, end)| start..end).filter(|range| range.start <= range.end);
        let outside =
            || Problem::bad_request(ProblemCode::NoSuchTarget, format!("{} has no such lines and columns", self.path));
        Ok((document, range.ok_or_else(outside)?))
    }
}

impl<'p> Finder<'_, 'p> {
    pub(super) fn selected_by(self, request: &SelectionOptions) -> Planned<Selection<'p>> {
        self.selected_among(request, &|_, _| false)
    }

    pub(super) fn selected_among(
        self,
        request: &SelectionOptions,
        stands_for: StandsFor<'_, 'p>,
    ) -> Planned<Selection<'p>> {
        let (document, mut range) = match (Spot::parse(&request.place), &request.matching) {
            (Some(spot), _) => spot.find(self.project)?,
            (None, Some(_)) => {
                let document = self
                    .project
                    .document(self.project.file_at(Path::new(&request.place)).map_err(planned)?)
                    .map_err(planned)?;
                (document, 0..document.text().len())
            }
            (None, None) => {
                return Err(Problem::bad_request(
                    ProblemCode::Usage,
                    format!(
                        "`{}` is not a selection; give FILE:LINE:COLUMN-LINE:COLUMN, FILE:LINE-LINE, or FILE with --match",
                        request.place
                    ),
                ));
            }
        };
        if let Some(code) = &request.matching {
            let mut matches = matches_in(document, range, code)?;
            let mut scope = self.project.shown_path(document.ast().file());
            if let Some(member) = &request.within {
                let spans = self.spans_of(document, member)?;
                matches.retain(|found| spans.iter().any(|it| it.start <= found.start && found.end <= it.end));
                scope = format!("`{member}` in {scope}");
            }
            let nth = request.nth.map(usize::from).or_else(|| are_alike(document, &matches, stands_for).then_some(1));
            range = self.nth_match(document, matches, nth, &scope, code)?;
        }
        selected(document, range.clone()).ok_or_else(|| {
            let problem = Problem::error(
                ProblemCode::BadSelection,
                "this is neither one expression nor a run of whole statements",
            );
            problem.at(self.project.place(document.ast().file(), range))
        })
    }

    /// The text of the members of a file that a name stands for: as a class there would name them, or as a whole target.
    fn spans_of(self, document: &'p Document, member: &str) -> Planned<Vec<Range<usize>>> {
        let file = document.ast().file();
        let mut found = Vec::new();
        if let Ok(name) = Name::parse(member) {
            let classes = document.ast().declarations().filter_map(|it| self.program.class_of(it));
            found.extend(classes.flat_map(|class| self.within(class, &name.segments)).filter_map(|it| it.node()));
            found.retain(|it| it.file() == file);
        }
        if found.is_empty() {
            let target = self.target_preferring(member, &|it| it.node().is_some_and(|it| it.file() == file))?;
            found.extend(target.declaration.node().filter(|it| it.file() == file));
        }
        Ok(found.into_iter().filter_map(|it| document.span(it.id())).collect())
    }

    fn nth_match(
        self,
        document: &'p Document,
        matches: Vec<Range<usize>>,
        nth: Option<usize>,
        scope: &str,
        code: &str,
    ) -> Planned<Range<usize>> {
        let problem = match (nth, &matches[..]) {
            (None, [only]) => return Ok(only.clone()),
            (Some(nth), _) if nth <= matches.len() => return Ok(matches[nth - 1].clone()),
            (None, [_, ..]) => Problem::bad_request(
                ProblemCode::AmbiguousTarget,
                format!("{scope} has `{code}` {} times", matches.len()),
            )
            .hint("choose one with --nth or --within"),
            (_, []) => Problem::bad_request(ProblemCode::NoSuchTarget, format!("{scope} has no `{code}`")),
            (Some(_), _) => Problem::bad_request(
                ProblemCode::NoSuchTarget,
                format!("{scope} has `{code}` only {} times", matches.len()),
            ),
        };
        let places = matches.into_iter().map(|range| self.project.place(document.ast().file(), range));
        Err(places
            .zip(1..)
            .take(20)
            .fold(problem, |problem, (place, nth)| problem.and_at(place, format!("--nth {nth}"))))
    }
}

/// The places in a range that have the tokens of some code.
fn matches_in(document: &Document, within: Range<usize>, code: &str) -> Planned<Vec<Range<usize>>> {
    let wanted = token_spans(code)
        .ok()
        .filter(|tokens| !tokens.is_empty())
        .ok_or_else(|| Problem::bad_request(ProblemCode::Usage, format!("`{code}` is not Java code")))?;
    let mut tokens = token_spans(document.text()).unwrap_or_default();
    tokens.retain(|token| within.start <= token.start && token.end <= within.end);
    let is_match = |window: &&[Range<usize>]| {
        window.iter().zip(&wanted).all(|(found, wanted)| document.text()[found.clone()] == code[wanted.clone()])
    };
    let all: Vec<Range<usize>> = tokens
        .windows(wanted.len())
        .filter(is_match)
        .map(|window| window[0].start..window[window.len() - 1].end)
        .collect();
    // The same tokens may be a declaration, or cut across two expressions.
    let whole: Vec<Range<usize>> =
        all.iter().filter(|range| selected(document, (*range).clone()).is_some()).cloned().collect();
    Ok(if whole.is_empty() { all } else { whole })
}

fn are_alike<'p>(document: &'p Document, matches: &[Range<usize>], stands_for: StandsFor<'_, 'p>) -> bool {
    let mut selections = matches.iter().map(|range| selected(document, range.clone()));
    let Some(first) = selections.next().flatten() else { return false };
    selections.all(|other| other.is_some_and(|other| stands_for(&first, &other)))
}

/// The code in a range, without the blanks and comments at its edges.
pub(super) fn selected(document: &Document, range: Range<usize>) -> Option<Selection<'_>> {
    let range = trimmed(document, range);
    let around = nodes_around(document, &range);
    // `case 1 -> f();` holds no statement, and people leave out the last semicolon as often as they take it in.
    let shorter = document.text()[range.clone()]
        .strip_suffix(';')
        .map(|code| trimmed(document, range.start..range.start + code.len()));
    let longer = document.text()[range.end..]
        .trim_start()
        .strip_prefix(';')
        .map(|rest| range.start..document.text().len() - rest.len());
    expression(document, &around, &range)
        .or_else(|| statements(document, &around, &range))
        .or_else(|| operands(document, &around, &range))
        .or_else(|| statements(document, &around, &longer?))
        .or_else(|| shorter.and_then(|shorter| expression(document, &nodes_around(document, &shorter), &shorter)))
}

fn trimmed(document: &Document, range: Range<usize>) -> Range<usize> {
    let text = document.text();
    let tight = |range: Range<usize>| {
        let start = range.end - text[range.clone()].trim_start().len();
        start..start + text[start..range.end].trim_end().len()
    };
    let comments: Vec<Range<usize>> =
        document.comments().filter(|comment| comment.start < range.end && range.start < comment.end).collect();
    let mut range = tight(range);
    for comment in comments.iter() {
        range = if comment.contains(&range.start) { tight(comment.end.min(range.end)..range.end) } else { range };
    }
    for comment in comments.iter().rev() {
        range = if comment.start < range.end && range.end <= comment.end {
            tight(range.start..comment.start.max(range.start))
        } else {
            range
        };
    }
    range
}

/// The nodes whose text holds a range, outermost first, with those that have no text of their own.
fn nodes_around<'p>(document: &'p Document, range: &Range<usize>) -> Vec<Node<'p>> {
    let (mut pending, mut around) = (vec![document.ast().root()], Vec::new());
    while let Some(node) = pending.pop() {
        if document.spans(node.id()).next().is_none_or(|span| span.start <= range.start && range.end <= span.end) {
            around.push(node);
            pending.extend(children_near(document, node, range).into_iter().rev());
        }
    }
    around
}

/// The children of a node, but for the items of a list that lie wholly before or after a range.
fn children_near<'p>(document: &Document, node: Node<'p>, range: &Range<usize>) -> Vec<Node<'p>> {
    let span = |item: Node<'p>| document.spans(item.id()).next().filter(|_| node.is(Kind::List));
    let (mut first, mut end) = (0, node.len());
    while first < end {
        let middle = first.midpoint(end);
        match node.child(middle).and_then(span) {
            Some(span) if span.end < range.start => first = middle + 1,
            _ => end = middle,
        }
    }
    node.children().skip(first).take_while(|&item| span(item).is_none_or(|it| it.start <= range.end)).collect()
}

fn expression<'p>(document: &Document, around: &[Node<'p>], range: &Range<usize>) -> Option<Selection<'p>> {
    let is_exactly =
        |node: &&Node<'p>| node.kind().is_expression() && document.spans(node.id()).any(|span| span == *range);
    around.iter().rfind(is_exactly).filter(|node| !node.is(Kind::LambdaBlock)).map(|&node| Selection::Expression(node))
}

fn statements<'p>(document: &Document, around: &[Node<'p>], range: &Range<usize>) -> Option<Selection<'p>> {
    // A local class starts with its doc comment, which is trimmed off the range.
    let bounds = |statement: Node<'p>| {
        document
            .span(statement.id())
            .map(|span| if statement.is(Kind::LocalType) { trimmed(document, span) } else { span })
    };
    let run_in = |holder: &Node<'p>| {
        let mut items = children_near(document, *holder, range);
        items.retain(|child| child.kind().is_statement());
        let first = items.iter().position(|&item| bounds(item).is_some_and(|span| span.start == range.start))?;
        let last = items.iter().position(|&item| bounds(item).is_some_and(|span| span.end == range.end))?;
        items.get(first..=last).filter(|run| !run.is_empty()).map(<[Node<'p>]>::to_vec)
    };
    // The braces of a body are no statement, but stand for what is in them. Those of a lambda are a node.
    let whole_body = |list: &Node<'p>| {
        let is_body = list.child(0).is_some_and(|first| first.kind().is_statement()) && list.is(Kind::List);
        let block = list.parent().filter(|it| it.is(Kind::LambdaBlock));
        (is_body && document.span(list.id()).as_ref() == Some(range))
            .then(|| block.map_or_else(|| list.children().collect(), |it| vec![it]))
    };
    around.iter().rev().find_map(run_in).or_else(|| around.iter().find_map(whole_body)).map(Selection::Statements)
}

fn operands<'p>(document: &Document, around: &[Node<'p>], range: &Range<usize>) -> Option<Selection<'p>> {
    let outermost = *around
        .iter()
        .rfind(|node| node.is(Kind::Binary) && document.span(node.id()).is_some_and(|span| span.end == range.end))?;
    let left_of = |node: &Node<'p>| {
        node.get(Field::Left).filter(|left| left.is(Kind::Binary) && document.spans(left.id()).count() == 1)
    };
    let mut chain = Vec::new();
    for node in std::iter::successors(Some(outermost), left_of) {
        chain.push(node);
        if document.spans(node.get(Field::Right)?.id()).next()?.start == range.start {
            chain.reverse();
            return (chain.len() > 1).then_some(Selection::Operands(chain));
        }
    }
    None
}
