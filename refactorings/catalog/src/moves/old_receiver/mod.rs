//! What all changes share in which a method loses its `this`, and gets the object as a parameter if it still needs it.

mod calls;
mod head;

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::steps::{hierarchy, modifiers, ownership, variable_names};
use jrefactor_planning::{Meaning, Plan, Problem, Promise};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Binding, Class, Declaration, Method, Program, head_name};
use rustc_hash::FxHashSet;

pub use self::calls::{Call, in_order, set_receiver};
pub use self::head::{Head, borrowed_variables, own_variables, write_outer_types};

/// The parameter that stands for the old `this`.
pub struct OldReceiver {
    name: String,
    promise: Promise,
}

impl OldReceiver {
    pub fn new<'p>(plan: &mut Plan<'_, 'p>, owner: Class<'p>, is_taken: impl Fn(&str) -> bool) -> Self {
        let name = variable_names::unused(&variable_names::for_class(owner), is_taken);
        OldReceiver { name, promise: plan.promise() }
    }

    pub fn read(&self, plan: &mut Plan<'_, '_>) -> Code {
        plan.denoting(self.promise, Code::name(self.name.as_str()))
    }

    /// In a method of the draft, `this` becomes `courier`, `rate` becomes `courier.rate`, and `new Van()` becomes
    /// `courier.new Van()`. `uses` come from [`uses_of_this`].
    pub fn stand_in<'p>(&self, plan: &mut Plan<'_, 'p>, method: NodeRef, uses: &[Node<'p>]) {
        for (node, old) in present(plan, method, uses) {
            let read = self.read(plan);
            match old.kind() {
                Kind::This => drop(plan.replace(node, read)),
                _ => qualify(plan, node, old, read),
            }
        }
    }
}

/// The nodes of a subtree of the draft that are old ones or copies of them, each with the old one. Inner ones come first.
pub fn present<'p>(plan: &Plan<'_, 'p>, root: NodeRef, old: &[Node<'p>]) -> Vec<(NodeRef, Node<'p>)> {
    let wanted: FxHashSet<NodeRef> = old.iter().map(|it| it.reference()).collect();
    let nodes = plan.node(root).into_iter().flat_map(Node::descendants);
    let found = nodes.filter_map(|node| {
        let origin = plan.origin(node).filter(|origin| wanted.contains(origin))?;
        Some((node.reference(), plan.program().node(origin)?))
    });
    found.collect::<Vec<_>>().into_iter().rev().collect()
}

/// The nodes of a method's body that are or imply its `this`, apart from those in the `skipped` expressions. Reports
/// what no parameter can stand for. `place` says where the method goes.
pub fn uses_of_this<'p>(
    plan: &mut Plan<'_, 'p>,
    method: Method<'p>,
    skipped: &[Node<'p>],
    place: &str,
) -> Vec<Node<'p>> {
    let program = plan.program();
    let Some(code) = method.node().and_then(|it| it.get(Field::Body)) else { return Vec::new() };
    let skipped: FxHashSet<Node<'p>> = skipped.iter().copied().collect();
    let (mut uses, mut nodes) = (Vec::new(), code.descendants());
    while let Some(node) = nodes.next() {
        if skipped.contains(&node) {
            nodes.skip_children();
            continue;
        }
        let Some(class) = outside_instance(program, code, node) else { continue };
        let (code, message) = match node.kind() {
            _ if class != method.owner() => (
                ProblemCode::OuterInstance,
                format!("this uses the enclosing instance of `{class}`, which {place} cannot reach"),
            ),
            Kind::This | Kind::Name | Kind::Call | Kind::New => {
                uses.push(node);
                continue;
            }
            Kind::Super => (ProblemCode::SuperReference, format!("`super` means something else in {place}")),
            _ => (ProblemCode::OuterInstance, format!("this needs `this` of `{class}` as its enclosing instance")),
        };
        plan.report(Problem::refusal(code, node, message));
    }
    uses
}

