//! Static members that move within a hierarchy. Their hazards are those of a move to any other class.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_semantics::{Class, Declaration};

use super::monitors;
use super::transfer::{Copies, Member};
use crate::move_static_members::{self, initialization};
use crate::plan::Plan;
use crate::uses;

/// The static members among those that go to one class.
pub struct Statics<'p> {
    members: Vec<Member<'p>>,
    order: initialization::Order<'p>,
}

impl<'p> Statics<'p> {
    /// Reports where the class cannot hold them, or where it would show that another class initialises them.
    pub fn check(plan: &mut Plan<'_, 'p>, members: &[Member<'p>], to: Class<'p>, name: &str) -> Statics<'p> {
        let members: Vec<Member<'p>> = members.iter().copied().filter(|member| member.is_static()).collect();
        let moving = members.iter().map(|it| move_static_members::Member {
            declaration: it.declaration,
            node: it.node,
            from: it.owner,
        });
        let moving: Vec<_> = moving.collect();
        let declarations: Vec<Declaration<'p>> = members.iter().map(|member| member.declaration).collect();
        let uses = uses::find(plan.program(), &declarations).code;
        moving.iter().for_each(|member| move_static_members::check_destination(plan, member, to, &moving));
        Statics { order: initialization::check(plan, &moving, to, name, &uses), members }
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
