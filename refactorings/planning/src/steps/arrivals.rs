//! The members and types that a plan has made or moved: their place and visibility, where the user chooses those.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::reach::{self, Reached};
use jrefactor_semantics::{Class, Declaration, Effects, Program, State, Visibility, is_type_declaration};

use super::modifiers;
use crate::{Plan, Planned, Problem};

/// The outermost members of the draft that were not in their class or file before, in the order of the source.
pub(super) fn arrivals<'a>(plan: &'a Plan<'_, '_>) -> Vec<Node<'a>> {
    let has_arrived = |member: Node<'_>| {
        let own = member.list(Field::Declarators).next().unwrap_or(member);
        let old = plan.origin(own).and_then(|it| plan.program().node(it));
        let home = old.and_then(|it| it.ancestors().find(|it| it.slot(Field::Members).is_some()));
        home.is_none() || home.map(NodeRef::from) != member.parent().and_then(|it| plan.origin(it))
    };
    let mut found = Vec::new();
    for (_, file) in plan.files().filter(|(_, file)| !file.is_deleted) {
        let mut nodes = file.ast.root().descendants();
        while let Some(node) = nodes.next() {
            if node.kind().is_member() && node.role() == Some(Field::Members) && has_arrived(node) {
                found.push(node);
                nodes.skip_children();
            } else if node.is_unedited() {
                nodes.skip_children();
            }
        }
    }
    found
}

/// The classes of the old program that have gained members, first those that old members have moved into.
pub fn hosts<'p>(plan: &Plan<'_, 'p>) -> Vec<Class<'p>> {
    let mut members = arrivals(plan);
    members.sort_by_key(|&it| plan.origin(it).is_none());
    let mut classes: Vec<_> = members.into_iter().filter_map(|it| host_of(plan, it)).collect();
    classes.dedup();
    classes
}

fn host_of<'p>(plan: &Plan<'_, 'p>, member: Node<'_>) -> Option<Class<'p>> {
    plan.program().class_of(plan.program().node(plan.origin(member.parent()?)?)?)
}

/// Puts the members that a class has gained at a place among its others, in the order that they have.
pub fn arrange<'p>(plan: &mut Plan<'_, 'p>, class: Class<'p>, mut place: Place) {
    plan.is_arranged = true;
    let mut members = arrivals(plan);
    members.retain(|&it| host_of(plan, it) == Some(class));
    // What comes with a new type, such as the field that holds it, is not what the user means.
    if members.iter().any(|&it| is_type_declaration(it) && plan.origin(it).is_none()) {
        members.retain(|&it| is_type_declaration(it));
    }
    let members: Vec<_> =
        members.into_iter().map(|it| (it.reference(), order_problem(plan, class, it, place))).collect();
    for (member, problem) in members {
        problem.into_iter().for_each(|problem| plan.report(problem));
        place = Place::After(plan.insert(place, Code::moved(member)));
    }
}

/// The risk if a field of the draft would pass an initialiser on its way to the place, and that could show.
fn order_problem<'p>(plan: &Plan<'_, 'p>, class: Class<'p>, field: Node<'_>, place: Place) -> Option<Problem> {
    let program = plan.program();
    let goal = match place {
        Place::Before(anchor) => plan.node(anchor)?.index(),
        Place::After(anchor) => plan.node(anchor)?.index() + 1,
        Place::First(_) | Place::Last(_) => return None,
    };
    let is_static = |member: Node<'_>| class.is_interface() || member.has_modifier(Kind::Static);
    let between = field.container()?.children().take(goal.max(field.index())).skip(goal.min(field.index() + 1));
    let passed = between.filter(|&it| is_static(it) == is_static(field)).flat_map(initializers_in);
    let mut passed = passed.filter_map(|it| program.node(plan.origin(it)?)).filter(|it| {
        it.ancestors().find(|it| it.slot(Field::Members).is_some()) == class.node() && !is_constant(program, *it)
    });
    let own: Vec<_> = initializers_in(field).filter(|&it| !will_be_constant(plan, class, it)).collect();
    let (variable, culprit) = passed.find_map(|code| {
        let is_noticed = |&&it: &&Node<'_>| is_needed_by(plan, class, it, code) || !may_pass(plan, it, code);
        Some((*own.iter().find(is_noticed)?, code))
    })?;
    let message = format!("at that place `{}` would get its value at a moment that may show", variable.name());
    let problem = Problem::risk(ProblemCode::InitializationOrder, culprit, message);
    Some(problem.hint("it would change places with this initialiser; name a member on the other side of it"))
}

fn initializers_in(member: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let declarators = member.list(Field::Declarators).filter(|it| it.get(Field::Initializer).is_some());
    declarators.chain(member.is(Kind::Initializer).then_some(member))
}

