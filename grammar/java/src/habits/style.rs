//! How a file ends, indents and braces its lines.

use jrefactor_parser::Kind as CstKind;

use super::SAMPLE;
use crate::print::{ListShape, Source, has_line_break};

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
        let tree = &source.0.cst.tree;
        let is_block = |&node: &retentive_lens::NodeId| {
            matches!(source.kind(node), Some(CstKind::Members | CstKind::Braced))
                && tree.parent(node).is_some_and(|parent| source.kind(parent) != Some(CstKind::Block))
        };
        let mut units: Vec<&str> = Vec::new();
        let mut own_lines = 0_isize;
        for block in tree.ids().filter(is_block).take(SAMPLE) {
            let span = source.span(block);
            let is_method_or_class =
                tree.parent(block).is_some_and(|parent| source.kind(parent) == Some(CstKind::Code));
            if has_line_break(&source.text()[span.clone()]) {
                own_lines +=
                    (1 + isize::from(is_method_or_class)) * if source.starts_line(span.start) { 1 } else { -1 };
            }
            let first =
                source.children(block).first().filter(|_| source.shape(block).list == Some(ListShape::Vertical));
            if let Some(start) = first.map(|&first| source.span(first).start)
                && source.starts_line(start)
                && source.starts_line(span.end - 1)
            {
                units.extend(
                    source
                        .indent_at(start)
                        .strip_prefix(source.indent_at(span.end - 1))
                        .filter(|unit| !unit.is_empty()),
                );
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

fn commonest_line_ending(text: &str) -> &'static str {
    let count = |byte: u8| memchr::memchr_iter(byte, text.as_bytes()).count();
    let both = if count(b'\r') == 0 { 0 } else { text.matches("\r\n").count() };
    let endings = [("\r", count(b'\r') - both), ("\r\n", both), ("\n", count(b'\n') - both)];
    endings.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(ending, _)| ending)
}
