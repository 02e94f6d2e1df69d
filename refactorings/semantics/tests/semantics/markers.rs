//! Expectations written into the Java source, each in a comment directly before a name.
//!
//! `/*@a*/` marks a declaration and `/*=a*/` a reference to it. `/*!Ambiguous*/` marks a reference that fails so, and
//! `/*:int*/` a variable or expression of that type.

use jrefactor_java::{Document, Kind, Node};
use jrefactor_semantics::{Arena, Program};

use crate::sources::InMemory;

fn marked(document: &Document) -> impl Iterator<Item = (&str, Node<'_>)> {
    let leaves = document.ast().root().descendants().filter(|node| node.is(Kind::Text));
    leaves.filter_map(|leaf| {
        let before = document.text()[..document.span(leaf.id())?.start].strip_suffix("*/")?;
        Some((before.rsplit_once("/*")?.1, leaf.parent()?))
    })
}

/// Each marker is checked in a program of its own, since no answer may depend on what was asked before.
pub fn check(texts: &[&str]) {
    let sources = InMemory::new(texts);
    let markers: Vec<_> = sources.0.iter().flat_map(marked).collect();
    let written = texts.iter().map(|text| text.matches("/*").count() - text.matches("/**").count());
    assert_eq!(markers.len(), written.sum::<usize>(), "a marker stands before no name");
    for &(marker, node) in &markers {
        let arena = Arena::default();
        let program = Program::new(&sources, &arena);
        let place = format!("/*{marker}*/{}", node.name());
        match marker.split_at(1) {
            (":", type_) => assert_eq!(program.type_of(node).to_string(), type_, "{place}"),
            ("!", reason) => {
                let found = format!("{:?}", program.resolve(node));
                assert!(found.starts_with(&format!("Some(Err({reason}")), "{place} is {found}");
            }
            ("=", label) => {
                let wanted = markers.iter().find(|it| it.0.strip_prefix('@') == Some(label)).unwrap().1;
                let found = program.resolve(node).unwrap();
                assert_eq!(found.map(|binding| binding.declaration.node()), Ok(Some(wanted)), "{place}");
            }
            _ => assert!(program.declared_by(node).is_some(), "{place}"),
        }
    }
}
