//! Java through the lens: parsing, the round trip, and edits.

mod deferred;
mod edits;
mod paper;
mod random_edits;
mod sizes;
mod syntax;

use jrefactor_java::{Document, FileId, Kind, Node};

fn parse(texts: &[&str]) -> Vec<Document> {
    (0..).zip(texts).map(|(id, text)| Document::parse(FileId(id), text).unwrap()).collect()
}

/// The nodes of a kind, in the order of the source.
fn all(document: &Document, kind: Kind) -> Vec<Node<'_>> {
    document.ast().root().descendants().filter(|node| node.is(kind)).collect()
}

/// The outermost node that has exactly this text.
fn written<'a>(document: &'a Document, text: &str) -> Node<'a> {
    let has_it = |node: &Node<'a>| {
        !node.is(Kind::List) && document.span(node.id()).is_some_and(|span| &document.text()[span] == text)
    };
    document.ast().root().descendants().find(has_it).unwrap_or_else(|| panic!("no node is `{text}`"))
}
