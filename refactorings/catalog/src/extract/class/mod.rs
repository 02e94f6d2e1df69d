//! Creates a class, gives another a field of it, and moves members there.
//!
//! ```text
//! class Member {                                  class Member {
//!     int area, number;                   →           final Phone phone = new Phone();
//!     int code() { return area; }                     int code() { return phone.area; }
//! }                                               }
//!                                                 class Phone { int area, number; }
//! ```
//!
//! The hazards are those of [`crate::moves::part`]. The new field is set before anything of its class uses the members,
//! but after the constructors of the superclasses.

mod constructor;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::construction::{self, Construction};
use jrefactor_planning::steps::delegates::{Delegation, Forwarding};
use jrefactor_planning::steps::{
    hierarchy, members, modifiers, names, new_types, ownership, serialization, variable_names,
};
use jrefactor_planning::{Plan, Planned, Problem, Promise};
use jrefactor_semantics::{Class, Declaration, Modifiers, Nesting, Program, Type, TypeVariable, Visibility};

use self::constructor::Handover;
use crate::arrangement::NewMemberOptions;
use crate::change_signature::DelegateOptions;
use crate::moves::destination::Destination;
use crate::moves::part::{Holder, Part, holder};
use crate::moves::{old_receiver, static_members};
use crate::options::MemberList;
use crate::{Refactoring, Targets};

/// Move fields and methods into a new class, which the old one holds in a field
#[derive(Clone, Debug, PartialEq, clap::Args)]
#[command(after_help = "Example:\n  jrefactor extract class Car --name Engine --members revs,accelerate")]
pub struct Options {
    /// The class that has the members
    #[arg(value_name = "TYPE")]
    target: String,
    /// The new class's name
    #[arg(long, value_name = "N")]
    name: String,
    /// The instance fields, and any methods and static members that go with them
    #[arg(long, value_name = "a,b", value_parser = MemberList::parse)]
    members: MemberList,
    /// The field that holds the new object [default: named after the class]
    #[arg(long, value_name = "NAME")]
    field: Option<String>,
    /// Make it a member class, and not a file of its own
    #[arg(long)]
    nested: bool,
    #[command(flatten)]
    delegate: DelegateOptions,
    #[command(flatten)]
    member: NewMemberOptions,
}

/// The class that is being made.
struct NewClass<'a, 'p> {
    name: &'a str,
    promise: Promise,
    variables: Vec<TypeVariable<'p>>,
    /// That of the most visible member.
    visibility: Visibility,
}

