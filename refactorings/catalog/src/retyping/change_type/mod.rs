//! Changes the declared type of a variable or a method's result, and those that must follow.
//!
//! ```text
//! int count(List<String> words) {    →    int count(Collection<String> words) {
//!     List<String> all = words;               Collection<String> all = words;
//! ```
//!
//! The solver finds what must follow. A value of a narrower type may be cast up, to keep an overload. One of any other
//! type is never cast back, which would undo the change: that is a refusal. `numbers` has the hazards of primitive types.

mod numbers;
mod refusals;

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::written_type::{WrittenType, is_variable_arity};
use jrefactor_planning::steps::{hierarchy, ownership};
use jrefactor_planning::{Checking, Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Type, Wildcard};

use super::constraints::Goal;
use super::solver::Solver;
use super::use_supertype::hands_on_array;
use super::{trial, writing};
use crate::{Refactoring, Targets};

/// Change the type of a field, local or parameter, or a method's result, with all that must follow
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor change-type Shelf.books --to 'java.util.Collection<Book>'
  jrefactor change-type Shelf.books                                      list the supertypes that will do")]
pub struct Options {
    /// A field, local, parameter or method
    target: String,
    /// The new type. Without it, the supertypes that would be applied are listed
    #[arg(long, value_name = "T")]
    to: Option<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let target = targets.target_preferring(&self.target, &has_type)?;
        if !has_type(target.declaration) {
            return Err(target.misfit(program, "a field, a local, a parameter or a method"));
        }
        let node = ownership::source_of(program, target.declaration, target.reference)?;
        let mut solver = Solver::new(program, Goal::Change);
        let subject = Subject::of(&mut solver, target.declaration, node)?;
        match &self.to {
            Some(text) => {
                let new = read_type(plan, &subject, text)?;
                change(plan, &mut solver, &subject, new)
            }
            None => list_supertypes(plan, &mut solver, &subject),
        }
    }
}

fn has_type(declaration: Declaration<'_>) -> bool {
    match declaration {
        Declaration::Method(method) => !method.is_constructor(),
        Declaration::Field(field) => !field.is_enum_constant(),
        _ => matches!(declaration, Declaration::Local(_)),
    }
}

/// The declaration that the user named.
struct Subject<'p> {
    declaration: Declaration<'p>,
    node: Node<'p>,
    name: String,
    old: Type<'p>,
}

impl<'p> Subject<'p> {
    fn of(solver: &mut Solver<'_, 'p>, declaration: Declaration<'p>, node: Node<'p>) -> Planned<Self> {
        let program = solver.constraints.program;
        let (name, term) = (describe(program, declaration), solver.constraints.declared(node));
        let old = solver.resolve(term);
        let why = match written_type(node) {
            _ if old == Type::Void => "has no result; `change-signature --returns` gives it one",
            _ if node.is(Kind::TypePattern) || node.parent().is_some_and(|it| it.is(Kind::Catch)) => {
                "has a type that is tested at run time"
            }
            Some(written) if !program.is_var(written) => return Ok(Subject { declaration, node, name, old }),
            _ if solver.constraints.declare_var(node) => return Ok(Subject { declaration, node, name, old }),
            _ => "has no written type, and follows its value",
        };
        Err(Problem::wrong_target(node, format!("`{name}` {why}")))
    }
}

fn written_type(declaration: Node<'_>) -> Option<Node<'_>> {
    declaration.get(Field::Type).or_else(|| declaration.parent()?.get(Field::Type))
}

fn read_type<'p>(plan: &mut Plan<'_, 'p>, subject: &Subject<'p>, text: &str) -> Planned<Type<'p>> {
    let (program, invalid) =
        (plan.program(), |message: String| Problem::bad_request(ProblemCode::InvalidType, message));
    let code = Code::parse_type(text).map_err(|error| invalid(error.message))?;
    let ancestors = program.erasure(subject.old).class().map_or(&[][..], |class| program.ancestors(class));
    let new = WrittenType::among(plan, subject.node, &code, ancestors)?;
    if new.type_ == Type::Void || matches!(new.type_, Type::Wildcard(_)) {
        return Err(invalid(format!("`{}` cannot have the type `{text}`", subject.name)));
    }
    let has_dots = is_variable_arity(subject.node);
    if (new.is_variable_arity && !has_dots) || (has_dots && new.type_.component().is_none()) {
        let problem = Problem::wrong_target(subject.node, format!("`{}` would gain or lose its `...`", subject.name));
        return Err(problem.hint("`change-signature` does that"));
    }
    Ok(new.type_)
}

