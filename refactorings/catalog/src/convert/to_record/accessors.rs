//! Getters become the accessors of the components, and code outside the record reads through those.

use jrefactor_java::{Code, Field, Kind, Node};
use jrefactor_planning::steps::modifiers;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::transfer::own_instance;
use jrefactor_planning::{Meaning, Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassField, Declaration, Method, Program, Visibility};

/// Makes way for the accessor of a field. Returns the methods that the implicit one takes the place of.
pub(super) fn adopt<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>) -> Vec<Node<'p>> {
    let program = plan.program();
    let is_plain = |it: &Method<'p>| only_returns(program, *it, field);
    let namesake = method_named(program, field, field.name());
    if let Some(method) = namesake.filter(|it| it.owner() != field.owner() || !fits(program, *it, field)) {
        let message = format!(
            "the accessor of `{}` would clash with `{}`",
            field.name(),
            describe(program, Declaration::Method(method))
        );
        let problem = Problem::error(ProblemCode::NameClash, message).and_maybe_at(field.node(), "");
        plan.report(problem.and_maybe_at(method.node(), "declared here").hint("rename one of them first"));
        return Vec::new();
    }
    let gives_field = namesake.as_ref().is_none_or(is_plain);
    read_through_accessor(plan, field, gives_field);
    let getters =
        ["get", "is"].into_iter().filter_map(|prefix| method_named(program, field, &getter_name(prefix, field.name())));
    let getters = getters.filter(|it| gives_field && is_plain(it) && program.overridden_methods(*it).is_empty());
    let (mut replaced, mut is_written) = (Vec::new(), false);
    for method in namesake.into_iter().chain(getters) {
        let Some(node) = method.node() else { continue };
        let is_annotated =
            node.list(Field::Modifiers).any(|it| it.is(Kind::Annotation) && !modifiers::is_annotation(it, "Override"));
        let stays = !is_plain(&method) || is_annotated || plan.comments_in(node) > 0;
        // Of two that would be the accessor, the second stays as it is.
        if is_written || stays && !replaced.is_empty() {
            continue;
        }
        rename(plan, method, field.name());
        if stays {
            is_written = true;
            make_public(plan, method, node);
        } else {
            plan.delete(node);
            replaced.push(node);
        }
    }
    replaced
}

fn make_public<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, node: Node<'p>) {
    if method.visibility() < Visibility::Public {
        modifiers::set_visibility(plan, node, Visibility::Public);
    }
}

fn getter_name(prefix: &str, field: &str) -> String {
    let mut letters = field.chars();
    prefix.chars().chain(letters.next().into_iter().flat_map(char::to_uppercase)).chain(letters).collect()
}

/// The class's method of this name that takes nothing.
fn method_named<'p>(program: &Program<'p>, field: ClassField<'p>, name: &str) -> Option<Method<'p>> {
    let mut methods = program.member_methods(field.owner(), program.text(name)).iter().copied();
    methods.find(|&it| program.signature(it).parameters.is_empty())
}

/// Whether a method has the signature of an accessor (JLS 8.10.3).
fn fits<'p>(program: &Program<'p>, method: Method<'p>, field: ClassField<'p>) -> bool {
    let signature = program.signature(method);
    !method.is_static()
        && signature.type_parameters.is_empty()
        && signature.thrown.is_empty()
        && signature.result == program.field_type(field)
        && !program.overridden_methods(method).iter().any(|it| it.owner().is_lang("Object"))
}

fn only_returns<'p>(program: &Program<'p>, method: Method<'p>, field: ClassField<'p>) -> bool {
    let statements: Vec<Node<'p>> = method.node().into_iter().flat_map(|it| it.list(Field::Body)).collect();
    let is_field =
        |it: Node<'p>| program.referent(it) == Some(Declaration::Field(field)) && own_instance(program, it).is_some();
    fits(program, method, field)
        && !method.modifiers().is_synchronized
        && matches!(statements[..], [only] if only.is(Kind::Return) && only.get(Field::Value).is_some_and(is_field))
}

fn rename<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, name: &str) {
    if method.name() != name {
        let uses = plan.uses_of(&[Declaration::Method(method)]);
        for word in uses.code.into_iter().chain(uses.docs).chain(method.node()).filter_map(|it| it.get(Field::Name)) {
            plan.replace(word, name);
        }
    }
}

/// A record's fields are private.
fn read_through_accessor<'p>(plan: &mut Plan<'_, 'p>, field: ClassField<'p>, gives_field: bool) {
    let mut uses = plan.uses_of(&[Declaration::Field(field)]).code;
    uses.retain(|&it| !field.owner().outermost().node().is_some_and(|class| class.contains(it)));
    uses.sort();
    for access in uses {
        if !gives_field || access.parent().is_some_and(|it| it.is(Kind::ResourceValue)) {
            let message = format!("`{0}` would be private, and `{0}()` cannot stand for it here", field.name());
            plan.report(Problem::refusal(ProblemCode::Inaccessible, access, message));
        }
        let receiver = plan.node(access).and_then(|it| it.get(Field::Receiver)).map(Code::moved);
        let call = plan.denoting(Meaning::Any, Code::call(receiver, field.name(), Vec::new()));
        plan.replace(access, call);
    }
}
