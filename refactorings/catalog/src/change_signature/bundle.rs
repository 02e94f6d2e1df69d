//! A parameter that holds several old ones: calls make the object, and bodies take the values out of it.

use jrefactor_java::{Code, Field, Kind, Node, NodeRef, Place};
use jrefactor_planning::steps::method_references::Expanded;
use jrefactor_planning::steps::written_type::WrittenType;
use jrefactor_planning::steps::{annotations, overriding, serialization, statements, temporaries};
use jrefactor_planning::{Plan, Promise, uses};
use jrefactor_semantics::{Declaration, Program, Type, constructor_call, formal_parameters, is_assigned};

use super::Change;

pub struct Bundle<'p> {
    /// Of the old parameters, in the order of the constructor.
    pub positions: Vec<usize>,
    /// What the class calls each of them.
    pub names: Vec<String>,
    pub class: Promise,
    pub class_name: String,
    pub is_record: bool,
    /// The type parameters of the method and its classes that the class takes over.
    pub variables: Vec<WrittenType<'p>>,
}

impl<'p> Bundle<'p> {
    pub(super) fn class_name(&self, plan: &mut Plan<'_, 'p>) -> Code {
        plan.denoting(self.class, Code::type_name(None, self.class_name.as_str()))
    }

    /// `seen` says what each type parameter stands for.
    pub(super) fn type_code(&self, plan: &mut Plan<'_, 'p>, seen: &dyn Fn(&WrittenType<'p>) -> Type<'p>) -> Code {
        let arguments = self.variables.iter().map(|it| it.spell(plan, seen(it))).collect();
        self.with_arguments(plan, arguments)
    }

    fn with_arguments(&self, plan: &mut Plan<'_, 'p>, arguments: Vec<Code>) -> Code {
        let name = self.class_name(plan);
        match self.variables.is_empty() {
            true => name,
            false => Code::of(Kind::Parameterized).with(Field::Base, name).with(Field::TypeArguments, arguments),
        }
    }

    /// Makes one argument of these in a list of the draft.
    pub(super) fn pass(&self, plan: &mut Plan<'_, 'p>, list: NodeRef, parts: &[NodeRef]) -> NodeRef {
        let creation = Code::of(Kind::New)
            .with(Field::Type, self.with_arguments(plan, Vec::new()))
            .with(Field::Arguments, Code::list(parts.iter().copied().map(Code::Move)));
        plan.insert(parts.first().map_or(Place::Last(list), |&first| Place::Before(first)), creation)
    }

    fn part(&self, object: Code, index: usize) -> Code {
        let name = self.names[index].as_str();
        if self.is_record { Code::call(Some(object), name, Vec::new()) } else { Code::field_access(object, name) }
    }

    /// Lets the body of a method or lambda read from the new `parameter`, and returns that.
    pub(super) fn receive(
        &self,
        plan: &mut Plan<'_, 'p>,
        change: &Change<'p>,
        owner: Node<'p>,
        parameter: Code,
    ) -> Code {
        let (program, promise) = (plan.program(), plan.promise());
        let object = plan.denoting(promise, Code::name(parameter.name_text()));
        let all: Vec<Node<'p>> = formal_parameters(owner).collect();
        let old: Vec<Node<'p>> = self.positions.iter().filter_map(|&it| all.get(it).copied()).collect();
        let reads: Vec<_> = old.iter().map(|&it| uses::find(program, &[Declaration::Local(it)]).code).collect();
        if reads.iter().flatten().all(|&it| !is_assigned(it)) {
            for &read in reads.iter().take(1).flatten() {
                self.hand_on(plan, change, read, &old, &object);
            }
        }
        let mut locals = Vec::new();
        for (index, (&variable, reads)) in old.iter().zip(reads).enumerate() {
            let needs_local = reads.iter().any(|&it| needs_variable(program, owner, it));
            if needs_local {
                locals.push((variable, self.part(object.clone(), index)));
            }
            for read in reads.into_iter().filter(|&it| !needs_local || is_before_locals(owner, it)) {
                if plan.node(read).is_some_and(Node::is_attached) {
                    plan.replace(read, self.part(object.clone(), index));
                }
            }
        }
        declare_locals(plan, owner, locals);
        plan.declaring(promise, parameter)
    }

    /// A call that passes the parameters on as they came, as `super.apply(left, right)` does, passes the object.
    fn hand_on(&self, plan: &mut Plan<'_, 'p>, change: &Change<'p>, first: Node<'p>, old: &[Node<'p>], object: &Code) {
        let (program, Some((call, Field::Arguments))) = (plan.program(), first.place()) else { return };
        let is_family =
            program.invocation(call).is_ok_and(|it| change.family.contains(&it.method) && !it.is_variable_arity);
        let is_passed = |(&position, &variable): (&usize, &Node<'p>)| {
            let argument = call.list(Field::Arguments).nth(position);
            argument.is_some_and(|it| it.is(Kind::Name) && program.referent(it) == Some(Declaration::Local(variable)))
        };
        let has_same_type = self.variables.is_empty() || overriding::super_of(call).is_some();
        let creation = plan.node(first).and_then(Node::parent).filter(|it| plan.origin(*it).is_none());
        if let Some(creation) = creation.filter(|it| it.is(Kind::New)).map(NodeRef::from)
            && (is_family && has_same_type && self.positions.iter().zip(old).all(is_passed))
        {
            plan.replace(creation, object.clone());
        }
    }

    /// As [`Bundle::receive`], for the lambda that a method reference has become.
    pub(super) fn receive_in_reference(&self, plan: &mut Plan<'_, 'p>, expanded: &Expanded, name: &str) {
        for (index, &position) in self.positions.iter().enumerate() {
            let old = expanded.parameters.get(position).and_then(|&it| plan.node(it));
            let is_read = |it: &Node<'_>| it.is(Kind::Name) && old.is_some_and(|old| old.name() == it.name());
            let read = plan.node(expanded.call).and_then(|call| call.descendants().find(is_read));
            if let Some(read) = read.map(NodeRef::from) {
                plan.replace(read, self.part(Code::name(name), index));
            }
        }
    }
}

/// Whether nothing but a variable will do. A serializable lambda could not be stored with the object in it.
fn needs_variable<'p>(program: &Program<'p>, owner: Node<'p>, read: Node<'p>) -> bool {
    is_assigned(read)
        || read.parent().is_some_and(|it| it.is(Kind::ResourceValue))
        || read.ancestors().take_while(|&it| it != owner).any(|it| serialization::is_serializable_closure(program, it))
}

/// The statement with `this(..)` or `super(..)`, if a constructor starts with one.
fn opening_call(owner: Node<'_>) -> Option<Node<'_>> {
    Some(owner).filter(|it| it.is(Kind::Constructor)).and_then(constructor_call)?.parent().filter(|it| it.index() == 0)
}

/// Whether a read comes before the place of [`declare_locals`].
fn is_before_locals(owner: Node<'_>, read: Node<'_>) -> bool {
    opening_call(owner).is_some_and(|call| call.contains(read))
}

/// Starts the body of a method or lambda with locals that stand for old parameters, and have these values.
pub fn declare_locals<'p>(plan: &mut Plan<'_, 'p>, owner: Node<'p>, locals: Vec<(Node<'p>, Code)>) {
    let body = owner.get(Field::Value).unwrap_or(owner);
    let first = body.list(Field::Body).nth(usize::from(opening_call(owner).is_some())).unwrap_or(body);
    for (parameter, value) in locals {
        let type_ = match temporaries::local_type(plan, plan.program().type_of(parameter), parameter) {
            Ok(type_) => type_,
            Err(problem) => return plan.report(problem),
        };
        let declarator = Code::of(Kind::Declarator).with(Field::Name, parameter.name()).with(Field::Initializer, value);
        let declaration = Code::of(Kind::LocalVariables)
            .with(
                Field::Modifiers,
                annotations::modifiers_like(plan.program(), Some(parameter), "LOCAL_VARIABLE", None),
            )
            .with(Field::Type, type_)
            .with(Field::Declarators, vec![plan.standing_for(parameter, declarator)]);
        if first != owner {
            statements::insert_before(plan, first, declaration);
        }
    }
}
