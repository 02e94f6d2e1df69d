//! What still uses a declaration, by its name or without.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{hierarchy, lambdas, ownership};
use jrefactor_planning::uses::{self, Uses};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassField, Constant, Declaration, Method, Program, Visibility};

use super::mentions;
use super::removal::{Removal, Removals};
use crate::change_signature::calls;

/// A place, and how it relies on the declaration.
type User<'p> = (Node<'p>, &'static str);

/// Reports the uses that would remain, and returns all references.
pub(super) fn check<'p>(plan: &mut Plan<'_, 'p>, removals: &Removals<'p>, removal: &Removal<'p>) -> Uses<'p> {
    let (program, declaration) = (plan.program(), removal.declaration);
    let declarations = with_dependents(program, declaration);
    let mut uses = uses::find(program, &declarations);
    if uses.doubtful.iter().any(|&it| !removals.take(it)) {
        uses = plan.uses_of(&declarations);
    }
    let name = describe(program, declaration);
    let users = remaining(program, removals, declaration, &uses);
    if !users.is_empty() {
        let problem = Problem::error(ProblemCode::StillUsed, format!("cannot delete `{name}`: it is still used"));
        let problem = users.into_iter().fold(problem, |problem, (place, how)| problem.and_at(place, how));
        plan.report(problem.hint("remove the uses first, or name what holds them as targets too"));
    }
    if let Declaration::Method(method) = declaration {
        ownership::check_record_patterns(plan, method);
    }
    uses
}

/// Whether nothing that stays uses a declaration, or may.
pub(super) fn is_unused<'p>(program: &Program<'p>, removals: &Removals<'p>, declaration: Declaration<'p>) -> bool {
    let uses = uses::find(program, &with_dependents(program, declaration));
    uses.doubtful.iter().all(|&it| removals.take(it)) && remaining(program, removals, declaration, &uses).is_empty()
}

/// A declaration, and those that go with it and can be used without naming it.
fn with_dependents<'p>(program: &Program<'p>, declaration: Declaration<'p>) -> Vec<Declaration<'p>> {
    let mut all = vec![declaration];
    match declaration {
        Declaration::Field(field) => {
            let generated = program.generated_from(field.owner()).into_iter();
            all.extend(generated.filter(|it| it.generated().map(|it| it.source) == field.node()));
        }
        Declaration::Class(class) if is_imported_from(program, class) => {
            let mut classes = vec![class];
            while let Some(class) = classes.pop() {
                let nested = program.declared_classes(class);
                let methods = program.declared_methods(class).filter(|it| it.is_static()).map(Declaration::Method);
                let fields = program.declared_fields(class).iter().filter(|it| it.is_static());
                let members = methods.chain(fields.copied().map(Declaration::Field));
                let members = members.chain(nested.iter().copied().map(Declaration::Class));
                all.extend(members.filter(|it| it.modifiers().is_some_and(|it| it.visibility > Visibility::Private)));
                classes.extend(nested);
            }
        }
        _ => {}
    }
    all
}

/// Whether an import brings in members of a class.
fn is_imported_from<'p>(program: &Program<'p>, class: Class<'p>) -> bool {
    let names = uses::find(program, &[Declaration::Class(class)]).code;
    names
        .into_iter()
        .any(|it| mentions::import_of(it).is_some() && !it.parent().is_some_and(|it| it.is(Kind::TypeImport)))
}

fn remaining<'p>(
    program: &Program<'p>,
    removals: &Removals<'p>,
    declaration: Declaration<'p>,
    uses: &Uses<'p>,
) -> Vec<User<'p>> {
    let named = uses.code.iter().filter(|&&it| mentions::item_of(it).is_none());
    let mut users: Vec<User<'p>> = named.map(|&it| (it, "it is used here")).collect();
    match declaration {
        Declaration::Method(method) => users.extend(of_method(program, removals, method)),
        Declaration::Field(field) if field.is_enum_constant() => users.extend(of_enum_constant(program, field)),
        Declaration::Class(class) => users.extend(last_subclass(program, removals, class)),
        _ => {}
    }
    users.retain(|&(place, _)| !removals.take(place));
    users
}

