//! Writes a supertype for a type, wherever the program then does the same.
//!
//! ```text
//! Crate weighed = new Crate();    →    Parcel weighed = new Crate();
//! weighed.grams();                     weighed.grams();
//! ```
//!
//! A place stays where the solver or the check has something against it. The hazards of its own:
//!
//! - The array that a call makes for `Crate...` would be of another class, which shows if the method hands it on.
//! - A framework chooses a value by the declared type: `@Inject Crate crate`.
//! - The cast that the compiler adds to a generic value is a test too, if the heap may be polluted.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::written_type::is_variable_arity;
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program, Type, is_assigned};

use super::constraints::{Goal, variable_of};
use super::solver::Solver;
use super::{trial, writing};
use crate::{Refactoring, Targets};

/// Write a supertype in place of a type, wherever that will do
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor use-supertype FileStore --to Store")]
pub struct Options {
    /// A class or interface
    #[arg(value_name = "TYPE")]
    type_: String,
    /// One of its supertypes
    #[arg(long, value_name = "SUPER")]
    to: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let class = match program.class_named(&self.type_).filter(|it| it.node().is_none()) {
            Some(of_library) => of_library,
            None => targets.class(&self.type_)?,
        };
        let supertype = targets.supertype(&self.to, Some(class))?;
        if supertype == class || !program.is_subclass(class, supertype) {
            let names: Vec<String> = program.ancestors(class).iter().map(|it| format!("`{it}`")).collect();
            let problem =
                Problem::error(ProblemCode::WrongTarget, format!("`{supertype}` is no supertype of `{class}`"));
            return Err(problem.and_maybe_at(class.node(), "").hint(format!("it has {}", names.join(", "))));
        }
        use_supertype(plan, class, supertype)
    }
}

fn use_supertype<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, supertype: Class<'p>) -> Planned {
    let program = plan.program();
    let mut solver = Solver::new(program, Goal::Supertype(supertype));
    let candidates = candidates(&mut solver, class);
    let mut conflict = None;
    let outcome = trial::until_accepted(plan, &mut solver, |plan, solver| {
        for &variable in &candidates {
            conflict = conflict.or(solver.change_class(variable, supertype).err().and_then(|it| it.constraint));
        }
        let changes = writing::changes(program, solver);
        writing::write(plan, solver, &changes);
        !changes.is_empty()
    });
    outcome.map_err(|objection| {
        let problem =
            Problem::error(ProblemCode::NoChange, format!("no place that says `{class}` can say `{supertype}`"));
        match objection {
            Some(objection) => problem.and_at(objection.at, objection.problem.message),
            None => problem.and_maybe_at(conflict.map(|it| it.at), format!("this needs `{class}`")),
        }
    })
}

/// The variables of the places that say the class, with all their constraints.
fn candidates<'p>(solver: &mut Solver<'_, 'p>, class: Class<'p>) -> Vec<usize> {
    let (program, constraints) = (solver.constraints.program, &mut solver.constraints);
    let names = uses::find(program, &[Declaration::Class(class)]).code.into_iter().filter(|it| it.kind().is_type());
    let holders = names.filter_map(|name| name.ancestors().find(|it| !it.kind().is_type()));
    holders.filter(|&it| program.class_of(it).is_none()).for_each(|holder| constraints.visit_around(holder));
    let is_candidate = |&index: &usize| {
        let variable = &constraints.variables[index];
        let holder = variable.place.map(|it| constraints.places[it].holder);
        variable.shape.class() == Some(class) && holder.is_some_and(|it| !is_seen_at_run_time(program, it))
    };
    let candidates: Vec<usize> = (0..constraints.variables.len()).filter(is_candidate).collect();
    constraints.include(&candidates);
    solver.candidates.extend(&candidates);
    let targets =
        solver.constraints.targets.iter().filter_map(|(&value, &target)| Some((value, variable_of(target?)?)));
    let is_tested = |&(value, target): &(Node<'p>, usize)| {
        solver.candidates.contains(&target) && program.pollution_of(value).is_some()
    };
    for (_, target) in targets.filter(is_tested).collect::<Vec<_>>() {
        solver.pin(target);
    }
    candidates
}

fn is_seen_at_run_time<'p>(program: &Program<'p>, holder: Node<'p>) -> bool {
    let is_local = matches!(program.declared_by(holder), Some(Declaration::Local(_))) && !holder.is(Kind::Parameter);
    let declarations = std::iter::once(holder).chain(holder.parent().filter(|_| !holder.kind().is_member()));
    let mut modifiers = declarations.flat_map(|it| it.list(Field::Modifiers));
    (!is_local && modifiers.any(|it| may_be_for_framework(program, it))) || hands_on_array(program, holder)
}

fn may_be_for_framework<'p>(program: &Program<'p>, modifier: Node<'p>) -> bool {
    let Type::Class(annotation) = program.type_of(modifier) else { return false };
    let is_for_compiler = matches!(annotation.class.package(), "java.lang" | "lombok")
        || annotation.class.package().starts_with("com.google.errorprone")
        || annotation.class.name().to_lowercase().contains("null");
    !is_for_compiler && !program.annotates_type_only(modifier)
}

/// Whether a method does more with a `...` parameter than read its elements.
pub(super) fn hands_on_array<'p>(program: &Program<'p>, parameter: Node<'p>) -> bool {
    let only_reads = |name: Node<'p>| match name.place() {
        Some((element, Field::Array)) => !is_assigned(element),
        Some((parent, field)) => field == Field::Iterable || parent.is(Kind::FieldAccess) || parent.is(Kind::Binary),
        None => false,
    };
    parameter.is(Kind::Parameter)
        && is_variable_arity(parameter)
        && !uses::find(program, &[Declaration::Local(parameter)]).code.into_iter().all(only_reads)
}
