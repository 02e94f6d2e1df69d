//! Moves an instance method to a parameter or field.

use jrefactor_semantics::Method;

use crate::{Plan, Planned, Problem};

pub fn move_instance_method<'p>(_plan: &mut Plan<'_, 'p>, _method: Method<'p>, _variable: &str) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
