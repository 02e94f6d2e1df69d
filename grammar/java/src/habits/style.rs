//! How a file ends, indents and braces its lines.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;

use super::SAMPLE;
use crate::print::{Source, has_line_break};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub(crate) line_ending: &'static str,
    /// One level of indentation, if the file shows any.
    pub(crate) unit: Option<String>,
    pub(crate) braces_on_own_lines: bool,
}

impl Default for Style {
    fn default() -> Self {
        Style { line_ending: "\n", unit: None, braces_on_own_lines: false }
    }
}

impl Style {
    pub(crate) fn of(source: Source<'_>) -> Style {
        let mut units: Vec<&str> = Vec::new();
        let mut own_lines = 0_isize;
        for (span, is_of_method) in blocks(source).take(SAMPLE) {
            if has_line_break(&source.text()[span.clone()]) {
                own_lines += (1 + isize::from(is_of_method)) * if source.starts_line(span.start) { 1 } else { -1 };
            }
            let (first, close) = (source.skip_trivia(span.start + 1), span.end - 1);
            if first < close && source.starts_line(first) && source.starts_line(close) {
                units.extend(source.indent_at(first).strip_prefix(source.indent_at(close)).filter(|it| !it.is_empty()));
            }
        }
        let commonest = units.iter().rev().max_by_key(|unit| units.iter().filter(|other| other == unit).count());
        Style {
            line_ending: commonest_line_ending(source.text()),
            unit: commonest.map(|&unit| unit.to_owned()),
            braces_on_own_lines: own_lines > 0,
        }
    }
}

/// The text of some bodies in braces, each with whether it is a method's. No method is parsed for this.
fn blocks(source: Source<'_>) -> impl Iterator<Item = (Range<usize>, bool)> {
    let (tree, deferred) = (&source.0.cst.tree, source.0.ast().deferred.as_deref());
    let block = move |node| {
        if let Some((members, branch)) = deferred.zip(tree.branch_below(node)) {
            return Some((members.body_range(branch), true));
        }
        let owner = source.kind(tree.parent(node)?);
        let is_block = matches!(source.kind(node), Some(CstKind::Members | CstKind::Braced));
        (is_block && owner != Some(CstKind::Block)).then(|| (source.span(node), owner == Some(CstKind::Code)))
    };
    tree.ids_with(|_| false).filter_map(block).filter(move |(span, _)| source.text()[span.clone()].ends_with('}'))
}

fn commonest_line_ending(text: &str) -> &'static str {
    let count = |byte: u8| memchr::memchr_iter(byte, text.as_bytes()).count();
    let both = if count(b'\r') == 0 { 0 } else { text.matches("\r\n").count() };
    let endings = [("\r", count(b'\r') - both), ("\r\n", both), ("\n", count(b'\n') - both)];
    endings.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(ending, _)| ending)
}
