//! Reading Maven's XML files.

use roxmltree::Node;

use crate::xml;

/// Gives the top element of a text to `read`.
pub(super) fn read_xml<T>(text: &str, read: impl FnOnce(Node) -> T) -> Result<T, String> {
    let text = without_html_entities(text);
    Ok(read(xml::parse(text.trim_start()).map_err(|fault| fault.cause)?.root_element()))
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
