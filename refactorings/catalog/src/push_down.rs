//! Pushes members down.

use jrefactor_semantics::{Class, Declaration};

use crate::{Plan, Planned, Problem};

/// `into` is empty for all direct subclasses.
pub fn push_down<'p>(
    _plan: &mut Plan<'_, 'p>,
    _members: &[Declaration<'p>],
    _into: &[Class<'p>],
    _keep_abstract: bool,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
