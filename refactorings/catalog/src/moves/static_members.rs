//! Moves static members to a type.
//!
//! ```text
//! class Post {                                    class Post {
//!     String path() { return slug(title); }   →       String path() { return Texts.slug(title); }
//!     static String slug(String s) { … }          }
//! }                                               class Texts { static String slug(String s) { … } }
//! ```
//!
//! Names, imports and visibility follow through the shared check. The hazards of its own:
//!
//! - A use of the member initialises another class than before: see [`crate::steps::statics`].
//! - A receiver is an expression that still has to run: `next().LIMIT`.
//! - `static synchronized` locks the class that the method is in.
//! - An interface implies modifiers that a class must write, and forbids others.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::operands::{self, Operand};
use jrefactor_planning::steps::statics::{check_destination, initialization};
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{declarators, delegates, members, modifiers, monitors, nesting, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_semantics::{Class, Declaration, Program, Visibility};

use super::destination::Destination;

pub fn move_static_members<'p>(plan: &mut Plan<'_, 'p>, targets: &[Declaration<'p>], to: Class<'p>) -> Planned {
    move_into(plan, targets, &Destination::existing(plan.program(), to, targets)?)
}

pub fn move_into<'p>(plan: &mut Plan<'_, 'p>, targets: &[Declaration<'p>], destination: &Destination<'p>) -> Planned {
    let (program, to) = (plan.program(), destination.class);
    let mut moving =
        targets.iter().map(|&target| movable(program, target, to)).collect::<Planned<Vec<Member<'p>>>>()?;
    // Fields must keep the order of their initialisers, in whatever order they were named.
    moving.sort_by_cached_key(|member| (member.node.file(), position(member.node)));
    moving.dedup_by_key(|member| member.node);
    for member in &moving {
        check_destination(plan, member, to, &moving);
    }
    let uses = plan.uses_of(&moving.iter().map(|member| member.declaration).collect::<Vec<_>>());
    let reaching = delegates::with_served(plan, targets, &uses.code);
    let order = initialization::check(plan, &moving, to, &destination.name, &reaching);
    if plan.is_refused() {
        return Ok(());
    }
    for &reference in &uses.code {
        replace_instance_receiver(plan, reference, destination);
    }
    uses.code.iter().for_each(|&reference| drop_needless_qualifier(plan, reference, &moving, to));
    free_types(plan, &moving, destination);
    let mut last_field = None;
    for member in &moving {
        let node = declarators::isolate(plan, member.node);
        adapt_modifiers(plan, member, node, to);
        let place = match (member.declaration, last_field) {
            (Declaration::Field(_), Some(last)) => Place::After(last),
            (Declaration::Field(_), None) => match to.node() {
                Some(class) => order.place_for_fields(plan, class),
                None => members::place_for_field(plan, destination.node, |_| false),
            },
            _ => members::end_of(plan, destination.node),
        };
        let mut moved = plan.insert(place, Code::moved(node));
        for block in order.blocks_after(member.node) {
            moved = plan.insert(Place::After(moved), Code::moved(block));
        }
        last_field = if member.node.is(Kind::Declarator) { Some(moved) } else { last_field };
    }
    Ok(())
}

/// An inner class becomes static, since its outer instance stays behind, and a sealed type names who leaves its file.
fn free_types<'p>(plan: &mut Plan<'_, 'p>, moving: &[Member<'p>], destination: &Destination<'p>) {
    let mut leaving = Vec::new();
    for member in moving {
        let Declaration::Class(class) = member.declaration else { continue };
        nesting::make_static(plan, class, None);
        let host = destination.class.node().unwrap_or(member.node.ast().root());
        nesting::keep_suppression(plan, member.node, member.node.into(), host);
        leaving.extend((member.node.file() != destination.node.file).then_some(member.node));
    }
    nesting::permits::write_out(plan, &leaving);
}

/// Orders the members and declarators of a file as the source does.
fn position(node: Node<'_>) -> Vec<usize> {
    let lineage = std::iter::successors(Some(node), |node| node.container());
    let mut indices: Vec<usize> = lineage.filter(|node| node.container().is_some()).map(Node::index).collect();
    indices.reverse();
    indices
}

