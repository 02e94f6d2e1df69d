//! Extracts a superclass.

use jrefactor_semantics::{Class, Declaration};

use crate::{Plan, Planned, Problem};

/// `members` are those of the first class.
pub fn extract_superclass<'p>(
    _plan: &mut Plan<'_, 'p>,
    _classes: &[Class<'p>],
    _name: &str,
    _members: Option<&[Declaration<'p>]>,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
