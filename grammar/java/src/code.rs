//! New code for an edit to put in place: a term with holes for nodes that exist.

use retentive_lens::Tag;

use crate::ast::NodeRef;

#[derive(Clone, Debug)]
pub enum Code {
    Node(Tag, Vec<Code>),
    Copy(NodeRef),
}
