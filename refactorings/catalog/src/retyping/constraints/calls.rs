//! The terms of calls, lambdas and method references.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::method_references::is_unbound;
use jrefactor_semantics::{Declaration, Invocation, Method, Signature, Substitution, Type, TypeVariable, Wildcard};

use super::{Constraints, Goal, Relation, Term, map_parts, variable_of};

/// A method's signature at one call or function.
#[derive(Clone)]
pub struct Instance<'p> {
    pub parameters: Vec<Term<'p>>,
    pub result: Term<'p>,
}

impl<'p> Constraints<'_, 'p> {
    pub(super) fn result_of_call(&mut self, call: Node<'p>) -> Option<Term<'p>> {
        let result = self.instance(call)?.result;
        if call.is(Kind::New) {
            return Some(result);
        }
        // The types of these two depend on their receivers.
        let is_special = matches!(call.name(), "getClass" | "clone") && variable_of(result).is_none();
        let result = if is_special { self.program.upward_projection(self.program.type_of(call)) } else { result };
        let receiver = call.get(Field::Receiver).map(|it| self.term(it));
        let Some(receiver) = receiver.filter(|&it| self.goal != Goal::Arguments && variable_of(it).is_some()) else {
            return Some(result);
        };
        // A supertype of the receiver may declare a wider result.
        let own = match self.shape(result) {
            shape @ (Type::Class(_) | Type::Array(_) | Type::Variable(_)) => self.variable(shape, None),
            _ => result,
        };
        self.add(Relation::Flow(result, own), call);
        self.add(Relation::Offers(receiver, own, call), call);
        Some(own)
    }

    pub(super) fn parameter_for(&mut self, call: Node<'p>, argument: usize) -> Option<Term<'p>> {
        let is_variable_arity = self.program.invocation(call).ok()?.is_variable_arity;
        self.instance(call)?;
        let parameters = &self.instances.get(&call)?.as_ref()?.parameters;
        match is_variable_arity && argument + 1 >= parameters.len() {
            true => self.shape(*parameters.last()?).component(),
            false => parameters.get(argument).copied(),
        }
    }

    /// Whether another method of a library may take an argument, as with `println`. The check tells if that does the same.
    pub(super) fn may_choose_overload(&self, argument: Node<'p>, parameter: Term<'p>) -> bool {
        let call = argument.parent().filter(|it| it.is(Kind::Call) && argument.role() == Some(Field::Arguments));
        let is_overloaded = |method: Method<'p>| {
            let arity = |it: Method<'p>| self.program.signature(it).parameters.len();
            let mut namesakes = self.program.declared_methods_named(method.owner(), method.name()).iter();
            method.owner().node().is_none() && namesakes.any(|&it| it != method && arity(it) == arity(method))
        };
        self.goal != Goal::Arguments
            && (parameter.is_primitive() || parameter.is_lang("String") || parameter.is_lang("CharSequence"))
            && call.and_then(|it| self.program.invocation(it).ok()).is_some_and(|it| is_overloaded(it.method))
    }

    /// The terms of the parameters that a call or method reference has been found to have.
    pub fn known_parameters(&self, call: Node<'p>) -> &[Term<'p>] {
        self.instances.get(&call).and_then(Option::as_ref).map_or(&[], |it| &it.parameters)
    }

    fn instance(&mut self, call: Node<'p>) -> Option<Instance<'p>> {
        if let Some(known) = self.instances.get(&call) {
            return known.clone();
        }
        let instance = match self.program.invocation(call) {
            Ok(invocation) => self.new_instance(call, invocation),
            Err(_) => {
                let receiver = call.get(Field::Receiver).map(|it| self.term(it));
                self.same(receiver.unwrap_or(Type::Unknown), Type::Unknown, call);
                None
            }
        };
        self.instances.insert(call, instance.clone());
        instance
    }

    fn new_instance(&mut self, call: Node<'p>, invocation: &Invocation<'p>) -> Option<Instance<'p>> {
        let (program, method) = (self.program, invocation.method);
        let site = match call.kind() {
            Kind::New | Kind::ConstructorReference => self.created(call, invocation)?,
            Kind::MethodReference if is_unbound(program, call) => *self.descriptor(call)?.parameters.first()?,
            Kind::Call | Kind::MethodReference => self.site_of_member(call),
            _ => program.this_type(program.enclosing_class(call)?),
        };
        let own = program.signature(method).type_parameters;
        let inferred = invocation.type_arguments.iter().rev().take(own.len()).rev();
        let mut arguments: Vec<Term<'p>> =
            call.list(Field::TypeArguments).map(|it| self.place(call, it, program.type_of(it))).collect();
        if arguments.is_empty() {
            arguments = inferred.map(|&it| self.inferred_argument(it)).collect();
        }
        let instance = self.signature_in(site, method, own.iter().copied().zip(arguments).collect(), call);
        if gives_what_is_wished(program.signature(method)) && self.goal == Goal::Change {
            self.lose_track(instance.result, call);
        }
        Some(if method.is_constructor() { Instance { result: site, ..instance } } else { instance })
    }

    fn inferred_argument(&mut self, old: Type<'p>) -> Term<'p> {
        match self.goal {
            Goal::Arguments => self.variable(Type::Null, None),
            _ => self.fresh(self.program.upward_projection(old), None),
        }
    }

    /// The type after `new`.
    fn created(&mut self, creation: Node<'p>, invocation: &Invocation<'p>) -> Option<Term<'p>> {
        let (program, written) = (self.program, creation.get(Field::Type)?);
        let is_diamond = written.get(Field::TypeArguments).is_some_and(Node::is_empty);
        // The methods of an anonymous class are written for its type arguments.
        if creation.get(Field::Members).is_some() {
            return Some(if is_diamond { invocation.result } else { program.type_of(written) });
        }
        if !is_diamond && creation.is(Kind::New) {
            return Some(self.place(creation, written, program.type_of(written)));
        }
        Some(map_parts(program, invocation.result, &mut |it| self.inferred_argument(it)))
    }

    fn signature_in(
        &mut self,
        site: Term<'p>,
        method: Method<'p>,
        own: Vec<(TypeVariable<'p>, Term<'p>)>,
        at: Node<'p>,
    ) -> Instance<'p> {
        let (program, declared) = (self.program, self.program.signature(method));
        let of_class = self.arguments_in(site, Declaration::Method(method));
        let arguments: Option<Substitution<'p>> = of_class.map(|it| it.pairs().chain(own).collect());
        if let Some(arguments) = &arguments {
            self.keep_within_bounds(declared.type_parameters, arguments, at);
        }
        let (parameters, result) = (self.parameters(method), self.result(method));
        let mut seen = |(term, declared): (Term<'p>, &Type<'p>)| match &arguments {
            Some(arguments) => self.instantiate(term, arguments, at),
            None => self.erased(term, program.erasure(*declared)),
        };
        let result = seen((result, &declared.result));
        Instance { parameters: parameters.into_iter().zip(declared.parameters).map(seen).collect(), result }
    }

    /// The signature that a lambda or method reference implements.
    pub(super) fn descriptor(&mut self, function: Node<'p>) -> Option<Instance<'p>> {
        if let Some(known) = self.descriptors.get(&function) {
            return known.clone();
        }
        let (program, target) = (self.program, self.target(function).unwrap_or(Type::Unknown));
        let implemented = program.function_type(function).ok();
        // A function is an instance of its target type, which therefore stays.
        let interface = implemented.map_or(Type::Unknown, |it| it.interface);
        match self.goal {
            Goal::Arguments if self.as_open(target).is_some() => self.flow(interface, target, function),
            Goal::Arguments => {}
            _ if interface.class().is_some_and(|it| it.package() == "java.util.function") => {}
            _ => self.add(Relation::Same(target, program.erasure(interface)), function),
        }
        let descriptor = implemented.map(|implemented| {
            let shape = Some(self.shape(target)).filter(|it| it.class() == interface.class()).unwrap_or(interface);
            let site = map_parts(program, shape, &mut |argument| match argument {
                Type::Wildcard(wildcard) => wildcard.bound().unwrap_or(program.object_type()),
                _ => argument,
            });
            self.signature_in(site, implemented.method, Vec::new(), function)
        });
        self.descriptors.insert(function, descriptor.clone());
        descriptor
    }

    pub(super) fn visit_lambda(&mut self, lambda: Node<'p>) {
        let given = self.descriptor(lambda).map(|it| it.parameters).unwrap_or_default();
        for (parameter, given) in lambda.list(Field::Parameters).zip(given) {
            let declared = self.declared(parameter);
            self.same(declared, given, parameter);
        }
    }

    pub(super) fn visit_reference(&mut self, reference: Node<'p>) -> Option<()> {
        let (descriptor, instance) = (self.descriptor(reference)?, self.instance(reference)?);
        let mut given = descriptor.parameters.into_iter();
        if is_unbound(self.program, reference) {
            let receiver = self.program.type_of(reference.get(Field::Receiver)?);
            let class = receiver.class().map_or(receiver, |class| self.program.this_type(class));
            let any = map_parts(self.program, class, &mut |_| self.program.wildcard(Wildcard::Unbounded));
            self.flow(given.next()?, any, reference);
        }
        for (index, argument) in given.enumerate() {
            let parameter = self.parameter_for(reference, index)?;
            self.flow(argument, parameter, reference);
        }
        self.flow(instance.result, descriptor.result, reference);
        Some(())
    }
}

/// Whether a method is like `<T> T get()`, so that only the cast at the call checks its result.
fn gives_what_is_wished(signature: Signature<'_>) -> bool {
    matches!(signature.result, Type::Variable(it) if signature.type_parameters.contains(&it))
        && !signature.parameters.iter().any(|it| it.any(&mut |part| part == signature.result))
}