fn movable<'p>(program: &Program<'p>, declaration: Declaration<'p>, to: Class<'p>) -> Planned<Member<'p>> {
    let node = ownership::source_of(program, declaration, None)?;
    let refuse = |why: &str| Err(Problem::wrong_target(node, format!("`{}` {why}", describe(program, declaration))));
    match declaration.owner() {
        _ if node.is(Kind::EnumConstant) => refuse("is an enum constant, which cannot leave its enum"),
        Some(from) if from == to => refuse(&format!("is already in `{to}`")),
        Some(from) if declaration.is_static() || node.is(Kind::Class) => Ok(Member { declaration, node, owner: from }),
        _ => refuse("is not a static member, so it cannot move to a type"),
    }
}

/// `a.LIMIT` finds the member by the type of `a`, which no longer has it.
fn replace_instance_receiver<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, destination: &Destination<'p>) {
    let (program, to) = (plan.program(), destination.class);
    let Some(receiver) = reference.get(Field::Receiver).filter(|&it| !program.names_type_or_package(it)) else {
        return;
    };
    let inherits =
        to.node().is_some() && !to.is_interface() && program.as_super(program.type_of(receiver), to).is_some();
    if inherits {
        return;
    }
    let kept = operands::reorder(plan, reference, &[Operand::receiver(program, receiver)], &[]);
    let name = destination.receiver(plan);
    let name = plan.replace(kept[0], name);
    plan.allow_other_type(name);
}

/// In its new class, `Post.slug(title)` becomes `slug(title)`. An initialiser may need the qualifier of a field.
fn drop_needless_qualifier<'p>(plan: &mut Plan<'_, 'p>, reference: Node<'p>, moving: &[Member<'p>], to: Class<'p>) {
    let program = plan.program();
    let is_at_home = |member: &Node<'p>| {
        (member.role() == Some(Field::Members) && member.parent() == to.node())
            || moving.iter().any(|it| it.node == *member)
    };
    let Some(home) = reference.ancestors().find(is_at_home) else { return };
    let qualifier = reference.get(Field::Receiver).filter(|&it| program.names_type_or_package(it));
    let Some((qualifier, member)) = qualifier.or(reference.get(Field::Qualifier)).zip(program.referent(reference))
    else {
        return;
    };
    let simple = match (reference.kind(), member) {
        (Kind::Call, _) if reference.list(Field::TypeArguments).len() == 0 => return plan.delete(qualifier),
        (Kind::FieldAccess, Declaration::Field(_)) if !home.is(Kind::Method) => return,
        (Kind::FieldAccess, _) => Code::name(member.name()),
        (Kind::QualifiedType, _) if member.is_static() => Code::type_name(None, member.name()),
        _ => return,
    };
    let simple = plan.denoting(member, simple);
    plan.replace(reference, simple);
}

/// `node` is the declaration in the draft, still in its old class.
pub fn adapt_modifiers<'p>(plan: &mut Plan<'_, 'p>, member: &Member<'p>, node: NodeRef, to: Class<'p>) {
    if member.node.has_modifier(Kind::Synchronized) && member.is_static() {
        let class = plan.class_name(member.owner);
        monitors::lock_explicitly(plan, node, Code::of(Kind::ClassLiteral).with(Field::Type, class));
    }
    let is_field = member.node.is(Kind::Declarator);
    match (member.owner.is_interface(), to.is_interface()) {
        (true, false) => {
            if !member.node.has_modifier(Kind::Private) {
                modifiers::add(plan, node, Kind::Public);
            }
            if is_field || member.node.is(Kind::Class) {
                modifiers::add(plan, node, Kind::Static);
            }
            if is_field {
                modifiers::add(plan, node, Kind::Final);
            }
        }
        (false, true) => {
            if member.declaration.modifiers().is_some_and(|it| it.visibility != Visibility::Public) {
                modifiers::set_visibility(plan, node, Visibility::Package);
            }
            modifiers::remove(plan, node, Kind::Transient);
            if member.node.is(Kind::Method) {
                modifiers::remove(plan, node, Kind::Final);
            }
        }
        _ => {}
    }
}
