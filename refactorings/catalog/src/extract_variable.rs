//! Extracts a variable.

use crate::{Plan, Planned, Problem, Selection};

pub fn extract_variable<'p>(
    _plan: &mut Plan<'_, 'p>,
    _selection: &Selection<'p>,
    _name: &str,
    _all: bool,
    _is_final: bool,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
