//! Makes the finished edits of any refactoring follow the habits of the files that they are in.

use jrefactor_java::{Code, Field, FileId, Habit, Habits, Kind, Node, NodeRef, Place, is_reassigned};
use jrefactor_semantics::{Declaration, Key, is_type_declaration};

use super::{arrivals, modifiers};
use crate::plan::{Intent, Meaning, Plan};

/// It runs before the check, which so sees these edits too.
pub(crate) fn follow(plan: &mut Plan<'_, '_>) {
    let files: Vec<FileId> = plan.files().filter(|(_, file)| !file.is_deleted).map(|(file, _)| file).collect();
    for file in files {
        let habits = plan.habits(file);
        for declaration in new_nodes(plan, file, |it| wants_final(plan, &habits, it)) {
            modifiers::add(plan, declaration, Kind::Final);
        }
    }
    if plan.is_arranged {
        return;
    }
    let members: Vec<NodeRef> = arrivals::arrivals(plan).into_iter().map(NodeRef::from).collect();
    for member in members {
        if let Some(place) = plan.node(member).and_then(place_above_serial_version) {
            plan.insert(place, Code::moved(member));
        }
        if let Some(place) = plan.node(member).and_then(|it| better_place(&plan.habits(member.file), it)) {
            plan.insert(place, Code::moved(member));
        }
    }
}

/// The nodes that pass a test among those that were made from nothing. Moved code stays as it was typed.
fn new_nodes(plan: &Plan<'_, '_>, file: FileId, test: impl Fn(Node<'_>) -> bool) -> Vec<NodeRef> {
    let nodes = plan.file(file).into_iter().flat_map(|file| file.new_nodes());
    let declarations = nodes.filter(|it| matches!(it.kind(), Kind::Parameter | Kind::LocalVariables));
    declarations.filter(|&it| plan.origin(it).is_none() && it.is_attached() && test(it)).map(NodeRef::from).collect()
}

fn wants_final(plan: &Plan<'_, '_>, habits: &Habits<'_>, declaration: Node<'_>) -> bool {
    let is_usual = match declaration.kind() {
        Kind::Parameter => has_final_company(plan, habits, declaration),
        _ => {
            declaration.list(Field::Declarators).all(|it| !was_local(plan, it) && stays_what_it_is(plan, it))
                && habits.has(Habit::FinalLocals)
        }
    };
    is_usual && !is_reassigned(declaration, |it| denotes_field(plan, it))
}

/// A local that only gets a declaration of its own stays as it was typed.
fn was_local(plan: &Plan<'_, '_>, variable: Node<'_>) -> bool {
    let old = plan.origin(variable).and_then(|it| plan.program().node(it)?.parent());
    old.is_some_and(|it| it.is(Kind::LocalVariables))
}

/// Whether a new name means a field, and is yet to get its `this.` from the check.
fn denotes_field(plan: &Plan<'_, '_>, name: Node<'_>) -> bool {
    let intent = plan.mark(name).and_then(|mark| plan.intents.marked.get(mark as usize));
    matches!(intent, Some(Intent::Denotes(Meaning::Old(Key::Field(_)))))
}

/// A parameter goes by the old ones of its method, and else by the file.
fn has_final_company(plan: &Plan<'_, '_>, habits: &Habits<'_>, parameter: Node<'_>) -> bool {
    let Some(owner) = parameter.parent().filter(|it| it.kind().is_member() && it.get(Field::Body).is_some()) else {
        return false;
    };
    let old = owner.list(Field::Parameters).filter(|&it| it.is(Kind::Parameter) && plan.origin(it).is_some());
    let finals = old.filter(|&it| !is_reassigned(it, |_| false)).map(|it| it.has_modifier(Kind::Final));
    finals.min().unwrap_or_else(|| habits.has(Habit::FinalParameters))
}

/// `final` can make a local a constant (JLS 4.12.4), which changes the type of `flag ? 'a' : n` and the identity of
/// `s + "x"`. That is sound only if its uses take the place of constants.
fn stays_what_it_is(plan: &Plan<'_, '_>, variable: Node<'_>) -> bool {
    let program = plan.program();
    let (Some(value), Some(declaration)) = (variable.get(Field::Initializer), variable.parent()) else { return false };
    let varies = |node: Node<'_>| match plan.origin(node).and_then(|it| program.node(it)) {
        Some(old) if matches!(node.kind(), Kind::Name | Kind::FieldAccess) => {
            matches!(program.referent(old), Some(Declaration::Local(_) | Declaration::Field(_)))
                && !program.is_constant(old)
        }
        _ => matches!(node.kind(), Kind::Call | Kind::New | Kind::NewArray | Kind::ArrayAccess | Kind::Null),
    };
    let has_constants = |type_: Node<'_>| type_.is(Kind::Primitive) || matches!(type_.name(), "String" | "var");
    let was_constant = |name: Node<'_>| {
        plan.predecessor(name).and_then(|it| program.node(it)).is_some_and(|it| program.is_constant(it))
    };
    let scope = declaration.ancestors().find(|it| !it.is(Kind::Group)).into_iter().flat_map(Node::descendants);
    !declaration.get(Field::Type).is_some_and(has_constants)
        || value.descendants().any(varies)
        || scope.filter(|it| it.is(Kind::Name) && it.name() == variable.name()).all(was_constant)
}

fn initializes(member: Node<'_>) -> bool {
    matches!(member.kind(), Kind::Field | Kind::Initializer)
}

/// A `serialVersionUID` below the methods stays there alone: a method goes above it, and a field to the others.
fn place_above_serial_version(member: Node<'_>) -> Option<Place> {
    let list = member.container()?;
    let mut earlier = list.children().take(member.index()).rev();
    let version = earlier.next().filter(|&it| it.is_serial_version())?;
    earlier.clone().take_while(|&it| !initializes(it)).find(|it| it.get(Field::Body).is_some())?;
    match initializes(member) {
        true => {
            Some(earlier.find(|&it| initializes(it)).map_or(Place::First(list.into()), |it| Place::After(it.into())))
        }
        false => Some(Place::Before(version.into())),
    }
}

/// An earlier place for a new or moved member. It passes nothing that is initialised along with it.
fn better_place(habits: &Habits<'_>, member: Node<'_>) -> Option<Place> {
    let earlier = member.container()?.children().take(member.index()).rev();
    let is_static = |it: Node<'_>| initializes(it) && it.has_modifier(Kind::Static);
    match member.parent()?.kind() {
        Kind::Unit => None,
        _ if matches!(member.kind(), Kind::Method | Kind::Constructor) => {
            let first_type = earlier.take_while(|&it| is_type_declaration(it)).last()?;
            habits.has(Habit::TypesLast).then(|| Place::Before(first_type.into()))
        }
        Kind::Class | Kind::Enum if is_static(member) => {
            let first_field = earlier.clone().take_while(|&it| !is_static(it)).filter(|&it| initializes(it)).last()?;
            let place = earlier.clone().find(|&it| is_static(it)).map(|it| Place::After(it.into()));
            habits.has(Habit::ConstantsFirst).then(|| place.unwrap_or(Place::Before(first_field.into())))
        }
        _ => None,
    }
}
