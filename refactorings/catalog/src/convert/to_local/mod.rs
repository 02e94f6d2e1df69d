//! Turns a field that serves as scratch space into a local variable in each of its users.
//!
//! ```java
//! private int sum;  int mean(int a, int b) { sum = a + b; .. }   →   int mean(int a, int b) { int sum = a + b; .. }
//! ```
//!
//! The hazards:
//!
//! - A user may read what an earlier call left. The check finds that, as a local that is read before it is assigned.
//! - A call between the write and the read may assign the field, and so may another thread.
//! - `other.sum` is another object's.
//! - The field's initialiser may have effects.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::closures::{body_around, may_outlive};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::ownership::source_of;
use jrefactor_planning::steps::serialization::is_serialization_hook;
use jrefactor_planning::steps::statements::{anchor_of, insert_before, reach_of};
use jrefactor_planning::steps::transfer::own_instance;
use jrefactor_planning::steps::{callers, declarators, obstacles, variable_names};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Program, is_assigned};

use crate::{Refactoring, Targets};

/// Turn a field that each user assigns before reading into a local variable in each
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-local Tally.sum")]
pub struct Options {
    /// A name, or a place such as src/Tally.java:4:17
    field: String,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = targets.target_preferring(&self.field, &|found| matches!(found, Declaration::Field(_)))?;
        let Declaration::Field(field) = target.declaration else {
            return Err(target.misfit(plan.program(), "a field"));
        };
        to_local(plan, field)
    }
}

/// A member or lambda, and its uses of the field.
struct User<'p> {
    body: Node<'p>,
    uses: Vec<Node<'p>>,
}

fn to_local<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>) -> Planned {
    let program = plan.program();
    let name = describe(program, Declaration::Field(field));
    let declarator = source_of(program, Declaration::Field(field), None)?;
    if !declarator.is(Kind::Declarator) || is_serialization_hook(program, Declaration::Field(field), field.name()) {
        return Err(Problem::wrong_target(declarator, format!("`{name}` must stay a field")));
    }
    let uses = plan.uses_of(&[Declaration::Field(field)]);
    if uses.code.is_empty() {
        let problem = Problem::refusal(ProblemCode::Unused, declarator, format!("nothing uses `{name}`"));
        return Err(problem.hint("`delete` removes it"));
    }
    check_declaration(plan, field, declarator);
    let users = users_of(program, &uses.code);
    let bodies: Vec<Node<'p>> = users.iter().map(|it| it.body).collect();
    for user in &users {
        check_user(plan, field, user);
        let message = format!("this may assign `{name}`, which a local would not show");
        if let Some(problem) = callers::interference(program, user.body, &user.uses, &bodies, &message) {
            plan.report(problem);
        }
    }
    if plan.is_refused() {
        return Ok(());
    }
    for user in &users {
        declare_in(plan, declarator, user)?;
    }
    let imports_only_the_field =
        |&&import: &&Node<'p>| program.imported_members(import).is_ok_and(|all| all.len() == 1);
    uses.static_imports.iter().filter(imports_only_the_field).for_each(|&import| plan.delete(import));
    declarators::delete(plan, declarator);
    Ok(())
}

/// A lambda that only reads the field, and is over before the code around it, belongs to that code.
fn users_of<'p>(program: &Program<'p>, uses: &[Node<'p>]) -> Vec<User<'p>> {
    let is_part = |it: &Node<'p>| {
        it.is(Kind::Lambda)
            && !uses.iter().any(|&name| is_assigned(name) && it.contains(name))
            && !may_outlive(program, *it)
    };
    let mut placed: Vec<(Node<'p>, Node<'p>)> = uses
        .iter()
        .filter_map(|&name| {
            Some((std::iter::successors(body_around(name), |&it| body_around(it)).find(|it| !is_part(it))?, name))
        })
        .collect();
    placed.sort_by_cached_key(|(body, name)| (body.reference(), *name));
    let groups = placed.chunk_by(|one, other| one.0 == other.0);
    groups.map(|group| User { body: group[0].0, uses: group.iter().map(|it| it.1).collect() }).collect()
}

