//! Methods and fields on their way from one class of a hierarchy to another.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Declaration, Method, Program, Visibility};
use rustc_hash::FxHashMap;

use super::names::describe;
use super::{declarators, members, modifiers, ownership};
use crate::plan::Plan;
use crate::problem::{Planned, Problem};

/// A method or field that a source file of the project declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member<'p> {
    pub declaration: Declaration<'p>,
    /// A `Method` or a `Declarator`.
    pub node: Node<'p>,
    pub owner: Class<'p>,
}

impl<'p> Member<'p> {
    /// `None` for a constructor, an enum constant, a record's component and whatever else is no plain method or field.
    pub fn of(declaration: Declaration<'p>) -> Option<Member<'p>> {
        let node = declaration.node().filter(|node| matches!(node.kind(), Kind::Method | Kind::Declarator))?;
        Some(Member { declaration, node, owner: declaration.owner()? })
    }

    /// The methods and fields of a class, in the order of the source.
    pub fn all_of(program: &Program<'p>, class: Class<'p>) -> Vec<Member<'p>> {
        let fields = program.declared_fields(class).iter().copied().map(Declaration::Field);
        let methods = program.declared_methods(class).map(Declaration::Method);
        let mut all: Vec<Member<'p>> = fields.chain(methods).filter_map(Member::of).collect();
        all.sort_by_key(|member| member.position());
        all
    }

    pub fn method(self) -> Option<Method<'p>> {
        if let Declaration::Method(method) = self.declaration { Some(method) } else { None }
    }

    pub fn field(self) -> Option<ClassField<'p>> {
        if let Declaration::Field(field) = self.declaration { Some(field) } else { None }
    }

    pub fn is_static(self) -> bool {
        self.declaration.is_static()
    }

    pub fn initializer(self) -> Option<Node<'p>> {
        self.node.get(Field::Initializer)
    }

    /// The `Method`, or the `Field` that declares it, perhaps along with others.
    pub fn item(self) -> Node<'p> {
        self.node.parent().filter(|_| self.node.is(Kind::Declarator)).unwrap_or(self.node)
    }

    /// A key that sorts the members of a class as its source does.
    pub fn position(self) -> (usize, usize) {
        (self.item().index(), self.node.index())
    }

    /// The subtrees that say what it is. The doc comment is not among them.
    pub fn parts(self) -> impl Iterator<Item = Node<'p>> {
        let parts = self.item().children().filter(|part| !matches!(part.role(), Some(Field::Doc | Field::Declarators)));
        parts.chain(self.field().map(|_| self.node))
    }

    /// The nodes of all its parts.
    pub fn code(self) -> impl Iterator<Item = Node<'p>> {
        self.parts().flat_map(Node::descendants)
    }

    pub fn describe(self, program: &Program<'p>) -> String {
        describe(program, self.declaration)
    }
}

/// The members that a user named, each once and in the order of the source. They must be of one class.
pub fn chosen<'p>(program: &Program<'p>, declarations: &[Declaration<'p>]) -> Planned<Vec<Member<'p>>> {
    let mut members: Vec<Member<'p>> = Vec::new();
    for &declaration in declarations {
        let node = ownership::source_of(program, declaration, None)?;
        let Some(member) = Member::of(declaration) else {
            let message = format!("`{}` is not a plain method or field", describe(program, declaration));
            return Err(Problem::wrong_target(node, message));
        };
        if let Some(first) = members.first().filter(|first| first.owner != member.owner) {
            let message = format!("`{}` is not a member of `{}`", member.describe(program), first.owner);
            return Err(Problem::wrong_target(node, message).hint("name the members of one class at a time"));
        }
        members.push(member);
    }
    members.sort_by_key(|member| member.position());
    members.dedup();
    Ok(members)
}

/// The class of the instance that a reference is made on, if that is `this`, `super` or an implied `this`.
pub fn own_instance<'p>(program: &Program<'p>, reference: Node<'p>) -> Option<Class<'p>> {
    match reference.get(Field::Receiver) {
        Some(receiver) if matches!(receiver.kind(), Kind::This | Kind::Super) => class_of_this(program, receiver),
        Some(_) => None,
        None => program.resolve(reference)?.ok()?.through,
    }
}

/// The class whose instance a `This` or `Super` is.
pub fn class_of_this<'p>(program: &Program<'p>, this: Node<'p>) -> Option<Class<'p>> {
    if let Declaration::Class(class) = program.referent(this)? { Some(class) } else { None }
}

/// The method or field that a reference in an expression denotes.
pub fn member_used_by<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Declaration<'p>> {
    matches!(node.kind(), Kind::Name | Kind::FieldAccess | Kind::Call | Kind::MethodReference)
        .then(|| program.referent(node))?
        .filter(|declaration| matches!(declaration, Declaration::Field(_) | Declaration::Method(_)))
}

/// Copies of some members in one class of the draft.
#[derive(Default)]
pub struct Copies {
    /// The new `Method`s and `Field`s.
    pub items: Vec<NodeRef>,
    nodes: FxHashMap<NodeRef, NodeRef>,
}

