//! How a script counts nodes, which depends on the version that wrote it.

use super::Draft;
use crate::generated::Kind;
use crate::node::Node;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbering {
    Current,
    /// As in 0.1.0, to which `@return`, `@deprecated` and a link to a member without `#` were prose.
    First,
}

impl Numbering {
    /// The children of a node, as a path counts them.
    pub(super) fn children<'a>(self, draft: &Draft<'_>, node: Node<'a>) -> Vec<Node<'a>> {
        let counted = |child: Node<'a>| match self {
            Numbering::First if is_later_tag(child) => {
                child.children().flat_map(|it| self.children(draft, it)).collect()
            }
            Numbering::First if is_bare_link(draft, child) => Vec::new(),
            _ => vec![child],
        };
        node.children().flat_map(counted).collect()
    }

    pub(super) fn child<'a>(self, draft: &Draft<'_>, node: Node<'a>, index: usize) -> Option<Node<'a>> {
        if self == Numbering::Current { node.child(index) } else { self.children(draft, node).get(index).copied() }
    }

    /// The position in a list that a script means by an index to insert at.
    pub(super) fn position(self, draft: &Draft<'_>, list: Node<'_>, index: usize) -> usize {
        if self == Numbering::Current {
            return index;
        }
        let counted = self.children(draft, list);
        let holder = counted.get(index).and_then(|&next| list.children().position(|it| it.contains(next)));
        holder.unwrap_or(list.len() + index.saturating_sub(counted.len()))
    }

    /// Whether a node has a number, for a place of the form `FILE#NUMBER`.
    pub(super) fn counts(self, draft: &Draft<'_>, node: Node<'_>) -> bool {
        self == Numbering::Current
            || !(is_later_tag(node)
                || node.container().is_some_and(is_later_tag)
                || std::iter::once(node).chain(node.ancestors()).any(|it| is_bare_link(draft, it)))
    }
}

fn is_later_tag(node: Node<'_>) -> bool {
    matches!(node.kind(), Kind::ReturnTag | Kind::DeprecatedTag)
}

fn is_bare_link(draft: &Draft<'_>, node: Node<'_>) -> bool {
    let text = || {
        let origin = draft.origin(node)?;
        let document = draft.documents().document(origin.file)?;
        document.text().get(document.span(origin.node)?)
    };
    node.is(Kind::MemberLink) && text().is_some_and(|text| !text.contains('#'))
}
