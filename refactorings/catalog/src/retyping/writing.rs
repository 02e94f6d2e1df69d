//! From a solution to edits. Of a written type only the parts that differ are replaced, so the rest keeps its comments.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::Plan;
use jrefactor_planning::steps::{declarators, parameter_docs};
use jrefactor_semantics::{Declaration, Nesting, Program, Type, formal_parameters};
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Place;
use super::solver::Solver;

/// Whether code at a node can spell a type.
pub fn is_nameable<'p>(program: &Program<'p>, type_: Type<'p>, at: Node<'p>) -> bool {
    let is_in_sight = |name, wanted: Declaration<'p>| {
        program.lookup_type(at, name).is_ok_and(|it| it.declaration.node() == wanted.node())
    };
    let mut is_hidden = |part: Type<'p>| match part {
        Type::Variable(variable) => !is_in_sight(variable.name(), Declaration::TypeParameter(variable)),
        Type::Class(it) if it.class.nesting() == Nesting::Local => {
            !is_in_sight(it.class.name(), Declaration::Class(it.class))
        }
        _ => false,
    };
    type_.is_denotable() && program.is_type_accessible(type_, at) && !type_.any(&mut is_hidden)
}

/// The type that a place has in the old program.
pub fn old_type<'p>(program: &Program<'p>, place: Place<'p>) -> Type<'p> {
    let written = program.type_of(place.written);
    place.holder.list(Field::Dimensions).fold(written, |element, _| program.array_of(element))
}

/// The places that a solution changes, with their new types.
pub fn changes<'p>(program: &Program<'p>, solver: &Solver<'_, 'p>) -> Vec<(Place<'p>, Type<'p>)> {
    let constraints = &solver.constraints;
    let is_touched =
        |place: &&Place<'p>| constraints.variables_in(place.term).into_iter().any(|it| solver.has_changed(it));
    let resolved = constraints.places.iter().filter(is_touched).map(|&place| (place, solver.resolve(place.term)));
    resolved
        .filter(|&(place, new)| new != old_type(program, place) && is_nameable(program, new, place.written))
        .collect()
}

pub fn write<'p>(plan: &mut Plan<'_, 'p>, solver: &Solver<'_, 'p>, changes: &[(Place<'p>, Type<'p>)]) {
    let program = plan.program();
    let new_types: FxHashMap<Node<'p>, Type<'p>> = changes.iter().map(|&(place, new)| (place.holder, new)).collect();
    let mut done = FxHashSet::default();
    for &(place, new) in changes {
        let siblings = || place.holder.parent().into_iter().flat_map(|it| it.list(Field::Declarators));
        let is_alone = || siblings().any(|it| new_types.get(&it) != Some(&new) || it.list(Field::Dimensions).len() > 0);
        if siblings().nth(1).is_some() && is_alone() {
            write_apart(plan, place, new);
        } else if done.insert(place.written) {
            write_place(plan, place, new);
        }
        let declarators = std::iter::once(place.holder).chain(place.holder.list(Field::Declarators));
        declarators.for_each(|it| {
            keep_class_of_array(plan, it, program.erasure(new) != program.erasure(old_type(program, place)))
        });
    }
    for (call, method) in solver.redirected_calls() {
        plan.redirect(call, Declaration::Method(method));
    }
    let mut seen = FxHashSet::default();
    for &link in solver.constraints.links.iter().filter(|&&it| seen.insert(it)) {
        write_link(plan, link, &new_types);
    }
}

/// Gives one of several variables of a declaration a type of its own.
fn write_apart<'p>(plan: &mut Plan<'_, 'p>, place: Place<'p>, new: Type<'p>) {
    let declaration = declarators::isolate(plan, place.holder);
    let written = plan.node(declaration).and_then(|it| it.get(Field::Type)).map(NodeRef::from);
    if let (Some(written), Some(code)) = (written, plan.type_code(new)) {
        plan.replace(written, code);
        place.holder.list(Field::Dimensions).for_each(|it| plan.delete(it));
    }
}

