//! A class that leaves the code around it, and must be given what it used to find there: an outer instance, captured
//! variables and type parameters.

pub mod carried;
pub mod constructors;
mod detachment;
mod early_reads;
pub mod handover;
mod mentions;
pub mod outer;
pub mod permits;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, Nesting, Program, Visibility};

use self::mentions::Becomes;
use super::{modifiers, new_types};
use crate::plan::Plan;
use crate::problem::{Planned, Problem};

/// Makes a member class static where it is. `outer` is the name for its outer instance, if it needs that.
pub fn make_static<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, outer: Option<&str>) {
    if let Some(node) = class.node().filter(|_| class.is_inner_member()) {
        detachment::detach(plan, class, node, outer, Becomes::Static);
        modifiers::add(plan, node, Kind::Static);
    }
}

/// Readies a member or top-level type for a file of its own. Move it there once all other edits are done.
pub fn make_top_level<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, outer: Option<&str>) {
    let Some(node) = class.node().filter(|_| class.nesting() == Nesting::Member) else { return };
    detachment::detach(plan, class, node, outer, Becomes::TopLevel);
    let is_public = node.has_modifier(Kind::Public) || new_types::is_exported(class);
    modifiers::set_visibility(plan, node, if is_public { Visibility::Public } else { Visibility::Package });
    modifiers::remove(plan, node, Kind::Static);
    keep_suppression(plan, node, node.into(), node.ast().root());
}

/// Copies to a class of the draft the nearest `@SuppressWarnings` that its code leaves behind on its way to `host`.
pub fn keep_suppression<'p>(plan: &mut Plan<'_, 'p>, old: Node<'p>, declaration: NodeRef, host: Node<'p>) {
    let left = std::iter::once(old).chain(old.ancestors()).take_while(|it| !it.contains(host));
    let mut annotations = left.flat_map(|it| it.list(Field::Modifiers));
    let nearest = annotations.find(|&it| modifiers::is_annotation(it, "SuppressWarnings"));
    let list = plan.node(declaration).and_then(|it| it.slot(Field::Modifiers)).map(NodeRef::from);
    if let Some((annotation, list)) = nearest.filter(|it| it.parent() != Some(old)).zip(list) {
        plan.insert(Place::First(list), Code::like(annotation));
    }
}

/// Refuses to free several inner classes at once if one is named in, or lies in, another: each would be given the other
/// as it was.
pub fn check_apart<'p>(program: &Program<'p>, classes: &[Class<'p>]) -> Planned {
    let inner: Vec<Class<'p>> = classes.iter().copied().filter(|it| it.is_inner_member()).collect();
    for &class in inner.iter().filter(|_| inner.len() > 1) {
        let meets_other = |&node: &Node<'p>| {
            let named = node.kind().is_type().then(|| program.type_of(node).class()).flatten();
            named.or_else(|| program.class_of(node)).is_some_and(|it| it != class && inner.contains(&it))
        };
        if let Some(other) = outer::code_of(class).find(meets_other) {
            let message = format!("the inner classes `{class}` and `{}` depend on each other", other.name());
            return Err(Problem::wrong_target(other, message).hint("change them one at a time, as a recipe can"));
        }
    }
    Ok(())
}
