//! Declares methods of a type in a new interface, which the type then implements.
//!
//! ```java
//! public class Locker { public void put(String item) { items.add(item); } }
//! ```
//!
//! `extract interface Locker --name Storage` gives
//!
//! ```java
//! public class Locker implements Storage { public void put(String item) { items.add(item); } }
//! public interface Storage { void put(String item); }
//! ```
//!
//! No body moves, so it has no hazards of its own. Named constants, and the abstract methods of an interface, are pulled
//! up.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::abstraction::model_of;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::transfer::{self, Member};
use jrefactor_planning::steps::{hierarchy, new_types, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Class, ClassKind, Declaration, Method, Program, Type, Visibility};

use crate::arrangement::VisibilityOptions;
use crate::hierarchy::pull_up::{Destination, Pull, declarations};
use crate::options::MemberList;
use crate::{Refactoring, Targets};

/// Declare a type's methods in a new interface, which it then implements
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract interface Car --name Drivable --members start,stop")]
pub struct Options {
    /// A class or interface
    #[arg(value_name = "TYPE")]
    target: String,
    /// The interface's name
    #[arg(long, value_name = "N")]
    name: String,
    /// What it declares [default: every public instance method]
    #[arg(long, value_name = "a,b", value_parser = MemberList::parse)]
    members: Option<MemberList>,
    #[command(flatten)]
    visibility: VisibilityOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let class = targets.class(&self.target)?;
        let members = self.members.as_ref().map(|list| targets.members_of(class, list)).transpose()?;
        extract_interface(plan, class, &self.name, members.as_deref())?;
        self.visibility.apply(plan)
    }
}

/// `members` are by default all public instance methods.
fn extract_interface<'p>(
    plan: &mut Plan<'_, 'p>,
    class: Class<'p>,
    name: &str,
    members: Option<&[Declaration<'p>]>,
) -> Planned {
    let program = plan.program();
    let node = ownership::source_of(program, Declaration::Class(class), None)?;
    new_types::check_name(program, name, node)?;
    if node.slot(Field::Interfaces).is_none() || class.kind() == ClassKind::Annotation {
        return Err(Problem::wrong_target(node, format!("`{class}` cannot be given a supertype")));
    }
    let members = members.map_or_else(|| public_methods(program, class), <[_]>::to_vec);
    let (declared, moved) = divide(program, class, node, &members)?;
    let to = destination(program, class, name, &declared, &moved);
    let promise = plan.promise();
    let interface = Code::of(Kind::Interface)
        .with(Field::Modifiers, Code::keywords(new_types::is_exported(class).then_some(Kind::Public)))
        .with(Field::Name, name)
        .with(Field::TypeParameters, new_types::type_parameters(plan, &to.parameters));
    let interface = plan.declaring(promise, interface);
    let interface = new_types::create(plan, name, node, interface);
    let supertype = new_types::mention(plan, promise, name, &to.arguments_of(program, class));
    new_types::append(plan, node, Field::Interfaces, supertype);
    // Only a method that becomes public has overrides that must change.
    let widens = declared.iter().any(|method| method.visibility() < Visibility::Public);
    let below = [vec![class], if widens { hierarchy::subclasses(program, &[class]) } else { Vec::new() }].concat();
    let pull = Pull::new(program, to, moved, below.clone(), &[]);
    pull.perform(plan, interface)?;
    declarations::declare(plan, &pull.to, interface, &declared, &below)
}

/// With the accessors that no source spells out.
fn public_methods<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<Declaration<'p>> {
    let is_wanted =
        |it: &Method<'p>| it.visibility() == Visibility::Public && !it.is_static() && model_of(*it).is_some();
    program.declared_methods(class).filter(is_wanted).map(Declaration::Method).collect()
}

/// The methods that the interface declares, and the members that move into it.
fn divide<'p>(
    program: &Program<'p>,
    class: Class<'p>,
    node: Node<'p>,
    members: &[Declaration<'p>],
) -> Planned<(Vec<Method<'p>>, Vec<Member<'p>>)> {
    let (mut declared, mut moved) = (Vec::new(), Vec::new());
    for &member in members {
        if member.owner() != Some(class) {
            let message = format!("`{class}` does not declare `{}` itself", describe(program, member));
            return Err(Problem::wrong_target(node, message));
        }
        let says_no_more = |method| class.is_interface() && program.overridden_methods(method).is_empty();
        match member {
            Declaration::Method(method) if method.is_abstract() && says_no_more(method) => moved.push(member),
            Declaration::Method(method) if !method.is_constructor() && model_of(method).is_some() => {
                declared.push(method)
            }
            _ => moved.push(member),
        }
    }
    declared.sort_by_key(|&method| {
        model_of(method).map(|node| {
            (node.is(Kind::Method), node.parent().filter(|_| node.is(Kind::Declarator)).unwrap_or(node).index())
        })
    });
    declared.dedup();
    Ok((declared, transfer::chosen(program, &moved)?))
}

fn destination<'p>(
    program: &Program<'p>,
    class: Class<'p>,
    name: &str,
    declared: &[Method<'p>],
    moved: &[Member<'p>],
) -> Destination<'p> {
    let signatures = declared.iter().filter_map(|&method| model_of(method)).flat_map(declarations::signature_of);
    let code: Vec<Node<'p>> = signatures.chain(moved.iter().flat_map(|member| member.parts())).collect();
    let parameters = new_types::carried_parameters(program, class, &code);
    let heirs = vec![(class, parameters.iter().copied().map(Type::Variable).collect())];
    Destination { name: name.to_owned(), is_interface: true, base: program.object_class(), parameters, heirs }
}
