//! Statements, members and imports: lists with an item a line, whose items own the comments above and after them.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;

use super::gap::{Break, Gap};
use super::output::{Grave, Site};
use super::piece::{Old, Piece, repetition, vanishes};
use super::printer::{Context, Printer, whole};
use super::shift::{Depth, converts, shifted};
use super::source::{Source, has_line_break, line_breaks};
use super::spacing::{holds_members, holds_statements};

/// An old list, and what is worked out once for printing its successor.
struct Listing<'a> {
    list: Piece<'a>,
    old: Old<'a>,
    context: Context,
    /// The indentation of new items.
    indent: String,
}

/// What lies between two items that stay, or the ends of the list.
struct Run<'r, 'a> {
    before: Option<Piece<'a>>,
    removed: Range<usize>,
    added: &'r [Piece<'a>],
    /// The position of the first of those in the new list.
    first_added: usize,
    after: Option<Piece<'a>>,
}

impl<'a> Listing<'a> {
    fn source(&self) -> Source<'a> {
        self.old.source
    }

    /// The text before the old item at `index`, or after the last.
    fn gap_range(&self, index: usize) -> Range<usize> {
        let (source, items) = (self.source(), self.source().children(self.old.node));
        let start = index
            .checked_sub(1)
            .map_or_else(|| source.bounds(self.old.node).start, |last| source.extent(items[last]).end);
        let end = items.get(index).map_or_else(|| source.bounds(self.old.node).end, |&next| source.extent(next).start);
        start..end.max(start)
    }

    fn gap(&self, index: usize) -> Gap {
        Gap::of(self.source(), self.gap_range(index))
    }
}

impl<'a> Printer<'a> {
    pub fn vertical_list(&mut self, list: Piece<'a>, old: Old<'a>, context: &Context) {
        let (source, items) = (old.source, self.children(list));
        let (old_count, bounds) = (source.children(old.node).len(), source.bounds(old.node));
        let Some(template) = repetition(list.tag) else { return };
        let is_one_line = !vanishes(template) && !has_line_break(&source.text()[bounds.clone()]);
        if bounds.is_empty() || (is_one_line && items.len() != old_count) || self.is_spread(old) {
            self.output.write(template.before.trim_start_matches('\x0b'));
            if is_one_line && old_count == 0 {
                let indent = self.output.indent_at(context.owner_line) + self.output.unit();
                self.note_grave(source, bounds, Site::Empty(self.output.position(), indent));
            }
            return self.default_items(list, template, context);
        }
        if items.is_empty() && vanishes(template) && list.kind() != Some(CstKind::EnumMembers) {
            let indent = shifted(&context.shift, source.indent_at(source.span(old.node).start), Depth::Levels);
            self.note_grave(source, bounds.clone(), Site::Empty(self.output.position(), indent));
            // The blank line below the imports also set off what was directly above them.
            let breaks_before =
                |end: usize| line_breaks(&source.text()[source.text()[..end].trim_ascii_end().len()..end]);
            if list.kind() == Some(CstKind::Imports)
                && breaks_before(bounds.start) == 1
                && breaks_before(bounds.end) > 1
            {
                self.output.new_line(0, "");
            }
            return;
        }
        let listing = self.listing(list, old, context);
        let (mut before, mut next_old, mut first_added) = (None, 0, 0);
        for (index, &item) in items.iter().enumerate() {
            let Some(stays_at) =
                self.old_index(item, old).filter(|&at| at >= next_old && self.stays(&items[index..], at, old))
            else {
                continue;
            };
            let run = Run {
                before,
                removed: next_old..stays_at,
                added: &items[first_added..index],
                first_added,
                after: Some(item),
            };
            let comments_are_out = self.run(&listing, &run);
            self.staying_item(item, &listing.context, comments_are_out);
            (before, next_old, first_added) = (Some(item), stays_at + 1, index + 1);
        }
        self.run(
            &listing,
            &Run { before, removed: next_old..old_count, added: &items[first_added..], first_added, after: None },
        );
    }

    /// An item that jumped ahead of its old neighbours is the one that moved.
    fn stays(&self, rest: &[Piece<'a>], old_index: usize, old: Old<'a>) -> bool {
        if old.source.kind(old.node) == Some(CstKind::Imports) && rest[0].built.is_some() {
            let unchanged = rest.iter().filter(|it| it.built.is_none()).find_map(|&it| self.old_index(it, old));
            return unchanged.is_none_or(|next| next > old_index);
        }
        let followers = rest[1..].iter().take(2).filter_map(|&next| self.old_index(next, old));
        followers.filter(|&next| next < old_index).count() < 2
    }

    fn listing(&self, list: Piece<'a>, old: Old<'a>, context: &Context) -> Listing<'a> {
        let (source, span) = (old.source, old.source.span(old.node));
        let mut context = context.clone();
        // Levels count from the closing brace, which may stand on a continuation line.
        if converts(&context.shift) && source.text()[span.clone()].starts_with('{') && source.starts_line(span.end - 1)
        {
            let closing = source.indent_at(span.end - 1);
            let depth = if source.indent_at(span.start) == closing { None } else { Some(Depth::Offset) };
            context.shift = context.shift.map(|shift| match depth {
                Some(depth) => shift.anchored_at(closing, depth),
                None => std::rc::Rc::new(super::shift::Move {
                    old: closing.to_owned(),
                    new: self.output.indent(),
                    units: shift.units.clone(),
                }),
            });
        }
        let mut starts = source.children(old.node).iter().map(|&item| source.span(item).start);
        let indent = match starts.find(|&start| source.starts_line(start)) {
            Some(start) => shifted(&context.shift, source.indent_at(start), Depth::Levels),
            None if repetition(list.tag).is_some_and(|template| template.open.ends_with('\t')) => {
                self.output.indent_at(context.owner_line) + self.output.unit()
            }
            None => String::new(),
        };
        Listing { list, old, context, indent }
    }

