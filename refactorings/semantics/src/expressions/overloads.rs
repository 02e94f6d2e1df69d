//! Chooses among overloads (JLS 15.12.2). The choice never depends on the call's target.

use std::rc::Rc;

use jrefactor_java::Node;
use smallvec::SmallVec;

use crate::declarations::{Class, Declaration, Method, Signature};
use crate::names::{Binding, Resolution, Unresolved};
use crate::program::Program;
use crate::types::Type;
use crate::types::inference::{BoundSet, Phase, Solver};

#[derive(Clone, Copy)]
pub(crate) enum Argument<'p> {
    Expression(Node<'p>),
    /// A parameter of the function type that a method reference is for.
    Type(Type<'p>),
}

/// What a call asks for.
pub(crate) struct Request<'a, 'p> {
    pub methods: &'p [Method<'p>],
    /// Whether there can be no other methods.
    pub is_complete: bool,
    /// The type that they are members of. For a constructor it is the type created, and for a diamond the class applied
    /// to its own type parameters.
    pub site: Type<'p>,
    pub is_diamond: bool,
    pub type_arguments: &'p [Type<'p>],
    pub arguments: &'a [Argument<'p>],
    /// The place that must have access, if access is to be checked.
    pub from: Option<Node<'p>>,
    /// For the rule on protected members: see [`Program::is_accessible`].
    pub receiver: Option<Type<'p>>,
}

/// A method as a member of the request's site. Its type parameters are those left to infer.
#[derive(Clone, Copy)]
pub(crate) struct Candidate<'p> {
    pub method: Method<'p>,
    pub signature: Signature<'p>,
}

/// A method that takes the arguments, and what they say about its type arguments.
pub(crate) struct Selection<'p> {
    pub candidate: Candidate<'p>,
    /// In terms of `type_arguments`, which are inference variables unless they were written.
    pub signature: Signature<'p>,
    pub type_arguments: &'p [Type<'p>],
    pub bounds: BoundSet<'p>,
    pub is_variable_arity: bool,
    pub is_unchecked: bool,
    /// Whether a target would have a say in the result's type.
    pub is_poly: bool,
    is_doubtful: bool,
    pub through: Option<Class<'p>>,
    pub fault: Option<Unresolved<'p>>,
}

impl<'p> Selection<'p> {
    pub fn method(&self) -> Method<'p> {
        self.candidate.method
    }

    pub fn binding(&self) -> Resolution<'p, Binding<'p>> {
        self.fault.map_or(Ok(Binding { declaration: Declaration::Method(self.method()), through: self.through }), Err)
    }

    pub fn misused(mut self, is_misused: bool) -> Rc<Self> {
        if is_misused {
            self.fault.get_or_insert(Unresolved::StaticContext(Declaration::Method(self.method())));
        }
        Rc::new(self)
    }
}

/// The type of the parameter that takes an argument.
pub(crate) fn parameter_at<'p>(parameters: &[Type<'p>], index: usize, is_variable_arity: bool) -> Type<'p> {
    match parameters.split_last() {
        Some((last, fixed)) if is_variable_arity && index >= fixed.len() => last.component().unwrap_or(Type::Unknown),
        _ => parameters.get(index).copied().unwrap_or(Type::Unknown),
    }
}

const PHASES: [(Phase, bool); 3] = [(Phase::Strict, false), (Phase::Loose, false), (Phase::Loose, true)];

impl<'p> Program<'p> {
    pub(crate) fn takes_count(&self, method: Method<'p>, count: usize) -> bool {
        let declared = self.signature(method).parameters.len();
        declared == count || (method.is_variable_arity() && count + 1 >= declared)
    }

    pub(crate) fn may_call(&self, method: Method<'p>, request: &Request<'_, 'p>) -> bool {
        request.from.is_none_or(|from| self.is_accessible(Declaration::Method(method), from, request.receiver))
    }

    pub(crate) fn choose(&self, request: &Request<'_, 'p>) -> Resolution<'p, Selection<'p>> {
        let (mut accessible, mut hidden) = (SmallVec::<[_; 4]>::new(), Vec::new());
        for &method in request.methods.iter().filter(|&&method| self.takes_count(method, request.arguments.len())) {
            match self.candidate(method, request) {
                Some(it) if self.may_call(method, request) => accessible.push(it),
                other => hidden.extend(other),
            }
        }
        match self.choose_among(&accessible, request) {
            Err(Unresolved::NotApplicable) if !request.is_complete => Err(Unresolved::Unknown),
            Err(Unresolved::NotApplicable) if request.methods.is_empty() => Err(Unresolved::NotFound),
            Err(Unresolved::NotApplicable) => {
                let selection = self.choose_among(&hidden, request)?;
                let fault = Some(Unresolved::Inaccessible(Declaration::Method(selection.method())));
                Ok(Selection { fault, ..selection })
            }
            chosen => chosen,
        }
    }

