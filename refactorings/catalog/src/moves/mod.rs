//! `move`: what it does depends on the kind of its targets.

mod instance_method;
mod static_members;
mod types;

use std::path::PathBuf;

use jrefactor_java::Node;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, formal_parameters};

use crate::{Refactoring, Target, Targets};

/// Move a type to a package, a static member to a type, or a method to a parameter or field
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor move Car Bus --to com.acme.road
  jrefactor move Car.parse --to Vehicles
  jrefactor move 'Car.refuel(Tank)' --to tank")]
pub struct Options {
    /// Top-level types, static members, or an instance method
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// A package, a type, or the name of a parameter or field
    #[arg(long, value_name = "DEST")]
    to: String,
    /// The source root that types move into, if it is another
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let moving = targets.declarations(&self.targets)?;
        if let Some(classes) = moving.iter().copied().map(as_class).collect::<Option<Vec<Class<'p>>>>() {
            return types::move_types(plan, &classes, self, targets);
        }
        if self.root.is_some() {
            return Err(Problem::bad_request(ProblemCode::Usage, "only types move with --root"));
        }
        match (&moving[..], moving.iter().find(|target| !target.is_static() || target.owner().is_none())) {
            (&[Declaration::Method(method)], Some(_)) => instance_method::move_instance_method(plan, method, &self.to),
            (_, Some(&other)) => {
                let wanted =
                    "one of several top-level types, one of several static members, or a single instance method";
                Err(Target::from(other).misfit(plan.program(), wanted))
            }
            (_, None) => static_members::move_static_members(plan, &moving, self.class_for(&moving, targets)?),
        }
    }
}

impl Options {
    /// The destination of static members.
    fn class_for<'p>(&self, members: &[Declaration<'p>], targets: &dyn Targets<'p>) -> Planned<Class<'p>> {
        let program = targets.program();
        let has_parameter = |method: Node<'p>| formal_parameters(method).any(|it| it.name() == self.to);
        let in_library = || program.class_named(&self.to).filter(|class| !class.is_missing());
        targets.class(&self.to).or_else(|problem| in_library().ok_or(problem)).map_err(|problem| match *members {
            [only] if only.node().is_some_and(has_parameter) => {
                Target::from(only).misfit(program, "an instance method, so it moves to a type and not to a parameter")
            }
            _ => problem,
        })
    }
}

fn as_class(declaration: Declaration<'_>) -> Option<Class<'_>> {
    if let Declaration::Class(class) = declaration { Some(class) } else { None }
}