    /// Prints all that lies between two staying items. Returns whether that includes the comments above the second.
    fn run(&mut self, listing: &Listing<'a>, run: &Run<'_, 'a>) -> bool {
        match (run.removed.is_empty(), run.added.is_empty()) {
            (true, true) => self.copy_gap(listing, listing.gap_range(run.removed.start)),
            (true, false) => return self.insertion(listing, run),
            (false, true) => self.deletion(listing, run),
            (false, false) => self.replacement(listing, run),
        }
        false
    }

    /// An item that was put in the place of an old one gets the blank lines and notes that stood before that.
    fn replacement(&mut self, listing: &Listing<'a>, run: &Run<'_, 'a>) {
        let mut cuts = vec![(0, run.removed.start)];
        for index in 1..run.added.len() {
            let later = cuts[cuts.len() - 1].1 + 1..run.removed.end;
            let replaced = self.replaced_index(listing.list, run.first_added + index, listing.old);
            cuts.extend(replaced.filter(|at| later.contains(at)).map(|at| (index, at)));
        }
        cuts.push((run.added.len(), run.removed.end));
        for (&(first, from), &(end, to)) in cuts.iter().zip(&cuts[1..]) {
            let gap = listing.gap_range(from);
            self.gap_beside(listing, gap.clone(), run.before.filter(|_| first == 0), from, run.added[first]);
            let (start, is_own_line) = (self.output.position(), self.output.is_at_line_start());
            let indent = if is_own_line { self.output.indent() } else { listing.indent.clone() };
            self.new_items(listing.list, &run.added[first..end], &indent, &listing.context);
            let site = Site::Replaced(start..self.output.position());
            self.note_grave(listing.source(), gap.end..listing.gap_range(to).start, site);
        }
        let (end, last) = (run.removed.end, run.added[run.added.len() - 1]);
        self.gap_beside(listing, listing.gap_range(end), run.after, end - 1, last);
    }

    /// The gap between a staying item and a new one that replaces the old one at an index. An import may be of another
    /// group than that.
    fn gap_beside(
        &mut self,
        listing: &Listing<'a>,
        gap: Range<usize>,
        staying: Option<Piece<'a>>,
        replaced: usize,
        new: Piece<'a>,
    ) {
        let (source, list) = (listing.source(), listing.list);
        let old = whole(Old { source, node: source.children(listing.old.node)[replaced] });
        let is_open = list.kind() == Some(CstKind::Imports) && source.text()[gap.clone()].trim_ascii().is_empty();
        match staying.filter(|&it| is_open && !self.takes_over_gap(it, old, new)) {
            Some(staying) => self.output.new_line(self.blank_lines(list, staying, new), &listing.indent),
            None => self.copy_gap(listing, gap),
        }
    }

    fn copy_gap(&mut self, listing: &Listing<'a>, range: Range<usize>) {
        self.output.copy(listing.source(), range, &listing.context.shift, Depth::Levels);
    }

    /// Copies a break, and then what stands on the line after an old one.
    fn copy_line(&mut self, listing: &Listing<'a>, line_break: Option<&Break>, line: Range<usize>) {
        let Some(line_break) = line_break else { return self.copy_gap(listing, line) };
        self.copy_gap(listing, line_break.range.clone());
        self.continue_line(listing, line);
    }

    /// Goes on with an old line at the start of a new one.
    fn continue_line(&mut self, listing: &Listing<'a>, line: Range<usize>) {
        let source = listing.source();
        let content = source.skip_white_space(line.start).min(line.end);
        let old_indent = source.starts_line(content).then(|| source.indent_at(content));
        let closes =
            || source.text()[content..].starts_with('}').then(|| self.output.indent_at(listing.context.owner_line));
        let indent = old_indent.map(|indent| shifted(&listing.context.shift, indent, Depth::Levels)).or_else(closes);
        self.output.set_indent(indent.as_ref().unwrap_or(&listing.indent));
        self.copy_gap(listing, content..line.end);
    }

