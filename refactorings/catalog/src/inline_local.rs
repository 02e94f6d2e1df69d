//! Inlines a local variable.

use jrefactor_java::Node;

use crate::{Plan, Planned, Problem};

/// `variable` is the node of a `Declaration::Local`.
pub fn inline_local<'p>(_plan: &mut Plan<'_, 'p>, _variable: Node<'p>, _keep: bool) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
