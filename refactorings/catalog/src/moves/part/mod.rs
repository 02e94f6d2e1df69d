//! Moves instance fields and methods into a part: an object that each object of their class holds in a field.
//!
//! ```text
//! class Car {                                        class Car {
//!     final Engine engine = new Engine();                final Engine engine = new Engine();
//!     int revs;                               →          int rev() { return engine.revs++; }
//!     int rev() { return revs++; }                   }
//! }                                                  class Engine { int revs; }
//! ```
//!
//! Names, imports and visibility follow through the shared check. The hazards of its own:
//!
//! - The part is shared, replaced, or not there yet: see [`holder`].
//! - An initialiser runs when the part is made. One that would notice stays behind, in a block.
//! - A final field cannot be set from outside its class.
//! - A method needs the whole object, be it only to lock it, and gets that as a parameter.
//! - A method is chosen by its receiver, or uses `super` or an enclosing instance.

pub mod holder;
mod methods;
mod uses;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::transfer::{self, Member};
use jrefactor_planning::steps::{initializers, modifiers, ownership, type_arguments};
use jrefactor_planning::uses::Uses;
use jrefactor_planning::{Meaning, Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Method, Program};

use self::methods::MovedMethod;
use super::instance_members::{items, put};
use super::old_receiver::{self, outside_instance, selected_by};

/// Members of one class on their way into its part.
pub struct Part<'p> {
    pub owner: Class<'p>,
    /// In the order of the source.
    pub members: Vec<Member<'p>>,
    /// The fields whose initialisers stay behind.
    pub set_by_block: Vec<Member<'p>>,
    /// The blank final fields that the part's constructor sets.
    pub set_by_constructor: Vec<Member<'p>>,
    uses: Uses<'p>,
    methods: Vec<MovedMethod<'p>>,
    /// The field that holds the part, if the old program has it.
    field: Option<ClassField<'p>>,
}

/// The field that holds the part, old or new.
pub struct Holder {
    pub name: String,
    pub meaning: Meaning,
}

pub fn move_to_field<'p>(plan: &mut Plan<'_, 'p>, targets: &[Declaration<'p>], field: ClassField<'p>) -> Planned {
    let program = plan.program();
    let mut part = Part::read(plan, targets, Some(field), &format!("`{}`", field.name()))?;
    let type_ = program.field_type_in(program.this_type(part.owner), field);
    let class = holder::class_of_part(&part, field, type_, program)?;
    let destination = ownership::source_of(program, Declaration::Class(class), Some(part.members[0].node))?;
    holder::check_existing(plan, &mut part, field, class);
    if plan.is_refused() {
        return Ok(());
    }
    let holder = Holder { name: field.name().to_owned(), meaning: Declaration::Field(field).into() };
    let substitution = old_receiver::own_variables(program, type_);
    for (member, moved) in part.perform(plan, &holder, destination.into()) {
        if let Some(method) = part.methods.iter().find(|it| it.head.node == member.node) {
            super::instance_method::become_this(plan, moved, &method.holder_uses, part.owner, class);
            method.head.adapt_type_parameters(plan, moved, &substitution);
        }
        type_arguments::substitute(plan, moved, &substitution)?;
    }
    Ok(())
}

impl<'p> Part<'p> {
    /// Reports the methods that cannot move. `place` names the destination in messages.
    pub fn read(
        plan: &mut Plan<'_, 'p>,
        targets: &[Declaration<'p>],
        field: Option<ClassField<'p>>,
        place: &str,
    ) -> Planned<Self> {
        let program = plan.program();
        let members = transfer::chosen(program, targets)?;
        let owner = members.first().ok_or_else(|| Problem::bad_request(ProblemCode::Usage, "name a member"))?.owner;
        for member in &members {
            let why = match member.method() {
                _ if member.is_static() => "is static; `move` takes it to a type",
                Some(_) if member.node.get(Field::Body).is_none() => "has no body",
                None if member.field() == field => "cannot move into itself",
                _ => continue,
            };
            return Err(Problem::wrong_target(member.node, format!("`{}` {why}", member.describe(program))));
        }
        let uses = plan.uses_of(&members.iter().map(|it| it.declaration).collect::<Vec<_>>());
        members.iter().for_each(|&member| check_generated_constructors(plan, member));
        let methods = methods::read(plan, &members, field, place);
        Ok(Part { owner, members, set_by_block: Vec::new(), set_by_constructor: Vec::new(), uses, methods, field })
    }

    pub fn fields(&self) -> impl Iterator<Item = Member<'p>> {
        self.members.iter().copied().filter(|it| it.field().is_some())
    }

    /// Whether a method gets the whole object.
    pub fn needs_owner(&self) -> bool {
        self.methods.iter().any(|it| it.head.old_receiver.is_some())
    }

