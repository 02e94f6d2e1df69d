//! Renames.

use jrefactor_semantics::Declaration;

use crate::{Plan, Planned, Problem};

pub fn rename<'p>(_plan: &mut Plan<'_, 'p>, _target: Declaration<'p>, _name: &str) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
