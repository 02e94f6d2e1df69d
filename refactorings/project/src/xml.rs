//! The one way to parse XML, within limits.

use jrefactor_problems::Lines;
use roxmltree::{Document, ParsingOptions};

use crate::limits;

/// Where a text is malformed or past a limit, and how.
pub struct Fault {
    pub offset: usize,
    pub cause: String,
}

/// Entities are never expanded: they are how a small file fills the memory.
pub fn parse(text: &str) -> Result<Document<'_>, Fault> {
    if let Some(offset) = text.find("<!ENTITY") {
        return Err(Fault { offset, cause: "it declares XML entities, and the limit for those is none".into() });
    }
    if nesting(text) > limits::XML_DEPTH {
        let cause = format!("its elements are nested more than {} deep, the limit for XML", limits::XML_DEPTH);
        return Err(Fault { offset: 0, cause });
    }
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|fault| {
        let offset = Lines::new(text).offset(fault.pos().row as usize, fault.pos().col as usize);
        Fault { offset: offset.unwrap_or_default(), cause: fault.to_string() }
    })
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
