//! Reading Maven's XML files.

use roxmltree::{Document, Node, ParsingOptions};

use crate::limits;

/// Gives the top element of a text to `read`.
pub(super) fn read_xml<T>(text: &str, read: impl FnOnce(Node) -> T) -> Result<T, String> {
    Ok(read(parse_xml(&without_html_entities(text))?.root_element()))
}

/// Entities are never expanded: they are how a small file fills the memory, and Maven does not expand them either.
fn parse_xml(text: &str) -> Result<Document<'_>, String> {
    if text.contains("<!ENTITY") {
        return Err("it declares XML entities, and the limit for those is none".into());
    }
    if nesting(text) > limits::XML_DEPTH {
        return Err(format!("its elements are nested more than {} deep, the limit for XML", limits::XML_DEPTH));
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text.trim_start(), options).map_err(|fault| fault.to_string())
}

/// How deep the elements go at most. The XML parser recurses, so this is asked first.
fn nesting(mut text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    while let Some((_, tag)) = text.split_once('<') {
        let end = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", ">")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        text = end.map_or(tag, |(start, end)| tag[start.len()..].split_once(end).map_or("", |(_, rest)| rest));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if end.is_none() && !is_empty_element(tag) {
            depth += 1;
            deepest = deepest.max(depth);
        }
    }
    deepest
}

/// Whether the tag that starts the text ends in `/>`.
fn is_empty_element(mut tag: &str) -> bool {
    while let Some(at) = tag.find(['>', '<', '"', '\'']) {
        let (mark, rest) = tag[at..].split_at(1);
        if mark == ">" || mark == "<" {
            return tag[..at].ends_with('/');
        }
        tag = rest.split_once(mark).map_or("", |(_, after)| after);
    }
    false
}

/// Maven lets HTML's entities pass, and old POMs have them in people's names. None is in a part that we read.
fn without_html_entities(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = String::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let is_xml = ["amp;", "lt;", "gt;", "quot;", "apos;", "#"].iter().any(|name| piece.starts_with(name));
        plain.push(if is_xml { '&' } else { '?' });
        plain.push_str(piece);
    }
    plain
}

/// The elements at a path of names, in which `*` is any name.
pub(super) fn below<'a, 'x>(node: Node<'a, 'x>, path: &[&str]) -> impl Iterator<Item = Node<'a, 'x>> + use<'a, 'x> {
    let step = |nodes: Vec<Node<'a, 'x>>, name: &&str| {
        let children = nodes.into_iter().flat_map(|node| node.children());
        children.filter(|child| child.is_element() && (*name == "*" || child.tag_name().name() == *name)).collect()
    };
    path.iter().fold(vec![node], step).into_iter()
}

pub(super) fn child<'a, 'x>(node: Node<'a, 'x>, name: &str) -> Option<Node<'a, 'x>> {
    node.children().find(|child| child.tag_name().name() == name)
}

pub(super) fn text_of(node: Node, name: &str) -> String {
    child(node, name).map(content).unwrap_or_default()
}

pub(super) fn content(node: Node) -> String {
    node.children().filter(Node::is_text).filter_map(|text| text.text()).collect::<String>().trim().into()
}

pub(super) fn name_and_content(node: Node) -> (String, String) {
    (node.tag_name().name().into(), content(node))
}