impl Copies {
    /// The copy of a node of the members.
    pub fn of(&self, old: Node<'_>) -> Option<NodeRef> {
        self.nodes.get(&old.reference()).copied()
    }
}

/// Copies members into a class. The fields stay together: `place_for` gives the place of the first static one, and of the
/// first that is not static.
pub fn copy_into<'p>(
    plan: &mut Plan<'_, 'p>,
    members: &[Member<'p>],
    class: NodeRef,
    place_for: impl Fn(&mut Plan<'_, 'p>, Member<'p>) -> Place,
) -> Copies {
    let mut copies = Copies::default();
    let mut last_fields = [None, None];
    for group in members.chunk_by(|one, other| one.item() == other.item()) {
        let is_field = group[0].field().is_some();
        let last_field = &mut last_fields[usize::from(group[0].is_static())];
        let place = match *last_field {
            _ if !is_field => members::end_of(plan, class),
            Some(last) => Place::After(last),
            None => place_for(plan, group[0]),
        };
        let item = plan.insert(place, copy_of(group));
        *last_field = is_field.then_some(item).or(*last_field);
        copies.nodes.extend(plan.counterparts(item));
        copies.items.push(item);
    }
    copies
}

/// A declaration that some variables stay in keeps its comments for them.
fn copy_of(group: &[Member<'_>]) -> Code {
    let item = group[0].item();
    if item.list(Field::Declarators).len() <= group.len() {
        return Code::original(item);
    }
    let part = |field: Field| item.get(field).map(Code::original);
    Code::of(Kind::Field)
        .with_optional(Field::Doc, part(Field::Doc))
        .with_optional(Field::Modifiers, part(Field::Modifiers))
        .with_optional(Field::Type, part(Field::Type))
        .with(Field::Declarators, Code::list(group.iter().map(|member| Code::original(member.node))))
}

/// Deletes members of one class, given in the order of the source.
pub fn delete(plan: &mut Plan<'_, '_>, members: &[Member<'_>]) {
    for group in members.chunk_by(|one, other| one.item() == other.item()) {
        let item = group[0].item();
        if item.list(Field::Declarators).len() <= group.len() {
            plan.delete(item);
        } else {
            group.iter().for_each(|member| declarators::delete(plan, member.node));
        }
    }
}

/// Writes out the modifiers that an interface implied, on the copy of one of its members in a class.
pub fn adapt_to_class(plan: &mut Plan<'_, '_>, item: NodeRef) {
    let Some(node) = plan.node(item) else { return };
    let implied: &[Kind] = match node.kind() {
        Kind::Field => &[Kind::Public, Kind::Static, Kind::Final],
        _ if node.has_modifier(Kind::Private) => &[],
        _ if node.get(Field::Body).is_none() => &[Kind::Public, Kind::Abstract],
        _ => &[Kind::Public],
    };
    implied.iter().for_each(|&keyword| modifiers::add(plan, item, keyword));
    modifiers::remove(plan, item, Kind::Default);
}

/// Gives the copy of a class's member the modifiers that it has in an interface.
pub fn adapt_to_interface(plan: &mut Plan<'_, '_>, item: NodeRef) {
    let Some(node) = plan.node(item) else { return };
    let is_field = node.is(Kind::Field);
    if node.get(Field::Body).is_some() && !node.has_modifier(Kind::Static) {
        modifiers::add(plan, item, Kind::Default);
    }
    modifiers::set_visibility(plan, item, Visibility::Package);
    let implied = [Kind::Abstract, Kind::Final].into_iter().chain(is_field.then_some(Kind::Static));
    implied.for_each(|keyword| modifiers::remove(plan, item, keyword));
}

/// Reports the outer instances that members use, if a class on their way hands another to its superclass's constructor.
pub fn check_outer_instance<'p>(plan: &mut Plan<'_, 'p>, members: &[Member<'p>], way: &[Class<'p>]) {
    let program = plan.program();
    let constructors = way.iter().flat_map(|&class| program.constructors(class)).filter_map(|it| it.node());
    let calls = constructors.filter_map(jrefactor_semantics::constructor_call);
    let mut calls = calls.chain(way.iter().filter_map(|class| class.node()));
    let Some(outer) = calls.find_map(|call| call.get(Field::Outer)) else { return };
    for &member in members {
        if let Some(at) = outer_instance_in(program, member) {
            let message = format!("`{}` would use another outer instance", member.describe(program));
            plan.report(
                Problem::refusal(ProblemCode::OuterInstance, at, message).and_at(outer, "the superclass has this one"),
            );
        }
    }
}

/// A place where a member uses the instance of a class around its own.
pub fn outer_instance_in<'p>(program: &Program<'p>, member: Member<'p>) -> Option<Node<'p>> {
    let instance_at = |node: Node<'p>| match node.kind() {
        Kind::This => class_of_this(program, node),
        _ => member_used_by(program, node).filter(|it| !it.is_static()).and_then(|_| own_instance(program, node)),
    };
    let is_outer = |class: Class<'p>| member.owner.and_enclosing().skip(1).any(|it| it == class);
    member.code().find(|&node| instance_at(node).is_some_and(is_outer))
}
