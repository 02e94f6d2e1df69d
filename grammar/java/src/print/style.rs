//! The habits of a file that new code in it follows.

use jrefactor_parser::Kind as CstKind;

use super::piece::ListShape;
use super::source::{Source, line_breaks};

/// How many blocks are looked at. Habits show early, and files can be long.
const SAMPLE: usize = 40;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Style {
    pub(super) line_ending: &'static str,
    /// One level of indentation, if the file shows any.
    pub(super) unit: Option<String>,
    pub(super) braces_on_own_lines: bool,
    /// Whether blank lines set off imports that begin with different names.
    pub(super) groups_imports: bool,
    pub(super) groups_static_imports: bool,
}

impl Default for Style {
    fn default() -> Self {
        Style {
            line_ending: "\n",
            unit: None,
            braces_on_own_lines: false,
            groups_imports: false,
            groups_static_imports: true,
        }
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
            if super::source::has_line_break(&source.text()[span.clone()]) {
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
            groups_imports: sets_off(source, differ_in_root).unwrap_or(false),
            groups_static_imports: sets_off(source, differ_in_kind).unwrap_or(true),
        }
    }
}

/// Whether a blank line stands wherever the texts of two imports in a row pass a test; `None` if none do.
fn sets_off(source: Source<'_>, is_border: impl Fn(&str, &str) -> bool) -> Option<bool> {
    let mut lists = source.children(source.0.cst.tree.root()).iter().copied();
    let imports = source.children(lists.find(|&list| source.kind(list) == Some(CstKind::Imports))?);
    let pairs = imports.windows(2).map(|pair| (source.span(pair[0]), source.span(pair[1])));
    let borders = pairs.filter(|(one, other)| is_border(&source.text()[one.clone()], &source.text()[other.clone()]));
    borders.map(|(one, other)| line_breaks(&source.text()[one.end..other.start]) > 1).min()
}

fn differ_in_kind(one: &str, other: &str) -> bool {
    one.contains(" static ") != other.contains(" static ")
}

fn differ_in_root(one: &str, other: &str) -> bool {
    !differ_in_kind(one, other) && one.split('.').next() != other.split('.').next()
}

fn commonest_line_ending(text: &str) -> &'static str {
    let count = |byte: u8| memchr::memchr_iter(byte, text.as_bytes()).count();
    let both = if count(b'\r') == 0 { 0 } else { text.matches("\r\n").count() };
    let endings = [("\r", count(b'\r') - both), ("\r\n", both), ("\n", count(b'\n') - both)];
    endings.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(ending, _)| ending)
}
