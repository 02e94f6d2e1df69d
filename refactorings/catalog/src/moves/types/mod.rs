//! Moves types to a package, in their source root or another, and member types to a type.
//!
//! ```text
//! // shop/Basket.java                // shop/checkout/Basket.java
//! package shop;                      package shop.checkout;
//!                               →    import shop.Fruit;
//! class Basket { Fruit fruit; }      class Basket { Fruit fruit; }
//! ```
//!
//! Imports, qualified names and visibility follow through the shared check. The hazards of its own:
//!
//! - The package has a type of that name, perhaps in a file that is named after another.
//! - A file declares several types and only some of them move.
//! - A module exports or opens the old package, which may be left empty.
//! - A member type leaves its outer class, as for `convert to-top-level`.

mod modules;
mod warnings;

use jrefactor_java::{Code, Field, Kind, Location, Node, Place};
use jrefactor_planning::steps::nesting::{self, permits};
use jrefactor_planning::steps::{names, new_types, packages};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};

use super::{Options, static_members};
use crate::Targets;
use crate::convert::to_top_level::named_type;

#[derive(Clone, Copy)]
struct Destination<'a, 'p> {
    package: &'a str,
    /// The `Unit` of a file in the source root, if the user names one.
    root: Option<Node<'p>>,
}

impl<'p> Destination<'_, 'p> {
    /// A node of the source root that a type goes to.
    fn neighbour(self, type_: Node<'p>) -> Node<'p> {
        self.root.unwrap_or(type_)
    }

    fn location(self, type_: Node<'p>, stem: &str) -> Location {
        Location { beside: self.neighbour(type_).file(), package: self.package.to_owned(), stem: stem.to_owned() }
    }
}

impl crate::Command {
    /// The folder that the request names as a source root.
    pub fn source_root(&self) -> Option<&std::path::Path> {
        if let crate::Command::Move(options) = self { options.root.as_deref() } else { None }
    }
}

pub fn move_types<'p>(
    plan: &mut Plan<'_, 'p>,
    classes: &[Class<'p>],
    options: &Options,
    targets: &dyn Targets<'p>,
) -> Planned {
    nesting::check_apart(plan.program(), classes)?;
    let members: Vec<Declaration<'p>> = classes.iter().copied().map(Declaration::Class).collect();
    if let Some(class) = class_for(&members, options, targets)? {
        return static_members::move_static_members(plan, &members, class);
    }
    let package = options.to.strip_prefix("package:").unwrap_or(&options.to);
    names::check_package_name(package)?;
    let root = options.root.as_deref().map(|folder| targets.source_root(folder)).transpose()?;
    let to = Destination { package, root };
    let types = types_to_move(plan, classes, to)?;
    if plan.is_refused() {
        return Ok(());
    }
    if let Some(&first) = types.first().filter(|_| root.is_none()) {
        warnings::other_module(plan, first, package, targets);
    }
    warnings::lost_annotations(plan, &types, to);
    move_to_package(plan, &types, to);
    modules::follow(plan, &types, to);
    Ok(())
}

/// The destination, if it is a type. Only member types can go to one.
fn class_for<'p>(
    types: &[Declaration<'p>],
    options: &Options,
    targets: &dyn Targets<'p>,
) -> Planned<Option<Class<'p>>> {
    let are_top_level = types.iter().all(|it| it.owner().is_none());
    if are_top_level || options.root.is_some() || options.to.starts_with("package:") {
        return Ok(None);
    }
    let is_like_package = names::check_package_name(&options.to).is_ok()
        && options.to.split('.').all(|part| !part.starts_with(char::is_uppercase));
    match options.class_for(types, targets) {
        Err(_) if is_like_package || !targets.program().sources().files_in_package(&options.to).is_empty() => Ok(None),
        found => found.map(Some),
    }
}

