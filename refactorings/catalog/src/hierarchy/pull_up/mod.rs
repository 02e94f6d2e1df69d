//! Pulls methods and fields up into a supertype. Their twins in its other subclasses go too.
//!
//! ```java
//! class Team { }
//! class Squad extends Team { int size() { return 11; } }
//! class Side extends Team { int size() { return 11; } }
//! ```
//!
//! `pull-up Squad.size` gives
//!
//! ```java
//! class Team { int size() { return 11; } }
//! class Squad extends Team { }
//! class Side extends Team { }
//! ```
//!
//! The hazards:
//!
//! - The code needs a member or a type parameter that only the subclass has.
//! - A look-alike is no twin: `today + DAYS` may read another `DAYS` in each class.
//! - `super.m()` means the supertype's own method, which `this.m()` may not run.
//! - A field is initialised before the supertype's constructor has run, and for all its other subclasses too.
//! - A final field is assigned by the subclass's constructors.

pub(super) mod contract;
pub(crate) mod declarations;
mod destination;
pub(crate) mod fields;
mod needs;
mod twins;

use jrefactor_java::{Field, Kind, NodeRef};
use jrefactor_planning::steps::statics::Statics;
use jrefactor_planning::steps::transfer::{self, Copies, Member};
use jrefactor_planning::steps::{abstraction, hierarchy, members, modifiers, overriding, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Method, Program};

use crate::arrangement::PlaceOptions;
use crate::{Refactoring, Targets};

pub(crate) use destination::Destination;

/// Move methods and fields, with their twins in other subclasses, into a supertype
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor pull-up Car.wheels Car.honk --to Vehicle")]
pub struct Options {
    /// Methods and fields of one type
    #[arg(required = true, value_name = "MEMBER")]
    members: Vec<String>,
    /// The supertype [default: the direct superclass]
    #[arg(long, value_name = "SUPER")]
    to: Option<String>,
    /// Declare the methods there, and leave their bodies where they are
    #[arg(long = "abstract")]
    as_abstract: bool,
    #[command(flatten)]
    place: PlaceOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let members = targets.declarations(&self.members)?;
        let owner = members.first().and_then(|member| member.owner());
        let to = self.to.as_ref().map(|name| targets.supertype(name, owner)).transpose()?;
        pull_up(plan, &members, to, self.as_abstract)?;
        self.place.apply(plan, targets)
    }
}

/// `to` is the direct superclass by default. `as_abstract` declares the methods there, and leaves their bodies.
fn pull_up<'p>(
    plan: &mut Plan<'_, 'p>,
    members: &[Declaration<'p>],
    to: Option<Class<'p>>,
    as_abstract: bool,
) -> Planned {
    let program = plan.program();
    let (mut accessors, mut written) = (Vec::new(), Vec::new());
    for &member in members {
        match implicit_accessor(program, member).filter(|_| as_abstract) {
            Some(accessor) if accessors.contains(&accessor) => {}
            Some(accessor) => accessors.push(accessor),
            None => written.push(member),
        }
    }
    let members = [accessors, transfer::chosen(program, &written)?].concat();
    let first = *members.first().ok_or_else(|| Problem::bad_request(ProblemCode::Usage, "name a member to pull up"))?;
    if let Some(other) = members.iter().find(|it| it.owner != first.owner) {
        return Err(Problem::wrong_target(other.node, "name the members of one class at a time"));
    }
    let class = supertype(program, first, to)?;
    let node = ownership::source_of(program, Declaration::Class(class), Some(first.node))?;
    let below = hierarchy::subclasses(program, &[class]);
    let is_declared = |member: &Member<'p>| as_abstract && member.method().is_some_and(|it| !it.is_abstract());
    let (declared, moved): (Vec<Member<'p>>, Vec<Member<'p>>) = members.into_iter().partition(is_declared);
    let pull = Pull::new(program, Destination::existing(program, class), moved, below.clone(), &below);
    pull.perform(plan, node.into())?;
    let declared: Vec<Method<'p>> = declared.iter().filter_map(|member| member.method()).collect();
    declarations::declare(plan, &pull.to, node.into(), &declared, &below)?;
    let bodies = declared.iter().filter_map(|method| method.node()).filter(|it| it.is(Kind::Method));
    bodies.for_each(|method| overriding::annotate(plan, method.into()));
    if !declared.is_empty() || pull.has_abstract_method() {
        abstraction::make_class_abstract(plan, class);
    }
    Ok(())
}

/// The accessor that a record or Lombok declares, if this is one, or is the component of one.
fn implicit_accessor<'p>(program: &Program<'p>, member: Declaration<'p>) -> Option<Member<'p>> {
    let method = match member {
        Declaration::Method(method) => method,
        _ => program.method_of(member.node()?).filter(|it| it.node() == member.node())?,
    };
    let node = abstraction::model_of(method).filter(|it| !it.is(Kind::Method) && !method.is_constructor())?;
    Some(Member { declaration: Declaration::Method(method), node, owner: method.owner() })
}

fn supertype<'p>(program: &Program<'p>, member: Member<'p>, to: Option<Class<'p>>) -> Planned<Class<'p>> {
    let from = member.owner;
    let only_parent = || match program.direct_superclasses(from) {
        &[parent] if from.is_interface() => Some(parent),
        _ => program.superclass(from).filter(|_| matches!(from.kind(), ClassKind::Class | ClassKind::Enum)),
    };
    let Some(to) = to.or_else(only_parent).filter(|class| !class.is_lang("Object")) else {
        let problem =
            Problem::refusal(ProblemCode::NoSuperclass, member.node, format!("`{from}` has no superclass to take it"));
        return Err(problem.hint("name an interface with --to, or use `extract superclass`"));
    };
    if !program.ancestors(from).contains(&to) {
        return Err(Problem::wrong_target(member.node, format!("`{to}` is not a supertype of `{from}`")));
    }
    Ok(to)
}

