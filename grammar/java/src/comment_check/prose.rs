//! A doc comment with edits keeps its prose: its own, and that of each tag and link that the edits leave in it.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;

use super::docs::Region;
use crate::document::Document;
use crate::draft::Documents;
use crate::generated::{Field, Kind, source_kind};
use crate::node::Node;

/// Where `result` has an edited doc comment, if it has all of its prose.
pub(super) fn find(doc: Node<'_>, documents: &dyn Documents, result: &Document) -> Option<Range<usize>> {
    let tree = result.ast().tree();
    let new_doc = result.ast().node(tree.follow(tree.root(), &doc.ast().tree().path(doc.id()))?);
    let is_kept = |(edited, new): (Node<'_>, Node<'_>)| {
        // A link that has no `#` gains one with a qualifier.
        let wording = |region| if edited.is(Kind::MemberLink) { prose(region).replace('#', "") } else { prose(region) };
        Region::of(edited, documents).is_none_or(|old| Region::of(new, result).map(wording) == Some(wording(old)))
    };
    let mut parts = doc.descendants().zip(new_doc.descendants()).filter(|&(part, _)| has_prose(part));
    parts.all(is_kept).then(|| result.span(new_doc.id()))?.filter(|span| !span.is_empty())
}

fn has_prose(node: Node<'_>) -> bool {
    node.kind().is_reference() || (node.is(Kind::List) && matches!(node.role(), Some(Field::Doc | Field::References)))
}

/// The text between the children of a region, without margins and white space.
fn prose(region: Region<'_>) -> String {
    let (cst, text) = (&region.document.cst, region.document.text());
    let Range { mut start, end } = content(region);
    let children = cst.tree.children(region.node).iter().map(|&child| cst.span(child));
    let pieces = children.chain(std::iter::once(end..end)).map(|child| {
        let piece = text.get(start..child.start).unwrap_or("");
        start = start.max(child.end);
        piece
    });
    pieces.flat_map(|piece| piece.split(['\n', '\r'])).map(without_margin).flat_map(str::split_whitespace).collect()
}

/// The span of a region, and that of a `/** */` comment without these marks.
fn content(region: Region<'_>) -> Range<usize> {
    let span = region.span();
    let is_doc = source_kind(region.document.cst.tree.tag(region.node)) == Some(CstKind::Doc);
    let has_marks = is_doc && region.comment().text.starts_with("/**");
    if has_marks { span.start + "/**".len()..span.end - "*/".len() } else { span }
}

fn without_margin(line: &str) -> &str {
    let line = line.trim_start();
    line.strip_prefix("///").unwrap_or(line).trim_matches(|letter: char| letter == '*' || letter.is_whitespace())
}
