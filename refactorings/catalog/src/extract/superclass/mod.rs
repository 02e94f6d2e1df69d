//! Creates a class, puts it between some siblings and their superclass, and pulls members up into it.
//!
//! ```java
//! class Fax { int sent; }
//! class Pager { int sent; }
//! ```
//!
//! `extract superclass Fax Pager --name Device` gives
//!
//! ```java
//! class Device { int sent; }
//! class Fax extends Device { }
//! class Pager extends Device { }
//! ```
//!
//! The hazards are those of [`crate::hierarchy::pull_up`], and these:
//!
//! - The classes have different superclasses.
//! - Serialization stores no field of a superclass that is not serializable, and needs its plain constructor.

mod constructors;
mod header;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::transfer::{self, Member};
use jrefactor_planning::steps::{hierarchy, new_types, ownership, serialization};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Program};

use crate::arrangement::VisibilityOptions;
use crate::hierarchy::pull_up::Pull;
use crate::options::MemberList;
use crate::{Refactoring, Targets};

/// Move what sibling classes share into a new superclass
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract superclass Car Bus --name Vehicle")]
pub struct Options {
    /// Classes with the same superclass
    #[arg(required = true, value_name = "TYPE")]
    targets: Vec<String>,
    /// The superclass's name
    #[arg(long, value_name = "N")]
    name: String,
    /// What it declares [default: the members that all the types declare alike]
    #[arg(long, value_name = "a,b", value_parser = MemberList::parse)]
    members: Option<MemberList>,
    #[command(flatten)]
    visibility: VisibilityOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let classes = self.targets.iter().map(|name| targets.class(name)).collect::<Planned<Vec<Class<'p>>>>()?;
        let members = self.members.as_ref().zip(classes.first()).map(|(list, &class)| targets.members_of(class, list));
        extract_superclass(plan, &classes, &self.name, members.transpose()?.as_deref())?;
        self.visibility.apply(plan)
    }
}

/// `members` are those of the first class; by default, all that the classes declare alike.
fn extract_superclass<'p>(
    plan: &mut Plan<'_, 'p>,
    classes: &[Class<'p>],
    name: &str,
    members: Option<&[Declaration<'p>]>,
) -> Planned {
    let program = plan.program();
    let siblings = siblings(program, classes)?;
    let &(first, node) = siblings.first().ok_or_else(|| Problem::bad_request(ProblemCode::Usage, "name a class"))?;
    new_types::check_name(program, name, node)?;
    let classes: Vec<Class<'p>> = siblings.iter().map(|sibling| sibling.0).collect();
    let below = [classes.clone(), hierarchy::subclasses(program, &classes)].concat();
    let pull_of = |members: Vec<Member<'p>>| {
        let to = header::destination(program, &classes, name, &members);
        Pull::new(program, to, members, below.clone(), &classes)
    };
    let pull = match members {
        Some(members) => pull_of(own_members(program, first, members)?),
        None => common_members(program, &classes, pull_of),
    };
    let class = header::create(plan, &pull, &siblings);
    let copies = pull.perform(plan, class)?;
    if plan.is_refused() {
        return Ok(());
    }
    let has_constructors = constructors::forward(plan, &pull, class, &copies)?;
    header::keep_serializable(plan, &pull, class, has_constructors);
    Ok(())
}

/// The classes, each once and with its declaration. They must have one superclass.
fn siblings<'p>(program: &Program<'p>, classes: &[Class<'p>]) -> Planned<Vec<(Class<'p>, Node<'p>)>> {
    let mut siblings: Vec<(Class<'p>, Node<'p>)> = Vec::new();
    for &class in classes {
        let node = ownership::source_of(program, Declaration::Class(class), None)?;
        if !node.is(Kind::Class) {
            return Err(Problem::wrong_target(node, format!("`{class}` cannot be given a superclass")));
        }
        let has_other_parent =
            |other: &&(Class<'p>, Node<'p>)| program.superclass(other.0) != program.superclass(class);
        if let Some(&(first, other)) = siblings.first().filter(has_other_parent) {
            let message = format!("`{first}` and `{class}` have different superclasses");
            let at = |node: Node<'p>| node.get(Field::Superclass).unwrap_or(node);
            let problem = Problem::refusal(ProblemCode::DifferentSuperclasses, at(other), message).and_at(at(node), "");
            return Err(problem.hint("`extract interface` needs no common superclass"));
        }
        if !siblings.contains(&(class, node)) {
            siblings.push((class, node));
        }
    }
    Ok(siblings)
}

fn own_members<'p>(program: &Program<'p>, class: Class<'p>, members: &[Declaration<'p>]) -> Planned<Vec<Member<'p>>> {
    let members = transfer::chosen(program, members)?;
    match members.first().filter(|member| member.owner != class) {
        Some(member) => {
            let message = format!("`{class}` does not declare `{}` itself", member.describe(program));
            Err(Problem::wrong_target(member.node, message))
        }
        None => Ok(members),
    }
}

/// Starts from all members, and leaves out those that a class lacks or that cannot go up, and then those that need them.
fn common_members<'p>(
    program: &Program<'p>,
    classes: &[Class<'p>],
    pull_of: impl Fn(Vec<Member<'p>>) -> Pull<'p>,
) -> Pull<'p> {
    let mut members = Member::all_of(program, classes[0]);
    members.retain(|&member| !is_tied_to_its_class(program, member));
    loop {
        let pull = pull_of(members.clone());
        let is_common = |member: Member<'p>| pull.versions_of(member).count() == classes.len();
        members.retain(|&it| is_common(it) && !pull.needs_cast(program, it) && pull.problems(program, it).is_empty());
        if members.len() == pull.members.len() {
            return pull;
        }
    }
}

/// State of the class itself or of the object around it, and what is found by the name of the class.
fn is_tied_to_its_class<'p>(program: &Program<'p>, member: Member<'p>) -> bool {
    let is_tied_if_static = match member.field() {
        Some(field) => program.field_constant(field).is_none(),
        None => member.node.has_modifier(Kind::Synchronized) || member.declaration.name() == "main",
    };
    (member.is_static() && is_tied_if_static)
        || member.node.has_modifier(Kind::Native)
        || serialization::is_serialization_hook(program, member.declaration, member.declaration.name())
        || transfer::outer_instance_in(program, member).is_some()
}
