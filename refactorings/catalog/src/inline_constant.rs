//! Inlines a constant.

use jrefactor_java::Node;
use jrefactor_semantics::ClassField;

use crate::{Plan, Planned, Problem};

/// `only` is the one use to inline, if the user pointed at one.
pub fn inline_constant<'p>(
    _plan: &mut Plan<'_, 'p>,
    _field: ClassField<'p>,
    _only: Option<Node<'p>>,
    _keep: bool,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
