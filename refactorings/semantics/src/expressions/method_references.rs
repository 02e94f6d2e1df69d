//! The method or constructor that a `::` expression stands for (JLS 15.13.1).

use std::rc::Rc;

use jrefactor_java::{Field, Kind, Node};

use crate::declarations::{Declaration, Method, Signature};
use crate::expressions::calls::Invocation;
use crate::expressions::overloads::{Argument, Request, Selection};
use crate::names::{Binding, Resolution, Unresolved};
use crate::program::Program;
use crate::types::Type;

/// The one method that a reference can mean, whatever its target.
#[derive(Clone, Copy)]
pub(crate) struct ExactMethod<'p> {
    pub signature: Signature<'p>,
    /// In `String::length`, the type that the first parameter must have.
    pub unbound_receiver: Option<Type<'p>>,
}

impl<'p> Program<'p> {
    /// The type before `::`, and whether it is written as a type.
    fn reference_site(&self, reference: Node<'p>) -> (Type<'p>, bool) {
        match (reference.get(Field::Receiver), reference.get(Field::Type)) {
            (Some(receiver), _) => (self.type_of(receiver), self.names_known_type_or_package(receiver)),
            (None, written) => (written.map_or(Type::Unknown, |it| self.type_of(it)), false),
        }
    }

