//! Makes a field private, and lets the code outside its class use accessors.
//!
//! ```java
//! class Jar { int coins; }         class Jar { private int coins; int getCoins() {..} void setCoins(int coins) {..} }
//! jar.coins += 10;             →   jar.setCoins(jar.getCoins() + 10);
//! ```
//!
//! The hazards:
//!
//! - An accessor may override a method, or be overridden by one. A field never is.
//! - `jars[i++].coins += 1` evaluates its receiver once.
//! - `shade *= 0.5` and `shade = 10` narrow their values, which an argument does not.
//! - `total = jar.coins = 5` and `jar.coins++` have values, which a setter does not.

mod accessors;
mod offer;
mod writes;

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::ownership::source_of;
use jrefactor_planning::steps::{declarators, modifiers, obstacles};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Program, Visibility, is_assigned};

use self::accessors::Accessors;
use crate::{Refactoring, Targets};

/// Make a field private, and let uses outside its class go through accessors
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor encapsulate-field Vehicle.speed --getter speed")]
pub struct Options {
    /// A name, or a place such as src/Car.java:12:9
    field: String,
    /// The getter's name [default: getX or isX]
    #[arg(long, value_name = "N")]
    getter: Option<String>,
    /// The setter's name [default: setX]
    #[arg(long, value_name = "N")]
    setter: Option<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let target = targets.target_preferring(&self.field, &|found| matches!(found, Declaration::Field(_)))?;
        let Declaration::Field(field) = target.declaration else {
            return Err(target.misfit(plan.program(), "a field"));
        };
        encapsulate_field(plan, field, self.getter.as_deref(), self.setter.as_deref())
    }
}

fn encapsulate_field<'p>(
    plan: &mut Plan<'_, 'p>,
    field: ClassField<'p>,
    getter: Option<&str>,
    setter: Option<&str>,
) -> Planned {
    let program = plan.program();
    let name = describe(program, Declaration::Field(field));
    let declarator = source_of(program, Declaration::Field(field), None)?;
    if !declarator.is(Kind::Declarator) || field.owner().is_interface() {
        return Err(Problem::wrong_target(declarator, format!("`{name}` is not a field that can be declared private")));
    }
    let mut accessors = Accessors::new(plan, field, declarator, getter, setter)?;

    let mut uses = plan.uses_of(&[Declaration::Field(field)]);
    uses.code.retain(|&access| !stays_direct(program, field, access));
    // An outer use may copy its receiver, so the inner ones come first.
    uses.code.sort_by_cached_key(|&access| access.parent().filter(|_| is_assigned(access)).unwrap_or(access));
    for &access in &uses.code {
        // A constant is read without initialising its class, and a call is not.
        let loading = program
            .field_constant(field)
            .filter(|_| field.is_static())
            .and_then(|_| program.effect_of_loading(field.owner(), access));
        if let Some(effect) = loading {
            plan.report(obstacles::initialization(
                access,
                effect,
                &format!("encapsulate `{name}`"),
                "now",
                field.owner(),
            ));
        }
        let rewritten = if is_assigned(access) {
            writes::rewrite(plan, &mut accessors, access)
        } else {
            rewrite_read(plan, &accessors, access)
        };
        rewritten.unwrap_or_else(|problem| plan.report(problem));
    }

    // An import that also brings in methods of this name stays.
    let imports_only_the_field =
        |&&import: &&Node<'p>| program.imported_members(import).is_ok_and(|all| all.len() == 1);
    uses.static_imports.iter().filter(imports_only_the_field).for_each(|&import| plan.delete(import));
    let declaration = declarators::isolate(plan, declarator);
    modifiers::set_visibility(plan, declaration, Visibility::Private);
    accessors.declare(plan);
    Ok(())
}

/// Whether a use is in the field's own class, and does not rely on inheriting the field.
fn stays_direct<'p>(program: &Program<'p>, field: ClassField<'p>, access: Node<'p>) -> bool {
    let through = match access.get(Field::Receiver) {
        Some(receiver) => program.type_of(receiver).class(),
        None => program.resolve(access).and_then(Result::ok).and_then(|binding| binding.through),
    };
    through == Some(field.owner()) && field.owner().node().is_some_and(|class| class.contains(access))
}

fn rewrite_read<'p>(plan: &mut Plan<'_, 'p>, accessors: &Accessors<'p>, access: Node<'p>) -> Planned {
    if access.parent().is_some_and(|parent| parent.is(Kind::ResourceValue)) {
        return Err(Problem::refusal(
            ProblemCode::InvalidCode,
            access,
            "`try` takes a variable here, and not a call of the getter",
        ));
    }
    let receiver = plan.node(access).and_then(|current| current.get(Field::Receiver)).map(Code::moved);
    let call = accessors.get(plan, receiver);
    plan.replace(access, call);
    Ok(())
}
