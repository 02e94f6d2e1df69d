//! Where a lambda or an anonymous object gets to: whether it can outlive the call that makes it, and whether it shows
//! which object it is.

use jrefactor_java::{BinaryOperator, Field, Kind, Node, Syntax};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, Declaration, Method, Program, Type, enclosing_member, formal_parameters, is_assigned, jump_target,
};
use rustc_hash::FxHashSet;

use super::hierarchy::is_virtual;
use crate::{Problem, uses};

/// Through how many variables and results a value is followed.
const DEPTH: u32 = 4;

/// The JDK's methods that are done with a function when they return. Those of `Optional` all are.
const EAGER: &str = "forEach forEachRemaining removeIf replaceAll sort setAll binarySearch min max toArray \
                     compute computeIfAbsent computeIfPresent merge updateAndGet getAndUpdate requireNonNullElseGet";

/// The methods that tell one object from another.
const SEARCHES: &str = "equals hashCode identityHashCode contains containsKey containsValue indexOf lastIndexOf remove";

/// The innermost lambda, method reference or member around a node: the code whose run evaluates it.
pub fn body_around(node: Node<'_>) -> Option<Node<'_>> {
    node.ancestors().find(|it| it.is(Kind::Lambda) || enclosing_member(*it) == Some(*it))
}

/// Whether a lambda or an anonymous class may still run after the block that makes it has ended.
pub fn may_outlive<'p>(program: &Program<'p>, closure: Node<'p>) -> bool {
    !is_used_up(program, closure, DEPTH)
}

fn is_used_up<'p>(program: &Program<'p>, value: Node<'p>, depth: u32) -> bool {
    let Some((parent, role)) = value.place() else { return false };
    let are_uses = |variable: Node<'p>| {
        let is_local_use =
            |it: Node<'p>| body_around(it) == body_around(variable) && is_used_up(program, it, depth - 1);
        depth > 0 && uses::find(program, &[Declaration::Local(variable)]).code.into_iter().all(is_local_use)
    };
    match (parent.kind(), role, program.referent(parent)) {
        (Kind::Cast, ..) | (Kind::Conditional, Field::Then | Field::Otherwise, _) => is_used_up(program, parent, depth),
        (Kind::ExpressionStatement | Kind::Binary, ..) => true,
        (Kind::Declarator, ..) => program.field_of(parent).is_none() && are_uses(parent),
        (Kind::Call, Field::Receiver, Some(Declaration::Method(method))) => {
            method.is_abstract() || method.owner().is_anonymous()
        }
        (Kind::Call, Field::Arguments, Some(Declaration::Method(method))) => match method.node() {
            None => is_eager(program, parent, method),
            Some(_) => !may_be_overridden(program, method) && parameter_for(method, value).is_some_and(are_uses),
        },
        _ => false,
    }
}

fn may_be_overridden<'p>(program: &Program<'p>, method: Method<'p>) -> bool {
    method.is_abstract() || is_virtual(method) && super::hierarchy::family(program, method).len() > 1
}

fn parameter_for<'p>(method: Method<'p>, argument: Node<'p>) -> Option<Node<'p>> {
    formal_parameters(method.node()?).nth(argument.index()).filter(|&it| !super::written_type::is_variable_arity(it))
}

fn is_eager<'p>(program: &Program<'p>, call: Node<'p>, method: Method<'p>) -> bool {
    let is_of_streams = |class: Class<'p>| class.package() == "java.util.stream";
    let (owner, passed) = (method.owner(), program.signature(method).parameters);
    if !is_of_streams(owner) {
        let takes_function = passed.iter().any(|it| it.class().is_some_and(Class::is_interface));
        let is_listed = EAGER.split_whitespace().any(|it| it == method.name()) || owner.name().starts_with("Optional");
        return owner.package().starts_with("java.") && takes_function && is_listed;
    }
    // A stream runs its functions in the call that ends the chain.
    let is_lazy = |it: &Node<'p>| program.type_of(*it).class().is_some_and(is_of_streams);
    let next = |it: &Node<'p>| it.parent().filter(|next| next.is(Kind::Call) && is_lazy(it));
    std::iter::successors(Some(call), next).last().is_some_and(|last| {
        !is_lazy(&last)
            && !last.name().ends_with("terator")
            && program.referent(last).and_then(Declaration::owner).is_some_and(is_of_streams)
    })
}

