//! Encapsulates a field.

use jrefactor_semantics::ClassField;

use crate::{Plan, Planned, Problem};

pub fn encapsulate_field<'p>(
    _plan: &mut Plan<'_, 'p>,
    _field: ClassField<'p>,
    _getter: Option<&str>,
    _setter: Option<&str>,
) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
