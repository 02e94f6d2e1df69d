//! Inlines a method.

use jrefactor_java::Node;
use jrefactor_semantics::Method;

use crate::{Plan, Planned, Problem};

/// `only` is the one use to inline, if the user pointed at one.
pub fn inline_method<'p>(
    _plan: &mut Plan<'_, 'p>,
    _method: Method<'p>,
    _only: Option<Node<'p>>,
    _keep: bool,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