/// The risk in changing between a class, of which each `new` makes an object, and a lambda, which is one object for
/// good if it captures nothing.
pub fn identity_risk<'p>(program: &Program<'p>, closure: Node<'p>, interface: Class<'p>) -> Option<Problem> {
    let runs_once = body_around(closure).is_some_and(|it| it.is(Kind::Field) && program.is_static_context(closure));
    if runs_once || captures(program, closure) {
        return None;
    }
    let mut trail = FxHashSet::default();
    follow(program, closure, DEPTH, &mut trail);
    let mut trail = Vec::from_iter(trail);
    trail.sort_by_key(|it| it.reference());
    // What goes into a collection or an array may come out anywhere near, and is known there by its type alone.
    let is_put_away = |it: &&Node<'p>| match it.place() {
        Some((call, Field::Arguments)) => program.referent(call).is_some_and(|it| it.node().is_none()),
        Some((parent, _)) => {
            parent.is(Kind::ArrayInitializer) || parent.get(Field::Target).is_some_and(|it| it.is(Kind::ArrayAccess))
        }
        None => false,
    };
    let mut units: Vec<Node<'p>> = trail.iter().filter(is_put_away).map(|it| it.ast().root()).collect();
    units.dedup();
    let nearby = units.into_iter().flat_map(Node::descendants).filter(|&it| {
        it.kind().is_expression() && is_told_apart(program, it) && program.type_of(it).class() == Some(interface)
    });
    let test = trail.iter().copied().filter(|&it| is_told_apart(program, it)).chain(nearby).next()?;
    let message = "a lambda that captures nothing is the same object each time, and `new` makes another";
    let problem = Problem::risk(ProblemCode::SharedObject, closure, message).and_at(test, "this can tell them apart");
    Some(problem.hint("if it cannot matter, pass --allow shared-object"))
}

fn captures<'p>(program: &Program<'p>, closure: Node<'p>) -> bool {
    let is_outside = |node: Node<'p>| !closure.contains(node);
    closure.descendants().any(|node| match program.referent(node) {
        Some(Declaration::Local(local)) => is_outside(local) && !program.is_constant(node),
        Some(Declaration::Class(class)) => {
            matches!(node.kind(), Kind::This | Kind::Super) && class.node().is_some_and(is_outside)
        }
        Some(member) if !member.is_static() && !program.is_constant(node) => {
            super::transfer::own_instance(program, node).and_then(Class::node).is_some_and(is_outside)
        }
        _ => false,
    })
}

/// Collects the expressions that may have the value of one.
fn follow<'p>(program: &Program<'p>, value: Node<'p>, depth: u32, trail: &mut FxHashSet<Node<'p>>) {
    let Some((parent, role)) = value.place().filter(|_| trail.insert(value)) else { return };
    let holder = match (parent.kind(), role) {
        (Kind::Cast, _) | (Kind::Conditional, Field::Then | Field::Otherwise) => {
            return follow(program, parent, depth, trail);
        }
        (Kind::Declarator, _) => program.declared_by(parent),
        (Kind::Assign, Field::Value) => parent.get(Field::Target).and_then(|it| program.referent(it)),
        (Kind::Return, _) => jump_target(parent).and_then(|it| program.method_of(it)).map(Declaration::Method),
        (_, Field::Arguments) => match program.referent(parent) {
            Some(Declaration::Method(method)) => parameter_for(method, value).map(Declaration::Local),
            _ => None,
        },
        _ => None,
    };
    let uses = holder.filter(|_| depth > 0).into_iter().flat_map(|it| uses::find(program, &[it]).code);
    for name in uses.filter(|&it| !is_assigned(it)) {
        // A parameter that is handed back, as by `checkNotNull`, comes out of this call and of no other.
        let is_handed_back = role == Field::Arguments && name.parent().is_some_and(|it| it.is(Kind::Return));
        follow(program, if is_handed_back { parent } else { name }, depth - 1, trail);
    }
}

fn is_told_apart<'p>(program: &Program<'p>, value: Node<'p>) -> bool {
    let Some((parent, role)) = value.place() else { return false };
    if let Syntax::Binary { left, operator: BinaryOperator::Equal | BinaryOperator::NotEqual, right } = parent.syntax()
    {
        return !left.is(Kind::Null) && !right.is(Kind::Null);
    }
    let called = Some(parent).filter(|it| it.is(Kind::Call)).and_then(|it| program.referent(it));
    let Some(Declaration::Method(method)) = called.filter(|it| it.node().is_none()) else { return role == Field::Lock };
    let site = parent.get(Field::Receiver).and_then(|it| program.type_of(it).class()).unwrap_or(method.owner());
    let is_a =
        |name: &str| program.class_and_ancestors(site).any(|it| (it.package(), it.name()) == ("java.util", name));
    let declared = program.signature(method).parameters.get(value.index()).copied();
    let is_element = declared.is_none_or(|it| matches!(it, Type::Variable(_) | Type::Array(_)) || it.is_lang("Object"));
    SEARCHES.split_whitespace().any(|it| it == method.name())
        || role == Field::Arguments && is_element && (is_a("Set") || is_a("Map") && value.index() == 0)
}