fn is_constant<'p>(program: &Program<'p>, initializer: Node<'p>) -> bool {
    program.field_of(initializer).is_some_and(|it| program.field_constant(it).is_some())
}

/// The old code that an initialiser of the draft runs.
fn old_code<'p>(plan: &Plan<'_, 'p>, initializer: Node<'_>) -> Option<Node<'p>> {
    let code = initializer.get(Field::Initializer).or(initializer.get(Field::Body))?;
    plan.program().node(plan.origin(code)?)
}

fn will_be_constant<'p>(plan: &Plan<'_, 'p>, class: Class<'p>, variable: Node<'_>) -> bool {
    let is_final = class.is_interface() || variable.parent().is_some_and(|it| it.has_modifier(Kind::Final));
    match plan.origin(variable).and_then(|it| plan.program().node(it)) {
        Some(old) => is_constant(plan.program(), old),
        None => is_final && old_code(plan, variable).is_some_and(|it| plan.program().is_constant(it)),
    }
}

/// Whether an old initialiser may get to a use of a variable of the draft.
fn is_needed_by<'p>(plan: &Plan<'_, 'p>, class: Class<'p>, variable: Node<'_>, initializer: Node<'p>) -> bool {
    let program = plan.program();
    if let Some(old) = plan.origin(variable).and_then(|it| program.field_of(program.node(it)?)) {
        return reach::touches(program, &[initializer]).iter().any(|it| it.declaration == Declaration::Field(old));
    }
    let reached = Reached::by(program, std::iter::once(initializer), class);
    let names = variable.ast().nodes_named(variable.name()).into_iter().filter(|it| it.is(Kind::Name));
    // A new name stands in the place of an old expression, or within the code that does.
    let replaced = |name: Node<'_>| std::iter::once(name).chain(name.ancestors()).find_map(|it| plan.predecessor(it));
    let mut uses = names.filter_map(|name| program.node(replaced(name)?));
    uses.any(|it| initializer.contains(it) || reached.starter_of(it).is_some())
}

fn may_pass<'p>(plan: &Plan<'_, 'p>, own: Node<'_>, other: Node<'p>) -> bool {
    let program = plan.program();
    // Whichever of the two throws, the class or the object is of no use.
    let effects_of = |code| Effects { throws: false, dereferences: Vec::new(), ..program.effects_of(code) };
    let Some(running) = other.get(Field::Initializer).or(other.get(Field::Body)) else { return true };
    let mut passed = effects_of(running);
    let declared = program.field_of(other).map(State::Field);
    passed.writes.extend(declared);
    let anything = || Effects { reads: vec![State::Unknown], writes: vec![State::Unknown], ..Effects::default() };
    program.may_swap(&old_code(plan, own).map_or_else(anything, effects_of), &passed, other)
}

/// Gives a visibility to the types that the plan has made, or else to its new methods and fields.
pub fn set_visibility(plan: &mut Plan<'_, '_>, visibility: Visibility) -> Planned {
    let mut made = arrivals(plan);
    made.retain(|&it| !it.is(Kind::Constructor) && (is_type_declaration(it) || plan.origin(it).is_none()));
    if made.iter().any(|&it| is_type_declaration(it)) {
        made.retain(|&it| is_type_declaration(it));
    }
    let wanted = |member: Node<'_>| Ok((member.reference(), keyword_for(member, visibility)?));
    for (member, keyword) in made.into_iter().map(wanted).collect::<Planned<Vec<_>>>()? {
        modifiers::set_visibility(plan, member, keyword);
        let Some(method) = plan.node(member).filter(|it| it.is(Kind::Method)) else { continue };
        if is_in_interface(method) && !method.has_modifier(Kind::Static) && visibility == Visibility::Public {
            modifiers::add(plan, member, Kind::Default);
        } else if visibility == Visibility::Private {
            modifiers::remove(plan, member, Kind::Default);
        }
        plan.forbid_overriding(member);
    }
    Ok(())
}

fn is_in_interface(member: Node<'_>) -> bool {
    member.parent().is_some_and(|it| matches!(it.kind(), Kind::Interface | Kind::AnnotationType))
}

/// The visibility to write. A member of an interface is public without saying so.
fn keyword_for(member: Node<'_>, visibility: Visibility) -> Planned<Visibility> {
    let is_top_level = member.parent().is_some_and(|it| it.is(Kind::Unit));
    let rule = match visibility {
        Visibility::Private | Visibility::Protected if is_top_level => "a top-level type is `public` or `package`",
        Visibility::Public if is_in_interface(member) => return Ok(Visibility::Package),
        Visibility::Private if member.is(Kind::Method) => return Ok(visibility),
        _ if is_in_interface(member) => "a member of an interface is `public`, unless it is a `private` method",
        _ => return Ok(visibility),
    };
    Err(Problem::error(ProblemCode::InvalidDeclaration, format!("--visibility does not fit: {rule}")))
}
