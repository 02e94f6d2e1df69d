//! Types made from types: substitution, erasure, capture and upward projection.

use smallvec::SmallVec;

use crate::declarations::Signature;
use crate::program::Program;
use crate::types::{ClassType, Type, TypeVariable, VariableOrigin, Wildcard};

/// Type variables and what they stand for. Collect it from pairs.
#[derive(Clone, Default)]
pub struct Substitution<'p>(SmallVec<[(TypeVariable<'p>, Type<'p>); 4]>);

impl<'p> Substitution<'p> {
    /// Pairs the variables with the types in order.
    pub fn new(variables: &[TypeVariable<'p>], types: &[Type<'p>]) -> Self {
        variables.iter().copied().zip(types.iter().copied()).collect()
    }

    /// Each variable, and what it stands for.
    pub fn pairs(&self) -> impl Iterator<Item = (TypeVariable<'p>, Type<'p>)> {
        self.0.iter().copied()
    }

    /// What the variable stands for.
    pub fn get(&self, variable: TypeVariable<'p>) -> Option<Type<'p>> {
        self.0.iter().find(|pair| pair.0 == variable).map(|pair| pair.1)
    }
}

impl<'p> FromIterator<(TypeVariable<'p>, Type<'p>)> for Substitution<'p> {
    fn from_iter<I: IntoIterator<Item = (TypeVariable<'p>, Type<'p>)>>(pairs: I) -> Self {
        Substitution(pairs.into_iter().collect())
    }
}

impl<'p> Program<'p> {
    /// Maps the type parameters of a class, and of the classes around it, to the type's arguments.
    pub fn substitution_of(&self, type_: &'p ClassType<'p>) -> Substitution<'p> {
        let levels = std::iter::successors(Some(type_), |level| level.outer);
        levels.flat_map(|it| self.type_parameters(it.class).iter().copied().zip(it.arguments.iter().copied())).collect()
    }

