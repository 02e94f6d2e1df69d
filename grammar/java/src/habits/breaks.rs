//! How some files break a statement that is too long for a line.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::SAMPLE;
use crate::print::has_line_break;
use crate::wrapping::{Page, Phrase, afresh, are_short, operands};

/// A line that is indented by more columns than this is aligned with something.
const DEEPEST_STEP: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Breaking {
    /// The columns of one level of indentation, and those by which a line continues another.
    pub level: usize,
    pub continuation: usize,
    pub operator_ends_line: bool,
    /// Whether arguments that do not fit all go below their parenthesis.
    pub opens_lists: bool,
    /// If not, whether the later ones stand below the first.
    pub aligns_lists: bool,
    /// Whether a line takes as many arguments as fit, and not one.
    pub fills_lists: bool,
    pub fills_operands: bool,
    /// Whether a value that does not fit goes below its `=`.
    pub opens_values: bool,
    /// Whether a formatter has laid the code out, so that no line break is anybody's choice.
    pub is_formatted: bool,
}

/// How often a choice was made, and how often the other.
#[derive(Clone, Copy, Default)]
pub(super) struct Vote {
    yes: usize,
    no: usize,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    /// How often a second line is indented by each number of columns.
    steps: [usize; DEEPEST_STEP + 1],
    operator_ends_line: Vote,
    opens_lists: Vote,
    aligns_lists: Vote,
    fills_lists: Vote,
    fills_operands: Vote,
    opens_values: Vote,
}

impl Vote {
    fn cast(&mut self, is_yes: bool) {
        *(if is_yes { &mut self.yes } else { &mut self.no }) += 1;
    }

    pub fn plus(self, other: Vote) -> Vote {
        Vote { yes: self.yes + other.yes, no: self.no + other.no }
    }

    /// This vote if it is clear, and otherwise both.
    fn with(self, other: Vote) -> Vote {
        if self.yes.abs_diff(self.no) >= 2 { self } else { self.plus(self).plus(other) }
    }

    fn or(self, usual: bool) -> bool {
        if self.yes == self.no { usual } else { self.yes > self.no }
    }

    pub fn is_overwhelming(self) -> bool {
        self.yes >= 8 && self.yes >= 4 * self.no
    }

    pub fn is_denied(self) -> bool {
        self.no > self.yes + 2
    }
}

impl Breaking {
    pub(super) fn breaks_outside_first(&self) -> bool {
        self.opens_lists && self.opens_values
    }

    /// How many wrapped phrases have just the layout that these habits give.
    pub(super) fn regularity<'a>(&self, pages: impl IntoIterator<Item = Page<'a>>, limit: usize) -> Vote {
        let mut vote = Vote::default();
        let phrases =
            pages.into_iter().flat_map(|page| wrapped_phrases(page).filter(|it| !it.is_rigid()).take(SAMPLE / 3));
        phrases.take(SAMPLE).for_each(|phrase| vote.cast(afresh(&phrase, self, limit).is_empty()));
        vote
    }
}

