//! Twins: members of other classes that are the same apart from layout and comments, and mean the same.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::modifiers::is_annotation;
use jrefactor_planning::steps::overriding::super_of;
use jrefactor_planning::steps::transfer::{Member, own_instance};
use jrefactor_planning::steps::type_arguments::written_type;
use jrefactor_semantics::{Class, Declaration, Matcher, Program, Type, are_alike};

use super::{Pull, fields, needs};

/// Finds the twins of the pulled members. Members that use one another are twins together or not at all, so all
/// namesakes start as twins, and those that differ drop out until none does.
pub fn find<'p>(program: &Program<'p>, pull: &mut Pull<'p>, relatives: &[Class<'p>]) {
    for &member in &pull.members {
        let others = relatives.iter().filter(|&&class| class != member.owner);
        let namesakes = others.flat_map(|&class| namesakes_in(program, class, member));
        let candidates =
            namesakes.filter(|&other| may_merge(program, other) && has_same_header(program, pull, member, other));
        let candidates: Vec<_> = candidates.map(|other| (member, other)).collect();
        pull.twins.extend(candidates);
    }
    loop {
        let mut twins = pull.twins.clone();
        twins.retain(|&(member, other)| are_twins(program, pull, member, other));
        if twins.len() == pull.twins.len() {
            return;
        }
        pull.twins = twins;
    }
}

fn namesakes_in<'p>(program: &Program<'p>, class: Class<'p>, member: Member<'p>) -> Vec<Member<'p>> {
    let name = member.declaration.name();
    let methods = program.declared_methods_named(class, name).iter().copied().map(Declaration::Method);
    let all = methods.chain(program.declared_field(class, name).map(Declaration::Field));
    all.filter_map(Member::of).filter(|other| other.node.kind() == member.node.kind()).collect()
}

/// Two static variables, or the locks of two classes, are not one.
fn may_merge<'p>(program: &Program<'p>, member: Member<'p>) -> bool {
    let has_identity = match member.field() {
        Some(field) => program.field_constant(field).is_none() || field.name() == "serialVersionUID",
        None => member.node.has_modifier(Kind::Synchronized),
    };
    let is_distinct = member.is_static() && has_identity;
    !is_distinct && !program.sources().is_generated(member.node.file())
}

fn has_same_header<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>, other: Member<'p>) -> bool {
    let mut comparison = Comparison { program, pull, members: [member, other] };
    are_alike(&mut comparison, member.node.get(Field::Parameters), other.node.get(Field::Parameters))
}

fn are_twins<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>, other: Member<'p>) -> bool {
    are_alike(&mut Comparison { program, pull, members: [member, other] }, member.parts(), other.parts())
        && would_inherit(program, pull, member, other)
        && needs::problems(program, pull, other).len() <= needs::problems(program, pull, member).len()
        && fields::problem_of_order(program, pull, other).is_none()
}

/// Whether the class of a twin gets the pulled member in its place, and has no second variable that becomes one with it.
fn would_inherit<'p>(program: &Program<'p>, pull: &Pull<'p>, member: Member<'p>, twin: Member<'p>) -> bool {
    let Some(method) = twin.method() else {
        let is_above = |one: Member<'p>, other: Member<'p>| one != other && program.is_subclass(other.owner, one.owner);
        let between = pull.to.way_from(program, twin.owner);
        let hides = |&class: &Class<'p>| program.declared_field(class, twin.declaration.name()).is_some();
        return !is_above(twin, member) && !between.iter().skip(1).any(hides);
    };
    let ancestors = program.ancestors(twin.owner).iter();
    let namesakes = ancestors.flat_map(|&class| program.declared_methods_named(class, method.name()));
    namesakes.filter(|&&other| program.redeclares(method, other)).all(|&other| {
        let is_outranked = other.owner().is_interface() && !pull.to.is_interface && !method.is_abstract();
        is_outranked
            || pull.to.has_members_of(program, other.owner())
            || pull.member_for(Declaration::Method(other)).is_some()
    })
}

