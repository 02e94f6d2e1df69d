//! The visibility that the user asks for. Unlike one that a move needs, it is never widened to fit.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{modifiers, ownership};
use jrefactor_planning::{Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{ClassKind, Declaration, Method, Program, Visibility};

use super::Change;

pub(super) fn change<'p>(
    plan: &mut Plan<'_, 'p>,
    change: &Change<'p>,
    wanted: Visibility,
    uses: &[Node<'p>],
    implicit_callers: &[Node<'p>],
) {
    let (program, method) = (plan.program(), change.method);
    let refuse = |why: &str| {
        let name = describe(program, Declaration::Method(method));
        Problem::refusal(ProblemCode::Visibility, change.node, format!("`{name}` cannot be {}: {why}", word(wanted)))
    };
    if let Some(why) = rule_against(program, method, wanted) {
        return plan.report(refuse(why));
    }
    for (member, node) in change.family.iter().skip(1).map(|&member| (member, member.node())) {
        let name = describe(program, Declaration::Method(member));
        let is_above = !program.is_subclass(member.owner(), method.owner());
        let is_cut_off = wanted == Visibility::Private
            || (wanted == Visibility::Package && member.owner().package() != method.owner().package());
        if is_above && member.visibility() > wanted && is_implemented_by(program, member, method) {
            plan.report(refuse(&format!("it overrides `{name}`")).and_maybe_at(node, "declared here"));
        } else if !is_above && is_cut_off && program.overrides(member, method) {
            plan.report(refuse(&format!("`{name}` would no longer override it")).and_maybe_at(node, "declared here"));
        } else if !is_above && member.visibility() < wanted {
            match ownership::source_of(program, Declaration::Method(member), Some(change.node)) {
                Ok(node) => modifiers::set_visibility(plan, node, wanted),
                Err(problem) => plan.report(problem),
            }
        }
    }
    let written = uses.iter().copied().filter(|&it| program.referent(it) == Some(Declaration::Method(method)));
    let mut shut_out =
        written.chain(implicit_callers.iter().copied()).filter(|&at| needed_at(program, method, at) > wanted);
    if let Some(first) = shut_out.next() {
        let problem = refuse("it is used from further away").and_at(first, "used here");
        plan.report(shut_out.fold(problem, |problem, other| problem.and_at(other, "and here")));
    }
    if method.owner().is_interface() && wanted != method.visibility() && !method.is_static() {
        match wanted {
            Visibility::Private => modifiers::remove(plan, change.node, Kind::Default),
            _ => modifiers::add(plan, change.node, Kind::Default),
        }
    }
    modifiers::set_visibility(plan, change.node, wanted);
}

/// A method of an interface may be implemented only from a subclass that inherits both.
fn is_implemented_by<'p>(program: &Program<'p>, member: Method<'p>, method: Method<'p>) -> bool {
    program.overrides(method, member) || (member.owner().is_interface() && !method.owner().is_interface())
}

fn word(visibility: Visibility) -> &'static str {
    match visibility {
        Visibility::Private => "private",
        Visibility::Package => "package-private",
        Visibility::Protected => "protected",
        Visibility::Public => "public",
    }
}

fn rule_against<'p>(program: &Program<'p>, method: Method<'p>, wanted: Visibility) -> Option<&'static str> {
    let owner = method.owner();
    let release = owner.node().and_then(|node| program.sources().release(node.file()));
    let is_tied = owner.kind() == ClassKind::Record && super::is_tied_to_components(program, method);
    Some(match wanted {
        Visibility::Private if method.is_abstract() => "it is abstract",
        Visibility::Private if owner.is_interface() && release == Some(8) => {
            "an interface has no private methods in Java 8"
        }
        Visibility::Package | Visibility::Protected if owner.is_interface() => {
            "the methods of an interface are public or private"
        }
        Visibility::Protected | Visibility::Public if method.is_constructor() && owner.kind() == ClassKind::Enum => {
            "the constructors of an enum are private"
        }
        _ if is_tied && method.is_constructor() && wanted < owner.modifiers().visibility => {
            "a canonical constructor is as visible as its record"
        }
        _ if is_tied && !method.is_constructor() && wanted < Visibility::Public => {
            "the accessors of a record are public"
        }
        _ => return None,
    })
}

/// The visibility that a use needs. It may be a constructor or a class with an implied `super()`.
pub fn needed_at<'p>(program: &Program<'p>, method: Method<'p>, at: Node<'p>) -> Visibility {
    let receiver = match at.kind() {
        Kind::New | Kind::ConstructorReference if at.get(Field::Members).is_none() => {
            Some(program.raw_type(method.owner()))
        }
        _ => at.get(Field::Receiver).filter(|it| !it.is(Kind::Super)).map(|it| program.type_of(it)),
    };
    let from = at.get(Field::Members).filter(|_| at.is(Kind::Class)).unwrap_or(at);
    let needed = program.visibility_needed(Declaration::Method(method), from, receiver);
    // A private method is not inherited, even within its own file.
    let through = receiver.and_then(|it| program.erasure(it).class()).or_else(|| program.resolve(at)?.ok()?.through);
    if through.is_some_and(|class| class != method.owner()) { needed.max(Visibility::Package) } else { needed }
}
