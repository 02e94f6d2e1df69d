//! Not built yet.

use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;

use crate::{Refactoring, Targets};

/// retyping/infer_type_arguments
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor", hide = true)]
pub struct Options {}

impl Refactoring for Options {
    fn plan<'p>(&self, _: &mut Plan<'_, 'p>, _: &dyn Targets<'p>) -> Planned {
        Err(Problem::bad_request(ProblemCode::Usage, "this refactoring is not built yet"))
    }
}
