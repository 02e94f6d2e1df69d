//! Gives raw types their type arguments, and removes the casts that this makes needless.
//!
//! ```text
//! List names = new ArrayList();            →    List<String> names = new ArrayList<>();
//! names.add("ada");                             names.add("ada");
//! String first = (String) names.get(0);         String first = names.get(0);
//! ```
//!
//! The compiler casts what is read from a `List<String>`, so an argument must be true of every element. The hazards:
//!
//! - Code that is not to change fills the list too. All of the project counts, whatever the targets are.
//! - The list comes from a library or goes to one as a raw type, or is cast from an `Object`. It then stays raw.
//! - An element chooses another overload, or is unboxed by a conditional. The check finds that, and it stays raw.

use jrefactor_java::{Code, Field, FileId, Kind, Node, NodeRef};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Program, Type, head_name};
use rustc_hash::FxHashSet;

use super::constraints::Goal;
use super::solver::Solver;
use super::{trial, writing};
use crate::{Refactoring, Targets};

/// Give raw types their type arguments, and remove the casts that become needless
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor infer-type-arguments                         in the whole project
  jrefactor infer-type-arguments shop.legacy src/Till.java")]
pub struct Options {
    /// Types, files or packages [default: all]
    #[arg(value_name = "TARGET")]
    targets: Vec<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let (program, scope) = (plan.program(), Scope::read(&self.targets, targets)?);
        let mut solver = Solver::new(program, Goal::Arguments);
        let raw = scope.raw_types(program);
        raw.iter().for_each(|&name| solver.constraints.visit_around(name));
        let places = solver.constraints.places.iter().filter(|it| scope.contains(it.holder));
        let open: Vec<usize> = places.flat_map(|it| solver.constraints.open_in(it.term)).collect();
        let outcome = trial::until_accepted(plan, &mut solver, |plan, solver| {
            solver.infer(&open);
            let mut changes = writing::changes(program, solver);
            changes.retain(|(place, _)| scope.contains(place.holder) && solver.is_editable(place.holder));
            writing::write(plan, solver, &changes);
            !changes.is_empty()
        });
        outcome.map_err(|_| no_change(raw.first().copied()))?;
        let casts = solver.constraints.terms.keys().copied().filter(|&it| it.is(Kind::Cast) && scope.contains(it));
        remove_needless(plan, casts.collect());
        Ok(())
    }
}

fn no_change(first: Option<Node<'_>>) -> Problem {
    match first {
        Some(raw) => Problem::refusal(ProblemCode::NoChange, raw, "no raw type here has type arguments that are sure")
            .hint("a type stays raw if nothing goes into it, or if code outside the project may fill it"),
        None => Problem::error(ProblemCode::NoChange, "there is no raw type here"),
    }
}

/// The code that may change.
#[derive(Default)]
struct Scope<'p> {
    files: FxHashSet<FileId>,
    classes: FxHashSet<Node<'p>>,
}

impl<'p> Scope<'p> {
    fn read(texts: &[String], targets: &dyn Targets<'p>) -> Planned<Self> {
        let (program, mut scope) = (targets.program(), Scope::default());
        if texts.is_empty() {
            scope.files.extend(program.sources().files());
        }
        for text in texts {
            if text.ends_with(".java") {
                scope.files.extend(targets.files_under(text)?);
                continue;
            }
            let target =
                targets.target_preferring(text, &|it| matches!(it, Declaration::Class(_) | Declaration::Package(_)))?;
            match (target.declaration, target.declaration.node()) {
                (Declaration::Package(name), _) => scope.files.extend(program.sources().files_in_package(name)),
                (Declaration::Class(_), Some(node)) => _ = scope.classes.insert(node),
                _ => return Err(target.misfit(program, "a type, a file or a package of the project")),
            }
        }
        Ok(scope)
    }

    fn contains(&self, node: Node<'p>) -> bool {
        self.files.contains(&node.file()) || node.ancestors().any(|it| self.classes.contains(&it))
    }

    /// The names of the raw types that could have arguments.
    fn raw_types(&self, program: &Program<'p>) -> Vec<Node<'p>> {
        let mut files: Vec<FileId> =
            self.files.iter().copied().chain(self.classes.iter().map(|it| it.file())).collect();
        files.sort_unstable();
        files.dedup();
        let mut found = uses::search_files(program, &files, |program, unit| {
            let names = unit.ast().nodes_of(|kind| matches!(kind, Kind::TypeName | Kind::QualifiedType));
            names
                .filter(|&it| may_have_arguments(it) && program.is_raw(program.type_of(it)))
                .map(NodeRef::from)
                .collect()
        });
        found.sort_unstable();
        found.into_iter().filter_map(|it| program.node(it)).filter(|&it| self.contains(it)).collect()
    }
}

fn may_have_arguments(name: Node<'_>) -> bool {
    use Kind::{Call, Cast, Field as Fields, ForVariables, LocalVariables, Method, New, Parameter, ResourceVariable};
    let whole = name.parent().filter(|it| it.is(Kind::Parameterized) && head_name(*it) == name);
    let holder = || name.ancestors().find(|it| !it.kind().is_type()).map(Node::kind);
    whole.is_none()
        && name.role() != Some(Field::Qualifier)
        && matches!(
            holder(),
            Some(Call | Cast | Fields | ForVariables | LocalVariables | Method | New | Parameter | ResourceVariable)
        )
}

/// Removes those casts that could fail before, and now do nothing.
fn remove_needless<'p>(plan: &mut Plan<'_, 'p>, mut casts: Vec<Node<'p>>) {
    let old = plan.program();
    casts.retain(|&cast| operand_and_type(old, cast).is_some_and(|(from, to)| !old.is_subtype(from, to).is_yes()));
    casts.sort_unstable_by_key(|it| it.reference());
    plan.with_delta(|delta| {
        casts.retain(|&cast| delta.new.node(cast.into()).is_some_and(|now| is_needless(delta.new, now)));
    });
    for cast in casts {
        let operand = plan.node(cast).and_then(|it| it.get(Field::Operand)).map(Code::moved);
        operand.into_iter().for_each(|operand| _ = plan.replace(cast, operand));
    }
}

fn operand_and_type<'p>(program: &Program<'p>, cast: Node<'p>) -> Option<(Type<'p>, Type<'p>)> {
    Some((program.type_of(cast.get(Field::Operand)?), program.type_of(cast.get(Field::Type)?)))
}

/// A cast to a supertype may choose an overload or a field, unless its value is only stored.
fn is_needless<'p>(program: &Program<'p>, cast: Node<'p>) -> bool {
    let Some((from, to)) = operand_and_type(program, cast).filter(|(_, to)| !to.is_primitive()) else { return false };
    let is_stored = matches!(cast.role(), Some(Field::Initializer | Field::Value))
        && program.target_type(cast).is_some_and(|it| !it.is_primitive());
    program.upward_projection(from) == to || (is_stored && program.is_subtype(from, to).is_yes())
}