fn change<'a, 'p>(
    plan: &mut Plan<'a, 'p>,
    solver: &mut Solver<'a, 'p>,
    subject: &Subject<'p>,
    new: Type<'p>,
) -> Planned {
    let (program, term) = (plan.program(), solver.constraints.declared(subject.node));
    if new == subject.old {
        return Err(Problem::refusal(
            ProblemCode::NoChange,
            subject.node,
            format!("`{}` has the type `{new}` already", subject.name),
        ));
    }
    if !writing::is_nameable(program, new, written_type(subject.node).unwrap_or(subject.node)) {
        return Err(Problem::refusal(
            ProblemCode::Inaccessible,
            subject.node,
            format!("`{new}` is not accessible here"),
        ));
    }
    solver.change(term, new).map_err(|conflict| refusals::of_conflict(solver, subject, new, conflict))?;
    follow_with_overriders(solver, subject);
    let changes = writing::changes(program, solver);
    for &(place, _) in &changes {
        _ = solver.constraints.doubt_about(place.holder).map(|doubted| plan.uses_of(&[doubted]));
        if hands_on_array(program, place.holder) {
            let message = "each call would make an array of another class for this, and the method hands it on";
            plan.report(Problem::risk(ProblemCode::TypeChanged, place.holder, message));
        }
    }
    check_raw_values(plan, solver);
    writing::write(plan, solver, &changes);
    numbers::adapt(plan, solver, &changes);
    let is_narrower = !new.is_primitive() && program.is_subtype(new, subject.old).is_yes();
    if !is_narrower {
        let mut objections = plan.objections();
        objections.retain(|it| it.problem.is_fatal() && trial::has_retyped_value(solver, it.at));
        refusals::of_objections(subject, new, objections).into_iter().for_each(|it| plan.report(it));
    }
    Ok(())
}

/// Where a raw value gains type arguments, the compiler comes to cast its elements.
fn check_raw_values<'p>(plan: &mut Plan<'_, 'p>, solver: &Solver<'_, 'p>) {
    let (program, constraints) = (plan.program(), &solver.constraints);
    let is_specific = |it: &Type<'p>| !matches!(it, Type::Wildcard(Wildcard::Unbounded)) && !it.is_lang("Object");
    let gains_arguments = |&(&value, &target): &(&Node<'p>, &Option<Type<'p>>)| {
        let is_empty = value.is(Kind::New) && value.list(Field::Arguments).len() == 0;
        let is_raw = || constraints.terms.get(&value).is_some_and(|&it| program.is_raw(solver.resolve(it)));
        let gains =
            |it| constraints.shape(it).arguments().is_empty() && solver.resolve(it).arguments().iter().any(is_specific);
        !is_empty && target.is_some_and(gains) && is_raw()
    };
    if let Some((&value, _)) = constraints.targets.iter().filter(gains_arguments).min_by_key(|(it, _)| it.reference()) {
        let problem =
            Problem::risk(ProblemCode::UncheckedCast, value, "this is raw, so it may hold elements of any type");
        plan.report(problem.hint("`infer-type-arguments` finds out what it holds"));
    }
}

/// An overrider that had the same result takes the new one, if it can.
fn follow_with_overriders<'p>(solver: &mut Solver<'_, 'p>, subject: &Subject<'p>) {
    let (program, Declaration::Method(method)) = (solver.constraints.program, subject.declaration) else { return };
    let own = solver.constraints.declared(subject.node);
    let new = solver.resolve(own);
    let below = hierarchy::family(program, method).into_iter().filter(|&it| program.overrides(it, method));
    for node in below.filter(|&it| program.signature(it).result == subject.old).filter_map(|it| it.node()) {
        let term = solver.constraints.declared(node);
        _ = solver.change(term, new);
    }
}

fn list_supertypes<'a, 'p>(plan: &mut Plan<'a, 'p>, solver: &mut Solver<'a, 'p>, subject: &Subject<'p>) -> Planned {
    let (program, old) = (plan.program(), subject.old);
    let class = program.erasure(old).class();
    let ancestors = class.into_iter().flat_map(|it| program.class_and_ancestors(it)).filter(|it| !it.is_lang("Object"));
    let supertypes = ancestors.chain([program.object_class()]).filter_map(|it| program.as_super(old, it));
    let fitting: Vec<Type<'p>> = supertypes
        .filter(|&new| {
            let mut trial = plan.clone();
            solver.reset();
            change(&mut trial, solver, subject, new).unwrap_or_else(|problem| trial.report(problem));
            trial.check(Checking::Normal);
            !trial.finish().problems.iter().any(Problem::is_error)
        })
        .collect();
    for &new in &fitting {
        let package = new.class().map(|it| it.package()).filter(|it| !it.is_empty());
        let name = package.map_or(new.to_string(), |package| format!("{package}.{new}"));
        plan.report(Problem::note(
            ProblemCode::FittingType,
            subject.node,
            format!("`{}` can have the type `{name}`", subject.name),
        ));
    }
    let none = || {
        Problem::refusal(
            ProblemCode::NoChange,
            subject.node,
            format!("no supertype of `{old}` will do for `{}`", subject.name),
        )
    };
    if fitting.is_empty() { Err(none().hint("with --to, the refusal says why")) } else { Ok(()) }
}
