//! Moves top-level types to a package.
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

mod modules;

use jrefactor_java::{Code, Field, Kind, Location, Node, Place};
use jrefactor_planning::steps::{names, ownership, packages};
use jrefactor_planning::{Plan, Planned, Problem, uses};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, is_type_declaration};

use super::{Options, static_members};
use crate::Targets;

pub fn move_types<'p>(
    plan: &mut Plan<'_, 'p>,
    classes: &[Class<'p>],
    options: &Options,
    targets: &dyn Targets<'p>,
) -> Planned {
    if options.root.is_some() {
        return Err(Problem::bad_request(ProblemCode::Usage, "a type cannot leave its source root"));
    }
    if classes.iter().all(|class| class.nesting() == Nesting::TopLevel) {
        return move_to_package(plan, classes, options.to.strip_prefix("package:").unwrap_or(&options.to));
    }
    let members: Vec<Declaration<'p>> = classes.iter().copied().map(Declaration::Class).collect();
    static_members::move_static_members(plan, &members, options.class_for(&members, targets)?)
}

fn move_to_package<'p>(plan: &mut Plan<'_, 'p>, classes: &[Class<'p>], package: &str) -> Planned {
    let program = plan.program();
    names::check_package_name(package)?;
    let mut types: Vec<Node<'p>> = Vec::new();
    let mut pending: Vec<Class<'p>> = classes.iter().rev().copied().collect();
    while let Some(class) = pending.pop() {
        let node = movable(program, class, package)?;
        if !types.contains(&node) {
            pending.extend(companions(program, node));
            check_name_is_free(plan, node, package, &types);
            types.push(node);
        }
    }
    if plan.is_refused() {
        return Ok(());
    }
    let mut units: Vec<Node<'p>> = types.iter().map(|node| node.ast().root()).collect();
    units.sort_unstable_by_key(|unit| unit.file());
    units.dedup();
    for unit in units {
        let (moving, staying): (Vec<Node<'p>>, Vec<Node<'p>>) = types_of(unit).partition(|node| types.contains(node));
        if staying.is_empty() {
            move_file(plan, unit, package);
        } else {
            moving.into_iter().for_each(|node| move_to_own_file(plan, node, package));
        }
    }
    modules::follow(plan, &types, package);
    Ok(())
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

fn movable<'p>(program: &Program<'p>, class: Class<'p>, package: &str) -> Planned<Node<'p>> {
    let node = ownership::source_of(program, Declaration::Class(class), None)?;
    if class.nesting() != Nesting::TopLevel || !is_type_declaration(node) {
        let message = format!("`{class}` is not a declared top-level type, so it cannot move to a package");
        return Err(Problem::wrong_target(node, message));
    }
    if class.package() == package {
        return Err(Problem::wrong_target(node, format!("`{class}` is already in `{package}`")));
    }
    packages::check_destination(program, package, node)?;
    Ok(node)
}

/// `earlier` are the types that move there too.
fn check_name_is_free<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>, package: &str, earlier: &[Node<'p>]) {
    let (program, name) = (plan.program(), node.name());
    let full_name = format!("{package}.{name}");
    let (message, other) = if let Some(other) = program.class_named(&full_name) {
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

fn package_line(package: &str) -> Code {
    Code::of(Kind::Package).with(Field::Path, Code::dotted_type(package))
}

fn move_file<'p>(plan: &mut Plan<'_, 'p>, unit: Node<'p>, package: &str) {
    if let Some(path) = unit.get(Field::Package).and_then(|line| line.get(Field::Path)) {
        plan.replace(path, Code::dotted_type(package));
    } else if let Some(slot) = unit.slot(Field::Package) {
        plan.insert(Place::Last(slot.into()), package_line(package));
    }
    let stem = plan.program().sources().file_stem(unit.file()).to_owned();
    plan.rename_file(unit.file(), Location { beside: unit.file(), package: package.to_owned(), stem });
}

fn move_to_own_file<'p>(plan: &mut Plan<'_, 'p>, node: Node<'p>, package: &str) {
    let unit =
        Code::of(Kind::Unit).with(Field::Package, package_line(package)).with(Field::Members, vec![Code::moved(node)]);
    plan.create_file(Location { beside: node.file(), package: package.to_owned(), stem: node.name().to_owned() }, unit);
}
