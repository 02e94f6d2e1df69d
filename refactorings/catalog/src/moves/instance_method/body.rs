//! The two instances that change roles in the method's body: the variable becomes `this`, and `this` a parameter.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::variable_names;
use jrefactor_planning::{Meaning, Plan, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Binding, Class, Declaration, Program, head_name, is_assigned};
use rustc_hash::FxHashMap;

use super::{Move, OldReceiver, Variable};

#[derive(Clone, Copy)]
enum Rewrite {
    /// `box` becomes `this`.
    Variable,
    /// `this` becomes `courier`.
    This,
    /// `rate` becomes `courier.rate`, and `new Van()` becomes `courier.new Van()`.
    ImpliedThis,
}

pub struct Body<'p> {
    /// The reads of the variable that give the object which becomes `this`.
    pub variable_uses: Vec<Node<'p>>,
    pub needs_old_receiver: bool,
    rewrites: FxHashMap<NodeRef, Rewrite>,
}

impl<'p> Body<'p> {
    /// Reports what cannot be rewritten.
    pub fn read(plan: &mut Plan<'_, 'p>, change: &Move<'p>) -> Self {
        let program = plan.program();
        let mut body = Body {
            variable_uses: Vec::new(),
            needs_old_receiver: change.method.modifiers().is_synchronized,
            rewrites: FxHashMap::default(),
        };
        let Some(code) = change.node.get(Field::Body) else { return body };
        let mut nodes = code.descendants();
        while let Some(node) = nodes.next() {
            if is_variable(program, change, node) && is_steady(plan, change, code, node) {
                body.variable_uses.push(node);
                body.rewrites.insert(node.into(), Rewrite::Variable);
                nodes.skip_children();
                continue;
            }
            match instance_used_by(program, node).filter(|it| it.node().is_none_or(|it| !code.contains(it))) {
                Some(class) if class == change.method.owner() => body.note_this(plan, change, node),
                Some(class) => {
                    let message =
                        format!("this uses the enclosing instance of `{class}`, which `{}` cannot reach", change.to);
                    plan.report(Problem::refusal(ProblemCode::OuterInstance, node, message));
                }
                None => {}
            }
        }
        body
    }

    fn note_this(&mut self, plan: &mut Plan<'_, 'p>, change: &Move<'p>, node: Node<'p>) {
        let program = plan.program();
        let call = if node.role() == Some(Field::Receiver) && node.is(Kind::This) {
            node.parent().unwrap_or(node)
        } else {
            node
        };
        let is_recursive = call.is(Kind::Call) && program.referent(call) == Some(Declaration::Method(change.method));
        // A recursive call hands the old receiver on only if something else needs it.
        self.needs_old_receiver |= !is_recursive || matches!(change.variable, Variable::Field(_));
        let rewrite = match node.kind() {
            Kind::This => Rewrite::This,
            Kind::Call if is_recursive => return,
            Kind::Name | Kind::Call | Kind::New => Rewrite::ImpliedThis,
            Kind::Super => {
                let message = format!("`super` means something else in `{}`", change.to);
                return plan.report(Problem::refusal(ProblemCode::SuperReference, node, message));
            }
            _ => {
                let message = format!("this needs `this` of `{}` as its enclosing instance", change.method.owner());
                return plan.report(Problem::refusal(ProblemCode::OuterInstance, node, message));
            }
        };
        self.rewrites.insert(node.into(), rewrite);
    }

    /// Whether a variable of this name is still declared or used after the move.
    pub fn keeps_name(&self, program: &Program<'p>, change: &Move<'p>, name: &str) -> bool {
        let is_freed = matches!(change.variable, Variable::Parameter(parameter, _) if parameter.name() == name);
        !is_freed && variable_names::is_taken_in(program, change.node, name)
    }

    /// `method` is the moved method, in which calls to it have been rearranged already.
    pub fn rewrite(
        &self,
        plan: &mut Plan<'_, 'p>,
        change: &Move<'p>,
        method: NodeRef,
        old_receiver: Option<&OldReceiver>,
    ) {
        let program = plan.program();
        let nodes = plan.node(method).into_iter().flat_map(Node::descendants);
        let found = nodes.filter_map(|node| {
            let origin = plan.origin(node)?;
            Some((node.reference(), program.node(origin)?, *self.rewrites.get(&origin)?))
        });
        for (node, old, rewrite) in found.collect::<Vec<_>>().into_iter().rev() {
            match (rewrite, old_receiver) {
                (Rewrite::Variable, _) => use_this(plan, change, node, old),
                (Rewrite::This, Some(receiver)) => {
                    let read = receiver.read(plan);
                    plan.replace(node, read);
                }
                (Rewrite::ImpliedThis, Some(receiver)) => qualify(plan, node, old, receiver),
                (_, None) => {}
            }
        }
    }
}

fn is_variable<'p>(program: &Program<'p>, change: &Move<'p>, node: Node<'p>) -> bool {
    let variable = change.variable.declaration();
    if !matches!(node.kind(), Kind::Name | Kind::FieldAccess)
        || node.name() != variable.name()
        || program.referent(node) != Some(variable)
    {
        return false;
    }
    match (change.variable, node.get(Field::Receiver)) {
        (Variable::Parameter(..), _) => true,
        (Variable::Field(field), receiver) if field.is_static() => {
            receiver.is_none_or(|it| program.names_type_or_package(it))
        }
        (Variable::Field(_), Some(receiver)) if !receiver.is(Kind::This) => false,
        (Variable::Field(_), receiver) => {
            instance_used_by(program, receiver.unwrap_or(node)) == Some(change.method.owner())
        }
    }
}

/// Whether the variable still holds what it held at the call. A field that may not is read from the old receiver.
fn is_steady<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, body: Node<'p>, name: Node<'p>) -> bool {
    let program = plan.program();
    match change.variable {
        Variable::Field(_) => !is_assigned(name) && program.change_on(name, &program.route(body, name)).is_none(),
        Variable::Parameter(..) => {
            if is_assigned(name) {
                let message = format!("`{}` is assigned here, and `this` cannot be", name.name());
                plan.report(Problem::refusal(ProblemCode::AssignedVariable, name, message));
            }
            true
        }
    }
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

fn use_this<'p>(plan: &mut Plan<'_, 'p>, change: &Move<'p>, node: NodeRef, old: Node<'p>) {
    let program = plan.program();
    let is_nested = program.enclosing_class(old) != Some(change.method.owner());
    let selection =
        plan.node(node).and_then(|it| it.parent().filter(|_| it.role() == Some(Field::Receiver) && !is_nested));
    match selection.map(|it| (it.reference(), it.kind(), it.list(Field::TypeArguments).len())) {
        Some((call, Kind::Call, 0)) if plan.node(call).is_some_and(|it| it.name() != "yield") => plan.delete(node),
        Some((access, Kind::FieldAccess, _))
            if let Some(field) =
                old.parent().filter(|it| it.is(Kind::FieldAccess)).and_then(|it| program.referent(it)) =>
        {
            let name = plan.denoting(field, Code::name(field.name()));
            plan.replace(access, name);
        }
        _ => {
            let qualifier = is_nested.then(|| plan.class_name(change.to));
            let this =
                plan.denoting(Declaration::Class(change.to), Code::this().with_optional(Field::Qualifier, qualifier));
            plan.replace(node, this);
        }
    }
}

fn qualify<'p>(plan: &mut Plan<'_, 'p>, node: NodeRef, old: Node<'p>, receiver: &OldReceiver) {
    let read = receiver.read(plan);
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