struct Comparison<'a, 'p> {
    program: &'a Program<'p>,
    pull: &'a Pull<'p>,
    members: [Member<'p>; 2],
}

/// What a reference will mean in the supertype.
#[derive(PartialEq)]
enum Sense<'p> {
    /// It is no reference, or is to something that the member declares for itself.
    Local,
    OwnInstance,
    /// With the outer class whose instance it is used on.
    Declared(Declaration<'p>, Option<Class<'p>>),
}

impl<'p> Matcher<'p> for Comparison<'_, 'p> {
    /// Types that become one parameter of the supertype are alike, however each is written.
    fn decide(&mut self, left: Node<'p>, right: Node<'p>) -> Option<bool> {
        let [member, other] = self.members;
        let parameters = (self.type_parameter_at(member, left), self.type_parameter_at(other, right));
        (parameters != (None, None)).then(|| parameters.0 == parameters.1)
    }

    fn agree(&mut self, left: Node<'p>, right: Node<'p>) -> bool {
        let [member, other] = self.members;
        let sense = self.sense(member, left);
        if sense.is_none() || sense != self.sense(other, right) {
            return false;
        }
        // An inherited `T item` is a `String` in one class and an `Integer` in another.
        let is_used = matches!(sense, Some(Sense::Declared(Declaration::Field(_), _)))
            || (left.is(Kind::Call) && self.program.referent(left) == self.program.referent(right));
        !is_used || self.erased_type(member, left) == self.erased_type(other, right)
    }

    /// The order of keywords and an `@Override` make no difference.
    fn children(&self, node: Node<'p>) -> impl DoubleEndedIterator<Item = Node<'p>> {
        let mut children: Vec<Node<'p>> = node.children().collect();
        if node.is(Kind::List) && node.role() == Some(Field::Modifiers) {
            children.retain(|&modifier| !is_annotation(modifier, "Override"));
            children.sort_by_key(|modifier| modifier.kind() as usize);
        }
        children.into_iter()
    }
}

impl<'p> Comparison<'_, 'p> {
    fn type_parameter_at(&self, member: Member<'p>, node: Node<'p>) -> Option<Type<'p>> {
        self.pull.to.parameter_for(self.program, member.owner, written_type(self.program, node)?)
    }

    /// `None` for a class that the member declares for itself.
    fn erased_type(&self, member: Member<'p>, expression: Node<'p>) -> Option<Type<'p>> {
        let program = self.program;
        let type_ = program.erasure(self.pull.to.lift(program, member.owner, program.type_of(expression)));
        let is_local = type_.class().and_then(Class::node).is_some_and(|node| member.node.contains(node));
        (!is_local).then_some(type_)
    }

    /// `None` if it is not known, or is something that the twin cannot share.
    fn sense(&self, member: Member<'p>, node: Node<'p>) -> Option<Sense<'p>> {
        let (program, pull) = (self.program, self.pull);
        let Some(resolution) = program.resolve(node) else { return Some(Sense::Local) };
        let declaration = resolution.ok()?.declaration;
        if matches!(node.kind(), Kind::This | Kind::Super) && declaration == Declaration::Class(member.owner) {
            return (!needs::needs_own_type(program, pull, member, node)).then_some(Sense::OwnInstance);
        }
        if let Some(pulled) = pull.member_for(declaration) {
            // A call of an override is one of the method that it overrides, whichever overrides go up.
            let inherited = pulled
                .method()
                .filter(|_| super_of(node).is_none())
                .and_then(|it| pull.to.version_of(program, it, pulled.owner));
            return Some(Sense::Declared(inherited.map_or(pulled.declaration, Declaration::Method), None));
        }
        let is_inside = |inner: Node<'p>| member.node.contains(inner);
        if declaration.node().or_else(|| declaration.owner()?.node()).is_some_and(is_inside) {
            return Some(Sense::Local);
        }
        let is_on_instance =
            matches!(declaration, Declaration::Field(_) | Declaration::Method(_)) && !declaration.is_static();
        Some(match own_instance(program, node).filter(|_| is_on_instance) {
            Some(class) if class == member.owner && super_of(node).is_none() => {
                Sense::Declared(needs::in_destination(program, pull, class, declaration).unwrap_or(declaration), None)
            }
            class => {
                let is_outer = |class: &Class<'p>| *class != member.owner && !class.node().is_some_and(is_inside);
                Sense::Declared(declaration, class.filter(is_outer))
            }
        })
    }
}
