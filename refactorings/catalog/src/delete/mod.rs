//! Deletes declarations that nothing uses, with their comments.
//!
//! ```java
//! class Visit { int number = count(); String note = ""; }       // delete Visit.number Visit.note
//! class Visit { { count(); } }
//! ```
//!
//! The hazards:
//!
//! - A use would still compile, and mean something else: an overload, a hidden field, an implicit `super()`.
//! - A method is called through one that it overrides, or an enum constant reached through `values()`.
//! - A field is used through what Lombok generates for it.
//! - An initialiser or an argument has effects.
//! - An import or a `permits` names what is gone, or a package that is left empty.

mod cascade;
mod effects;
mod mentions;
mod offer;
mod removal;
mod users;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::ownership;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Declaration, Program, formal_parameters};

use self::removal::{Removal, Removals};
use crate::change_signature::Change;
use crate::targets::Target;
use crate::{Refactoring, Targets};

/// Delete types, members, parameters or local variables that nothing uses
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor delete Vehicle.fuel Car.fuel
  jrefactor delete 'Vehicle.fuel(int).litres'
  jrefactor delete Diary.export --cascade")]
pub struct Options {
    /// Names, or places such as src/Car.java:12:9
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// Also delete the private members that only they used
    #[arg(long)]
    cascade: bool,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let (mut parameters, mut chosen) = (Vec::new(), Vec::new());
        for text in &self.targets {
            let target = targets.target(text)?;
            let declaration = target.method(program).map_or(target.declaration, Declaration::Method);
            match node_of(program, Target { declaration, ..target })? {
                node if node.is(Kind::Parameter) => parameters.push(node),
                node => chosen.push(Removal::new(program, declaration, node)),
            }
        }
        let mut removals = Removals::new(chosen);
        if self.cascade {
            removals = cascade::extend(program, removals);
        }
        parameters.retain(|&it| !removals.take(it));
        remove_parameters(plan, &parameters)?;
        for removal in removals.outermost() {
            let uses = users::check(plan, &removals, removal);
            effects::check(plan, removal);
            mentions::remove(plan, &removals, removal, &uses);
        }
        mentions::leave_empty_packages(plan, &removals);
        removals.carry_out(plan);
        Ok(())
    }
}

/// The node of a target that can be deleted.
fn node_of<'p>(program: &Program<'p>, target: Target<'p>) -> Planned<Node<'p>> {
    use Declaration::{Class, Local, Method};
    if !matches!(target.declaration, Class(_) | Declaration::Field(_) | Method(_) | Local(_)) {
        return Err(target.misfit(program, "a type, a member, a parameter or a local variable"));
    }
    let node = ownership::source_of(program, target.declaration, target.reference)?;
    let is_of_signature =
        node.role() == Some(Field::Parameters) && node.parent().is_some_and(|it| it.kind().is_member());
    match target.declaration {
        Local(_) if !node.is(Kind::Declarator) && !is_of_signature => {
            let message = format!("cannot delete `{}`: the code around it needs a variable there", node.name());
            Err(Problem::wrong_target(node, message))
        }
        Method(_) if node.is(Kind::Parameter) => {
            let message = format!("cannot delete `{}()`: it is the accessor of a record's component", node.name());
            Err(Problem::wrong_target(node, message).hint("name the component to delete that"))
        }
        Class(_) if !node.kind().is_member() => Err(target.misfit(program, "a declared type")),
        _ => Ok(node),
    }
}

/// Methods that override one another lose their parameters in one change.
fn remove_parameters<'p>(plan: &mut Plan<'_, 'p>, parameters: &[Node<'p>]) -> Planned {
    let mut changes: Vec<Change<'p>> = Vec::new();
    for &parameter in parameters {
        let (change, position) = Change::without(plan.program(), parameter)?;
        for (_, method) in change.declarations() {
            let own = formal_parameters(method).nth(position);
            own.filter(|&it| plan.node(it).is_some_and(Node::is_attached)).into_iter().for_each(|it| plan.discard(it));
        }
        match changes.iter_mut().find(|it| it.family.contains(&change.method)) {
            Some(earlier) => earlier.parameters.retain(|it| it.old_position() != Some(position)),
            None => changes.push(change),
        }
    }
    changes.iter().try_for_each(|change| change.carry_out(plan))
}