/// A method is parsed for this only if it may hold one, and is passed over if it is broken.
fn wrapped_phrases(page: Page<'_>) -> impl Iterator<Item = Phrase<'_>> {
    let (tree, deferred) = (&page.source.0.cst.tree, page.source.0.ast().deferred.as_deref());
    let is_wanted = move |branch: usize| {
        deferred.is_none_or(|members| members.text(branch).lines().any(is_continued) && members.is_sound(tree, branch))
    };
    let nodes = tree.ids_with(is_wanted).filter(move |&node| tree.branch_below(node).is_none_or(is_wanted));
    nodes.filter_map(move |node| Phrase::of(page, node)).filter(Phrase::is_wrapped)
}

/// Whether a line may be code that goes on in the next.
fn is_continued(line: &str) -> bool {
    let line = line.trim_ascii();
    !line.is_empty() && !line.starts_with(['*', '/']) && !line.ends_with([';', '{', '}']) && line != "@Override"
}

impl Evidence {
    pub fn of<'a>(pages: impl IntoIterator<Item = Page<'a>>) -> Evidence {
        let mut evidence = Evidence::default();
        for phrase in pages.into_iter().flat_map(|page| wrapped_phrases(page).take(SAMPLE)).take(4 * SAMPLE) {
            evidence.read(&phrase);
        }
        evidence
    }

    /// The evidence of one file, and where that is thin that of others.
    pub fn with(self, others: &Evidence) -> Evidence {
        Evidence {
            steps: if self.steps.iter().any(|&count| count > 0) { self.steps } else { others.steps },
            operator_ends_line: self.operator_ends_line.with(others.operator_ends_line),
            opens_lists: self.opens_lists.with(others.opens_lists),
            aligns_lists: self.aligns_lists.with(others.aligns_lists),
            fills_lists: self.fills_lists.with(others.fills_lists),
            fills_operands: self.fills_operands.with(others.fills_operands),
            opens_values: self.opens_values.with(others.opens_values),
        }
    }

    pub fn habits(&self, level: usize, is_formatted: bool) -> Breaking {
        let commonest =
            (1..=DEEPEST_STEP).rev().filter(|&step| self.steps[step] > 0).max_by_key(|&step| self.steps[step]);
        let opens_lists = self.opens_lists.or(true);
        Breaking {
            level,
            continuation: commonest.unwrap_or(2 * level),
            operator_ends_line: self.operator_ends_line.or(false),
            opens_lists,
            aligns_lists: !opens_lists && self.aligns_lists.or(false),
            fills_lists: self.fills_lists.or(!opens_lists),
            fills_operands: self.fills_operands.or(!is_formatted),
            opens_values: self.opens_values.or(opens_lists),
            is_formatted,
        }
    }

    fn read(&mut self, phrase: &Phrase<'_>) {
        let (source, mut pending) = (phrase.page.source, vec![phrase.node]);
        self.read_step(phrase);
        while let Some(node) = pending.pop() {
            let span = source.span(node);
            match (source.kind(node), source.children(node)) {
                _ if span.end <= phrase.span.start || phrase.span.end <= span.start => continue,
                (Some(CstKind::Braced | CstKind::Members | CstKind::Cases), _) => continue,
                (Some(CstKind::Arguments | CstKind::Parameters), [_, ..]) => self.read_list(phrase.page, node),
                (Some(CstKind::InitialValue | CstKind::Assign), &[.., value]) => self.read_value(phrase.page, value),
                _ => self.read_operands(phrase.page, &operands(source, node)),
            }
            pending.extend(source.children(node));
        }
    }

    /// Counts the indentation of the second line, unless that is in a body or below a parenthesis.
    fn read_step(&mut self, phrase: &Phrase<'_>) {
        let mut lines = phrase.lines();
        let (Some(first), Some(second)) = (lines.next(), lines.next()) else { return };
        let indent = |line: &str| phrase.page.width(&line[..line.len() - line.trim_ascii_start().len()]);
        let step = indent(second).saturating_sub(indent(first));
        let is_aligned = first.trim_ascii().get(..step).is_some_and(|it| it.ends_with('(') && !first.ends_with(it));
        if step > 0 && step <= DEEPEST_STEP && !first.ends_with('{') && !is_aligned {
            self.steps[step] += 1;
        }
    }

    fn read_list(&mut self, page: Page<'_>, list: NodeId) {
        let (source, items) = (page.source, page.source.children(list));
        let start = |item: NodeId| source.span(item).start;
        let is_open = has_line_break(&page.text()[start(list)..start(items[0])]);
        let broken: Vec<NodeId> = items.windows(2).filter(|it| is_broken(page, it)).map(|it| it[1]).collect();
        if is_open || !broken.is_empty() {
            self.opens_lists.cast(is_open);
        }
        if let Some(&later) = broken.first().filter(|_| !is_open) {
            self.aligns_lists.cast(page.indent(start(later)) == page.column(start(items[0])));
        }
        // A format gets a line of its own, and its values another.
        let is_format = page.text()[start(items[0])..].starts_with('"');
        if items.len() > 2 && !broken.is_empty() && !is_format && !are_short(source, items) {
            self.fills_lists.cast(broken.len() + 1 < items.len());
        }
    }

    fn read_value(&mut self, page: Page<'_>, value: NodeId) {
        let span = page.source.span(value);
        let first_line = &page.text()[span.start..page.line(span.start).end];
        if page.source.starts_line(span.start) {
            self.opens_values.cast(true);
        } else if first_line.len() < span.len() && !first_line.ends_with(['{', '"']) && !first_line.starts_with('{') {
            self.opens_values.cast(false);
        }
    }

    fn read_operands(&mut self, page: Page<'_>, operands: &[NodeId]) {
        let broken: Vec<NodeId> = operands.windows(2).filter(|it| is_broken(page, it)).map(|it| it[1]).collect();
        let Some(&first) = broken.first() else { return };
        self.operator_ends_line.cast(page.source.starts_line(page.source.span(first).start));
        if operands.len() > 2 && !are_short(page.source, operands) {
            self.fills_operands.cast(broken.len() + 1 < operands.len());
        }
    }
}

fn is_broken(page: Page<'_>, pair: &[NodeId]) -> bool {
    page.text().get(page.source.span(pair[0]).end..page.source.span(pair[1]).start).is_some_and(has_line_break)
}