fn of_method<'p>(program: &Program<'p>, removals: &Removals<'p>, method: Method<'p>) -> Vec<User<'p>> {
    let mut users = Vec::from_iter(
        calls::implicit_callers(program, method).into_iter().map(|it| (it, "this calls it by an implicit `super()`")),
    );
    for other in hierarchy::family(program, method).into_iter().skip(1) {
        match other.node() {
            Some(node) if program.overrides(other, method) => users.push((node, "this overrides it")),
            Some(node) => users.push((node, "a call of this method can run it")),
            // The method itself goes, so its class must stand for the place.
            None => users.extend(
                method
                    .owner()
                    .node()
                    .filter(|&it| !removals.take(it))
                    .map(|it| (it, "it overrides a method of a library in this class")),
            ),
        }
    }
    users.extend(lambdas::implementations(program, &[method]).into_iter().map(|it| (it, "this implements it")));
    users.dedup();
    users
}

/// Code that gets to all constants, looks one up, or sees that the later ones move up.
fn of_enum_constant<'p>(program: &Program<'p>, constant: ClassField<'p>) -> Vec<User<'p>> {
    let class = constant.owner();
    let methods = |owner, name| program.declared_methods_named(owner, name).iter().copied().map(Declaration::Method);
    let is_last = constant.node().is_some_and(|it| it.container().is_some_and(|list| it.index() + 1 == list.len()));
    let mut wanted: Vec<_> = methods(class, "values").chain(methods(class, "valueOf")).collect();
    wanted.retain(|it| it.node().is_none());
    wanted.extend(methods(program.lang_class("Enum"), "ordinal").filter(|_| !is_last));
    wanted.push(Declaration::Class(class));
    let is_of_class = |call: Node<'p>| {
        let receiver = call.get(Field::Receiver).map(|it| program.erasure(program.type_of(it)).class());
        receiver.unwrap_or_else(|| program.enclosing_class(call)).is_some_and(|it| program.is_subclass(it, class))
    };
    let names_another = |call: Node<'p>| {
        let name = call.list(Field::Arguments).next().and_then(|it| program.constant(it));
        matches!(name, Some(Constant::String(name)) if !name.iter().copied().eq(constant.name().encode_utf16()))
    };
    let how = |node: Node<'p>| match (program.referent(node)?, node.name()) {
        (Declaration::Class(_), _) => {
            let call = node.parent().filter(|it| it.is(Kind::ClassLiteral))?.parent()?;
            matches!(call.name(), "allOf" | "getEnumConstants" | "valueOf").then_some("this can get to every constant")
        }
        (_, "values") => Some("this lists every constant"),
        (_, "valueOf") => (!names_another(node)).then_some("this may look it up by its name"),
        _ => is_of_class(node).then_some("the later constants would give another number here"),
    };
    uses::find(program, &wanted).code.into_iter().filter_map(|it| Some((it, how(it)?))).collect()
}

/// A sealed type must keep a subtype.
fn last_subclass<'p>(program: &Program<'p>, removals: &Removals<'p>, class: Class<'p>) -> Vec<User<'p>> {
    let is_bereft = |&parent: &Class<'p>| {
        program.permitted_subclasses(parent).into_iter().all(|it| it.node().is_some_and(|it| removals.take(it)))
    };
    let is_sealed = |parent: &Class<'p>| parent.node().is_some_and(|it| it.has_modifier(Kind::Sealed));
    let parents = program.direct_superclasses(class).iter().copied().filter(is_sealed).filter(is_bereft);
    parents.filter_map(Class::node).map(|it| (it, "this sealed type has no other subtype")).collect()
}
