//! Chooses among the marks of a phrase, the outermost first, so that its lines keep to the limit.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::marks::{self, Indent, Mark, Rule};
use super::page::Change;
use super::phrase::Phrase;
use crate::habits::Breaking;
use crate::print::has_line_break;

/// What is known of the lines of a phrase that keeps its line breaks.
pub(super) struct Lines {
    /// For each, whether it may be broken.
    pub are_open: Vec<bool>,
    /// From the first token of a line to the position that it stands below.
    pub anchors: FxHashMap<usize, usize>,
}

/// The changes that give a phrase the layout that a formatter with these habits would.
pub(crate) fn afresh(phrase: &Phrase<'_>, habits: &Breaking, limit: usize) -> Vec<Change> {
    Layout::new(phrase, habits, limit, &marks::of(phrase, habits, true), None).run()
}

/// The changes that break the open lines and align the anchored ones. Every line break stays.
pub(super) fn amend(phrase: &Phrase<'_>, habits: &Breaking, limit: usize, lines: &Lines) -> Vec<Change> {
    Layout::new(phrase, habits, limit, &marks::of(phrase, habits, false), Some(lines)).run()
}

/// Where a mark stands among the others. Each index is the number of marks if there is no such mark.
#[derive(Clone, Copy, Default)]
struct Position {
    /// The width of the phrase on one line, up to the mark and through it.
    start: usize,
    end: usize,
    /// The first mark from this on at which a line can end, and the first at which one must.
    possible_end: usize,
    certain_end: usize,
    /// The next break of the same group, or else its close. For an opening, its close.
    partner: usize,
    /// For an opening, the first break of its group that is kept.
    kept: Option<usize>,
    is_taken: bool,
}

#[derive(Clone, Copy)]
struct Group {
    indent: usize,
    outer_indent: usize,
    /// What its lines stand below, if they are aligned.
    anchor: Option<usize>,
    is_flat: bool,
    /// Whether it has lines already, which new breaks must not upset.
    is_settled: bool,
    /// The break whose line its new ones are indented like.
    model: Option<usize>,
    /// How far the line on which it begins has moved.
    shift: isize,
    /// How many lines there were after its last mark.
    lines: usize,
}

/// A line of the new layout.
#[derive(Clone, Copy)]
struct Line {
    /// A position in its text, with its column and its width from the start of the phrase.
    position: usize,
    column: usize,
    offset: usize,
    indent: usize,
    shift: isize,
}

struct Layout<'a> {
    phrase: &'a Phrase<'a>,
    habits: &'a Breaking,
    limit: usize,
    marks: &'a [Mark],
    kept: Option<&'a Lines>,
    positions: Vec<Position>,
    line: Line,
    earlier: Vec<Line>,
    /// The number of the present line among those that are kept.
    old_line: usize,
    changes: Vec<Change>,
}

impl<'a> Layout<'a> {
    fn new(
        phrase: &'a Phrase<'a>,
        habits: &'a Breaking,
        limit: usize,
        marks: &'a [Mark],
        kept: Option<&'a Lines>,
    ) -> Self {
        let (page, position) = (phrase.page, phrase.span.start);
        let line = Line { position, column: page.column(position), offset: 0, indent: page.indent(position), shift: 0 };
        let (positions, earlier, changes) = (vec![Position::default(); marks.len() + 1], Vec::new(), Vec::new());
        let mut layout = Layout { phrase, habits, limit, marks, kept, positions, line, earlier, old_line: 0, changes };
        layout.measure();
        layout.connect();
        layout
    }

    fn measure(&mut self) {
        let (phrase, page) = (self.phrase, self.phrase.page);
        let width = |range: Range<usize>| page.width(&page.text()[range.start..phrase.code_end(range)]);
        let (mut offset, mut cursor) = (0, phrase.span.start);
        for (mark, position) in self.marks.iter().zip(&mut self.positions) {
            let (range, opening, blanks) = match mark {
                Mark::Break(gap, _) => (gap.clone(), 0, phrase.closed(gap).len()),
                Mark::Body(span) | Mark::Verbatim(span) => (span.clone(), 1, 0),
                Mark::Open(_) | Mark::Close => (cursor..cursor, 0, 0),
            };
            position.start = offset + width(cursor..range.start) + opening;
            position.end = position.start + blanks;
            (offset, cursor) = (position.end, range.end);
        }
        // A person does not break code to make room for a comment.
        let trailer = if self.kept.is_some() { "" } else { phrase.trailer() };
        self.positions[self.marks.len()].start = offset + width(cursor..phrase.span.end) + page.width(trailer);
    }

