//! The new class's type parameters, modifiers and place in the hierarchy.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_planning::steps::transfer::Member;
use jrefactor_planning::steps::{new_types, ownership, serialization, type_arguments};
use jrefactor_planning::{Plan, Promise};
use jrefactor_semantics::{Class, Declaration, Program, Substitution, Type, TypeVariable, head_name};

use crate::hierarchy::pull_up::{Destination, Pull};

/// The new class takes the type parameters of the first class, if the others have ones like them. Otherwise it takes
/// those of the superclass, unless all give that the same arguments.
pub fn destination<'p>(
    program: &Program<'p>,
    classes: &[Class<'p>],
    name: &str,
    members: &[Member<'p>],
) -> Destination<'p> {
    let first = classes[0];
    let base = program.superclass(first).unwrap_or_else(|| program.object_class());
    let clause = first.node().and_then(|node| node.get(Field::Superclass));
    let code: Vec<Node<'p>> = members.iter().flat_map(|member| member.parts()).chain(clause).collect();
    let carried = new_types::carried_parameters(program, first, &code);
    let alike = classes.iter().map(|&class| Some((class, arguments_like(program, first, &carried, class)?)));
    let (parameters, heirs) = match alike.collect::<Option<Vec<_>>>() {
        Some(heirs) => (carried, heirs),
        None if classes.iter().all(|&class| parent_type(program, class) == parent_type(program, first)) => {
            (Vec::new(), classes.iter().map(|&class| (class, Vec::new())).collect())
        }
        None => {
            let heirs = classes.iter().map(|&class| (class, parent_type(program, class).arguments().to_vec()));
            (program.type_parameters(base).to_vec(), heirs.collect())
        }
    };
    Destination { name: name.to_owned(), is_interface: false, base, parameters, heirs }
}

fn parent_type<'p>(program: &Program<'p>, class: Class<'p>) -> Type<'p> {
    program.direct_supertypes(class).first().copied().unwrap_or_else(|| program.object_type())
}

/// The type variables of a class that can stand for those carried over from the first.
fn arguments_like<'p>(
    program: &Program<'p>,
    first: Class<'p>,
    carried: &[TypeVariable<'p>],
    class: Class<'p>,
) -> Option<Vec<Type<'p>>> {
    let (model, own) = (program.type_parameters(first), program.type_parameters(class));
    let own_types: Vec<Type<'p>> = own.iter().copied().map(Type::Variable).collect();
    let renaming = Substitution::new(model, &own_types);
    let renamed = |type_: Type<'p>| program.substitute(type_, &renaming);
    let is_within_bounds = |(&model, &own): (&TypeVariable<'p>, &Type<'p>)| {
        program.is_subtype(own, renamed(program.upper_bound(model))).is_yes()
    };
    let fits = model.len() <= own.len()
        && model.iter().zip(&own_types).all(is_within_bounds)
        && renamed(parent_type(program, first)) == parent_type(program, class);
    fits.then(|| carried.iter().map(|&variable| renamed(Type::Variable(variable))).collect())
}

/// The superclass as the new class extends it.
pub fn extended_type<'p>(program: &Program<'p>, to: &Destination<'p>) -> Type<'p> {
    match to.parameters.first().is_some_and(|first| program.type_parameters(to.base).contains(first)) {
        true => program.this_type(to.base),
        false => parent_type(program, to.heirs[0].0),
    }
}

/// Makes the class without members, and lets the siblings extend it.
pub fn create<'p>(plan: &mut Plan<'_, 'p>, pull: &Pull<'p>, siblings: &[(Class<'p>, Node<'p>)]) -> NodeRef {
    let (program, to, first) = (plan.program(), &pull.to, siblings[0].1);
    let parent = to.base.modifiers();
    let is_public = siblings.iter().any(|it| new_types::is_exported(it.0) || it.0.package() != siblings[0].0.package());
    // A `switch` over a sealed class needs no case for an abstract subclass.
    let is_abstract = parent.is_abstract || parent.is_sealed || pull.has_abstract_method();
    let keywords = [(is_public, Kind::Public), (is_abstract, Kind::Abstract), (parent.is_sealed, Kind::Sealed)];
    let superclass = first.get(Field::Superclass).and_then(|written| match extended_type(program, to) {
        type_ if type_ == parent_type(program, siblings[0].0) => Some(Code::original(written)),
        type_ => type_arguments::spell(plan, type_),
    });
    let permitted = siblings.iter().filter(|_| parent.is_sealed).map(|sibling| plan.class_name(sibling.0));
    let class = Code::of(Kind::Class)
        .with(Field::Permits, Code::list(permitted))
        .with(Field::Modifiers, Code::keywords(keywords.into_iter().filter(|it| it.0).map(|it| it.1)))
        .with(Field::Name, to.name.as_str())
        .with(Field::TypeParameters, new_types::type_parameters(plan, &to.parameters))
        .with_optional(Field::Superclass, superclass);
    let promise = plan.promise();
    let class = plan.declaring(promise, class);
    for &(sibling, node) in siblings {
        let mention = new_types::mention(plan, promise, &to.name, &to.arguments_of(program, sibling));
        match node.get(Field::Superclass) {
            Some(written) => drop(plan.replace(written, mention)),
            None => new_types::append(plan, node, Field::Superclass, mention),
        }
    }
    if parent.is_sealed {
        permit(plan, to, promise);
    }
    new_types::create(plan, &to.name, first, class)
}

/// Lets a sealed superclass permit the new class in place of the siblings.
fn permit<'p>(plan: &mut Plan<'_, 'p>, to: &Destination<'p>, promise: Promise) {
    let program = plan.program();
    let parent = match ownership::source_of(program, Declaration::Class(to.base), None) {
        Ok(parent) => parent,
        Err(problem) => return plan.report(problem),
    };
    let is_sibling = |class: Class<'p>| to.heirs.iter().any(|heir| heir.0 == class);
    let mention = new_types::mention(plan, promise, &to.name, &[]);
    let listed = parent.list(Field::Permits);
    let mut replaced = listed.filter(|&it| program.type_of(head_name(it)).class().is_some_and(is_sibling));
    if let Some(first) = replaced.next() {
        plan.replace(first, mention);
        return replaced.for_each(|other| plan.delete(other));
    }
    // Without a `permits` clause, only the classes of its own file may extend it.
    new_types::append(plan, parent, Field::Permits, mention);
    for class in program.permitted_subclasses(to.base).into_iter().filter(|&class| !is_sibling(class)) {
        let name = plan.class_name(class);
        new_types::append(plan, parent, Field::Permits, name);
    }
}

/// Makes the new class serializable if its subclasses are, and it has fields or constructors of its own.
pub fn keep_serializable<'p>(plan: &mut Plan<'_, 'p>, pull: &Pull<'p>, class: NodeRef, has_constructors: bool) {
    let program = plan.program();
    let has_state = pull.members.iter().any(|member| member.field().is_some() && !member.is_static());
    if (has_state || has_constructors)
        && !pull.to.is_serializable(program)
        && pull.to.heirs.iter().all(|heir| serialization::is_serializable(program, heir.0))
        && let Some(marker) = program.class_named("java.io.Serializable")
    {
        let name = plan.class_name(marker);
        new_types::append(plan, class, Field::Interfaces, name);
    }
}