    /// The type with variables replaced.
    pub fn substitute(&self, type_: Type<'p>, substitution: &Substitution<'p>) -> Type<'p> {
        if substitution.0.is_empty() {
            return type_;
        }
        self.replace(type_, &|leaf| match leaf {
            Type::Variable(variable) => substitution.get(variable),
            _ => None,
        })
    }

    /// Replaces type variables and inference variables.
    pub(crate) fn replace(&self, type_: Type<'p>, replacement: &impl Fn(Type<'p>) -> Option<Type<'p>>) -> Type<'p> {
        self.replaced(type_, replacement).unwrap_or(type_)
    }

    /// `None` if nothing changes, so that nothing is allocated then.
    fn replaced(&self, type_: Type<'p>, replacement: &impl Fn(Type<'p>) -> Option<Type<'p>>) -> Option<Type<'p>> {
        match type_ {
            Type::Variable(_) | Type::Inference(_) => replacement(type_),
            Type::Array(component) => Some(match self.replaced(*component, replacement)? {
                Type::Wildcard(&Wildcard::Extends(bound)) => self.wildcard(Wildcard::Extends(self.array_of(bound))),
                Type::Wildcard(_) => self.wildcard(Wildcard::Extends(self.array_of(self.object_type()))),
                component => Type::Array(self.alloc(component)),
            }),
            Type::Wildcard(&Wildcard::Extends(bound)) => {
                Some(self.wildcard(Wildcard::Extends(self.replaced(bound, replacement)?)))
            }
            Type::Wildcard(&Wildcard::Super(bound)) => {
                Some(self.wildcard(Wildcard::Super(self.replaced(bound, replacement)?)))
            }
            Type::Intersection(parts) => Some(self.intersection(self.all_replaced(parts, replacement)?)),
            Type::Class(old) => {
                let arguments = self.all_replaced(old.arguments, replacement);
                let outer = old.outer.and_then(|outer| self.replaced(Type::Class(outer), replacement)?.as_class_type());
                (arguments.is_some() || outer.is_some()).then(|| {
                    let (arguments, outer) = (arguments.unwrap_or(old.arguments), outer.or(old.outer));
                    Type::Class(self.alloc(ClassType { class: old.class, arguments, outer }))
                })
            }
            _ => None,
        }
    }

    fn all_replaced(
        &self,
        types: &[Type<'p>],
        replacement: &impl Fn(Type<'p>) -> Option<Type<'p>>,
    ) -> Option<&'p [Type<'p>]> {
        let (index, first) =
            types.iter().enumerate().find_map(|(index, &it)| Some((index, self.replaced(it, replacement)?)))?;
        let rest = types[index + 1..].iter().map(|&it| self.replace(it, replacement));
        Some(self.collect(types[..index].iter().copied().chain([first]).chain(rest)))
    }

    /// A generic method gets copies of its type parameters, since their bounds may change too.
    pub(crate) fn substitute_signature(
        &self,
        signature: Signature<'p>,
        mut substitution: Substitution<'p>,
    ) -> Signature<'p> {
        if substitution.0.is_empty() {
            return signature;
        }
        let originals = signature.type_parameters;
        let copies = self.collect(originals.iter().map(|it| self.new_type_variable(it.name(), it.0.origin)));
        substitution.0.extend(originals.iter().zip(copies).map(|(&original, &copy)| (original, Type::Variable(copy))));
        for (&original, &copy) in originals.iter().zip(copies) {
            self.set_upper_bound(copy, self.substitute(self.upper_bound(original), &substitution));
        }
        Signature { type_parameters: copies, ..self.map_signature(signature, |it| self.substitute(it, &substitution)) }
    }

    /// The signature of a generic method for these type arguments.
    pub fn instantiate(&self, signature: Signature<'p>, type_arguments: &[Type<'p>]) -> Signature<'p> {
        let substitution = Substitution::new(signature.type_parameters, type_arguments);
        self.map_signature(signature, |type_| self.substitute(type_, &substitution))
    }

    /// The signature with every type erased.
    pub(crate) fn erase_signature(&self, signature: Signature<'p>) -> Signature<'p> {
        self.map_signature(signature, |type_| self.erasure(type_))
    }

    pub(crate) fn map_signature(&self, signature: Signature<'p>, map: impl Fn(Type<'p>) -> Type<'p>) -> Signature<'p> {
        let map_all = |types: &'p [Type<'p>]| self.collect(types.iter().map(|&type_| map(type_)));
        let (parameters, thrown) = (map_all(signature.parameters), map_all(signature.thrown));
        Signature { type_parameters: &[], parameters, result: map(signature.result), thrown }
    }

    /// The erasure (JLS 4.6).
    pub fn erasure(&self, type_: Type<'p>) -> Type<'p> {
        match type_ {
            Type::Class(it) if it.is_parameterized() => self.raw_type(it.class),
            Type::Array(&component) => match self.erasure(component) {
                erased if erased == component => type_,
                erased => self.array_of(erased),
            },
            Type::Variable(variable) => self.erasure(self.upper_bound(variable)),
            Type::Intersection([first, ..]) | Type::Wildcard(Wildcard::Extends(first)) => self.erasure(*first),
            Type::Wildcard(_) => self.object_type(),
            _ => type_,
        }
    }

    /// Capture conversion (JLS 5.1.10): each wildcard argument becomes a fresh variable.
    pub fn capture(&self, type_: Type<'p>) -> Type<'p> {
        match type_ {
            Type::Class(class_type) if class_type.has_wildcards() => Type::Class(self.capture_class_type(class_type)),
            Type::Intersection(parts) => self.intersection(self.collect(parts.iter().map(|&part| self.capture(part)))),
            _ => type_,
        }
    }

    fn capture_class_type(&self, type_: &'p ClassType<'p>) -> &'p ClassType<'p> {
        let fresh = |&argument: &Type<'p>| match argument {
            // Both bounds are `Object`, so `javac` takes that for the type.
            Type::Wildcard(&Wildcard::Super(bound)) if bound.is_lang("Object") => bound,
            Type::Wildcard(_) => Type::Variable(self.new_type_variable("", VariableOrigin::Captured)),
            _ => argument,
        };
        let outer = type_.outer.map(|outer| self.capture_class_type(outer));
        let arguments = self.collect(type_.arguments.iter().map(fresh));
        let captured = self.alloc(ClassType { class: type_.class, arguments, outer });
        let substitution = self.substitution_of(captured);
        for (index, (&written, &argument)) in type_.arguments.iter().zip(arguments).enumerate() {
            let (Type::Wildcard(&wildcard), Type::Variable(variable)) = (written, argument) else { continue };
            let declared = match self.type_parameters(type_.class).get(index) {
                Some(&parameter) => self.substitute(self.upper_bound(parameter), &substitution),
                None => Type::Unknown,
            };
            let upper = match wildcard {
                Wildcard::Extends(bound) if declared == Type::Unknown => bound,
                Wildcard::Extends(bound) => self.greatest_lower_bound(&[bound, declared]),
                _ => declared,
            };
            self.set_upper_bound(variable, upper);
            if let Wildcard::Super(bound) = wildcard {
                variable.0.lower.set(Some(bound));
            }
        }
        captured
    }

    /// The nearest supertype that mentions no captured variable (JLS 4.10.5): the type that `var` gives.
    pub fn upward_projection(&self, type_: Type<'p>) -> Type<'p> {
        self.project_up(type_, &mut Vec::new())
    }

    fn project_up(&self, type_: Type<'p>, open: &mut Vec<TypeVariable<'p>>) -> Type<'p> {
        match type_ {
            _ if !mentions_capture(type_) => type_,
            Type::Variable(variable) if open.contains(&variable) => self.object_type(),
            Type::Variable(variable) => {
                open.push(variable);
                let projected = self.project_up(self.upper_bound(variable), open);
                open.pop();
                projected
            }
            Type::Array(component) => self.array_of(self.project_up(*component, open)),
            Type::Intersection(parts) => {
                self.intersection(self.collect(parts.iter().map(|&it| self.project_up(it, open))))
            }
            Type::Class(old) => {
                let outer = old.outer.and_then(|outer| self.project_up(Type::Class(outer), open).as_class_type());
                let arguments =
                    self.collect((0..old.arguments.len()).map(|index| self.project_argument(old, index, open)));
                Type::Class(self.alloc(ClassType { class: old.class, arguments, outer }))
            }
            _ => type_,
        }
    }

    fn project_argument(&self, type_: &ClassType<'p>, index: usize, open: &mut Vec<TypeVariable<'p>>) -> Type<'p> {
        let argument = type_.arguments[index];
        let from_below = |it| self.wildcard(project_down(it).map_or(Wildcard::Unbounded, Wildcard::Super));
        let upper = match argument {
            _ if !mentions_capture(argument) => return argument,
            Type::Wildcard(&Wildcard::Super(bound)) => return from_below(bound),
            Type::Wildcard(&Wildcard::Extends(bound)) => self.project_up(bound, open),
            _ => self.project_up(argument, open),
        };
        let declared = self.type_parameters(type_.class).get(index).map(|&it| self.upper_bound(it));
        let is_implied = |bound: Type<'p>| {
            !bound.any(&mut |part| matches!(part, Type::Variable(_))) && self.is_subtype(bound, upper).is_yes()
        };
        match upper.is_lang("Object") || declared.is_some_and(is_implied) {
            true => from_below(argument),
            false => self.wildcard(Wildcard::Extends(upper)),
        }
    }
}

fn mentions_capture(type_: Type<'_>) -> bool {
    type_.any(&mut |part| matches!(part, Type::Variable(variable) if variable.is_captured()))
}

fn project_down(type_: Type<'_>) -> Option<Type<'_>> {
    match type_ {
        _ if !mentions_capture(type_) => Some(type_),
        Type::Variable(variable) => project_down(variable.lower_bound()?),
        _ => None,
    }
}