    fn connect(&mut self) {
        let count = self.marks.len();
        let (mut possible_end, mut certain_end) = (count, count);
        self.positions[count] = Position { possible_end, certain_end, ..self.positions[count] };
        // For each group that is open from the right: its close, its next break, and its next kept one.
        let (mut group, mut outer) = ((count, count, None), Vec::new());
        for (index, mark) in self.marks.iter().enumerate().rev() {
            let is_certain = self.ends_line(mark);
            let position = &mut self.positions[index];
            match mark {
                Mark::Close => outer.push(std::mem::replace(&mut group, (index, index, None))),
                Mark::Open(_) => {
                    (position.partner, position.kept) = (group.0, group.2);
                    group = outer.pop().unwrap_or(group);
                }
                Mark::Break(_, rule) if is_certain || *rule != Rule::Never => {
                    position.partner = std::mem::replace(&mut group.1, index);
                    group.2 =
                        if is_certain && self.kept.is_some() && *rule != Rule::Never { Some(index) } else { group.2 };
                    possible_end = if *rule == Rule::Emergency { possible_end } else { index };
                }
                _ => {}
            }
            if is_certain {
                (possible_end, certain_end) = (index, index);
            }
            (position.possible_end, position.certain_end) = (possible_end, certain_end);
        }
    }

    fn ends_line(&self, mark: &Mark) -> bool {
        match mark {
            Mark::Break(gap, _) if self.kept.is_some() => has_line_break(&self.phrase.page.text()[gap.clone()]),
            Mark::Break(_, rule) => *rule == Rule::Always,
            Mark::Body(_) | Mark::Verbatim(_) => true,
            Mark::Open(_) | Mark::Close => false,
        }
    }

    fn run(mut self) -> Vec<Change> {
        let indent = self.line.indent;
        let (mut outer, is_settled) = (Vec::new(), self.kept.is_some());
        let mut group = Group {
            indent,
            outer_indent: indent,
            anchor: None,
            is_flat: false,
            is_settled,
            model: None,
            shift: 0,
            lines: 0,
        };
        for (index, mark) in self.marks.iter().enumerate() {
            match mark {
                Mark::Open(indent) => {
                    outer.push(group);
                    group = self.open(index, *indent, &group);
                }
                Mark::Close => group = outer.pop().unwrap_or(group),
                Mark::Break(gap, rule) => self.pass_break(index, gap, *rule, &mut group),
                Mark::Body(span) => self.pass_block(index, span, self.shift_of_body(span, &group)),
                Mark::Verbatim(span) => self.pass_block(index, span, 0),
            }
            self.old_line += usize::from(self.ends_line(mark));
        }
        self.changes
    }

    /// The column that the present line reaches at a mark.
    fn column_at(&self, mark: usize) -> usize {
        self.line.column + self.positions[mark].start - self.line.offset
    }

    /// Whether the text from one mark to its partner fits on the present line, with what clings to its end.
    fn fits(&self, mark: usize) -> bool {
        let (partner, certain_end) = (self.positions[mark].partner, self.positions[mark + 1].certain_end);
        let end = self.positions[partner].possible_end.min(certain_end);
        (certain_end >= partner || self.kept.is_some()) && self.column_at(end) <= self.limit
    }

    fn may_break(&self) -> bool {
        self.kept.is_none_or(|lines| lines.are_open.get(self.old_line) == Some(&true))
    }

    fn open(&self, mark: usize, indent: Indent, outer: &Group) -> Group {
        let position = self.positions[mark];
        let step = match indent {
            Indent::Same => 0,
            Indent::After(mark) if !self.positions[mark].is_taken => 0,
            Indent::Level | Indent::Body => self.habits.level,
            Indent::Continuation | Indent::After(_) | Indent::Below(_) => self.habits.continuation,
        };
        // A formatter indents for each group that does not fit, and a person for each line.
        let follows_line = self.kept.is_some() && step > 0 && indent != Indent::Body;
        let outer_indent = if follows_line { self.line.indent } else { outer.indent };
        let has_lines = position.certain_end < position.partner;
        Group {
            indent: outer_indent + step,
            outer_indent,
            anchor: if let Indent::Below(anchor) = indent { Some(anchor) } else { None },
            is_flat: outer.is_flat || (!has_lines && self.fits(mark)),
            is_settled: has_lines && self.kept.is_some(),
            model: position.kept,
            shift: self.line.shift,
            lines: self.earlier.len(),
        }
    }

