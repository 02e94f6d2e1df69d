//! Moves static members to a type.

use jrefactor_semantics::{Class, Declaration};

use crate::{Plan, Planned, Problem};

pub fn move_static_members<'p>(_plan: &mut Plan<'_, 'p>, _members: &[Declaration<'p>], _to: Class<'p>) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