impl Refactoring for Options {
    fn plan<'p>(&self, plan: &mut Plan<'_, 'p>, targets: &dyn Targets<'p>) -> Planned {
        let (program, owner) = (plan.program(), targets.class(&self.target)?);
        let node = ownership::source_of(program, Declaration::Class(owner), None)?;
        if !matches!(node.kind(), Kind::Class | Kind::Enum) {
            return Err(Problem::wrong_target(
                node,
                format!("`{owner}` is not a named class that can be given a field"),
            ));
        }
        if self.nested {
            names::check_type_name(&self.name)
        } else {
            new_types::check_name(program, &self.name, node)
        }?;
        let members = targets.members_of(owner, &self.members)?;
        let (statics, others): (Vec<_>, Vec<_>) = members.iter().partition(|it| it.is_static());
        if others.is_empty() {
            let problem = Problem::wrong_target(node, "the members are all static, and need no object to hold them");
            return Err(problem.hint("`move --create` takes them to a new class"));
        }
        let api: Vec<_> = members.iter().copied().filter(|&it| is_api(it)).collect();
        if api.is_empty() && self.delegate.delegation().is_some() {
            let problem = Problem::wrong_target(node, "none of the members can have a delegate");
            return Err(problem.hint("a delegate stands for a method or a constant that is not private"));
        }
        let delegates = self.delegate.declare(plan, &api, &members)?;
        let mut part = Part::read(plan, &others, None, &format!("`{}`", self.name))?;
        if part.owner != owner {
            let message = format!("`{owner}` does not declare `{}` itself", part.members[0].describe(program));
            return Err(Problem::wrong_target(part.members[0].node, message));
        }
        let field = plan.promise();
        let holder = Holder { name: self.field_name(program, &part)?, meaning: field.into() };
        let subclasses = hierarchy::subclasses(program, &[owner]);
        let construction = Construction::new(program, owner, &subclasses);
        holder::check_copies(plan, &part, &subclasses);
        let early = construction.code_before(owner).into_iter().find_map(|it| construction.contact(it, &part.members));
        holder::report_early_use(plan, early, &holder.name);
        if plan.is_refused() {
            return Ok(());
        }
        let handover = Handover::find(program, &construction, &part);
        let first_user = first_user(&construction, &part);
        match &handover {
            Some(handover) => part.set_by_constructor = handover.fields.clone(),
            None => leave_initializers(program, &construction, &mut part, first_user),
        }
        let new = NewClass::new(plan, &self.name, &part, &members);
        let class = new.create(plan, owner, node, self.nested);
        if !statics.is_empty() {
            static_members::move_into(plan, &statics, &Destination::promised(program, &self.name, class, new.promise))?;
        }
        let value = handover.is_none().then(|| new.instance(plan, Vec::new()));
        let declaration = new.field(plan, field, &holder.name, self.field_visibility(&part), value);
        let place =
            first_user.map_or_else(|| members::place_for_field(plan, node, |_| false), |it| Place::Before(it.into()));
        plan.insert(place, declaration);
        part.perform(plan, &holder, class);
        if let Some(handover) = handover {
            handover.perform(plan, &new, class, &holder);
        }
        old_receiver::write_outer_types(plan, class);
        let forwarding = Forwarding::ToNewField(&holder.name, field);
        delegates.iter().try_for_each(|it| it.finish_move(plan, forwarding))?;
        self.member.apply(plan, targets)
    }
}

/// Whether others may rely on a member, and a delegate can stand for it.
fn is_api(member: Declaration<'_>) -> bool {
    let is_constant = |it: Modifiers| it.is_static && it.is_final;
    member.modifiers().is_some_and(|it| {
        it.visibility > Visibility::Private
            && match member {
                Declaration::Field(field) => {
                    is_constant(it) && field.node().is_some_and(|it| it.get(Field::Initializer).is_some())
                }
                _ => matches!(member, Declaration::Method(_)),
            }
    })
}

impl Options {
    /// That of the most visible member that is used through the field.
    fn field_visibility(&self, part: &Part<'_>) -> Visibility {
        let is_kept = self.delegate.delegation() == Some(Delegation::Kept);
        let members = part.members.iter().map(|it| it.declaration).filter(|&it| !(is_kept && is_api(it)));
        members.filter_map(Declaration::modifiers).map(|it| it.visibility).max().unwrap_or(Visibility::Private)
    }

    fn field_name<'p>(&self, program: &Program<'p>, part: &Part<'p>) -> Planned<String> {
        let stays = |field| part.members.iter().all(|it| it.field() != Some(field));
        let is_taken = |name: &str| program.member_field(part.owner, program.text(name)).is_ok_and(stays);
        match &self.field {
            Some(name) => names::check_name(name).map(|()| name.clone()),
            None => Ok(variable_names::unused(&variable_names::for_class_name(&self.name), is_taken)),
        }
    }
}

/// The field or block that the new field goes before: the first that moves, or that gets to what does.
fn first_user<'p>(construction: &Construction<'_, 'p>, part: &Part<'p>) -> Option<Node<'p>> {
    let mut initializers = construction::initializers(part.owner).into_iter();
    let user = initializers.find(|&it| construction.contact(it, &part.members).is_some()).map(item_of);
    user.into_iter().chain(part.fields().map(|it| it.item())).min_by_key(|it| it.index())
}

