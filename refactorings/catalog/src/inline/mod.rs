//! `inline`: what it does depends on the kind of its target.

mod constant;
pub(crate) mod constructed;
mod local;
mod method;
mod offer;
mod parameter;

use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::Declaration;

use crate::{Refactoring, Subject, Targets};

/// Replace uses of a local variable, parameter, constant or method with its value or body
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor inline Vehicle.MAX_SPEED      every use
  jrefactor inline src/Car.java:12:9      the one use of a method or constant at that place")]
pub struct Options {
    /// A name, or a place such as src/Car.java:12:9
    target: String,
    /// Keep the declaration
    #[arg(long)]
    keep: bool,
}

impl Options {
    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject { targets: std::slice::from_ref(&self.target), is_inlined: true, ..Subject::default() }
    }
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = targets.target(&self.target)?;
        match target.declaration {
            Declaration::Local(variable) if parameter::is_of_method(variable) => {
                parameter::inline_parameter(plan, variable, self.keep)
            }
            Declaration::Local(variable) => local::inline_local(plan, variable, self.keep),
            Declaration::Field(field) => constant::inline_constant(plan, field, target.reference, self.keep),
            Declaration::Method(method) => method::inline_method(plan, method, target.reference, self.keep),
            _ => Err(target.misfit(plan.program(), "a local variable, a parameter, a constant or a method")),
        }
    }
}
