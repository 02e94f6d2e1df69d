//! Static members that go to another class, within their hierarchy or not.

mod failures;
pub mod initialization;
mod wrapping;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Nesting};

use super::monitors;
use super::names::describe;
use super::transfer::{Copies, Member};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::uses;

/// The first release in which an inner class may declare static members other than constants.
const STATICS_IN_INNER_CLASSES: u32 = 16;

/// The static members among those that go to one class.
pub struct Statics<'p> {
    members: Vec<Member<'p>>,
    order: initialization::Order<'p>,
}

impl<'p> Statics<'p> {
    /// Reports where the class cannot hold them, or where it would show that another class initialises them.
    pub fn check(plan: &mut Plan<'_, 'p>, members: &[Member<'p>], to: Class<'p>, name: &str) -> Statics<'p> {
        let members: Vec<Member<'p>> = members.iter().copied().filter(|member| member.is_static()).collect();
        let declarations: Vec<Declaration<'p>> = members.iter().map(|member| member.declaration).collect();
        let uses = uses::find(plan.program(), &declarations).code;
        members.iter().for_each(|member| check_destination(plan, member, to, &members));
        Statics { order: initialization::check(plan, &members, to, name, &uses), members }
    }

    /// Where the static fields go in a class of the old program.
    pub fn place_for_fields(&self, plan: &mut Plan<'_, 'p>, class: Node<'p>) -> Place {
        self.order.place_for_fields(plan, class)
    }

    /// The static blocks that set the fields, and go with them.
    pub fn blocks(&self) -> impl Iterator<Item = Node<'p>> {
        self.members.iter().flat_map(|member| self.order.blocks_after(member.node))
    }

    /// Gives the copies their static blocks, and the lock of the class that they were in.
    pub fn complete(&self, plan: &mut Plan<'_, 'p>, copies: &Copies) {
        for member in &self.members {
            let Some(copy) = copies.of(member.node) else { continue };
            if member.node.has_modifier(Kind::Synchronized) {
                let class = plan.class_name(member.owner);
                monitors::lock_explicitly(plan, copy, Code::of(Kind::ClassLiteral).with(Field::Type, class));
            }
            let Some(mut last) = plan.node(copy).and_then(Node::parent).map(NodeRef::from) else { continue };
            for block in self.order.blocks_after(member.node) {
                last = plan.insert(Place::After(last), Code::original(block));
            }
        }
    }
}

/// Reports a member that a class cannot declare. `all` are those that go there.
pub fn check_destination<'p>(plan: &mut Plan<'_, 'p>, member: &Member<'p>, to: Class<'p>, all: &[Member<'p>]) {
    let program = plan.program();
    let is_inner =
        to.is_inner_member() || to.is_anonymous() || (to.nesting() == Nesting::Local && to.kind() == ClassKind::Class);
    let release = to.node().and_then(|node| program.sources().release(node.file()));
    let is_constant =
        matches!(member.declaration, Declaration::Field(field) if program.field_constant(field).is_some());
    let has_statics = || {
        program.declared_methods(to).any(|method| method.is_static())
            || program.declared_fields(to).iter().any(|&it| it.is_static() && program.field_constant(it).is_none())
    };
    let why = match member.declaration {
        _ if to.node().is_some_and(|node| member.node.contains(node)) => "that lies inside it",
        _ if all.iter().any(|other| other.node != member.node && other.node.contains(member.node)) => {
            "the type that it lies in moves too"
        }
        _ if is_inner && !is_constant && release.map_or(!has_statics(), |it| it < STATICS_IN_INNER_CLASSES) => {
            "before Java 16, an inner class has no static members but constants"
        }
        Declaration::Method(_) if to.kind() == ClassKind::Annotation => "an annotation type has no static methods",
        Declaration::Method(_) if to.is_interface() && member.node.has_modifier(Kind::Native) => {
            "an interface has no native methods"
        }
        Declaration::Field(field)
            if to.is_interface() && (!field.modifiers().is_final || member.node.get(Field::Initializer).is_none()) =>
        {
            "the fields of an interface are final and have an initialiser"
        }
        _ => return,
    };
    let change = if member.owner == to { "be static in" } else { "move to" };
    let message = format!("`{}` cannot {change} `{to}`: {why}", describe(program, member.declaration));
    plan.report(
        Problem::refusal(ProblemCode::UnfitDestination, member.node, message).and_maybe_at(to.node(), "declared here"),
    );
}
