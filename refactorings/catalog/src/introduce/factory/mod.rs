//! Lets a static method make the objects in place of a constructor.
//!
//! ```java
//! new Coin(5)    →    Coin.worth(5)        static Coin worth(int cents) { return new Coin(cents); }
//! Coin::new           Coin::worth
//! ```
//!
//! Hidden names and inferred types are left to the shared check. The hazards of its own:
//!
//! - `new` initialises the class before it evaluates the arguments, and a static call afterwards.
//! - An inner class needs its outer instance, whose null check comes before the arguments.
//! - Subclasses, anonymous ones too, still need the constructor, perhaps without a word.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::forwarders::Forwarder;
use jrefactor_planning::steps::nesting::{constructors, outer};
use jrefactor_planning::steps::{modifiers, obstacles};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Effects, Method, Nesting, Program, State, Visibility, reach};

use crate::arrangement::NewMemberOptions;
use crate::change_signature::hoisted::is_timeless;
use crate::change_signature::{calls, records, visibility};
use crate::{Refactoring, Target, Targets};

/// Replace the uses of a constructor with calls of a new static method
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor introduce factory 'Coin.Coin(int)' --name worth")]
pub struct Options {
    /// A constructor, such as Car.Car(), or a class that has only one
    constructor: String,
    /// The method's name
    #[arg(long, value_name = "N")]
    name: String,
    /// The class that gets the method [default: that of the constructor, or the one around an inner class]
    #[arg(long = "in", value_name = "TYPE")]
    host: Option<String>,
    /// Leave the constructor as visible as it is
    #[arg(long)]
    keep_visibility: bool,
    #[command(flatten)]
    member: NewMemberOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let target = targets.target_preferring(&self.constructor, &|found| matches!(found, Declaration::Method(_)))?;
        let constructor = constructor_of(program, target)?;
        let nearest = constructor.owner().and_enclosing().find(|it| !it.is_inner_member());
        let host = self.host.as_deref().map_or(Ok(nearest.unwrap_or(constructor.owner())), |it| targets.class(it))?;
        let factory = Forwarder::new(plan, constructor, host, &self.name)?;
        let is_creation = |it: &Node<'p>| {
            matches!(it.kind(), Kind::New | Kind::ConstructorReference) && it.get(Field::Members).is_none()
        };
        let uses = plan.uses_of(&[Declaration::Method(constructor)]).code.into_iter();
        let (mut creations, others): (Vec<_>, Vec<_>) =
            uses.partition(|it| is_creation(it) && !program.sources().is_generated(it.file()));
        if !self.keep_visibility {
            restrict(plan, constructor, host, others);
        }
        factory.declare(plan, &creations)?;
        creations.sort();
        for &creation in &creations {
            check_initialization(plan, constructor.owner(), creation);
            let of_class = creation.get(Field::Type).into_iter().flat_map(|it| it.list(Field::TypeArguments));
            let mut written: Vec<Code> = of_class.chain(creation.list(Field::TypeArguments)).map(Code::moved).collect();
            if written.len() != factory.type_parameter_count() || is_told_by_target(program, creation) {
                written.clear();
            }
            if let Some(current) = pass_outer(plan, constructor.owner(), creation) {
                factory.replace_in_draft(plan, creation, current, written);
            }
        }
        self.member.apply(plan, targets)
    }
}

fn constructor_of<'p>(program: &Program<'p>, target: Target<'p>) -> Planned<Method<'p>> {
    let constructor = match (target.method(program), target.declaration) {
        (Some(method), _) if method.is_constructor() => method,
        (None, Declaration::Class(class)) if let &[only] = program.constructors(class) => only,
        _ => return Err(target.misfit(program, "a constructor, or a class with just one")),
    };
    let class = constructor.owner();
    let why = match class.kind() {
        ClassKind::Enum => "is an enum",
        _ if class.modifiers().is_abstract => "is abstract",
        _ if class.nesting() == Nesting::Local => "is a local class",
        _ => return Ok(constructor),
    };
    let problem = Problem::error(ProblemCode::WrongTarget, format!("no static method can make a `{class}`: it {why}"));
    Err(problem.and_maybe_at(constructor.node().or(class.node()).or(target.reference), ""))
}

