//! Extracts a constant.

use crate::{Plan, Planned, Problem, Selection};

pub fn extract_constant<'p>(_plan: &mut Plan<'_, 'p>, _selection: &Selection<'p>, _name: &str, _all: bool) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