/// What goes up, and what goes away with it.
pub(crate) struct Pull<'p> {
    pub to: Destination<'p>,
    pub members: Vec<Member<'p>>,
    /// Each twin after the member that takes its place.
    twins: Vec<(Member<'p>, Member<'p>)>,
    /// All classes below the destination.
    below: Vec<Class<'p>>,
}

impl<'p> Pull<'p> {
    /// Looks for twins in the `relatives`.
    pub fn new(
        program: &Program<'p>,
        to: Destination<'p>,
        members: Vec<Member<'p>>,
        below: Vec<Class<'p>>,
        relatives: &[Class<'p>],
    ) -> Pull<'p> {
        let mut pull = Pull { to, members, twins: Vec::new(), below };
        twins::find(program, &mut pull, relatives);
        pull
    }

    /// The member and its twins.
    pub fn versions_of(&self, member: Member<'p>) -> impl Iterator<Item = Member<'p>> {
        let twins = self.twins.iter().filter(move |pair| pair.0 == member).map(|pair| pair.1);
        std::iter::once(member).chain(twins)
    }

    /// The member that goes up, if this is one or a twin of one.
    fn member_for(&self, declaration: Declaration<'p>) -> Option<Member<'p>> {
        let pairs = self.members.iter().map(|&member| (member, member)).chain(self.twins.iter().copied());
        pairs.into_iter().find(|pair| pair.1.declaration == declaration).map(|pair| pair.0)
    }

    pub fn has_abstract_method(&self) -> bool {
        self.members.iter().any(|member| member.method().is_some_and(Method::is_abstract))
    }

    /// Whether a member uses `this` where only an instance of its own class will do.
    pub fn needs_cast(&self, program: &Program<'p>, member: Member<'p>) -> bool {
        member.code().any(|node| needs::needs_own_type(program, self, member, node))
    }

    /// Why a member cannot go up.
    pub fn problems(&self, program: &Program<'p>, member: Member<'p>) -> Vec<Problem> {
        let mut problems = needs::problems(program, self, member);
        problems.extend(self.to.misfit(program, member));
        problems.extend(fields::problem_for_others(program, self, member));
        problems.extend(fields::problem_of_order(program, self, member));
        problems
    }

    /// Reports the problems, and moves the members into the class that stands for the destination in the draft.
    pub fn perform(&self, plan: &mut Plan<'_, 'p>, class: NodeRef) -> Planned<Copies> {
        let program = plan.program();
        let Some(from) = self.members.first().map(|member| member.owner) else { return Ok(Copies::default()) };
        for &member in &self.members {
            self.problems(program, member).into_iter().for_each(|problem| plan.report(problem));
        }
        transfer::check_outer_instance(plan, &self.members, &self.to.way_from(program, from));
        let statics = Statics::check(plan, &self.members, self.to.base, &self.to.name);
        let copies = transfer::copy_into(plan, &self.members, class, |plan, field| {
            match self.to.base.node().filter(|_| field.is_static() && !self.to.is_new()) {
                Some(node) => statics.place_for_fields(plan, node),
                None => members::place_for_field(plan, class, |_| false),
            }
        });
        statics.complete(plan, &copies);
        statics.blocks().for_each(|block| plan.delete(block));
        self.members.iter().for_each(|&member| self.merge(plan, member, &copies));
        needs::adapt(plan, self, &copies);
        for &item in &copies.items {
            self.to.rewrite_types(plan, from, item)?;
            if self.to.is_interface && !from.is_interface() {
                transfer::adapt_to_interface(plan, item);
            }
        }
        let mut going: Vec<Member<'p>> = self.members.iter().flat_map(|&member| self.versions_of(member)).collect();
        going.sort_by_key(|member| (member.item().reference(), member.position()));
        transfer::delete(plan, &going);
        Ok(copies)
    }

    /// Lets the copy of a member take the place of its twins, and of an abstract declaration that it implements.
    fn merge(&self, plan: &mut Plan<'_, 'p>, member: Member<'p>, copies: &Copies) {
        let program = plan.program();
        let Some(copy) = copies.of(member.node) else { return };
        self.versions_of(member).skip(1).for_each(|twin| plan.stand_in(copy, twin.node));
        let documented = self.versions_of(member).find(|it| plan.has_doc(it.item())).filter(|&it| it != member);
        // The doc comment of a field is that of all its variables.
        let holder = plan.node(copy).and_then(|it| if it.is(Kind::Method) { Some(it) } else { it.parent() });
        if let Some((twin, holder)) =
            documented.zip(holder.filter(|it| it.list(Field::Declarators).len() <= 1).map(NodeRef::from))
        {
            contract::adopt(plan, twin.item(), holder, Field::Doc);
        }
        let Some(method) = member.method() else { return };
        if let Some(declaration) = self.to.declaration_of(program, method) {
            contract::take_over(plan, self, declaration, method, copy);
        }
        let overridden = program.overridden_methods(method);
        let still_overrides = overridden.iter().any(|other| self.to.inherits_from(program, other.owner()));
        if !still_overrides && program.is_hierarchy_known(self.to.base) {
            modifiers::remove_annotation(plan, copy, "Override");
        }
    }
}