    fn pass_break(&mut self, mark: usize, gap: &Range<usize>, rule: Rule, group: &mut Group) {
        let page = self.phrase.page;
        let was_broken = has_line_break(&page.text()[gap.clone()]);
        let new_indent = match self.kept {
            Some(_) if was_broken => self.kept_indent(gap.end, gap.end, group).or(Some(page.indent(gap.end))),
            _ => self.new_indent(mark, gap, rule, group),
        };
        match new_indent {
            Some(indent) => {
                let shift = indent as isize - page.indent(gap.end) as isize;
                if !was_broken {
                    self.changes.push(Change::Break(gap.clone(), indent));
                } else if shift != 0 {
                    self.changes.push(Change::Shift(gap.clone(), shift));
                }
                self.positions[mark].is_taken = true;
                self.start_line(Line {
                    position: gap.end,
                    column: indent,
                    offset: self.positions[mark].end,
                    indent,
                    shift,
                });
            }
            None if was_broken => self.changes.push(Change::Replace(gap.clone(), self.phrase.closed(gap).to_owned())),
            None => {}
        }
        if rule != Rule::Never {
            group.lines = self.earlier.len();
        }
    }

    /// The indentation after a break, if it is to be taken.
    fn new_indent(&self, mark: usize, gap: &Range<usize>, rule: Rule, group: &Group) -> Option<usize> {
        let is_wanted = match rule {
            _ if group.is_flat || !self.may_break() => false,
            Rule::Together | Rule::Always | Rule::Closing if !group.is_settled => true,
            Rule::Never | Rule::Closing => false,
            Rule::LastResort if self.spares_lone_argument(mark, group) => true,
            Rule::LastResort | Rule::Emergency => self.column_at(self.positions[mark + 1].possible_end) > self.limit,
            _ if group.anchor == Some(gap.end) && !group.is_settled => !self.all_fit_below(mark),
            // A formatter lets nothing follow on the last line of a part that it has broken.
            _ => !self.fits(mark) || (self.kept.is_none() && group.lines < self.earlier.len()),
        };
        if !is_wanted {
            return None;
        }
        let indent = match group.model.map(|model| &self.marks[model]) {
            _ if rule == Rule::Closing => Some(group.outer_indent),
            Some(Mark::Break(model, _)) => self.kept_indent(model.end, gap.start, group),
            _ => group.anchor.filter(|&anchor| anchor < gap.start).map(|anchor| self.column_of(anchor)),
        };
        let indent = indent.unwrap_or(group.indent);
        (self.kept.is_none() || indent < self.column_at(mark)).then_some(indent)
    }

    /// Whether a value fits on the next line, and could otherwise be broken only after a parenthesis.
    fn spares_lone_argument(&self, mark: usize, group: &Group) -> bool {
        let (inner, end) =
            (self.positions[mark + 1].possible_end, self.positions[self.positions[mark].partner].possible_end);
        matches!(self.marks.get(inner), Some(Mark::Break(gap, _)) if gap.is_empty())
            && self.positions[inner + 1].possible_end == end
            && !group.is_settled
            && group.indent + self.positions[end].start - self.positions[mark].end <= self.limit
    }

    /// Whether each item of a list fits below the first, which follows this mark.
    fn all_fit_below(&self, mark: usize) -> bool {
        let next = |&mark: &usize| {
            Some(self.positions[mark].partner).filter(|&it| matches!(self.marks.get(it), Some(Mark::Break(..))))
        };
        std::iter::successors(Some(mark), next).all(|item| {
            let end = self.positions[self.positions[item].partner].possible_end;
            self.column_at(mark) + self.positions[end].start - self.positions[item].end <= self.limit
        })
    }

    /// The new indentation of a line that is kept. `None` if it stands below something that lies ahead of `reached`.
    fn kept_indent(&self, line: usize, reached: usize, group: &Group) -> Option<usize> {
        match self.kept?.anchors.get(&line) {
            Some(&anchor) => (anchor < reached).then(|| self.column_of(anchor)),
            None => Some(self.phrase.page.indent(line).saturating_add_signed(group.shift)),
        }
    }

    /// The new column of a position that has been passed, where no lines are joined.
    fn column_of(&self, position: usize) -> usize {
        let passed = &self.earlier[..self.earlier.partition_point(|line| line.position <= position)];
        let line = passed.last().filter(|_| position < self.line.position).unwrap_or(&self.line);
        let page = self.phrase.page;
        (line.column + page.column(position)).saturating_sub(page.column(line.position))
    }

    fn shift_of_body(&self, body: &Range<usize>, group: &Group) -> isize {
        let page = self.phrase.page;
        match self.kept {
            Some(_) => self.line.shift,
            None if page.source.starts_line(body.end - 1) => group.indent as isize - page.indent(body.end) as isize,
            None => 0,
        }
    }

    fn pass_block(&mut self, mark: usize, span: &Range<usize>, shift: isize) {
        if shift != 0 {
            self.changes.push(Change::Shift(span.clone(), shift));
        }
        let (page, position) = (self.phrase.page, span.end);
        let [column, indent] = [page.column(position), page.indent(position)].map(|it| it.saturating_add_signed(shift));
        self.start_line(Line { position, column, offset: self.positions[mark].end, indent, shift });
    }

    fn start_line(&mut self, line: Line) {
        self.earlier.push(std::mem::replace(&mut self.line, line));
    }
}
