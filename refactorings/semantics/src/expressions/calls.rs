//! Calls of methods and constructors: where to look (JLS 15.12.1, 15.9.3), and the type of the invocation (15.12.2.6).

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};
use smallvec::SmallVec;

use crate::declarations::{Class, ClassKind, Declaration, Method};
use crate::expressions::overloads::{Argument, Request, Selection, parameter_at};
use crate::names::type_names::{head_name, is_diamond};
use crate::names::{Resolution, Unresolved};
use crate::program::Program;
use crate::types::inference::{Phase, Solver};
use crate::types::{ClassType, Type};

/// A call with its type arguments filled in.
#[derive(Clone, Copy, Debug)]
pub struct Invocation<'p> {
    pub method: Method<'p>,
    /// Written or inferred. For a diamond, those of the class come before those of the constructor.
    pub type_arguments: &'p [Type<'p>],
    pub parameters: &'p [Type<'p>],
    /// Before capture. For a constructor it is the type created, and for an anonymous class its supertype.
    pub result: Type<'p>,
    pub thrown: &'p [Type<'p>],
    /// Whether the last arguments are gathered into an array.
    pub is_variable_arity: bool,
    /// Whether an argument needs unchecked conversion, which erases the result.
    pub is_unchecked: bool,
    /// False if no type arguments fit the target and the lambdas' bodies. The types are then only the nearest miss.
    pub is_well_typed: bool,
}

impl<'p> Invocation<'p> {
    /// A call that cannot be resolved, taken to be one of this method. `None` if it may or may not pass an array.
    pub fn assumed(program: &Program<'p>, call: Node<'p>, method: Method<'p>) -> Option<Self> {
        let signature = program.signature(method);
        let is_variable_arity = method.is_variable_arity();
        let is_clear = !is_variable_arity || call.list(Field::Arguments).len() != signature.parameters.len();
        (is_clear && signature.type_parameters.is_empty()).then_some(Invocation {
            method,
            type_arguments: &[],
            parameters: signature.parameters,
            result: signature.result,
            thrown: signature.thrown,
            is_variable_arity,
            is_unchecked: false,
            is_well_typed: true,
        })
    }

    /// The type that the argument at this position is converted to.
    pub fn parameter_for(&self, argument: usize) -> Type<'p> {
        parameter_at(self.parameters, argument, self.is_variable_arity)
    }
}

