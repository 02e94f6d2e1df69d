//! Moves top-level types to a package.

use jrefactor_semantics::Class;

use crate::{Plan, Planned, Problem};

pub fn move_types<'p>(_plan: &mut Plan<'_, 'p>, _classes: &[Class<'p>], _package: &str) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
