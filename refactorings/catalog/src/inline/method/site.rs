//! One use of the method: what it passes, and what the method's type parameters stand for there.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::statements::is_discarded;
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Invocation, Program, Signature, Substitution, Type, TypeVariable};

use super::callee::Callee;

/// A call, or a method reference seen as the call in the lambda that it stands for.
pub(super) struct Site<'p> {
    pub node: Node<'p>,
    /// The expression before the dot, unless it is `this`, `super` or a type. A static method ignores its value.
    pub receiver: Option<Value<'p>>,
    /// Without a receiver, the class around the call whose instance the method runs on.
    pub host: Option<Class<'p>>,
    pub arguments: Vec<Value<'p>>,
    /// Whether the last arguments are gathered into an array.
    pub is_variable_arity: bool,
    pub substitution: Substitution<'p>,
    /// The type of the call.
    pub result: Type<'p>,
    /// Whether nothing uses the call's value.
    pub is_discarded: bool,
    /// For a method reference, the type of that lambda.
    pub function: Option<Signature<'p>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Value<'p> {
    Written(Node<'p>),
    /// The lambda's parameter at this position.
    Passed(usize, Type<'p>),
    /// The receiver of a method reference, which was evaluated when the reference was.
    Captured(Node<'p>),
}

impl<'p> Value<'p> {
    pub fn type_(self, program: &Program<'p>) -> Type<'p> {
        match self {
            Value::Written(node) | Value::Captured(node) => program.type_of(node),
            Value::Passed(_, type_) => type_,
        }
    }

    pub fn written(self) -> Option<Node<'p>> {
        if let Value::Written(node) = self { Some(node) } else { None }
    }

    pub fn may_be_null(self, program: &Program<'p>) -> bool {
        match self {
            Value::Written(node) => !program.is_non_null(node),
            Value::Passed(_, type_) => !type_.is_primitive(),
            Value::Captured(_) => false,
        }
    }
}

impl<'p> Site<'p> {
    pub fn new(plan: &Plan<'_, 'p>, callee: &Callee<'p>, node: Node<'p>) -> Planned<Self> {
        let program = plan.program();
        let unknown = || {
            let message = format!("cannot inline `{}` here: the types of this call are not known", callee.name);
            Problem::refusal(ProblemCode::UnknownReference, node, message).hint_at_classpath()
        };
        let invocation = plan.invocation(node).ok_or_else(unknown)?;
        let function = match node.kind() {
            Kind::MethodReference => Some(program.function_type(node).map_err(|_| unknown())?.descriptor),
            _ => None,
        };
        let qualifier = node.get(Field::Receiver);
        let is_type = qualifier.is_some_and(|it| program.names_type_or_package(it));
        let expression = qualifier.filter(|it| !is_type && !matches!(it.kind(), Kind::This | Kind::Super));
        let (receiver, arguments) = match function {
            None => (expression.map(Value::Written), node.list(Field::Arguments).map(Value::Written).collect()),
            Some(function) => {
                let mut passed = function.parameters.iter().enumerate().map(|(index, &it)| Value::Passed(index, it));
                let is_unbound = is_type && !callee.method.is_static();
                (if is_unbound { passed.next() } else { expression.map(Value::Captured) }, passed.collect())
            }
        };
        let host = host_of(program, node).filter(|_| receiver.is_none() && !callee.method.is_static());
        let receiver_type = receiver.map(|it| it.type_(program)).or(host.map(|it| program.this_type(it)));
        let substitution = substitution_at(program, callee, receiver_type, &invocation);
        Ok(Site {
            node,
            receiver,
            host,
            arguments,
            is_variable_arity: invocation.is_variable_arity,
            result: program.substitute(program.signature(callee.method).result, &substitution),
            substitution,
            is_discarded: function.map_or_else(|| is_discarded(plan, node), |it| it.result == Type::Void),
            function,
        })
    }

    /// Whether returning this result may throw, even if nothing uses it.
    pub fn unboxes(&self, program: &Program<'p>, result: Node<'p>) -> bool {
        self.result.is_primitive() && !program.is_non_null(result)
    }

    /// The class by which the call is dispatched; none if it is static or goes through `super`.
    pub fn dispatching_class(&self, program: &Program<'p>, callee: &Callee<'p>) -> Option<Class<'p>> {
        let qualifier = self.node.get(Field::Receiver);
        if callee.method.is_static() || qualifier.is_some_and(|it| it.is(Kind::Super)) {
            return None;
        }
        let class = self.receiver.map_or(self.host, |it| program.erasure(it.type_(program)).class());
        class.filter(|&class| program.is_subclass(class, callee.method.owner())).or(Some(callee.method.owner()))
    }

    /// Refuses what the body can only do in its own place.
    pub fn check_ties(&self, program: &Program<'p>, callee: &Callee<'p>) -> Planned {
        let unqualifiable =
            callee.self_uses.iter().find(|it| it.is(Kind::ConstructorReference) && self.receiver.is_some());
        let tie = callee.tie.filter(|_| self.host != Some(callee.method.owner()));
        if let Some(tie) = tie.or(unqualifiable.copied()) {
            let what = if tie.is(Kind::Super) { "`super`" } else { "an enclosing instance or variable" };
            let message =
                format!("cannot inline `{}` here: it uses {what}, which this place cannot reach", callee.name);
            return Err(Problem::refusal(ProblemCode::OutOfReach, self.node, message).and_at(tie, "used here"));
        }
        if let Some(cast) = callee.body.descendants().find(|&it| self.makes_cast_checked(program, it)) {
            let message = format!("cannot inline `{}` here: an unchecked cast would be checked", callee.name);
            return Err(Problem::refusal(ProblemCode::UncheckedCast, self.node, message)
                .and_at(cast, "this cast may then fail"));
        }
        Ok(())
    }

    /// `(T[]) new Object[1]` works for any `T`, but `(String[]) new Object[1]` throws, and `throw (E) failure`
    /// is how a checked exception is smuggled out. A result is checked anyway.
    fn makes_cast_checked(&self, program: &Program<'p>, node: Node<'p>) -> bool {
        if !node.is(Kind::Cast) || node.parent().is_some_and(|it| it.is(Kind::Return)) {
            return false;
        }
        let target = program.type_of(node);
        let is_throwable = || program.as_super(target, program.lang_class("Throwable")).is_some();
        (target.component().is_some() || is_throwable())
            && program.erasure(target) != program.erasure(program.substitute(target, &self.substitution))
    }
}

fn host_of<'p>(program: &Program<'p>, call: Node<'p>) -> Option<Class<'p>> {
    match call.get(Field::Receiver).map(|qualifier| program.referent(qualifier)) {
        Some(Some(Declaration::Class(class))) => Some(class),
        Some(_) => None,
        None => program.resolve(call)?.ok()?.through,
    }
}

/// On a raw receiver, type parameters stand for their erasures.
fn substitution_at<'p>(
    program: &Program<'p>,
    callee: &Callee<'p>,
    receiver: Option<Type<'p>>,
    invocation: &Invocation<'p>,
) -> Substitution<'p> {
    let owner = callee.method.owner();
    let erased = |variable: TypeVariable<'p>| program.erasure(Type::Variable(variable));
    let own = program.signature(callee.method).type_parameters.iter().enumerate();
    let mut pairs: Vec<_> = own
        .map(|(index, &it)| (it, invocation.type_arguments.get(index).copied().unwrap_or_else(|| erased(it))))
        .collect();
    let seen_as_owner =
        receiver.filter(|_| !callee.method.is_static()).and_then(|it| program.as_super(program.capture(it), owner));
    if let Some(class_type) = seen_as_owner.and_then(Type::as_class_type) {
        let given = program.substitution_of(class_type);
        let mut is_inner = true;
        for class in owner.and_enclosing().take_while(|class| std::mem::replace(&mut is_inner, class.is_inner_member()))
        {
            pairs.extend(
                program.type_parameters(class).iter().map(|&it| (it, given.get(it).unwrap_or_else(|| erased(it)))),
            );
        }
    }
    pairs.into_iter().collect()
}