fn check_declaration<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, declarator: Node<'p>) {
    if let Some(value) = declarator.get(Field::Initializer).filter(|&it| plan.program().has_effects(it)) {
        let problem =
            Problem::risk(ProblemCode::InitializerEffects, value, "this may have effects, and would no longer run");
        plan.report(problem.hint("if it has none that matter, pass --allow initializer-effects"));
    }
    if field.modifiers().is_volatile {
        let message =
            format!("`{}` is volatile, so another thread may assign it between a write and a read", field.name());
        plan.report(Problem::risk(ProblemCode::ValueMayChange, declarator, message));
    }
}

fn check_user<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, user: &User<'p>) {
    let (program, first) = (plan.program(), user.uses[0]);
    let is_plain = |name: Node<'p>| match field.is_static() {
        true => name.get(Field::Receiver).is_none_or(|it| it.is(Kind::This) || program.names_type_or_package(it)),
        false => own_instance(program, name).is_some_and(|it| Some(it) == own_instance(program, first)),
    };
    if let Some(&other) = user.uses.iter().find(|&&it| !is_plain(it)) {
        let message = format!("this may be the `{}` of another object", field.name());
        plan.report(Problem::refusal(ProblemCode::SharedObject, other, message));
    } else if !user.uses.iter().any(|&it| is_assigned(it)) {
        let message = format!("this reads the value that other code gave `{}`", field.name());
        plan.report(Problem::refusal(ProblemCode::UnassignedVariable, first, message));
    }
    if let Some(effect) = program.effect_of_initializing(Declaration::Field(field), first) {
        let action = format!("make `{}` a local", field.name());
        plan.report(obstacles::initialization(first, effect, &action, "no longer", field.owner()));
    }
}

/// Declares the local in the innermost block that holds all uses, with its first value if that is assigned there.
fn declare_in<'p>(plan: &mut Plan<'_, 'p>, field: Node<'p>, user: &User<'p>) -> Planned {
    let (program, first) = (plan.program(), user.uses[0]);
    let last = user.uses[user.uses.len() - 1];
    let mut anchors = std::iter::successors(anchor_of(first), |it| anchor_of(it.parent()?));
    let Some(anchor) = anchors.find(|&it| reach_of(it).iter().any(|it| it.contains(last))) else {
        return Err(Problem::refusal(ProblemCode::NoRoom, first, "no local can be declared before this"));
    };
    let is_taken = |name: &str| {
        let is_local =
            |it: Node<'p>| it.name() == name && matches!(program.declared_by(it), Some(Declaration::Local(_)));
        let is_other =
            |it: Node<'p>| it.is(Kind::Name) && it.name() == name && program.referent(it) != program.declared_by(field);
        reach_of(anchor).into_iter().flat_map(Node::descendants).any(|it| is_local(it) || is_other(it))
            || program
                .lookup_variable(anchor, program.text(name))
                .is_ok_and(|it| matches!(it.declaration, Declaration::Local(_)))
            || anchor
                .parent()
                .filter(|it| it.is(Kind::Group))
                .and_then(Node::parent)
                .is_some_and(|it| it.descendants().any(is_local))
    };
    let (name, local) = (variable_names::unused(field.name(), is_taken), plan.promise());
    let assignment =
        first.parent().filter(|it| it.is(Kind::Assign) && it.parent() == Some(anchor) && is_assigned(first));
    let assignment = assignment
        .filter(|it| anchor.is(Kind::ExpressionStatement) && !user.uses[1..].iter().any(|&name| it.contains(name)));
    for &access in &user.uses {
        let read = plan.denoting(local, Code::name(name.as_str()));
        plan.replace(access, read);
    }
    // The field's comments follow its name.
    let word =
        field.get(Field::Name).filter(|it| it.text() == name).map_or_else(|| name.as_str().into(), Code::original);
    let value = assignment.and_then(|it| plan.node(it)?.get(Field::Value).map(Code::moved));
    let declarator = Code::of(Kind::Declarator).with(Field::Name, word).with_optional(Field::Initializer, value);
    let declaration = Code::of(Kind::LocalVariables)
        .with_optional(Field::Type, declarators::written_type(field))
        .with(Field::Declarators, vec![plan.declaring(local, declarator)]);
    match assignment {
        Some(_) => plan.replace(anchor, declaration),
        None => insert_before(plan, anchor, declaration),
    };
    Ok(())
}