/// The declarations of some classes, and of those that must go along.
fn types_to_move<'p>(
    plan: &mut Plan<'_, 'p>,
    classes: &[Class<'p>],
    to: Destination<'_, 'p>,
) -> Planned<Vec<Node<'p>>> {
    let program = plan.program();
    let mut types: Vec<Node<'p>> = Vec::new();
    let mut pending: Vec<Class<'p>> = classes.iter().rev().copied().collect();
    while let Some(class) = pending.pop() {
        let node = movable(program, class, to)?;
        if let Some(other) = types.iter().find(|&&it| it != node && (it.contains(node) || node.contains(it))) {
            let message = format!("`{class}` and `{}` lie one within the other", other.name());
            return Err(Problem::wrong_target(node, message).hint("move them one at a time"));
        }
        if !types.contains(&node) {
            if class.nesting() == Nesting::TopLevel {
                pending.extend(companions(program, node));
            }
            check_name_is_free(plan, node, to.package, &types);
            types.push(node);
        }
    }
    Ok(types)
}

fn move_to_package<'p>(plan: &mut Plan<'_, 'p>, types: &[Node<'p>], to: Destination<'_, 'p>) {
    let program = plan.program();
    let (with_file, alone): (Vec<Node<'p>>, Vec<Node<'p>>) =
        types.iter().partition(|node| types_of(node.ast().root()).all(|it| types.contains(&it)));
    alone.iter().filter_map(|&it| program.class_of(it)).for_each(|class| nesting::make_top_level(plan, class, None));
    permits::write_out(plan, &alone);
    for node in with_file.into_iter().filter(|&it| types_of(it.ast().root()).next() == Some(it)) {
        move_file(plan, node.ast().root(), to);
    }
    for node in alone {
        new_types::create_at(plan, to.location(node, node.name()), Code::moved(node));
    }
}

fn types_of(unit: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    unit.list(Field::Members).filter(|&member| is_type_declaration(member))
}

/// The other types of its file that a type uses, and that cannot be made public there. They go along.
fn companions<'p>(program: &Program<'p>, node: Node<'p>) -> Vec<Class<'p>> {
    let stem = program.sources().file_stem(node.file());
    let others = types_of(node.ast().root()).filter(|&other| other != node && other.name() != stem);
    let is_used =
        |&class: &Class<'p>| uses::find(program, &[Declaration::Class(class)]).code.iter().any(|&it| node.contains(it));
    others.filter_map(|other| program.class_of(other)).filter(is_used).collect()
}

fn movable<'p>(program: &Program<'p>, class: Class<'p>, to: Destination<'_, 'p>) -> Planned<Node<'p>> {
    let (node, package) = (named_type(program, class)?, to.package);
    let keeps_root = program.sources().distance(node.file(), to.neighbour(node).file()) == 0;
    if class.nesting() == Nesting::TopLevel && class.package() == package && keeps_root {
        return Err(Problem::wrong_target(node, format!("`{class}` is already in `{package}`")));
    }
    packages::check_destination(program, package, to.neighbour(node))?;
    Ok(node)
}

/// `earlier` are the types that move there too.
fn check_name_is_free<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>, package: &str, earlier: &[Node<'p>]) {
    let (program, name) = (plan.program(), node.name());
    let full_name = format!("{package}.{name}");
    let (message, other) = if let Some(other) = program.class_named(&full_name).filter(|it| it.node() != Some(node)) {
        (format!("there is already a type `{full_name}`"), other.node())
    } else if let Some(&other) = earlier.iter().find(|other| other.name() == name) {
        (format!("two types would be called `{full_name}`"), Some(other))
    } else if program.sources().has_package(&full_name) {
        (format!("there is already a package `{full_name}`"), None)
    } else {
        return;
    };
    let problem = Problem::refusal(ProblemCode::NameClash, node, format!("cannot move `{name}`: {message}"));
    plan.report(problem.and_maybe_at(other, "it is declared here").hint("rename one of them first"));
}

fn move_file<'p>(plan: &mut Plan<'_, 'p>, unit: Node<'p>, to: Destination<'_, 'p>) {
    let (program, name) = (plan.program(), Code::dotted_type(to.package));
    if let Some(path) = unit.get(Field::Package).and_then(|line| line.get(Field::Path)) {
        if program.package_of(unit) != to.package {
            plan.replace(path, name);
        }
    } else if let Some(slot) = unit.slot(Field::Package) {
        plan.insert(Place::Last(slot.into()), Code::of(Kind::Package).with(Field::Path, name));
    }
    plan.rename_file(unit.file(), to.location(unit, program.sources().file_stem(unit.file())));
}
