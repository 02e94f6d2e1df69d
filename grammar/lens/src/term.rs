//! Terms as text, in the form in which Haskell shows them.

use std::fmt::Write;

use crate::lens::Lens;
use crate::tree::{NodeId, Tag, Tree};

impl Lens {
    /// A subtree on one line: `Plus "a" (Lit "" 1) [2,3]`.
    pub fn show(&self, tree: &Tree, node: NodeId) -> String {
        let mut text = String::new();
        self.write_term(tree, node, &mut text);
        text
    }

    fn write_term(&self, tree: &Tree, node: NodeId, text: &mut String) {
        match tree.tag(node) {
            Tag::INT => text.push_str(tree.text(node)),
            Tag::TEXT => {
                let _ = write!(text, "{:?}", tree.text(node));
            }
            Tag::LIST => {
                text.push('[');
                for (index, &item) in tree.children(node).iter().enumerate() {
                    text.push_str(if index > 0 { "," } else { "" });
                    crate::deeper(|| self.write_term(tree, item, text));
                }
                text.push(']');
            }
            tag => {
                text.push_str(self.tag_name(tag));
                for &child in tree.children(node) {
                    let enclosed = needs_parentheses(tree, child);
                    text.push_str(if enclosed { " (" } else { " " });
                    crate::deeper(|| self.write_term(tree, child, text));
                    text.push_str(if enclosed { ")" } else { "" });
                }
            }
        }
    }
}

fn needs_parentheses(tree: &Tree, argument: NodeId) -> bool {
    match tree.tag(argument) {
        Tag::INT => tree.text(argument).starts_with('-'),
        Tag::LIST => false,
        _ => !tree.children(argument).is_empty(),
    }
}