    /// Joins the gaps around removed items: their comments stay, and blank lines neither double nor dangle.
    fn deletion(&mut self, listing: &Listing<'a>, run: &Run<'_, 'a>) {
        let first = listing.gap(run.removed.start);
        self.copy_gap(listing, first.head.clone());
        let mut is_at_open = run.before.is_none();
        let mut pending = first.first_break.clone();
        let mut previous_end = first.whole.end;
        for index in run.removed.start..=run.removed.end {
            let gap = listing.gap(index);
            let is_last = index == run.removed.end;
            if index > run.removed.start {
                self.note_grave(
                    listing.source(),
                    previous_end..gap.whole.start,
                    Site::Empty(self.output.position(), listing.indent.clone()),
                );
                let is_at_close = is_last && run.after.is_none() && gap.notes.is_none();
                pending = merge(pending, gap.first_break.clone(), is_at_open, is_at_close);
                let is_unbracketed_end =
                    (is_at_open && first.whole.is_empty()) || (is_at_close && gap.whole.is_empty());
                pending = pending.filter(|_| !is_unbracketed_end);
            }
            if let Some((notes, after)) = gap.notes {
                self.copy_line(listing, pending.as_ref(), notes);
                (pending, is_at_open) = (Some(after), false);
            }
            previous_end = gap.whole.end;
            if is_last {
                self.copy_line(listing, pending.as_ref(), gap.tail);
            }
        }
    }

    fn insertion(&mut self, listing: &Listing<'a>, run: &Run<'_, 'a>) -> bool {
        let (source, gap, list) = (listing.source(), listing.gap(run.removed.start), listing.list);
        let (first, last) = (run.added[0], run.added[run.added.len() - 1]);
        // A class that begins with a blank line still does.
        let opens_apart = run.before.is_none()
            && gap.notes.is_none()
            && gap.first_break.as_ref().is_some_and(|it| it.blank_lines > 0);
        if let Some(after) = run
            .after
            .filter(|&after| gap.whole.is_empty() || opens_apart || self.joins_next(list, run.before, first, after))
        {
            self.copy_gap(listing, gap.whole);
            let indent = if self.output.is_at_line_start() { self.output.indent() } else { listing.indent.clone() };
            // What is taken out of a statement goes between it and its comment.
            let takes_comments = holds_statements(list) && after.built.is_some();
            if let Some(old) = after.origin.filter(|_| takes_comments) {
                self.copy_gap(listing, old.source.extent(old.node).start..old.source.span(old.node).start);
            }
            self.new_items(list, run.added, &indent, &listing.context);
            self.output.new_line(self.blank_lines(list, last, after), &indent);
            if let Some(old) = after.origin.filter(|_| takes_comments) {
                self.repeat_suppression(old, &indent);
            }
            return takes_comments;
        }
        self.copy_gap(listing, gap.head.clone());
        let mut rest = gap.first_break.as_ref().map_or(gap.tail.start, |line_break| line_break.range.start);
        let mut blank_lines = run.before.map_or(usize::from(list.kind() == Some(CstKind::EnumMembers)), |before| {
            self.blank_lines(list, before, first)
        });
        if let Some((notes, after)) =
            gap.notes.as_ref().filter(|_| run.after.is_none() && list.kind() != Some(CstKind::Imports))
        {
            self.copy_gap(listing, rest..notes.end);
            (rest, blank_lines) = (after.range.start, usize::from(holds_members(list)));
        } else if let Some(closer) = source.comment_below(gap.head.end).filter(|it| source.closes_region(it))
            && closer.end <= gap.whole.end
        {
            self.copy_gap(listing, rest..closer.end);
            rest = closer.end;
        }
        self.output.new_line(blank_lines, &listing.indent);
        self.new_items(list, run.added, &listing.indent, &listing.context);
        let wanted = run.after.map_or(0, |after| self.blank_lines_before_staying(list, run.before, last, after));
        let closes_up = run
            .before
            .zip(run.after)
            .is_some_and(|(before, after)| self.are_kin(list, last, after) && !self.are_kin(list, before, after));
        match gap.last_break() {
            None if !gap.whole.is_empty() && !gap.tail.is_empty() => {
                self.output.new_line(wanted, "");
                self.continue_line(listing, gap.tail);
            }
            Some(line_break) if gap.notes.is_none() && (line_break.blank_lines < wanted || closes_up) => {
                self.output.new_line(wanted, "");
                self.continue_line(listing, gap.tail);
            }
            _ => self.copy_gap(listing, rest..gap.whole.end),
        }
        false
    }

    fn note_grave(&mut self, source: Source<'a>, range: Range<usize>, site: Site) {
        self.output.printed.graves.push(Grave { file: source.file(), range, site });
    }
}

/// Of the breaks before and after a removed item, the one to keep.
fn merge(before: Option<Break>, after: Option<Break>, is_at_open: bool, is_at_close: bool) -> Option<Break> {
    let (Some(first), Some(second)) = (&before, &after) else { return before.or(after) };
    let keeps_first = match (is_at_open, is_at_close) {
        (true, true) => first.blank_lines <= second.blank_lines,
        (true, false) => true,
        (false, true) => false,
        (false, false) => first.blank_lines >= second.blank_lines,
    };
    if keeps_first { before } else { after }
}