impl<'p> Program<'p> {
    /// The invocation at a `Call`, `New`, `EnumConstant`, `ThisCall` or `SuperCall`, or of the method that a method or
    /// constructor reference stands for. It is there even if [`Program::resolve`] finds the method misused.
    pub fn invocation(&self, call: Node<'p>) -> Resolution<'p, &'p Invocation<'p>> {
        if matches!(call.kind(), Kind::MethodReference | Kind::ConstructorReference) {
            return self.referenced_invocation(call);
        }
        let known = || self.bodies.invocations.get(&call.reference()).map(|it| it.ok_or(Unresolved::Unknown));
        if let Some(known) = known() {
            return known;
        }
        let selection = self.selection(call)?;
        // Either step may complete a call around this one, and with it this one.
        let target = if selection.is_poly { self.target_type(call) } else { None };
        if selection.bounds.has_pending_functions() {
            self.settle_enclosing_lambdas(call);
        }
        known().unwrap_or_else(|| {
            self.bodies.invocations.set(call.reference(), None);
            let invocation = crate::program::deeper(|| self.complete(&selection, target));
            self.bodies.invocations.set(call.reference(), Some(invocation));
            Ok(invocation)
        })
    }

    /// Infers the type arguments of a call and of the poly calls among its arguments.
    pub(crate) fn complete(&self, selection: &Selection<'p>, target: Option<Type<'p>>) -> &'p Invocation<'p> {
        let mut solver = Solver::resume(self, selection.bounds.clone());
        let fits =
            target.is_none_or(|target| solver.result_compatible(selection.signature.result, target, Phase::Assignment));
        let is_well_typed = solver.complete() && fits;
        for (call, nested) in &solver.set.calls {
            self.bodies.invocations.set(call.reference(), Some(self.finished(nested, &solver, is_well_typed)));
        }
        self.finished(selection, &solver, is_well_typed)
    }

    fn finished(&self, selection: &Selection<'p>, solver: &Solver<'_, 'p>, is_well_typed: bool) -> &'p Invocation<'p> {
        let fill =
            |it: Type<'p>| if solver.has_given_up() && !it.is_proper() { Type::Unknown } else { solver.current(it) };
        let is_generic = !selection.candidate.signature.type_parameters.is_empty();
        let signature = if is_generic { self.map_signature(selection.signature, fill) } else { selection.signature };
        let method = selection.method();
        let is_erased = selection.is_unchecked && (is_generic || !method.is_constructor());
        self.alloc(Invocation {
            method,
            type_arguments: self.collect(selection.type_arguments.iter().map(|&it| fill(it))),
            parameters: signature.parameters,
            result: if is_erased { self.erasure(signature.result) } else { signature.result },
            thrown: if is_erased { self.erase_signature(signature).thrown } else { signature.thrown },
            is_variable_arity: selection.is_variable_arity,
            is_unchecked: selection.is_unchecked,
            is_well_typed,
        })
    }

    pub(crate) fn selection(&self, call: Node<'p>) -> Resolution<'p, Rc<Selection<'p>>> {
        self.bodies.selections.get_or(call.reference(), || {
            let arguments: SmallVec<[_; 4]> = call.list(Field::Arguments).map(Argument::Expression).collect();
            match (call.kind(), call.get(Field::Receiver)) {
                (Kind::Call, Some(receiver)) => self.select_qualified(call, receiver, &arguments),
                (Kind::Call, None) => self.select_unqualified(call, &arguments),
                (Kind::New, _) => self.select_for_creation(call, &arguments).map(Rc::new),
                (Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant, _) => {
                    let class = self.enclosing_class(call).ok_or(Unresolved::NotFound)?;
                    self.select_for_class(call, class, call.is(Kind::SuperCall), &arguments).map(Rc::new)
                }
                _ => Err(Unresolved::NotFound),
            }
        })
    }

    /// The type to look for members in: a variable's bound, captured.
    pub(crate) fn member_site(&self, type_: Type<'p>) -> Type<'p> {
        self.capture(self.without_variables(type_))
    }

    /// A request for the methods that `from` names in a type.
    pub(crate) fn method_request<'a>(
        &self,
        from: Node<'p>,
        site: Type<'p>,
        arguments: &'a [Argument<'p>],
    ) -> Request<'a, 'p> {
        let site = self.member_site(site);
        // An array's `clone` is public.
        let is_array_clone = site.component().is_some() && from.name() == "clone";
        let is_super = from.get(Field::Receiver).is_some_and(|receiver| receiver.is(Kind::Super));
        Request {
            methods: self.methods_of_type(site, from.name()),
            is_complete: self.are_members_of_type_known(site),
            site,
            is_diamond: false,
            type_arguments: self.written_type_arguments(from),
            arguments,
            from: if is_array_clone { None } else { Some(from) },
            receiver: (!is_super).then_some(site),
        }
    }