fn item_of(initializer: Node<'_>) -> Node<'_> {
    initializer.parent().filter(|_| initializer.is(Kind::Declarator)).unwrap_or(initializer)
}

/// Notes the initialisers that cannot run as early as the part is made, which is just before `start`.
fn leave_initializers<'p>(
    program: &Program<'p>,
    construction: &Construction<'_, 'p>,
    part: &mut Part<'p>,
    start: Option<Node<'p>>,
) {
    let is_later = |code: &Node<'p>| start.is_some_and(|it| it.index() <= item_of(*code).index());
    let mut overtaken: Vec<Node<'p>> = Vec::new();
    for code in construction::initializers(part.owner).into_iter().filter(is_later) {
        let member = part.fields().find(|it| it.node == code);
        let can_travel = member.and_then(|it| it.field().zip(it.initializer())).is_some_and(|(field, value)| {
            part.is_self_contained(program, value)
                && overtaken.iter().all(|&it| construction.conflict(field, value, it).is_none())
        });
        if !can_travel {
            part.set_by_block.extend(member);
            overtaken.push(code);
        }
    }
}

impl<'a, 'p> NewClass<'a, 'p> {
    fn new(plan: &mut Plan<'_, 'p>, name: &'a str, part: &Part<'p>, members: &[Declaration<'p>]) -> Self {
        let code: Vec<Node<'p>> = part.members.iter().flat_map(|it| it.parts()).collect();
        let variables = old_receiver::borrowed_variables(plan.program(), part.owner, &code, part.needs_owner());
        let visibilities = members.iter().filter_map(|it| it.modifiers()).map(|it| it.visibility);
        NewClass { name, promise: plan.promise(), variables, visibility: visibilities.max().unwrap_or_default() }
    }

    /// Makes the class without members. `node` declares `owner`.
    fn create(&self, plan: &mut Plan<'_, 'p>, owner: Class<'p>, node: Node<'p>, is_nested: bool) -> NodeRef {
        let program = plan.program();
        // Before Java 16, an inner class has no static classes.
        let can_be_static = owner.nesting() == Nesting::TopLevel || owner.modifiers().is_static;
        let is_public = self.visibility >= Visibility::Protected && new_types::is_exported(owner);
        let keywords = match is_nested {
            true => [modifiers::keyword(self.visibility), can_be_static.then_some(Kind::Static)],
            false => [is_public.then_some(Kind::Public), None],
        };
        let marker =
            program.class_named("java.io.Serializable").filter(|_| serialization::is_serializable(program, owner));
        let class = Code::of(Kind::Class)
            .with(Field::Modifiers, Code::keywords(keywords.into_iter().flatten()))
            .with(Field::Name, self.name)
            .with(Field::TypeParameters, new_types::type_parameters(plan, &self.variables))
            .with(Field::Interfaces, Code::list(marker.map(|it| plan.class_name(it))));
        let class = plan.declaring(self.promise, class);
        if !is_nested {
            return new_types::create(plan, self.name, node, class);
        }
        let place = members::end_of(plan, node);
        plan.insert(place, class)
    }

    fn field(
        &self,
        plan: &mut Plan<'_, 'p>,
        promise: Promise,
        name: &str,
        visibility: Visibility,
        value: Option<Code>,
    ) -> Code {
        let arguments: Vec<Type<'p>> = self.variables.iter().copied().map(Type::Variable).collect();
        let declarator = Code::of(Kind::Declarator).with(Field::Name, name).with_optional(Field::Initializer, value);
        Code::of(Kind::Field)
            .with(Field::Modifiers, Code::keywords(modifiers::keyword(visibility).into_iter().chain([Kind::Final])))
            .with(Field::Type, new_types::mention(plan, self.promise, self.name, &arguments))
            .with(Field::Declarators, vec![plan.declaring(promise, declarator)])
    }

    fn instance(&self, plan: &mut Plan<'_, 'p>, arguments: Vec<Code>) -> Code {
        let name = new_types::mention(plan, self.promise, self.name, &[]);
        let type_ =
            if self.variables.is_empty() { name } else { Code::of(Kind::Parameterized).with(Field::Base, name) };
        Code::of(Kind::New).with(Field::Type, type_).with(Field::Arguments, arguments)
    }
}