/// The member that a use of `this` selects, and the reference that does so.
pub fn selected_by<'p>(program: &Program<'p>, this: Node<'p>) -> Option<(Declaration<'p>, Node<'p>)> {
    let reference = match this.kind() {
        Kind::This => this.parent().filter(|_| this.role() == Some(Field::Receiver))?,
        _ => this,
    };
    Some((program.referent(reference)?, reference))
}

/// Whether a use of `this` is only the receiver in a call of this method.
pub fn is_call_of<'p>(program: &Program<'p>, this: Node<'p>, method: Method<'p>) -> bool {
    selected_by(program, this).is_some_and(|(member, at)| at.is(Kind::Call) && member == Declaration::Method(method))
}

/// The class whose `this` a node of some code uses, unless the code declares that class itself.
pub fn outside_instance<'p>(program: &Program<'p>, code: Node<'p>, node: Node<'p>) -> Option<Class<'p>> {
    instance_used_by(program, node).filter(|it| it.node().is_none_or(|it| !code.contains(it)))
}

/// The class whose `this` a node stands for or implies.
pub fn instance_used_by<'p>(program: &Program<'p>, node: Node<'p>) -> Option<Class<'p>> {
    let holder_of = |inner: Class<'p>| {
        let holder = inner.enclosing().filter(|_| inner.is_inner_member())?;
        let around = program.enclosing_class(node)?;
        around.and_enclosing().find(|&it| program.is_subclass(it, holder))
    };
    match node.kind() {
        Kind::This | Kind::Super => match program.referent(node)? {
            // `Interface.super` is the instance of the class around it.
            Declaration::Class(class) if node.is(Kind::Super) && class.is_interface() => program.enclosing_class(node),
            Declaration::Class(class) => Some(class),
            _ => None,
        },
        Kind::Name | Kind::Call if node.get(Field::Receiver).is_none() => match program.resolve(node)?.ok()? {
            Binding { declaration: member @ (Declaration::Field(_) | Declaration::Method(_)), through }
                if !member.is_static() =>
            {
                through
            }
            _ => None,
        },
        Kind::New | Kind::ConstructorReference if node.get(Field::Outer).is_none() => {
            holder_of(program.type_of(node.get(Field::Type)?).class()?)
        }
        Kind::Class => holder_of(program.type_of(node.get(Field::Superclass)?).class()?),
        _ => None,
    }
}

/// Gives a reference of the draft, which implied `this`, an object to work on.
pub fn qualify<'p>(plan: &mut Plan<'_, 'p>, node: NodeRef, old: Node<'p>, read: Code) {
    if old.is(Kind::Name) {
        let meaning = plan.program().referent(old).map_or(Meaning::Any, Meaning::from);
        let access = plan.denoting(meaning, Code::field_access(read, old.name()));
        plan.replace(node, access);
        return;
    }
    let Some(current) = plan.node(node) else { return };
    // After `outer.new` stands a simple name.
    let qualified = current.get(Field::Type).map(head_name).filter(|it| it.is(Kind::QualifiedType));
    let qualified = qualified.map(|it| (it.reference(), Code::type_name(None, it.name())));
    let Some(slot) = current.slot(Field::Receiver).or(current.slot(Field::Outer)).map(NodeRef::from) else { return };
    plan.insert(Place::Last(slot), read);
    if let Some((written, simple)) = qualified {
        plan.replace(written, simple);
    }
}

/// Reports a method that calls reach by way of their receiver's class. `action` is as in "move `Car.fuel()`".
pub fn check_is_alone<'p>(plan: &mut Plan<'_, 'p>, method: Method<'p>, action: &str) {
    let program = plan.program();
    let Some(node) = method.node() else { return };
    if let Some(&other) = hierarchy::family(program, method).get(1) {
        let other_name = describe(program, Declaration::Method(other));
        let message = format!("cannot {action}: calls choose between it and `{other_name}` by their receiver");
        plan.report(
            Problem::refusal(ProblemCode::Overridden, node, message).and_maybe_at(other.node(), "declared here"),
        );
    } else if node.list(Field::Modifiers).any(|it| modifiers::is_annotation(it, "Override")) {
        plan.report(Problem::refusal(ProblemCode::Overridden, node, format!("cannot {action}: it overrides a method")));
    }
    ownership::check_record_patterns(plan, method);
}