    fn reference_request<'a>(
        &self,
        reference: Node<'p>,
        arguments: &'a [Argument<'p>],
    ) -> Resolution<'p, Request<'a, 'p>> {
        let (site, _) = self.reference_site(reference);
        match reference.get(Field::Type) {
            Some(written) => {
                let is_diamond =
                    site.arguments().is_empty() && site.class().is_some_and(|it| !self.type_parameters(it).is_empty());
                self.creation_request(reference, written, is_diamond, arguments)
            }
            None => Ok(self.method_request(reference, site, arguments)),
        }
    }

    fn only_method(&self, request: &Request<'_, 'p>) -> Option<Method<'p>> {
        let mut accessible = request.methods.iter().copied().filter(|&method| self.may_call(method, request));
        let first = accessible.next().filter(|_| request.is_complete)?;
        let signature = |method| self.signature_in(request.site, method);
        let is_implemented = |other| self.is_subsignature(signature(first), signature(other)) && !first.is_abstract();
        accessible.all(is_implemented).then_some(first)
    }

    /// As in `javac`, a reference through a raw type is not exact: its type arguments come from the target.
    pub(crate) fn exact_method(&self, reference: Node<'p>) -> Option<ExactMethod<'p>> {
        let (site, is_type) = self.reference_site(reference);
        if reference.is(Kind::ConstructorReference) && site.component().is_some() {
            let signature = Signature { type_parameters: &[], parameters: &[Type::INT], result: site, thrown: &[] };
            return Some(ExactMethod { signature, unbound_receiver: None });
        }
        let request = self.reference_request(reference, &[]).ok()?;
        let method =
            self.only_method(&request).filter(|it| !(it.is_variable_arity() || (is_type && self.is_raw(site))))?;
        let signature = self.candidate(method, &request)?.signature;
        let unbound_receiver = (is_type && !method.is_static()).then_some(site);
        signature.type_parameters.is_empty().then_some(ExactMethod { signature, unbound_receiver })
    }

    pub(crate) fn may_refer_with_arity(&self, reference: Node<'p>, arity: usize) -> bool {
        let (site, is_type) = self.reference_site(reference);
        if reference.is(Kind::ConstructorReference) && site.component().is_some() {
            return arity == 1;
        }
        let Ok(request) = self.reference_request(reference, &[]) else { return true };
        let fits = |&method: &Method<'p>| match is_type && !method.is_static() {
            true => arity > 0 && self.takes_count(method, arity - 1),
            false => self.takes_count(method, arity),
        };
        !request.is_complete || request.methods.iter().any(fits)
    }

    /// The compile-time declaration for a function type with these parameters.
    pub(crate) fn search_reference(
        &self,
        reference: Node<'p>,
        parameters: &[Type<'p>],
    ) -> Resolution<'p, Rc<Selection<'p>>> {
        let arguments: Vec<_> = parameters.iter().map(|&it| Argument::Type(it)).collect();
        let (site, is_type) = self.reference_site(reference);
        let mut direct = self.choose(&self.reference_request(reference, &arguments)?);
        if let (Ok(selection), Kind::ConstructorReference) = (&mut direct, reference.kind()) {
            self.find_outer_instance(reference, selection);
        }
        let is_static = |selection: &Selection<'p>| selection.method().is_static();
        if !is_type {
            let is_misused = direct.as_ref().is_ok_and(is_static);
            return Ok(direct?.misused(is_misused));
        }
        let unbound = match parameters.first() {
            Some(&first) if !first.is_primitive() && self.is_subtype(first, self.erasure(site)).is_possible() => {
                let seen = site
                    .class()
                    .filter(|_| self.is_raw(site))
                    .and_then(|it| self.as_super(self.member_site(first), it));
                let site =
                    if first == Type::Unknown { self.with_unknown_arguments(site) } else { seen.unwrap_or(site) };
                self.choose(&self.method_request(reference, site, &arguments[1..]))
            }
            _ => Err(Unresolved::NotApplicable),
        };
        let is_sound = |selection: &Selection<'p>| selection.fault.is_none();
        match (direct, unbound) {
            (Err(Unresolved::Unknown), _) | (_, Err(Unresolved::Unknown)) => Err(Unresolved::Unknown),
            (Ok(direct), Ok(unbound)) if is_static(&direct) && !is_static(&unbound) => {
                match (is_sound(&direct), is_sound(&unbound)) {
                    (true, true) if parameters.iter().all(|it| it.is_known()) => Err(Unresolved::Ambiguous),
                    (true, true) => Err(Unresolved::Unknown),
                    (true, false) => Ok(Rc::new(direct)),
                    (false, _) => Ok(Rc::new(unbound)),
                }
            }
            (Ok(direct), _) if is_static(&direct) => Ok(Rc::new(direct)),
            (_, Ok(unbound)) if !is_static(&unbound) => Ok(Rc::new(unbound)),
            (Ok(misused), _) | (_, Ok(misused)) => Ok(misused.misused(true)),
            (Err(Unresolved::NotApplicable), Err(reason)) | (Err(reason), Err(_)) => Err(reason),
        }
    }

    pub(crate) fn with_unknown_arguments(&self, type_: Type<'p>) -> Type<'p> {
        match type_.class().filter(|_| self.is_raw(type_)) {
            Some(class) => self.parameterized(class, &vec![Type::Unknown; self.type_parameters(class).len()]),
            None => type_,
        }
    }

    fn reference_selection(&self, reference: Node<'p>) -> Resolution<'p, Rc<Selection<'p>>> {
        let search = || self.search_reference(reference, self.function_type(reference)?.descriptor.parameters);
        self.bodies.selections.get_or(reference.reference(), search)
    }

    pub(crate) fn referenced_method(&self, reference: Node<'p>) -> Resolution<'p, Binding<'p>> {
        match self.reference_selection(reference) {
            // Whatever the target is, there is nothing else to mean.
            Err(Unresolved::Unknown) => {
                let method = self.only_method(&self.reference_request(reference, &[])?).ok_or(Unresolved::Unknown)?;
                Ok(Binding::direct(Declaration::Method(method)))
            }
            selection => selection?.binding(),
        }
    }

    pub(crate) fn referenced_invocation(&self, reference: Node<'p>) -> Resolution<'p, &'p Invocation<'p>> {
        let selection = self.reference_selection(reference)?;
        let result = self.function_type(reference)?.descriptor.result;
        let complete =
            || Some(self.complete(&selection, (selection.is_poly && result != Type::Void).then_some(result)));
        self.bodies.invocations.get_or(reference.reference(), complete).ok_or(Unresolved::Unknown)
    }
}