fn write_place<'p>(plan: &mut Plan<'_, 'p>, place: Place<'p>, new: Type<'p>) {
    let (program, dimensions) = (plan.program(), || place.holder.list(Field::Dimensions));
    let is_assigned = matches!(place.holder.role(), Some(Field::Initializer | Field::Value));
    let has_target = is_assigned && program.target_type(place.holder).is_some_and(|it| !it.is_lang("Object"));
    if place.holder.is(Kind::New) && has_target && program.is_raw(program.type_of(place.written)) {
        plan.replace(place.written, Code::of(Kind::Parameterized).with(Field::Base, Code::moved(place.written)));
        return;
    }
    let element = dimensions().try_fold(new, |array, _| array.component());
    if element.is_none() {
        dimensions().for_each(|it| plan.delete(it));
    }
    write_type(plan, place.written, element.unwrap_or(new));
}

fn write_type<'p>(plan: &mut Plan<'_, 'p>, written: Node<'p>, new: Type<'p>) {
    let old = plan.program().type_of(written);
    let inner = match (old, new) {
        _ if old == new => return,
        _ if written.is(Kind::Annotated) && new.component().is_none() => written.get(Field::Base).zip(Some(new)),
        (_, Type::Array(&component)) => written.get(Field::Element).zip(Some(component)),
        (Type::Wildcard(old), Type::Wildcard(new)) if std::mem::discriminant(old) == std::mem::discriminant(new) => {
            written.get(Field::Bound).zip(new.bound())
        }
        _ => None,
    };
    if let Some((part, new)) = inner {
        return write_type(plan, part, new);
    }
    let arguments = || written.list(Field::TypeArguments);
    if let (Some(base), Some(class)) = (written.get(Field::Base), new.class())
        && arguments().len() == new.arguments().len()
    {
        if old.class() != Some(class) {
            write_type(plan, base, plan.program().raw_type(class));
        }
        return arguments().zip(new.arguments()).for_each(|(argument, &new)| write_type(plan, argument, new));
    }
    let Some(code) = plan.type_code(new) else { return };
    let gains_arguments = old.class() == new.class() && old.arguments().is_empty() && !new.arguments().is_empty();
    plan.replace(written, if gains_arguments { code.with(Field::Base, Code::moved(written)) } else { code });
}

/// `{a, b}` makes an array of the declared class, which a cast or a store could tell from the old one.
fn keep_class_of_array<'p>(plan: &mut Plan<'_, 'p>, declarator: Node<'p>, is_other_class: bool) {
    let initializer = declarator.get(Field::Initializer).filter(|it| is_other_class && it.is(Kind::ArrayInitializer));
    let Some(initializer) = initializer else { return };
    let old = plan.program().erasure(plan.program().type_of(declarator));
    let levels: Vec<Type<'p>> = std::iter::successors(Some(old), |it| it.component()).collect();
    let Some(element) = levels.last().and_then(|&it| plan.type_code(it)) else { return };
    let creation = Code::of(Kind::NewArray)
        .with(Field::Type, element)
        .with(Field::Dimensions, vec![Code::of(Kind::Dimension); levels.len() - 1])
        .with(Field::Initializer, Code::moved(initializer));
    plan.replace(initializer, creation);
}

/// A link names a method by the classes of its parameters.
fn write_link<'p>(plan: &mut Plan<'_, 'p>, link: Node<'p>, new_types: &FxHashMap<Node<'p>, Type<'p>>) {
    let program = plan.program();
    let Some(method) = program.referent(link).and_then(Declaration::node) else { return };
    for (written, parameter) in link.list(Field::Signature).zip(formal_parameters(method)) {
        let is_other = |new: &&Type<'p>| program.erasure(**new) != program.erasure(program.type_of(parameter));
        let new = new_types.get(&parameter).filter(is_other);
        if let Some(code) = new.and_then(|&new| parameter_docs::link_type(plan, new, written.is(Kind::VarargsType))) {
            plan.replace(written, code);
        }
    }
}
