//! Pulls members up.

use jrefactor_semantics::{Class, Declaration};

use crate::{Plan, Planned, Problem};

pub fn pull_up<'p>(
    _plan: &mut Plan<'_, 'p>,
    _members: &[Declaration<'p>],
    _to: Option<Class<'p>>,
    _as_abstract: bool,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