    fn written_type_arguments(&self, call: Node<'p>) -> &'p [Type<'p>] {
        self.collect(call.list(Field::TypeArguments).map(|argument| self.type_of(argument)))
    }

    fn select_qualified(
        &self,
        call: Node<'p>,
        receiver: Node<'p>,
        arguments: &[Argument<'p>],
    ) -> Resolution<'p, Rc<Selection<'p>>> {
        let request = self.method_request(call, self.type_of(receiver), arguments);
        let selection = self.choose(&request).map_err(|reason| {
            let classes = self.classes_of(request.site);
            let not_inherited = classes.iter().find_map(|&class| self.methods_in_hierarchy(class, call.name()).next());
            match not_inherited.filter(|it| reason == Unresolved::NotFound && !it.owner().is_interface()) {
                Some(method) => Unresolved::Inaccessible(Declaration::Method(method)),
                None => reason,
            }
        })?;
        let method = selection.method();
        let is_misused = match self.names_type_or_package(receiver) {
            true => !method.is_static(),
            false => method.is_static() && method.owner().is_interface(),
        };
        let has_no_body = receiver.is(Kind::Super) && method.is_abstract();
        if has_no_body && request.is_complete {
            Err(Unresolved::NotApplicable)
        } else {
            Ok(selection.misused(is_misused))
        }
    }

    fn select_unqualified(&self, call: Node<'p>, arguments: &[Argument<'p>]) -> Resolution<'p, Rc<Selection<'p>>> {
        let scope = self.lookup_methods(call, call.name())?;
        let mut selection = self.choose(&Request {
            methods: scope.methods,
            is_complete: scope.is_complete,
            site: scope.through.map_or_else(|| self.object_type(), |class| self.this_type(class)),
            is_diamond: false,
            type_arguments: &[],
            arguments,
            from: Some(call),
            receiver: None,
        })?;
        let is_misused = !scope.has_instance && !selection.method().is_static();
        selection.through = scope.through;
        Ok(selection.misused(is_misused))
    }

    /// A request for the constructors of the type that `written` names, with inferred type arguments if `is_diamond`.
    pub(crate) fn creation_request<'a>(
        &self,
        from: Node<'p>,
        written: Node<'p>,
        is_diamond: bool,
        arguments: &'a [Argument<'p>],
    ) -> Resolution<'p, Request<'a, 'p>> {
        let mut site = self.type_of(written);
        let class =
            site.class().ok_or(if site == Type::Unknown { Unresolved::Unknown } else { Unresolved::NotFound })?;
        if is_diamond {
            let outer = self.enclosing_type(head_name(written), class);
            site = Type::Class(self.alloc(ClassType { outer, ..*self.this_class_type(class) }));
        }
        let has_body = from.get(Field::Members).is_some();
        let constructed = if has_body && class.is_interface() { self.object_class() } else { class };
        let request = self.constructor_request(from, constructed, site, arguments);
        Ok(Request { is_diamond, receiver: (!has_body).then_some(site), ..request })
    }

    fn constructor_request<'a>(
        &self,
        from: Node<'p>,
        class: Class<'p>,
        site: Type<'p>,
        arguments: &'a [Argument<'p>],
    ) -> Request<'a, 'p> {
        Request {
            methods: self.constructors(class),
            is_complete: !class.may_have_unknown_members(),
            site,
            is_diamond: false,
            type_arguments: self.written_type_arguments(from),
            arguments,
            from: Some(from),
            receiver: None,
        }
    }

    fn select_for_creation(&self, creation: Node<'p>, arguments: &[Argument<'p>]) -> Resolution<'p, Selection<'p>> {
        let written = creation.get(Field::Type).ok_or(Unresolved::NotFound)?;
        let mut selection =
            self.choose(&self.creation_request(creation, written, is_diamond(written), arguments)?)?;
        if creation.get(Field::Outer).is_none() {
            self.find_outer_instance(creation, &mut selection);
        }
        Ok(selection)
    }

    /// An inner member class is constructed with the innermost enclosing instance that has it as a member.
    pub(crate) fn find_outer_instance(&self, at: Node<'p>, selection: &mut Selection<'p>) {
        let class = selection.method().owner();
        let Some(owner) = class.enclosing().filter(|_| class.is_inner_member()) else { return };
        let around = self.enclosing_class(at).into_iter().flat_map(Class::and_enclosing);
        let mut holders = around.filter(|&it| self.is_subclass(it, owner) || !self.is_hierarchy_known(it));
        selection.through = holders.find(|&holder| self.has_instance_of(holder, at));
        if selection.through.is_none() {
            selection.fault.get_or_insert(Unresolved::StaticContext(Declaration::Method(selection.method())));
        }
    }

    /// A constructor of the class itself or of its superclass.
    pub(crate) fn select_for_class(
        &self,
        from: Node<'p>,
        class: Class<'p>,
        of_superclass: bool,
        arguments: &[Argument<'p>],
    ) -> Resolution<'p, Selection<'p>> {
        let site =
            if of_superclass { self.direct_supertypes(class).first().copied() } else { Some(self.this_type(class)) };
        let (site, constructed) = site.and_then(|site| Some((site, site.class()?))).ok_or(Unresolved::NotFound)?;
        if of_superclass && class.kind() == ClassKind::Enum {
            return Err(Unresolved::NotApplicable);
        }
        self.choose(&self.constructor_request(from, constructed, site, arguments))
    }
}
