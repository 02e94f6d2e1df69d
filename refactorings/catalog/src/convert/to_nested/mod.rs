//! Makes an anonymous or local class a member of the class around it.
//!
//! ```text
//! Runnable greeter(String name) {                      Runnable greeter(String name) { return new Greeter(name); }
//!     return new Runnable() {                     →    private static class Greeter implements Runnable {
//!         public void run() { greet(name); }               private final String name;
//!     };                                                   …
//! }                                                    }
//! ```
//!
//! The hazards of its own:
//!
//! - A captured variable is there before the initialisers and the superclass's constructor run, and a field is not.
//! - Each creation of a local class captures, without a word: also one in the class itself, or a subclass's `super()`.
//! - The type parameters of the method are out of scope in a member, and those of the class in a static one.
//! - An anonymous class passes its arguments to one overload, and throws what that and its initialisers throw.
//! - A member of an interface is static, and before `super(..)` no inner member can be created.

mod anonymous;
mod captures;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::nesting::carried::Carried;
use jrefactor_planning::steps::nesting::handover::{Handover, Position};
use jrefactor_planning::steps::nesting::{self, constructors};
use jrefactor_planning::steps::{members, modifiers, names, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Nesting, Program, Type};

use self::anonymous::Anonymous;
use self::captures::Captures;
use crate::{Refactoring, Target, Targets, rename};

/// Make an anonymous or local class a member of the class around it
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor convert to-nested Door.java:12:20 --name Greeter")]
pub struct Options {
    /// A local class, or the FILE:LINE:COLUMN of the type's name after the `new` of an anonymous one
    #[arg(value_name = "TARGET")]
    target: String,
    /// The name of the member [default: that of the local class]
    #[arg(long, value_name = "NAME")]
    name: Option<String>,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let program = plan.program();
        let target = targets.target(&self.target)?;
        let class = class_at(program, target).ok_or_else(|| {
            let problem = target.misfit(program, "a local or anonymous class");
            problem.hint("name an anonymous class by the FILE:LINE:COLUMN of the type's name after its `new`")
        })?;
        let node = ownership::source_of(program, Declaration::Class(class), None)?;
        let name = self.name.as_deref().unwrap_or(class.name());
        if class.is_anonymous() && self.name.is_none() {
            return Err(Problem::bad_request(ProblemCode::Usage, "an anonymous class needs a name: give --name"));
        }
        names::check_type_name(name)?;
        let captures = Captures::of(program, class, node)?;
        if class.is_anonymous() { nest_anonymous(plan, &captures, name) } else { nest_local(plan, &captures, name) }
    }
}

fn class_at<'p>(program: &Program<'p>, target: Target<'p>) -> Option<Class<'p>> {
    let creation = target.reference.and_then(|name| {
        let mut parts = std::iter::once(name).chain(name.ancestors());
        let whole = parts.find(|it| !matches!(it.role(), Some(Field::Qualifier | Field::Base)))?;
        whole.parent().filter(|it| it.is(Kind::New) && whole.role() == Some(Field::Type))
    });
    match (creation.filter(|it| it.get(Field::Members).is_some()), target.declaration) {
        (Some(creation), _) => program.class_of(creation),
        (None, Declaration::Class(class)) if class.nesting() == Nesting::Local => Some(class),
        _ => None,
    }
}

fn nest_local<'p>(plan: &mut Plan<'_, 'p>, captures: &Captures<'p>, name: &str) -> Planned {
    let (program, class, node) = (plan.program(), captures.class, captures.node);
    if name != class.name() {
        rename::rename(plan, Declaration::Class(class), name)?;
    }
    let mentions = plan.uses_of(&[Declaration::Class(class)]).code;
    let calls = constructors::calls_at(&mentions);
    let is_variable_arity = program.constructors(class).iter().any(|it| it.is_variable_arity());
    let (carried, handover) = prepare(plan, captures, &[], &calls, is_variable_arity)?;
    for &call in &calls {
        let arguments = captures.arguments(plan, &handover, call);
        handover.pass(plan, call, arguments);
    }
    mentions.iter().for_each(|&mention| carried.pass(plan, mention, mention.into(), false));
    let declaration = add_member(plan, captures, Code::moved(node));
    node.parent().into_iter().for_each(|statement| plan.delete(statement));
    finish(plan, captures, &carried, &handover, declaration);
    Ok(())
}

fn nest_anonymous<'p>(plan: &mut Plan<'_, 'p>, captures: &Captures<'p>, name: &str) -> Planned {
    let anonymous = Anonymous::of(plan.program(), captures.class, captures.node)?;
    let (carried, handover) = prepare(plan, captures, &anonymous.types(), &[], anonymous.is_variable_arity)?;
    let promise = plan.promise();
    let class = anonymous.declaration(plan, &carried, name)?;
    let class = plan.declaring(promise, class);
    let declaration = add_member(plan, captures, class);
    plan.stand_in(declaration, captures.node);
    anonymous.add_constructor(plan, &carried, &handover, declaration)?;
    let creation = anonymous.replace_creation(plan, &carried, promise, name);
    let arguments = captures.arguments(plan, &handover, captures.node);
    handover.extend(plan, creation, Field::Arguments, arguments);
    finish(plan, captures, &carried, &handover, declaration);
    Ok(())
}

/// Works out what the class must be given, and lets its code read that. `types` are those that its header will name.
fn prepare<'p>(
    plan: &mut Plan<'_, 'p>,
    captures: &Captures<'p>,
    types: &[Type<'p>],
    calls: &[Node<'p>],
    is_variable_arity: bool,
) -> Planned<(Carried<'p>, Handover<'p>)> {
    let program = plan.program();
    let types = [types, &captures.types(program)].concat();
    let carried = Carried::of(program, captures.class, &types, captures.scope_left());
    let values = captures.values(plan, &carried, calls)?;
    let position = if is_variable_arity { Position::First } else { Position::Last };
    let handover = Handover::new(plan, captures.class, values, position);
    captures.redirect(plan, &handover);
    Ok((carried, handover))
}

fn add_member<'p>(plan: &mut Plan<'_, 'p>, captures: &Captures<'p>, class: Code) -> NodeRef {
    let place = members::end_of(plan, captures.host_node);
    let declaration = plan.insert(place, class);
    if !captures.host.is_interface() {
        modifiers::add(plan, declaration, Kind::Private);
        if captures.is_static && matches!(captures.node.kind(), Kind::Class | Kind::New) {
            modifiers::add(plan, declaration, Kind::Static);
        }
    }
    nesting::keep_suppression(plan, captures.node, declaration, captures.host_node);
    declaration
}

fn finish<'p>(
    plan: &mut Plan<'_, 'p>,
    captures: &Captures<'p>,
    carried: &Carried<'p>,
    handover: &Handover<'p>,
    declaration: NodeRef,
) {
    carried.declare(plan, declaration);
    handover.finish(plan, declaration);
    captures.copy_constants(plan, declaration);
}