    /// Whether an initialiser needs nothing of its object but the fields that move, and nothing of a constructor.
    pub fn is_self_contained(&self, program: &Program<'p>, value: Node<'p>) -> bool {
        let moves = |used: Declaration<'p>| self.fields().any(|it| it.declaration == used);
        let is_at_home = |node: Node<'p>| match outside_instance(program, value, node) {
            Some(class) => class == self.owner && selected_by(program, node).is_some_and(|(used, _)| moves(used)),
            None => !matches!(program.referent(node), Some(Declaration::Local(local)) if !value.contains(local)),
        };
        value.descendants().all(is_at_home) && program.checked_exceptions(value).is_empty()
    }

    /// Redirects the uses and moves the members to a class of the draft. Returns the declarations there, each with
    /// its first member.
    pub fn perform(&self, plan: &mut Plan<'_, 'p>, holder: &Holder, class: NodeRef) -> Vec<(Member<'p>, NodeRef)> {
        let program = plan.program();
        let type_ = self.field.map(|it| program.field_type_in(program.this_type(self.owner), it));
        let substitution = type_.map(|it| old_receiver::own_variables(program, it)).unwrap_or_default();
        uses::adapt(plan, self, holder);
        self.methods.iter().for_each(|it| it.head.adapt_docs(plan, &self.uses.docs));
        let mut result = Vec::new();
        for (group, item) in items(plan, &self.members) {
            for &member in group.iter().filter(|it| self.set_by_block.contains(it)) {
                leave_initializer(plan, member, item, holder);
            }
            self.release_final(plan, group, item);
            let moved = put(plan, item, class);
            holder.allow_as_receiver(plan, moved);
            if let Some(method) = self.methods.iter().find(|it| it.head.node == group[0].node) {
                plan.forbid_overriding(moved);
                if let Some(parameter) = &method.head.old_receiver {
                    parameter.stand_in(plan, moved, &method.this_uses);
                }
                method.head.adapt_parameters(plan, moved, &substitution);
            }
            result.push((group[0], moved));
        }
        result
    }

    /// A field that its old class goes on setting cannot be final.
    fn release_final(&self, plan: &mut Plan<'_, 'p>, group: &[Member<'p>], item: NodeRef) {
        let is_set_outside = |it: &&Member<'p>| match it.initializer() {
            Some(_) => self.set_by_block.contains(it),
            None => it.field().is_some() && !self.set_by_constructor.contains(it),
        };
        if let Some(member) = group.iter().find(is_set_outside).filter(|it| it.item().has_modifier(Kind::Final)) {
            let name = member.describe(plan.program());
            let message = format!("`{name}` is no longer final, since `{}` sets it from outside", self.owner);
            plan.report(Problem::warning(ProblemCode::FinalAssignment, member.node, message));
            modifiers::remove(plan, item, Kind::Final);
        }
    }
}

impl Holder {
    /// Code that has gone to another file is a copy, of which the check has yet to hear that its receivers changed.
    fn allow_as_receiver(&self, plan: &mut Plan<'_, '_>, root: NodeRef) {
        let nodes = plan.node(root).into_iter().flat_map(Node::descendants);
        let reads = nodes
            .filter(|&it| it.role() == Some(Field::Receiver) && it.name() == self.name && plan.origin(it).is_none());
        let reads: Vec<NodeRef> = reads.map(NodeRef::from).collect();
        reads.into_iter().for_each(|it| plan.allow_other_type(it));
    }

    pub fn read(&self, plan: &mut Plan<'_, '_>, receiver: Option<Code>) -> Code {
        let name = self.name.as_str();
        plan.denoting(
            self.meaning.clone(),
            receiver.map_or_else(|| Code::name(name), |it| Code::field_access(it, name)),
        )
    }
}

/// A constructor that Lombok writes sets only the fields of its own class.
fn check_generated_constructors<'p>(plan: &mut Plan<'_, 'p>, member: Member<'p>) {
    let program = plan.program();
    let is_fixed = member.item().has_modifier(Kind::Final) && member.initializer().is_some();
    let Some(field) = member.field().filter(|_| !is_fixed) else { return };
    let may_set_it = |&&constructor: &&Method<'p>| {
        Declaration::Method(constructor).generated().is_some()
            && program.signature(constructor).parameters.contains(&program.field_type(field))
    };
    if let Some(&constructor) = program.constructors(member.owner).iter().find(may_set_it) {
        let name = describe(program, Declaration::Method(constructor));
        let message = format!("Lombok's `{name}` would not be able to set `{}`", field.name());
        plan.report(Problem::risk(ProblemCode::Lombok, member.node, message).hint("write that constructor out first"));
    }
}

/// `int id = next();` leaves `{ part.id = next(); }` in its place.
fn leave_initializer<'p>(plan: &mut Plan<'_, 'p>, member: Member<'p>, item: NodeRef, holder: &Holder) {
    let value = plan.node(member.node).and_then(|it| it.get(Field::Initializer));
    let Some((value, field)) = value.map(|it| (it.reference(), it.kind())).zip(member.field()) else { return };
    let code = match value {
        (value, Kind::ArrayInitializer) => {
            initializers::new_array(plan, plan.program().field_type(field), Code::Move(value))
        }
        (value, _) => Code::Move(value),
    };
    let part = holder.read(plan, None);
    let target = plan.denoting(member.declaration, Code::field_access(part, field.name()));
    let statement = Code::statement(Code::assign(target, code));
    let previous = plan.node(item).and_then(|it| it.container()?.child(it.index().checked_sub(1)?));
    let block = previous.filter(|&it| it.is(Kind::Initializer) && plan.origin(it).is_none());
    match block.and_then(|it| it.get(Field::Body)).map(NodeRef::from) {
        Some(body) => plan.insert(Place::Last(body), statement),
        None => plan.insert(Place::Before(item), Code::of(Kind::Initializer).with(Field::Body, vec![statement])),
    };
}
