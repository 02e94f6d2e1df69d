//! Extracts an interface.

use jrefactor_semantics::{Class, Declaration};

use crate::{Plan, Planned, Problem};

pub fn extract_interface<'p>(
    _plan: &mut Plan<'_, 'p>,
    _class: Class<'p>,
    _name: &str,
    _members: Option<&[Declaration<'p>]>,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
