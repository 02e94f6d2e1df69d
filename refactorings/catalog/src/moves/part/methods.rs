//! Which of the methods that move into a part still need the whole object.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::transfer::{Member, member_used_by, own_instance};
use jrefactor_planning::steps::variable_names;
use jrefactor_semantics::{ClassField, Declaration};

use crate::moves::old_receiver::{self, Head, OldReceiver, selected_by};

pub struct MovedMethod<'p> {
    pub head: Head<'p>,
    /// The uses of `this` for anything but the members that move.
    pub this_uses: Vec<Node<'p>>,
    /// The reads of the field that holds the part.
    pub holder_uses: Vec<Node<'p>>,
    /// The other methods that move, and that it calls on `this`.
    callees: Vec<Declaration<'p>>,
}

pub fn read<'p>(
    plan: &mut Plan<'_, 'p>,
    members: &[Member<'p>],
    holder: Option<ClassField<'p>>,
    place: &str,
) -> Vec<MovedMethod<'p>> {
    let program = plan.program();
    let mut methods = Vec::new();
    for (member, method) in members.iter().filter_map(|it| Some((it, it.method()?))) {
        old_receiver::check_is_alone(plan, method, &format!("move `{}`", member.describe(program)));
        let reads_holder = |&node: &Node<'p>| {
            holder.is_some_and(|it| {
                node.name() == it.name() && member_used_by(program, node) == Some(Declaration::Field(it))
            }) && own_instance(program, node) == Some(member.owner)
        };
        let holder_uses: Vec<Node<'p>> =
            member.node.get(Field::Body).into_iter().flat_map(Node::descendants).filter(reads_holder).collect();
        let moved_by = |this: Node<'p>| {
            selected_by(program, this).map(|it| it.0).filter(|&used| members.iter().any(|it| it.declaration == used))
        };
        let mut this_uses = old_receiver::uses_of_this(plan, method, &holder_uses, place);
        let callees = this_uses.iter().filter_map(|&it| moved_by(it)).collect();
        this_uses.retain(|&it| moved_by(it).is_none());
        let head = Head { method, node: member.node, dropped: None, old_receiver: None };
        methods.push(MovedMethod { head, this_uses, holder_uses, callees });
    }
    let needs_it = |it: &MovedMethod<'p>| !it.this_uses.is_empty() || it.head.node.has_modifier(Kind::Synchronized);
    let mut pending: Vec<usize> = (0..methods.len()).filter(|&index| needs_it(&methods[index])).collect();
    while let Some(index) = pending.pop() {
        let Head { method, node, old_receiver: None, .. } = methods[index].head else { continue };
        let is_taken = |name: &str| variable_names::is_taken_in(program, node, name);
        methods[index].head.old_receiver = Some(OldReceiver::new(plan, method.owner(), is_taken));
        pending.extend((0..methods.len()).filter(|&it| methods[it].callees.contains(&Declaration::Method(method))));
    }
    methods
}
