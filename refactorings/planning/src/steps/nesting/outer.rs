//! Where a class uses the instances of the classes around it, with or without a word.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Program, Unresolved, head_name};

use super::constructors::{self, implied_outer};
use crate::plan::Plan;
use crate::problem::Problem;
use crate::steps::transfer::{class_of_this, member_used_by, own_instance};
use crate::steps::{new_types, variable_names};

#[derive(Clone, Copy)]
pub struct OuterUse<'p> {
    /// A `This`, `Super`, `Name` or `Call`, or a [call of a constructor](super::constructors).
    pub at: Node<'p>,
    /// The class whose instance it uses.
    pub host: Class<'p>,
}

/// The code that is the class's own. The arguments of an anonymous class are not.
pub fn code_of(class: Class<'_>) -> impl Iterator<Item = Node<'_>> {
    let root = class.node().and_then(|it| if class.is_anonymous() { it.get(Field::Members) } else { Some(it) });
    root.into_iter().flat_map(Node::descendants)
}

/// All uses, but for those that only make more objects of the class itself.
pub fn uses_in<'p>(program: &Program<'p>, class: Class<'p>) -> Vec<OuterUse<'p>> {
    let for_call = |at: Node<'p>, written: Option<Node<'p>>| {
        let created = program.type_of(head_name(written?)).class().filter(|&it| it != class && it.is_inner_member())?;
        Some(OuterUse { at, host: implied_outer(program, at, created.enclosing()?)? })
    };
    let mut uses = Vec::new();
    for at in class.node().filter(|_| class.is_anonymous()).into_iter().chain(code_of(class)) {
        match at.kind() {
            Kind::Class => {
                let calls = constructors::super_calls(at).into_iter();
                uses.extend(calls.filter_map(|call| for_call(call, at.get(Field::Superclass))));
            }
            _ if constructors::is_creation(at) => uses.extend(for_call(at, at.get(Field::Type))),
            _ => uses.extend(instance_at(program, at).map(|host| OuterUse { at, host })),
        }
    }
    uses.retain(|it| class.and_enclosing().skip(1).any(|outer| outer == it.host));
    uses
}

fn instance_at<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Class<'p>> {
    match node.kind() {
        Kind::This | Kind::Super => class_of_this(program, node),
        _ if !is_simple(node) => None,
        // Arguments of unknown type leave open which method it is, but not whose.
        Kind::Call if program.referent(node).is_none() => {
            let found = program.lookup_methods(node, node.name()).ok()?;
            found.through.filter(|_| found.methods.iter().any(|it| !it.is_static()))
        }
        _ => member_used_by(program, node).filter(|it| !it.is_static()).and_then(|_| own_instance(program, node)),
    }
}

fn is_simple(node: Node<'_>) -> bool {
    node.is(Kind::Name) || (node.is(Kind::Call) && node.get(Field::Receiver).is_none())
}

/// A name that may be of a member which an outer instance inherits from a missing class.
pub fn doubtful_use<'p>(program: &Program<'p>, class: Class<'p>) -> Option<Node<'p>> {
    let unknown: Vec<_> = class.and_enclosing().skip(1).filter(|&it| !program.is_hierarchy_known(it)).collect();
    let is_open = |&node: &Node<'p>| {
        is_simple(node)
            && unknown.iter().any(|&it| program.has_instance_of(it, node))
            && matches!(program.resolve(node), Some(Err(Unresolved::Unknown)))
            && !program.names_missing_type(node)
            && instance_at(program, node).is_none()
    };
    code_of(class).find(is_open)
}

/// The classes whose instances are used, from the inside out.
pub fn hosts<'p>(class: Class<'p>, uses: &[OuterUse<'p>]) -> Vec<Class<'p>> {
    class.and_enclosing().filter(|&outer| uses.iter().any(|it| it.host == outer)).collect()
}

/// A name for the variable that holds an outer instance, which is none of those that the class has or uses.
pub fn name_for<'p>(program: &Program<'p>, class: Class<'p>, host: Class<'p>) -> String {
    let is_taken = |name: &str| {
        program.member_field(class, program.text(name)).is_ok()
            || code_of(class).any(|it| it.is(Kind::Name) && it.name() == name)
    };
    variable_names::unused(&variable_names::for_class(host), is_taken)
}

/// `this` or `Outer.this`, for the instance of a class around a place.
pub fn this_of<'p>(plan: &mut Plan<'_, 'p>, host: Class<'p>, at: Node<'p>) -> Code {
    let inside = at.get(Field::Members).filter(|_| at.is(Kind::Class)).unwrap_or(at);
    if plan.program().enclosing_class(inside) == Some(host) {
        return Code::this();
    }
    if host.is_anonymous() {
        let message = "this would have to pass on the object of an anonymous class, which has no name here";
        plan.report(Problem::refusal(ProblemCode::OuterInstance, at, message).hint("make that class a member first"));
    }
    Code::this().with(Field::Qualifier, plan.class_name(host))
}

/// Lets a use go through an expression that gives the outer instance.
pub fn redirect<'p>(plan: &mut Plan<'_, 'p>, OuterUse { at, host }: OuterUse<'p>, instance: Code) {
    match at.kind() {
        Kind::This => {
            plan.replace(at, instance);
        }
        Kind::Super => {
            let message = format!("only code inside `{host}` can use its `super`");
            let hint = format!("extract this into a method of `{host}` first");
            plan.report(Problem::refusal(ProblemCode::SuperReference, at, message).hint(hint));
        }
        Kind::Name => {
            let Some(field) = plan.program().referent(at) else { return };
            let access = plan.denoting(field, Code::field_access(instance, at.name()));
            plan.replace(at, access);
        }
        Kind::Call => new_types::append(plan, at, Field::Receiver, instance),
        _ => {
            let Some(call) = constructors::write_out(plan, at) else { return };
            new_types::append(plan, call, Field::Outer, instance);
            drop_qualifier(plan, call);
        }
    }
}

/// After `outer.new` stands a simple name.
fn drop_qualifier(plan: &mut Plan<'_, '_>, creation: NodeRef) {
    let name = plan.node(creation).and_then(|it| it.get(Field::Type)).map(head_name);
    let Some(name) = name.filter(|it| it.is(Kind::QualifiedType)) else { return };
    let (name, simple) = (name.reference(), Code::type_name(None, name.name()));
    plan.replace(name, simple);
}

/// The value of an expression of the old program, which fails at once if that is null. `current` stands for it.
pub fn not_null<'p>(plan: &mut Plan<'_, 'p>, value: Node<'p>, current: Code) -> Code {
    if plan.program().is_non_null(value) { current } else { plan.null_check(current) }
}