/// Whether the variable or result that takes a new object has just its type arguments, so that a call can infer them.
/// An argument that is itself inferred may have needed them.
fn is_told_by_target<'p>(program: &Program<'p>, creation: Node<'p>) -> bool {
    let is_assigned = matches!(creation.role(), Some(Field::Initializer | Field::Value));
    let is_declared = |it: Node<'p>| {
        !it.is(Kind::Lambda) && !it.parent().and_then(|it| it.get(Field::Type)).is_some_and(|it| program.is_var(it))
    };
    creation.is(Kind::New)
        && is_assigned
        && creation.parent().is_some_and(is_declared)
        && creation.list(Field::TypeArguments).len() == 0
        && !creation.list(Field::Arguments).any(|it| program.is_poly(it))
        && program.target_type(creation).is_some_and(|it| it.arguments() == program.type_of(creation).arguments())
}

/// Makes the outer instance, if there is one, the first argument. Returns the creation as it is then.
fn pass_outer<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, creation: Node<'p>) -> Option<NodeRef> {
    let program = plan.program();
    let Some(owner) = class.enclosing().filter(|_| class.is_inner_member()) else { return Some(creation.into()) };
    let current = constructors::write_out(plan, creation)?;
    let instance = match creation.get(Field::Outer) {
        Some(written) => {
            let value = Code::moved(plan.node(current)?.get(Field::Outer)?);
            let fails_too_late = creation.list(Field::Arguments).any(|it| program.has_effects(it));
            if fails_too_late { outer::not_null(plan, written, value) } else { value }
        }
        None => outer::this_of(plan, constructors::implied_outer(program, creation, owner).unwrap_or(owner), creation),
    };
    let arguments = plan.node(current)?.get(Field::Arguments)?.reference();
    plan.insert(Place::First(arguments), instance);
    Some(current)
}

/// Makes the constructor as private as the factory and its `other` users allow.
fn restrict<'p>(plan: &mut Plan<'_, 'p>, constructor: Method<'p>, host: Class<'p>, others: Vec<Node<'p>>) {
    let (program, class) = (plan.program(), constructor.owner());
    let Some((node, factory)) = class.node().zip(host.node().and_then(|it| it.get(Field::Members))) else { return };
    let by_factory =
        program.visibility_needed(Declaration::Method(constructor), factory, Some(program.raw_type(class)));
    let users = others.into_iter().chain(calls::implicit_callers(program, constructor));
    let needed = users.map(|it| visibility::needed_at(program, constructor, it)).fold(by_factory, Visibility::max);
    // A canonical constructor is as visible as its record.
    let is_canonical = || records::record_of(program, constructor).is_some();
    let is_ours =
        Declaration::Method(constructor).generated().is_none() && !program.sources().is_generated(node.file());
    if needed < constructor.visibility() && is_ours && !is_canonical() {
        let written = constructor.node().map_or_else(|| calls::add_constructor(plan, node), Into::into);
        modifiers::set_visibility(plan, written, needed);
    }
}

fn check_initialization<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, creation: Node<'p>) {
    let program = plan.program();
    let mut effects = Effects::default();
    creation.list(Field::Arguments).for_each(|it| effects.include(&program.effects_of_step(it, creation)));
    if is_timeless(program, &effects) {
        return;
    }
    let is_changed = |state: &State<'p>| matches!(state, State::Field(_)) && effects.writes.contains(state);
    let sees_arguments =
        |&it: &Node<'p>| program.effects_of(it.get(Field::Initializer).unwrap_or(it)).reads.iter().any(is_changed);
    let is_inside = class.node().is_some_and(|it| it.contains(creation));
    let reader = || reach::static_initializers(class).into_iter().filter(|_| !is_inside).find(sees_arguments);
    if let Some(effect) = program.effect_of_loading(class, creation).or_else(reader) {
        plan.report(obstacles::initialization(
            creation,
            effect,
            "call a factory",
            "first run its arguments and then",
            class,
        ));
    }
}