    pub(crate) fn candidate(&self, method: Method<'p>, request: &Request<'_, 'p>) -> Option<Candidate<'p>> {
        let site = request.site;
        let mut signature = match site {
            Type::Class(created) if request.is_diamond => {
                let own = self.signature(method);
                let all = self.type_parameters(created.class).iter().chain(own.type_parameters).copied();
                let generic = Signature { type_parameters: self.collect(all), result: site, ..own };
                self.substitute_signature(generic, created.outer.map(|it| self.substitution_of(it)).unwrap_or_default())
            }
            _ if method.is_constructor() => Signature { result: site, ..self.signature_in(site, method) },
            _ => self.signature_in(site, method),
        };
        match method.name() {
            "getClass" if method.owner().is_lang("Object") => signature.result = self.class_of_instance(site),
            "clone" if site.component().is_some() => signature = Signature { result: site, thrown: &[], ..signature },
            _ => {}
        }
        if !request.type_arguments.is_empty() && !signature.type_parameters.is_empty() {
            (request.type_arguments.len() == signature.type_parameters.len()).then_some(())?;
            signature = self.instantiate(signature, request.type_arguments);
        }
        Some(Candidate { method, signature })
    }

    fn class_of_instance(&self, type_: Type<'p>) -> Type<'p> {
        self.parameterized(
            self.lang_class("Class"),
            &[self.wildcard(crate::types::Wildcard::Extends(self.erasure(type_)))],
        )
    }

    fn choose_among(&self, candidates: &[Candidate<'p>], request: &Request<'_, 'p>) -> Resolution<'p, Selection<'p>> {
        for (index, &phase) in PHASES.iter().enumerate() {
            let mut applicable: Vec<_> = candidates.iter().filter_map(|&it| self.apply(it, request, phase)).collect();
            if applicable.is_empty() {
                continue;
            }
            if request.is_complete && applicable.iter().all(|it| !it.is_doubtful) {
                let best = self.most_specific(&applicable, request.arguments)?;
                return Ok(applicable.swap_remove(best));
            }
            // With something unknown, a choice is certain only if nothing could beat it, or nothing else could apply.
            if let Some(exact) =
                applicable.iter().position(|it| self.cannot_be_beaten(it, request, candidates.len() == 1))
            {
                return Ok(applicable.swap_remove(exact));
            }
            let first = applicable.swap_remove(0);
            let could_apply =
                |&it: &Candidate<'p>| PHASES[index..].iter().any(|&phase| self.apply(it, request, phase).is_some());
            let is_alone = !candidates.iter().filter(|it| it.method != first.method()).any(could_apply);
            return if request.is_complete && is_alone { Ok(first) } else { Err(Unresolved::Unknown) };
        }
        Err(Unresolved::NotApplicable)
    }

    /// Whether no overload of a missing class can be more specific for any argument.
    fn cannot_be_beaten(&self, selection: &Selection<'p>, request: &Request<'_, 'p>, is_alone: bool) -> bool {
        let owner = selection.method().owner();
        // A library can name no subtype of a final class, or of one that the project declares.
        let is_narrowest = |parameter: Type<'p>| {
            let is_closed = |class: Class<'p>| class.modifiers().is_final || class.node().is_some();
            is_alone && parameter.class().is_some_and(is_closed)
        };
        let has_type = |(argument, &parameter): (&Argument<'p>, &Type<'p>)| match *argument {
            // The type of a poly expression depends on this very choice, and is never primitive.
            Argument::Expression(it) if is_narrowest(parameter) => {
                self.has_poly_form(it) || !self.standalone_type(it).is_primitive()
            }
            Argument::Expression(it) => !self.has_poly_form(it) && self.type_of(it) == parameter,
            Argument::Type(it) => it == parameter,
        };
        !selection.is_doubtful
            && !selection.is_variable_arity
            && (request.is_complete || !owner.is_interface() || request.site.class() == Some(owner))
            && request.arguments.iter().zip(selection.signature.parameters).all(has_type)
    }

    fn apply(
        &self,
        candidate: Candidate<'p>,
        request: &Request<'_, 'p>,
        (phase, is_variable_arity): (Phase, bool),
    ) -> Option<Selection<'p>> {
        let mut signature = candidate.signature;
        if if is_variable_arity {
            !candidate.method.is_variable_arity()
        } else {
            signature.parameters.len() != request.arguments.len()
        } {
            return None;
        }
        let (mut solver, mut type_arguments) = (Solver::new(self), request.type_arguments);
        if !signature.type_parameters.is_empty() {
            type_arguments = solver.add_variables(signature.type_parameters);
            signature = self.instantiate(signature, type_arguments);
            solver.mark_thrown(signature.thrown);
        }
        for (index, &argument) in request.arguments.iter().enumerate() {
            let parameter = parameter_at(signature.parameters, index, is_variable_arity);
            let holds = match argument {
                Argument::Expression(expression) => solver.compatible(expression, parameter, phase),
                Argument::Type(type_) => solver.value_compatible(type_, parameter, phase),
            };
            holds.then_some(())?;
        }
        Some(Selection {
            candidate,
            signature,
            type_arguments,
            is_variable_arity,
            is_unchecked: solver.is_unchecked,
            is_poly: !signature.result.is_proper() && !solver.is_unchecked,
            is_doubtful: solver.is_doubtful,
            bounds: solver.set,
            through: None,
            fault: None,
        })
    }
}
