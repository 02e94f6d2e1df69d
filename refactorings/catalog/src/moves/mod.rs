//! `move`: what it does depends on the kind of its targets.

pub(crate) mod destination;
mod instance_members;
mod instance_method;
pub(crate) mod made_static;
mod offer;
pub(crate) mod old_receiver;
pub(crate) mod part;
pub(crate) mod static_members;
mod types;

use std::path::PathBuf;

use jrefactor_java::Node;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Program, formal_parameters};

use self::destination::Destination;
use crate::arrangement::PlaceOptions;
use crate::change_signature::DelegateOptions;
use crate::{Refactoring, Subject, Target, Targets};

/// Move a type to a package, members to a type or a field, or a method to a parameter
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor move Car Bus --to com.acme.road
  jrefactor move Car.parse --to Vehicles
  jrefactor move Car.parse --to com.acme.text.Plates --create
  jrefactor move Car.revs Car.accelerate --to engine
  jrefactor move 'Car.refuel(Tank)' --to tank")]
pub struct Options {
    /// Types, fields or methods
    #[arg(required = true, value_name = "TARGET")]
    targets: Vec<String>,
    /// A package, a type, or the name of a parameter or field
    #[arg(long, value_name = "DEST")]
    to: String,
    /// The source root that types move into or a new class is made in, if it is another
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Make DEST: it is the full name of a new class
    #[arg(long)]
    create: bool,
    #[command(flatten)]
    delegate: DelegateOptions,
    #[command(flatten)]
    place: PlaceOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let moving = targets.declarations(&self.targets)?;
        self.delegate.around(plan, &moving, Some(&self.to), |plan| self.move_all(plan, moving.clone(), targets))?;
        self.place.apply(plan, targets)
    }
}

impl Options {
    pub(crate) fn subject(&self) -> Subject<'_> {
        Subject { targets: &self.targets, destination: (!self.create).then_some(&self.to), ..Subject::default() }
    }

    fn move_all<'p>(
        &self,
        plan: &mut Plan<'_, 'p>,
        moving: Vec<Declaration<'p>>,
        targets: &dyn Targets<'p>,
    ) -> Planned {
        let program = plan.program();
        let classes = moving.iter().copied().map(as_class).collect::<Option<Vec<Class<'p>>>>();
        if let Some(classes) = classes.filter(|_| !self.create) {
            return types::move_types(plan, &classes, self, targets);
        }
        if self.root.is_some() && !self.create {
            let problem =
                Problem::bad_request(ProblemCode::Usage, "--root is for types, and for the class that --create makes");
            return Err(problem.hint("members go to a class that exists wherever that is"));
        }
        if let Some(&other) = moving.iter().find(|target| target.owner().is_none()) {
            return Err(Target::from(other).misfit(program, "a member of a type, as each target of this move must be"));
        }
        match (&moving[..], self.field_for(program, &moving)) {
            _ if self.create => {
                let root = self.root.as_deref().map(|folder| targets.source_root(folder)).transpose()?;
                let destination = Destination::create(plan, &self.to, root, &moving)?;
                instance_members::move_to_type(plan, &moving, &destination)
            }
            (&[Declaration::Method(method)], field)
                if field.is_some() || method.node().is_some_and(|it| self.is_parameter_of(it)) =>
            {
                instance_method::move_to_variable(plan, method, &self.to)
            }
            (_, Some(field)) => part::move_to_field(plan, &moving, field),
            (_, None) => {
                let destination = Destination::existing(program, self.class_for(&moving, targets)?, &moving)?;
                instance_members::move_to_type(plan, &moving, &destination)
            }
        }
    }

    fn is_parameter_of(&self, method: Node<'_>) -> bool {
        formal_parameters(method).any(|it| it.name() == self.to)
    }

    /// The field that instance members are to go to, if their class has one of that name.
    fn field_for<'p>(&self, program: &Program<'p>, members: &[Declaration<'p>]) -> Option<ClassField<'p>> {
        let owner = members.iter().find(|it| !it.is_static())?.owner()?;
        program.member_field(owner, program.text(&self.to)).ok()
    }

    /// The type that members are to go to.
    fn class_for<'p>(&self, members: &[Declaration<'p>], targets: &dyn Targets<'p>) -> Planned<Class<'p>> {
        let program = targets.program();
        let in_library = || program.class_named(&self.to).filter(|class| !class.is_missing());
        let is_like_class = self.to.rsplit('.').next().is_some_and(|name| name.starts_with(char::is_uppercase));
        targets.class(&self.to).or_else(|problem| in_library().ok_or(problem)).map_err(|problem| match *members {
            _ if problem.code != ProblemCode::NoSuchTarget => problem,
            [Declaration::Method(method)] if !is_like_class && let Some(node) = method.node() => {
                instance_method::no_such_variable(program, method, node, &self.to)
            }
            _ => {
                let near = problem.hint.as_ref().map_or_else(String::new, |near| format!("; or {near}"));
                problem.hint(format!("to make that class, pass --create and its full name{near}"))
            }
        })
    }
}

fn as_class(declaration: Declaration<'_>) -> Option<Class<'_>> {
    if let Declaration::Class(class) = declaration { Some(class) } else { None }
}
