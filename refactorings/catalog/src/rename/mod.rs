//! Renames a declaration and every reference to it.
//!
//! ```java
//! class Counter { int count; void add(int step) { count += step; } }       // rename Counter.count step
//! class Counter { int step; void add(int step) { this.step += step; } }
//! ```
//!
//! Only names are replaced here. A name that would be captured is qualified, or refused, by the shared check.

mod accessors;
mod followers;
mod offer;
mod package;
mod unnamed;

use jrefactor_java::{Field, Kind, Location, Node};
use jrefactor_planning::steps::{hierarchy, names, ownership};
use jrefactor_planning::uses::{self, Uses};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Nesting, Program, formal_parameters};

use self::followers::Followers;
use crate::change_signature::DelegateOptions;
use crate::{Refactoring, Targets};

/// Rename a package, type, member, variable or label, with every use of it
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Examples:
  jrefactor rename Vehicle.fuel refuel
  jrefactor rename 'Vehicle.fuel(int).litres' amount
  jrefactor rename Vehicle.speed pace --accessors
  jrefactor rename package:com.acme org.acme --subpackages")]
pub struct Options {
    /// A name, or a place such as src/Car.java:12:9
    target: String,
    /// A full name for a package, else a simple one
    #[arg(value_name = "NEW")]
    new_name: String,
    #[command(flatten)]
    followers: Followers,
    #[command(flatten)]
    delegate: DelegateOptions,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = self.followers.target(targets, &self.target)?;
        self.delegate.around(plan, &[target], None, |plan| self.followers.rename(plan, target, &self.new_name))
    }
}

pub fn rename<'p>(plan: &mut Plan<'_, 'p>, target: Declaration<'p>, name: &str) -> Planned {
    let program = plan.program();
    let target = match target {
        Declaration::Package(package) => return package::rename(plan, package, name, &[]),
        Declaration::Method(method) if method.is_constructor() => Declaration::Class(method.owner()),
        other => other,
    };
    match target {
        Declaration::Class(_) | Declaration::TypeParameter(_) => names::check_type_name(name)?,
        Declaration::Local(variable) if name == "_" => unnamed::check(program, variable)?,
        _ => names::check_name(name)?,
    }
    let node = ownership::source_of(program, target, None)?;
    if target.name() == name {
        return Err(Problem::refusal(ProblemCode::NoChange, node, format!("`{name}` has that name already")));
    }
    let declarations = namesakes(program, target);
    for &declaration in &declarations {
        if let Err(problem) = ownership::source_of(program, declaration, Some(node)) {
            plan.report(problem.hint("methods that override one another must keep one name"));
        }
    }
    if !plan.is_refused() {
        let uses = plan.uses_of(&declarations);
        replace_names(plan, &declarations, &uses, name);
    }
    if let Declaration::Class(class) = target {
        rename_constructors_and_file(plan, class, name);
    }
    Ok(())
}

/// The declarations that must have the same name as the target, the target among them.
fn namesakes<'p>(program: &Program<'p>, target: Declaration<'p>) -> Vec<Declaration<'p>> {
    let family = match (target, component_of(program, target)) {
        (_, Some(component)) => accessor_of(program, component).map(|accessor| hierarchy::family(program, accessor)),
        (Declaration::Method(method), None) => Some(hierarchy::family(program, method)),
        _ => None,
    };
    let mut all: Vec<Declaration<'p>> =
        family.map_or(vec![target], |family| family.into_iter().map(Declaration::Method).collect());
    for component in all.clone().into_iter().filter_map(|declaration| component_of(program, declaration)) {
        all.extend(program.field_of(component).map(Declaration::Field));
        all.push(Declaration::Local(component));
        all.extend(canonical_parameter(program, component).map(Declaration::Local));
    }
    all
}

/// The record component that a field, an accessor or a parameter of the canonical constructor belongs to.
fn component_of<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Option<Node<'p>> {
    let node = declaration.node()?;
    let record = node.ancestors().take(2).find(|owner| owner.is(Kind::Record))?;
    let component = record.list(Field::Parameters).find(|component| component.name() == declaration.name())?;
    let belongs = match declaration {
        Declaration::Method(method) => accessor_of(program, component) == Some(method),
        Declaration::Field(_) | Declaration::Local(_) => {
            node == component || canonical_parameter(program, component) == Some(node)
        }
        _ => false,
    };
    belongs.then_some(component)
}

fn accessor_of<'p>(program: &Program<'p>, component: Node<'p>) -> Option<jrefactor_semantics::Method<'p>> {
    let record = program.class_of(component.parent()?)?;
    program
        .declared_methods_named(record, component.name())
        .iter()
        .copied()
        .find(|&method| program.signature(method).parameters.is_empty())
}

/// The parameter for a component in a canonical constructor that is written out in full (JLS 8.10.4.1).
fn canonical_parameter<'p>(program: &Program<'p>, component: Node<'p>) -> Option<Node<'p>> {
    let record = program.class_of(component.parent()?).filter(|class| class.kind() == ClassKind::Record)?;
    let erased = |variables: &mut dyn Iterator<Item = Node<'p>>| {
        variables.map(|variable| program.erasure(program.type_of(variable))).collect::<Vec<_>>()
    };
    let components = erased(&mut record.node()?.list(Field::Parameters));
    let mut constructors = record.node()?.list(Field::Members).filter(|member| member.is(Kind::Constructor));
    formal_parameters(constructors.find(|&constructor| erased(&mut formal_parameters(constructor)) == components)?)
        .nth(component.index())
}

fn replace_names<'p>(plan: &mut Plan<'_, 'p>, declarations: &[Declaration<'p>], uses: &Uses<'p>, name: &str) {
    let program = plan.program();
    // An import that also brings in other overloads stays; the check adds one for the new name where it is needed.
    let is_wholly_renamed = |import: &&Node<'p>| {
        program
            .imported_members(**import)
            .is_ok_and(|members| members.iter().all(|member| declarations.contains(member)))
    };
    let references =
        uses.code.iter().chain(&uses.docs).chain(uses.static_imports.iter().filter(is_wholly_renamed)).copied();
    let mut nodes: Vec<Node<'p>> =
        declarations.iter().filter_map(|declaration| declaration.node()).chain(references).collect();
    nodes.sort_unstable_by_key(|node| node.reference());
    nodes.dedup();
    for leaf in nodes.into_iter().filter_map(|node| node.get(Field::Name).or(node.get(Field::Label))) {
        plan.replace(leaf, name);
    }
}

fn rename_constructors_and_file<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, name: &str) {
    let (program, Some(node)) = (plan.program(), class.node()) else { return };
    let constructors: Vec<Declaration<'p>> =
        program.constructors(class).iter().map(|&constructor| Declaration::Method(constructor)).collect();
    let written = node
        .list(Field::Members)
        .filter(|member| matches!(member.kind(), Kind::Constructor | Kind::CompactConstructor));
    let links = uses::find(program, &constructors).docs;
    for leaf in written.chain(links).filter_map(|node| node.get(Field::Name)) {
        plan.replace(leaf, name);
    }
    if class.nesting() == Nesting::TopLevel && program.sources().file_stem(node.file()) == class.name() {
        plan.rename_file(
            node.file(),
            Location { beside: node.file(), package: class.package().to_owned(), stem: name.to_owned() },
        );
    }
}
