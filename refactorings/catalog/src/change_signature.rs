//! Changes a signature.

use jrefactor_semantics::{Method, Visibility};

use crate::{Plan, Planned, Problem};

/// The parts of the signature that change, as the user wrote them.
pub struct Request<'a> {
    pub parameters: Option<&'a str>,
    pub name: Option<&'a str>,
    pub result: Option<&'a str>,
    pub visibility: Option<Visibility>,
}

pub fn change_signature<'p>(_plan: &mut Plan<'_, 'p>, _method: Method<'p>, _request: &Request<'_>) -> Planned {
    Err(Problem::bad_request("usage", "this refactoring is not available"))
}
