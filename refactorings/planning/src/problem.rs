//! Problems at nodes. The engine finds their lines and columns.

use jrefactor_java::{Node, NodeRef};
use jrefactor_problems::{Place, ProblemAt};

pub type Problem = ProblemAt<Site>;

/// A refactoring ends early with the problem that leaves nothing more to look at. It reports any others to its plan.
pub type Planned<T = ()> = Result<T, Problem>;

/// What a problem points to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// A node of the old program or of the draft.
    Node(NodeRef),
    /// Text that is no node, such as a bad selection or a word in XML.
    Text(Box<Place>),
}

impl Site {
    pub fn node(&self) -> Option<NodeRef> {
        if let Site::Node(node) = *self { Some(node) } else { None }
    }
}

impl From<NodeRef> for Site {
    fn from(node: NodeRef) -> Site {
        Site::Node(node)
    }
}

impl From<Node<'_>> for Site {
    fn from(node: Node<'_>) -> Site {
        Site::Node(node.into())
    }
}

impl From<Place> for Site {
    fn from(place: Place) -> Site {
        Site::Text(Box::new(place))
    }
}
