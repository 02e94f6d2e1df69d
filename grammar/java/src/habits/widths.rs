//! The limit that the lines of some files keep to.

use crate::print::LINE_ENDS;
use crate::wrapping::Page;

pub(super) const ROUND_LIMITS: [usize; 3] = [80, 100, 120];

/// A limit shows in so many lines that end within so many columns of it.
const NEAR_LINES: usize = 20;
const NEAR_COLUMNS: usize = 10;

/// How many lines end near each of the round limits, and how many past it.
#[derive(Clone, Copy, Default)]
pub(super) struct Widths([Counts; ROUND_LIMITS.len()]);

/// Comments and strings are counted apart from plain code, since even a formatter cannot always break those.
#[derive(Clone, Copy, Default)]
struct Counts {
    near: usize,
    past: usize,
    code_near: usize,
    code_past: usize,
}

impl Widths {
    pub fn of<'a>(pages: impl IntoIterator<Item = Page<'a>>) -> Widths {
        let mut widths = Widths::default();
        for page in pages {
            // A licence has a width of its own.
            let lines = page.text()[page.source.header().len()..].split(LINE_ENDS);
            for line in lines.filter(|line| line.len() + NEAR_COLUMNS > ROUND_LIMITS[0] || line.starts_with('\t')) {
                widths.count(line.trim_ascii(), page.width(line.trim_ascii_end()));
            }
        }
        widths
    }

    fn count(&mut self, line: &str, width: usize) {
        if line.starts_with("import ") || line.contains("://") {
            return;
        }
        let is_code = !line.starts_with(['*', '/']) && !line.contains('"') && !line.contains("//");
        for (limit, counts) in ROUND_LIMITS.into_iter().zip(&mut self.0) {
            let (is_past, is_near) = (width > limit, width <= limit && width + NEAR_COLUMNS >= limit);
            counts.near += usize::from(is_near);
            counts.past += usize::from(is_past);
            counts.code_near += usize::from(is_near && is_code);
            counts.code_past += usize::from(is_past && is_code);
        }
    }

    pub fn limit(&self) -> Option<usize> {
        self.limit_among(&Widths::default())
    }

    /// The limit that this code keeps together with other code, unless it plainly has no part in that.
    pub fn limit_among(&self, others: &Widths) -> Option<usize> {
        let is_kept = |&index: &usize| {
            let (own, other) = (self.0[index], others.0[index]);
            let near = own.near + other.near;
            near >= NEAR_LINES
                && 10 * (own.past + other.past) <= near
                && 20 * (own.code_past + other.code_past) <= own.code_near + other.code_near
                && own.code_past <= 2 + own.code_near / 4
        };
        (0..ROUND_LIMITS.len()).rfind(is_kept).map(|index| ROUND_LIMITS[index])
    }
}
