//! How the lines of moved text are indented in their new place.

use std::rc::Rc;

/// What a tab counts for where indentation of tabs must be compared with that of spaces.
const TAB_WIDTH: usize = 4;

fn columns(indent: &str) -> usize {
    indent.chars().map(|blank| if blank == '\t' { TAB_WIDTH } else { 1 }).sum()
}

#[derive(Debug)]
pub(super) struct Move {
    /// The indentation of a line of the old text, and that of the same line in the new.
    pub old: String,
    pub new: String,
    /// The old file's level of indentation and the new one's, if they differ.
    pub units: Option<(String, String)>,
}

/// `None` for text that keeps every byte.
pub(super) type Shift = Option<Rc<Move>>;

/// What the indentation of a line beyond that of the anchor means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Depth {
    /// Alignment, which is kept: a continuation line, or the inside of a comment.
    Offset,
    /// Nesting, which is measured in the new file's unit.
    Levels,
}

impl Move {
    pub fn indent(&self, old: &str, depth: Depth) -> String {
        let Some(extra) = columns(old).checked_sub(columns(&self.old)) else { return self.outdent(old) };
        let rest = old.strip_prefix(&*self.old).map_or_else(|| " ".repeat(extra), str::to_owned);
        let rest = match &self.units {
            Some((from, to)) if depth == Depth::Levels => {
                to.repeat(extra / columns(from)) + &" ".repeat(extra % columns(from))
            }
            Some((_, to)) if to != "\t" => rest.replace('\t', to),
            _ => rest,
        };
        self.new.clone() + &rest
    }

    fn outdent(&self, old: &str) -> String {
        let wanted = columns(&self.new).saturating_sub(columns(&self.old) - columns(old));
        let mut indent = self.new.clone();
        while columns(&indent) > wanted {
            indent.pop();
        }
        indent
    }

    /// The same move, measured from another line of the old text.
    pub fn anchored_at(&self, old: &str, depth: Depth) -> Rc<Move> {
        Rc::new(Move { old: old.to_owned(), new: self.indent(old, depth), units: self.units.clone() })
    }
}

/// The new indentation of an old line.
pub(super) fn shifted(shift: &Shift, old: &str, depth: Depth) -> String {
    shift.as_ref().map_or_else(|| old.to_owned(), |shift| shift.indent(old, depth))
}

/// Whether text must be printed level by level, and not as a whole.
#[inline]
pub(super) fn converts(shift: &Shift) -> bool {
    shift.as_ref().is_some_and(|shift| shift.units.is_some())
}
