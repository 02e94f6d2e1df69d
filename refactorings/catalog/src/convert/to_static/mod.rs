//! Makes an instance method static.
//!
//! ```text
//! class Scale {                                        class Scale {
//!     int weigh(int n) { return n - tare; }     →          static int weigh(Scale scale, int n) { return n - scale.tare; }
//! }                                                    }
//! scale.weigh(5)                                       Scale.weigh(scale, 5)
//! ```
//!
//! Hiding and overloads are left to the shared check. The hazards of its own:
//!
//! - The method is chosen by its receiver: it overrides or is overridden.
//! - It uses `super` or an enclosing instance, which no parameter can stand for.
//! - A receiver that is not passed still has to run, and a null one to fail: `pool().twice(2)`.
//! - `static synchronized` locks the class.
//! - A static method does not see the type parameters of its class.

use jrefactor_java::Field;
use jrefactor_planning::steps::{statics, transfer};
use jrefactor_planning::{Plan, Planned};
use jrefactor_semantics::Declaration;

use crate::moves::made_static::make_static;
use crate::{Refactoring, Targets};

/// Make an instance method static, with a parameter for the object if it needs that
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-static Car.range")]
pub struct Options {
    /// An instance method
    #[arg(value_name = "METHOD")]
    method: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let fits = |found: Declaration<'p>| matches!(found, Declaration::Method(it) if !it.is_static() && !it.is_constructor());
        let target = targets.target_preferring(&self.method, &fits)?;
        if !fits(target.declaration) {
            return Err(target.misfit(program, "an instance method"));
        }
        let members = transfer::chosen(program, &[target.declaration])?;
        for member in &members {
            if member.node.get(Field::Body).is_none() {
                return Err(target.misfit(program, "a method with a body"));
            }
            statics::check_destination(plan, member, member.owner, &[]);
        }
        let uses = plan.uses_of(&[target.declaration]);
        make_static(plan, &members, &uses, None);
        Ok(())
    }
}
