//! From the concrete syntax that `put` builds to text.
//!
//! Old regions are copied from their files and shifted to their new depth; new ones take the default text that
//! `java.lens` declares. What is decided here is only white space, and where comments go.

mod braces;
mod chains;
mod clarity;
mod defaults;
mod gap;
mod horizontal;
mod items;
mod markers;
mod orphans;
mod output;
mod ownership;
mod piece;
mod printer;
mod prose;
mod shift;
mod small_bodies;
mod source;
mod spacing;
mod vertical;

use retentive_lens::Rebuilt;

use crate::draft::{Documents, DraftFile};
use crate::habits::Style;
pub(crate) use orphans::{Excuses, rehome};
pub(crate) use output::Printed;
pub(crate) use small_bodies::Bodies;
pub(crate) use source::{BLANKS, LINE_ENDS, Source, has_line_break, line_breaks};

/// The text of a rebuilt file, with the small bodies of `spread` on several lines.
/// Comments whose regions were dropped are left to [`rehome`].
pub(crate) fn print(
    rebuilt: &Rebuilt,
    edits: Option<&DraftFile>,
    documents: &dyn Documents,
    style: Style,
    spread: &Bodies,
) -> Printed {
    printer::Printer::new(rebuilt, edits, documents, style, spread).print()
}
