//! How long a file's lines may be, and how it breaks those that would be longer.
//!
//! Each is read when first asked for: from the file, and where that shows too little from the files around the change.

use std::cell::OnceCell;
use std::sync::{Mutex, OnceLock, PoisonError};

use super::Style;
use super::breaks::{Breaking, Evidence, Vote};
use super::widths::{ROUND_LIMITS, Widths};
use crate::ast::FileId;
use crate::draft::Documents;
use crate::print::Source;
use crate::wrapping::Page;

const USUAL_TAB_WIDTH: usize = 4;

/// So many files around a change, or bytes of them, are read at most.
const MOST_FILES: usize = 100;
const MOST_BYTES: usize = 400_000;

/// What a project has laid down for the lines of a file. The rest is read from the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LineRules {
    pub limit: LineLimit,
    pub continuation_indent: Option<usize>,
    pub tab_width: Option<usize>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineLimit {
    #[default]
    Unsaid,
    Off,
    Columns(usize),
}

impl LineRules {
    pub(crate) fn tab_width(&self) -> usize {
        self.tab_width.filter(|&width| width > 0).unwrap_or(USUAL_TAB_WIDTH)
    }
}

/// The files around a change. All changed files share them, so that a large change reads no more than a small one.
pub(crate) struct Surroundings<'a> {
    documents: &'a dyn Documents,
    centre: Option<FileId>,
    files: OnceLock<Vec<FileId>>,
    widths: OnceLock<Widths>,
    evidence: OnceLock<Evidence>,
    regularity: Mutex<Vec<((Breaking, usize), Vote)>>,
}

impl<'a> Surroundings<'a> {
    pub fn of(documents: &'a dyn Documents, centre: Option<FileId>) -> Self {
        let (files, widths, evidence, regularity) = Default::default();
        Surroundings { documents, centre, files, widths, evidence, regularity }
    }

    fn pages(&self) -> impl Iterator<Item = Page<'a>> {
        let read = || {
            let (mut files, mut bytes) = (Vec::new(), 0);
            for document in self.centre.iter().flat_map(|&it| self.documents.neighbours(it)).take(MOST_FILES) {
                files.push(document.ast().file());
                // One long file must not speak for all.
                bytes += document.text().len().min(MOST_BYTES / 10);
                if bytes >= MOST_BYTES {
                    break;
                }
            }
            files
        };
        let documents = self.files.get_or_init(read).iter().filter_map(|&file| self.documents.document(file));
        documents.map(|document| Page { source: Source(document), tab_width: USUAL_TAB_WIDTH })
    }

    fn widths(&self) -> &Widths {
        self.widths.get_or_init(|| Widths::of(self.pages()))
    }

    fn evidence(&self) -> &Evidence {
        self.evidence.get_or_init(|| Evidence::of(self.pages()))
    }

    fn regularity(&self, habits: Breaking, limit: usize) -> Vote {
        let mut known = self.regularity.lock().unwrap_or_else(PoisonError::into_inner);
        known.iter().find(|(key, _)| *key == (habits, limit)).map(|(_, vote)| *vote).unwrap_or_else(|| {
            let vote = habits.regularity(self.pages(), limit);
            known.push(((habits, limit), vote));
            vote
        })
    }
}

pub(crate) struct LineHabits<'a> {
    page: Page<'a>,
    rules: LineRules,
    surroundings: &'a Surroundings<'a>,
    limit: OnceCell<Option<usize>>,
    breaking: OnceCell<Breaking>,
}

impl<'a> LineHabits<'a> {
    pub fn new(page: Page<'a>, rules: LineRules, surroundings: &'a Surroundings<'a>) -> Self {
        LineHabits { page, rules, surroundings, limit: OnceCell::new(), breaking: OnceCell::new() }
    }

    /// Whether a line of this width fits whatever the code turns out to show.
    pub fn surely_fits(&self, width: usize) -> bool {
        match self.rules.limit {
            LineLimit::Unsaid => width <= ROUND_LIMITS[0],
            LineLimit::Off => true,
            LineLimit::Columns(limit) => width <= limit,
        }
    }

    pub fn limit(&self) -> Option<usize> {
        *self.limit.get_or_init(|| match self.rules.limit {
            LineLimit::Columns(limit) => Some(limit),
            LineLimit::Off => None,
            LineLimit::Unsaid => {
                let own = Widths::of([self.page]);
                own.limit().or_else(|| own.limit_among(self.surroundings.widths()))
            }
        })
    }

    pub fn breaking(&self) -> &Breaking {
        self.breaking.get_or_init(|| {
            let level = self.page.width(Style::of(self.page.source).unit.as_deref().unwrap_or("    "));
            let evidence = Evidence::of([self.page]).with(self.surroundings.evidence());
            let habits = |is_formatted: bool| {
                let read = evidence.habits(level, is_formatted);
                Breaking { continuation: self.rules.continuation_indent.unwrap_or(read.continuation), ..read }
            };
            let (formatted, limit) = (habits(true), self.limit());
            habits(limit.is_some_and(|limit| formatted.breaks_outside_first() && self.is_formatted(formatted, limit)))
        })
    }

    /// Whether these habits account for nearly all line breaks, as they do only where a formatter has been at work.
    fn is_formatted(&self, habits: Breaking, limit: usize) -> bool {
        let own = habits.regularity([self.page], limit);
        own.is_overwhelming()
            || (!own.is_denied() && own.plus(self.surroundings.regularity(habits, limit)).is_overwhelming())
    }
}
