//! Pushes methods and fields down into direct subclasses: each is copied there, and deleted where it was.
//!
//! ```java
//! class Vehicle { void fuel(int litres) { tank += litres; } }
//! class Car extends Vehicle { }
//! ```
//!
//! `push-down Vehicle.fuel` gives
//!
//! ```java
//! class Vehicle { }
//! class Car extends Vehicle { void fuel(int litres) { tank += litres; } }
//! ```
//!
//! The hazards:
//!
//! - The member is used on an object that may be of no subclass that has it: `vehicle.fuel(3)`.
//! - `super.m()` finds another method from one level further down, or none.
//! - A field is initialised only after the superclass's constructor has run, and no longer for the other classes.
//! - A static field becomes several variables, or is initialised with another class.
//! - `this` and a `T` get narrower types: for an `Integer`, `flag ? item : 1.0` is a `double`.
//! - A type argument turns an unchecked cast into one that fails: `(T[]) new Object[n]`.

mod callers;
mod erasure;
mod fields;
mod narrowing;
mod supers;

use jrefactor_java::{Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::statics::Statics;
use jrefactor_planning::steps::transfer::{self, Member};
use jrefactor_planning::steps::{abstraction, hierarchy, modifiers, overriding, ownership, type_arguments};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Type, Visibility};
use rustc_hash::FxHashSet;

use super::pull_up::contract::hand_down_doc;
use crate::{Refactoring, Targets};

/// Move methods and fields into direct subclasses
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor push-down Vehicle.fuel --into Car,Bus")]
pub struct Options {
    /// Methods and fields of one type
    #[arg(required = true, value_name = "MEMBER")]
    members: Vec<String>,
    /// The subclasses that get them [default: all]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    into: Vec<String>,
    /// Leave an abstract declaration of each method behind
    #[arg(long)]
    keep_abstract: bool,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let (program, members) = (plan.program(), targets.declarations(&self.members)?);
        let owner = members.first().and_then(|member| member.owner());
        let is_below = |class: Class<'p>| owner.is_some_and(|owner| program.is_subclass(class, owner));
        let into = self.into.iter().map(|name| targets.class_preferring(name, &is_below));
        push_down(plan, &members, &into.collect::<Planned<Vec<Class<'p>>>>()?, self.keep_abstract)
    }
}

/// What goes where.
struct Push<'p> {
    from: Class<'p>,
    members: Vec<Member<'p>>,
    /// All classes below `from`.
    below: Vec<Class<'p>>,
    heirs: Vec<Heir<'p>>,
    keep_abstract: bool,
}

/// A subclass that members are pushed into.
struct Heir<'p> {
    class: Class<'p>,
    node: Node<'p>,
    /// Those that it has no version of its own of.
    members: Vec<Member<'p>>,
}

