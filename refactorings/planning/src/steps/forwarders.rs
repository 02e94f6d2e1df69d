//! A new static method that does nothing but call a method or constructor, which may be a library's.
//!
//! ```java
//! static <T, R> R load(Bin<T> bin, R receipt) throws IOException { return bin.fill(receipt); }
//! ```

use jrefactor_java::{Code, Field, Kind, Node, NodeRef};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Class, ClassKind, Declaration, Method, Program, Type, TypeVariable, Visibility, formal_parameters,
};

use super::abstraction::speaks_to_callers;
use super::names::{self, describe};
use super::{members, modifiers, obstacles, ownership, temporaries, types, variable_names};
use crate::plan::{Plan, Promise};
use crate::problem::{Planned, Problem};

pub struct Forwarder<'p> {
    target: Method<'p>,
    host: Class<'p>,
    host_node: Node<'p>,
    name: String,
    promise: Promise,
    /// The type parameters of the target's class, if it needs them, and then its own. Each has a name here.
    variables: Vec<(TypeVariable<'p>, String, Promise)>,
}

impl<'p> Forwarder<'p> {
    pub fn new(plan: &mut Plan<'_, 'p>, target: Method<'p>, host: Class<'p>, name: &str) -> Planned<Self> {
        names::check_name(name)?;
        let program = plan.program();
        let host_node = ownership::source_of(program, Declaration::Class(host), None)?;
        if host.kind() == ClassKind::Annotation || host.is_anonymous() {
            let message = "an annotation type or an anonymous class can have no static method for others to call";
            return Err(Problem::refusal(ProblemCode::UnfitDestination, host_node, message));
        }
        let mut classes: Vec<Class<'p>> =
            std::iter::successors(Some(target.owner()), |it| it.enclosing().filter(|_| it.is_inner_member())).collect();
        classes.reverse();
        let of_classes = classes.into_iter().filter(|_| !target.is_static()).flat_map(|it| program.type_parameters(it));
        let mut variables: Vec<(TypeVariable<'p>, String, Promise)> = Vec::new();
        for &variable in of_classes.chain(program.signature(target).type_parameters) {
            let name = variable_names::unused(variable.name(), |name| variables.iter().any(|it| it.1 == name));
            variables.push((variable, name, plan.promise()));
        }
        Ok(Forwarder { target, host, host_node, name: name.to_owned(), promise: plan.promise(), variables })
    }

    pub fn type_parameter_count(&self) -> usize {
        self.variables.len()
    }

    /// Puts a call or reference in the place of one of the old program. A call takes over the arguments.
    pub fn replace(&self, plan: &mut Plan<'_, 'p>, old: Node<'p>, type_arguments: Vec<Code>) -> NodeRef {
        self.replace_in_draft(plan, old, old.into(), type_arguments)
    }

    /// As [`Forwarder::replace`], where `current` has taken the place of the old code.
    pub fn replace_in_draft(
        &self,
        plan: &mut Plan<'_, 'p>,
        old: Node<'p>,
        current: NodeRef,
        type_arguments: Vec<Code>,
    ) -> NodeRef {
        let program = plan.program();
        let arguments = plan.node(current).and_then(|it| it.get(Field::Arguments)).map(Code::moved);
        let is_at_home = program.enclosing_class(old).is_some_and(|it| it.and_enclosing().any(|it| it == self.host));
        let is_plain = is_at_home && type_arguments.is_empty() && arguments.is_some();
        let receiver = (!is_plain).then(|| plan.class_receiver(self.host));
        let code = match arguments {
            Some(arguments) => Code::call(receiver, self.name.as_str(), arguments),
            None => Code::of(Kind::MethodReference)
                .with_optional(Field::Receiver, receiver)
                .with(Field::Name, self.name.as_str()),
        };
        let code = plan.denoting(self.promise, code.with(Field::TypeArguments, type_arguments));
        plan.replace(current, code)
    }

    /// Declares the method, for these uses of the old program.
    pub fn declare(&self, plan: &mut Plan<'_, 'p>, uses: &[Node<'p>]) -> Planned {
        let program = plan.program();
        self.check_initialization(plan, uses);
        let (signature, own_type) = (program.signature(self.target), program.this_type(self.target.owner()));
        let (parameters, reads) = self.parameters(plan, uses)?;
        let call = self.call(plan, reads);
        let result = if self.target.is_constructor() { own_type } else { signature.result };
        let body = if result == Type::Void { Code::statement(call) } else { Code::returning(Some(call)) };
        let thrown = signature.thrown.iter().map(|&it| self.spell(plan, it)).collect::<Planned<Vec<Code>>>()?;
        let method = Code::of(Kind::Method)
            .with(Field::Modifiers, self.modifiers(plan, uses))
            .with(Field::TypeParameters, self.type_parameters(plan)?)
            .with(Field::Type, self.spell(plan, result)?)
            .with(Field::Name, self.name.as_str())
            .with(Field::Parameters, parameters)
            .with(Field::Throws, thrown)
            .with(Field::Body, vec![body]);
        let (method, place) = (plan.declaring(self.promise, method), members::end_of(plan, self.host_node));
        plan.insert(place, method);
        Ok(())
    }

    fn has_receiver(&self) -> bool {
        !self.target.is_static() && !self.target.is_constructor()
    }

    /// The class of the first parameter, if that is the receiver or the outer instance.
    fn leading_class(&self) -> Option<Class<'p>> {
        let owner = self.target.owner();
        match self.target.is_constructor() {
            true => owner.enclosing().filter(|_| owner.is_inner_member()),
            false => self.has_receiver().then_some(owner),
        }
    }

    /// A static call initialises the class of its method.
    fn check_initialization(&self, plan: &mut Plan<'_, 'p>, uses: &[Node<'p>]) {
        let (program, owner) = (plan.program(), self.target.owner());
        let was_initialized = owner == self.host && !(self.has_receiver() && owner.is_interface());
        let effect_at = |&at: &Node<'p>| Some((at, program.effect_of_loading(self.host, at)?));
        if let Some((at, effect)) = uses.iter().filter(|_| !was_initialized).find_map(effect_at) {
            plan.report(obstacles::initialization(at, effect, &format!("call `{}`", self.name), "now", self.host));
        }
    }

    fn modifiers(&self, plan: &mut Plan<'_, 'p>, uses: &[Node<'p>]) -> Vec<Code> {
        let program = plan.program();
        let needed = uses.iter().map(|&at| self.visibility_needed(program, at));
        let visibility = needed.fold(self.target.visibility(), Visibility::max);
        let keyword = modifiers::keyword(visibility).filter(|_| !self.host.is_interface());
        let written = self.target.node().into_iter().flat_map(|it| it.list(Field::Modifiers));
        let is_carried = |&it: &Node<'p>| speaks_to_callers(it) || modifiers::is_annotation(it, "SafeVarargs");
        let keywords = keyword.into_iter().chain([Kind::Static]).map(Code::of);
        written.filter(is_carried).map(Code::original).chain(keywords).collect()
    }

    fn visibility_needed(&self, program: &Program<'p>, at: Node<'p>) -> Visibility {
        match program.enclosing_class(at).map(Class::outermost) {
            Some(class) if class == self.host.outermost() => Visibility::Private,
            _ if program.package_of(at) == self.host.package() => Visibility::Package,
            _ => Visibility::Public,
        }
    }

    fn type_parameters(&self, plan: &mut Plan<'_, 'p>) -> Planned<Vec<Code>> {
        let declare = |(variable, name, promise): &(TypeVariable<'p>, String, Promise)| {
            let bound = plan.program().upper_bound(*variable);
            let bounds = bound.parts().iter().filter(|it| !it.is_lang("Object")).map(|&it| self.spell(plan, it));
            let bounds = bounds.collect::<Planned<Vec<Code>>>()?;
            let code = Code::of(Kind::TypeParameter).with(Field::Name, name.as_str()).with(Field::Bounds, bounds);
            Ok(plan.declaring(*promise, code))
        };
        self.variables.iter().map(declare).collect()
    }

    /// The parameters, the receiver first, and a read of each.
    fn parameters(&self, plan: &mut Plan<'_, 'p>, uses: &[Node<'p>]) -> Planned<(Vec<Code>, Vec<Code>)> {
        let (program, owner) = (plan.program(), self.target.owner());
        let header = self.target.node().filter(|it| !it.is(Kind::CompactConstructor));
        let record = owner.node().filter(|it| it.is(Kind::Record) && self.target.is_constructor());
        let written: Vec<Node<'p>> = header.or(record).into_iter().flat_map(formal_parameters).collect();
        let own = program.signature(self.target).parameters.iter().enumerate();
        let own = own.map(|(index, &type_)| (type_, written.get(index).copied()));
        let receiver = self.leading_class().map(|it| (program.this_type(it), None));
        let leading = usize::from(receiver.is_some());
        let all: Vec<(Type<'p>, Option<Node<'p>>)> = receiver.into_iter().chain(own).collect();
        let mut names: Vec<String> = written.iter().map(|it| it.name().to_owned()).collect();
        let (mut parameters, mut reads) = (Vec::new(), Vec::new());
        for (index, &(type_, model)) in all.iter().enumerate() {
            let name = model.map(|it| it.name().to_owned()).unwrap_or_else(|| {
                let passed = index.checked_sub(leading).and_then(|it| name_passed(program, uses, it));
                let wanted = passed.map_or_else(|| temporaries::name_for_type(type_), str::to_owned);
                variable_names::unused(&wanted, |name| names.iter().any(|it| it == name))
            });
            let code = match type_.component().filter(|_| self.target.is_variable_arity() && index + 1 == all.len()) {
                Some(element) => Code::of(Kind::VarargsType).with(Field::Element, self.spell(plan, element)?),
                None => self.spell(plan, type_)?,
            };
            let carried = model.into_iter().flat_map(|it| it.list(Field::Modifiers));
            let carried = carried.filter(|&it| it.is(Kind::Final) || speaks_to_callers(it)).map(Code::original);
            let (code, promise) = (Code::parameter(code, name.as_str()), plan.promise());
            parameters.push(plan.declaring(promise, code.with(Field::Modifiers, Code::list(carried))));
            reads.push(plan.denoting(promise, Code::name(name.as_str())));
            names.push(name);
        }
        Ok((parameters, reads))
    }

    fn call(&self, plan: &mut Plan<'_, 'p>, mut reads: Vec<Code>) -> Code {
        let (program, owner) = (plan.program(), self.target.owner());
        let call = if self.target.is_constructor() {
            let name = plan.class_name(owner);
            let is_generic = !program.type_parameters(owner).is_empty();
            let type_ = if is_generic { Code::of(Kind::Parameterized).with(Field::Base, name) } else { name };
            let outer = self.leading_class().map(|_| reads.remove(0));
            Code::of(Kind::New)
                .with_optional(Field::Outer, outer)
                .with(Field::Type, type_)
                .with(Field::Arguments, reads)
        } else if self.has_receiver() {
            Code::call(Some(reads.remove(0)), self.target.name(), reads)
        } else {
            Code::call((owner != self.host).then(|| plan.class_receiver(owner)), self.target.name(), reads)
        };
        plan.denoting(Declaration::Method(self.target), call)
    }

    fn spell(&self, plan: &mut Plan<'_, 'p>, type_: Type<'p>) -> Planned<Code> {
        let code = types::full_type_code(type_, &mut |declaration, code| match self
            .variables
            .iter()
            .find(|it| Declaration::TypeParameter(it.0) == declaration)
        {
            Some((_, name, promise)) => plan.denoting(*promise, Code::type_name(None, name.as_str())),
            None => plan.denoting(declaration, code),
        });
        code.ok_or_else(|| {
            let name = describe(plan.program(), Declaration::Method(self.target));
            let message = format!("`{name}` has the type `{type_}`, which Java cannot write");
            Problem::refusal(ProblemCode::UnnameableType, self.host_node, message)
        })
    }
}

/// A library's parameters have no names. The local that most calls pass at a position says more than its type does.
fn name_passed<'p>(program: &Program<'p>, calls: &[Node<'p>], position: usize) -> Option<&'p str> {
    let plain = calls.iter().filter(|&&it| program.invocation(it).is_ok_and(|it| !it.is_variable_arity));
    let arguments = plain.filter_map(|it| it.list(Field::Arguments).nth(position));
    let is_local = |it: &Node<'p>| it.is(Kind::Name) && matches!(program.referent(*it), Some(Declaration::Local(_)));
    let mut names: Vec<&str> = arguments.filter(is_local).map(Node::name).collect();
    names.sort_unstable();
    names.chunk_by(|one, other| one == other).max_by_key(|it| it.len()).map(|it| it[0])
}