/// `into` is empty for all direct subclasses.
fn push_down<'p>(
    plan: &mut Plan<'_, 'p>,
    members: &[Declaration<'p>],
    into: &[Class<'p>],
    keep_abstract: bool,
) -> Planned {
    let push = Push::new(plan.program(), members, into, keep_abstract)?;
    let callers = callers::check(plan, &push);
    supers::check(plan, &push);
    fields::check(plan, &push);
    let mut blocks = FxHashSet::default();
    for heir in &push.heirs {
        erasure::check(plan, &push, heir);
        transfer::check_outer_instance(plan, &heir.members, &[heir.class]);
        blocks.extend(copy(plan, &push, heir)?.blocks());
    }
    let members = push.from.node().into_iter().flat_map(|class| class.list(Field::Members));
    members.filter(|member| blocks.contains(member)).for_each(|block| plan.delete(block));
    callers.update(plan);
    remove(plan, &push);
    Ok(())
}

impl<'p> Push<'p> {
    fn new(
        program: &Program<'p>,
        members: &[Declaration<'p>],
        into: &[Class<'p>],
        keep_abstract: bool,
    ) -> Planned<Push<'p>> {
        let members = transfer::chosen(program, members)?;
        let first =
            *members.first().ok_or_else(|| Problem::bad_request(ProblemCode::Usage, "name a member to push down"))?;
        let below = hierarchy::subclasses(program, &[first.owner]);
        let mut push = Push { from: first.owner, members, below, heirs: Vec::new(), keep_abstract };
        if let Some(member) = push.members.iter().find(|it| keep_abstract && it.method().is_some() && it.is_static()) {
            let message = format!("`{}` is static, and cannot be abstract", member.describe(program));
            return Err(Problem::wrong_target(member.node, message));
        }
        if keep_abstract && push.members.iter().all(|member| member.method().is_some_and(Method::is_abstract)) {
            return Err(Problem::wrong_target(
                first.node,
                format!("`{}` is abstract already", first.describe(program)),
            ));
        }
        for class in push.destinations(program, first, into)? {
            let members: Vec<_> = push.members.iter().copied().filter(|&it| takes(program, class, it)).collect();
            if !members.is_empty() {
                let node = ownership::source_of(program, Declaration::Class(class), None)?;
                push.heirs.push(Heir { class, node, members });
            }
        }
        Ok(push)
    }

    fn destinations(&self, program: &Program<'p>, first: Member<'p>, into: &[Class<'p>]) -> Planned<Vec<Class<'p>>> {
        let from = self.from;
        let mut classes = self.below.clone();
        classes.retain(|&class| program.direct_superclasses(class).contains(&from));
        if let Some(stranger) = into.iter().find(|class| !classes.contains(class)) {
            let message = format!("`{stranger}` is not a direct subclass of `{from}`");
            return Err(Problem::wrong_target(stranger.node().unwrap_or(first.node), message));
        }
        if classes.is_empty() {
            return Err(Problem::refusal(
                ProblemCode::NoSubclass,
                first.node,
                format!("`{from}` has no subclass in the project"),
            ));
        }
        classes.retain(|class| into.is_empty() || into.contains(class));
        // A class may repeat an interface of its superclass, and then inherits the superclass's copy.
        let inherits = |class: Class<'p>| program.ancestors(class).iter().any(|it| classes.contains(it));
        Ok(classes.iter().copied().filter(|&class| !inherits(class)).collect())
    }

    fn member(&self, declaration: Declaration<'p>) -> Option<Member<'p>> {
        self.members.iter().copied().find(|member| member.declaration == declaration)
    }

    fn stays_abstract(&self, member: Member<'p>) -> bool {
        self.keep_abstract && member.method().is_some()
    }

    /// The subclasses that get a copy of a member.
    fn heirs_of(&self, member: Member<'p>) -> impl Iterator<Item = Class<'p>> {
        self.heirs.iter().filter(move |heir| heir.members.contains(&member)).map(|heir| heir.class)
    }

    /// Whether a class gets a copy of a member, or inherits one.
    fn reaches(&self, program: &Program<'p>, member: Member<'p>, class: Class<'p>) -> bool {
        self.heirs_of(member).any(|heir| program.is_subclass(class, heir))
    }

    /// The visibility that a method needs to stay abstract.
    fn overridable_visibility(&self, method: Method<'p>) -> Visibility {
        let heirs: Vec<Class<'p>> = self.heirs.iter().map(|heir| heir.class).collect();
        abstraction::overridable_visibility(method.visibility(), self.from, &heirs)
    }

    /// A method that the member overrides and that stays, for calls to fall back on.
    fn fallback(&self, program: &Program<'p>, method: Method<'p>) -> Option<Method<'p>> {
        let overridden = program.overridden_methods(method);
        let is_nearest = |it: &Method<'p>| !overridden.iter().any(|&other| program.overrides(other, *it));
        overridden.iter().copied().find(is_nearest)
    }
}

/// Whether a subclass is to get a member: it keeps a version of its own.
fn takes<'p>(program: &Program<'p>, class: Class<'p>, member: Member<'p>) -> bool {
    match member.method() {
        Some(method) => {
            overriding::redeclarations(program, method, &[class]).is_empty()
                && overriding::override_in(program, class, method).is_none()
        }
        None => program.declared_field(class, member.declaration.name()).is_none(),
    }
}

fn copy<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>, heir: &Heir<'p>) -> Planned<Statics<'p>> {
    let mut members = heir.members.clone();
    members.retain(|&member| !(push.keep_abstract && member.method().is_some_and(Method::is_abstract)));
    let statics = Statics::check(plan, &members, heir.class, &heir.class.to_string());
    let copies = transfer::copy_into(plan, &members, heir.node.into(), |plan, field| match field.is_static() {
        true => statics.place_for_fields(plan, heir.node),
        false => fields::place(plan, push, heir),
    });
    statics.complete(plan, &copies);
    narrowing::undo(plan, push, heir, &copies);
    for &item in &copies.items {
        substitute(plan, push.from, heir.class, item)?;
        if push.from.is_interface() && !heir.class.is_interface() {
            transfer::adapt_to_class(plan, item);
        }
    }
    for member in members.into_iter().filter(|&member| push.stays_abstract(member)) {
        let Some((method, copy)) = member.method().zip(copies.of(member.node)) else { continue };
        overriding::annotate(plan, copy);
        if push.overridable_visibility(method) > method.visibility() {
            modifiers::set_visibility(plan, copy, push.overridable_visibility(method));
        }
    }
    Ok(statics)
}

/// A subclass of the raw class sees its members erased.
fn substitute<'p>(plan: &mut Plan<'_, 'p>, from: Class<'p>, heir: Class<'p>, item: NodeRef) -> Planned {
    let program = plan.program();
    let Some(seen @ Type::Class(supertype)) = program.as_super(program.this_type(heir), from) else { return Ok(()) };
    if !program.is_raw(seen) {
        return type_arguments::substitute(plan, item, &program.substitution_of(supertype));
    }
    let is_of_class =
        |part: Type<'p>| matches!(part, Type::Variable(variable) if program.type_parameters(from).contains(&variable));
    type_arguments::replace_types(plan, item, |type_| {
        type_.any(&mut |it| is_of_class(it)).then(|| program.erasure(type_))
    })
}

fn remove<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>) {
    let program = plan.program();
    let (staying, going): (Vec<Member<'p>>, Vec<Member<'p>>) =
        push.members.iter().partition(|&&member| push.stays_abstract(member));
    transfer::delete(plan, &going);
    going.iter().for_each(|&member| detach_overriders(plan, push, member));
    for method in staying.iter().filter_map(|member| member.method()) {
        abstraction::drop_body(plan, method);
        let family = [vec![method], overriding::redeclarations(program, method, &push.below)].concat();
        overriding::widen(plan, &family, push.overridable_visibility(method));
    }
    if !staying.is_empty() {
        abstraction::make_class_abstract(plan, push.from);
    }
}

/// The methods that overrode nothing but the member lose `@Override`, and get the doc comment that they inherited.
fn detach_overriders<'p>(plan: &mut Plan<'_, 'p>, push: &Push<'p>, member: Member<'p>) {
    let (program, Some(method)) = (plan.program(), member.method()) else { return };
    for other in overriding::redeclarations(program, method, &push.below) {
        let is_alone = program.overridden_methods(other) == [method] && !push.reaches(program, member, other.owner());
        if let Some(node) = other.node().filter(|node| is_alone && node.is(Kind::Method)) {
            modifiers::remove_annotation(plan, node, "Override");
            hand_down_doc(plan, member.node, node, node.into());
        }
    }
}
