//! Reduces constraints between types (JLS 18.2.2 to 18.2.4).

use super::{Phase, Relation, Solver};
use crate::declarations::Class;
use crate::declarations::hierarchy::is_array_supertype;
use crate::program::deeper;
use crate::types::{ClassType, Type, TypeVariable, Wildcard};

/// Java's subtyping is undecidable. Past these limits the answer is unknown.
const DEEPEST: u32 = 2_000;
const MOST_STEPS: u32 = 3_000_000;

impl<'p> Solver<'_, 'p> {
    fn step(&mut self, one: Type<'p>, other: Type<'p>, rule: fn(&mut Self, Type<'p>, Type<'p>) -> bool) -> bool {
        let (one, other) = (self.shallow(one), self.shallow(other));
        if one == Type::Unknown || other == Type::Unknown {
            return self.doubt(one, other);
        }
        self.steps = self.steps.saturating_add(1);
        if self.depth > DEEPEST || self.steps > MOST_STEPS {
            self.steps = MOST_STEPS;
            self.is_doubtful = true;
            return true;
        }
        self.depth += 1;
        let holds =
            if self.depth.is_multiple_of(16) { deeper(|| rule(self, one, other)) } else { rule(self, one, other) };
        self.depth -= 1;
        holds
    }

    pub fn has_given_up(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    pub fn subtype(&mut self, type_: Type<'p>, supertype: Type<'p>) -> bool {
        self.step(type_, supertype, Self::reduce_subtype)
    }

    pub fn equal(&mut self, one: Type<'p>, other: Type<'p>) -> bool {
        self.step(one, other, Self::reduce_equal)
    }

    fn reduce_subtype(&mut self, type_: Type<'p>, supertype: Type<'p>) -> bool {
        match (type_, supertype) {
            (Type::Class(a), Type::Class(b)) => return self.class_subtype(a, b),
            (Type::Primitive(a), Type::Primitive(b)) => return a.widens_to(b),
            _ if type_ == supertype => return true,
            (Type::Primitive(_) | Type::Void, _) | (_, Type::Primitive(_) | Type::Void | Type::Null) => return false,
            (Type::Null, _) => return true,
            (Type::Wildcard(&wildcard), _) => return self.subtype(self.upper_of(wildcard, None), supertype),
            (_, Type::Wildcard(&Wildcard::Super(bound))) => return self.subtype(type_, bound),
            (_, Type::Wildcard(_)) => return false,
            (_, Type::Intersection(parts)) => return parts.iter().all(|&part| self.subtype(type_, part)),
            _ => {}
        }
        let (below, above) = (self.free(type_), self.free(supertype));
        if below.is_some() || above.is_some() {
            return below.is_none_or(|id| self.add_bound(id, Relation::Upper, supertype))
                && above.is_none_or(|id| self.add_bound(id, Relation::Lower, type_));
        }
        if let Some(lower) = self.lower_bound(supertype).filter(|_| !self.is_bounded_by(type_, supertype)) {
            return self.subtype(type_, lower);
        }
        match (type_, supertype) {
            (Type::Variable(_) | Type::Inference(_), _) => self.subtype(self.upper_bound(type_), supertype),
            (Type::Intersection(parts), _) => self.subtype(self.part_for(parts, supertype), supertype),
            (Type::Array(&a), Type::Array(&b)) if a.is_primitive() || b.is_primitive() => self.equal(a, b),
            (Type::Array(&a), Type::Array(&b)) => self.subtype(a, b),
            (Type::Array(_), Type::Class(class)) => is_array_supertype(class.class),
            _ => false,
        }
    }

    /// Of a type variable or a capture's inference variable.
    fn upper_bound(&self, variable: Type<'p>) -> Type<'p> {
        match variable {
            Type::Variable(variable) => self.program.upper_bound(variable),
            Type::Inference(id) => {
                self.program.intersection(&self.set.variables[&id].bounds(Relation::Upper).collect::<Vec<_>>())
            }
            _ => variable,
        }
    }

    fn lower_bound(&self, variable: Type<'p>) -> Option<Type<'p>> {
        match variable {
            Type::Variable(variable) => variable.lower_bound(),
            Type::Inference(id) => self.set.variables[&id].bounds(Relation::Lower).next(),
            _ => None,
        }
    }

    fn is_bounded_by(&self, type_: Type<'p>, variable: Type<'p>) -> bool {
        match type_ {
            _ if type_ == variable => true,
            Type::Variable(it) => self.is_bounded_by(self.program.upper_bound(it), variable),
            Type::Intersection(parts) => parts.iter().any(|&part| self.is_bounded_by(part, variable)),
            _ => false,
        }
    }

    /// The member of an intersection that can make it a subtype. Trying each in turn would leave bounds behind.
    fn part_for(&self, parts: &[Type<'p>], supertype: Type<'p>) -> Type<'p> {
        let program = self.program;
        let rank = |&part: &Type<'p>| match (self.shallow(part), supertype) {
            (part, _) if self.is_bounded_by(part, supertype) => 0,
            (part, Type::Class(wanted))
                if program.as_super(part, wanted.class).is_some_and(|it| !program.is_raw(it)) =>
            {
                0
            }
            (part, Type::Array(_)) if program.without_variables(part).component().is_some() => 0,
            (part, Type::Class(wanted)) if program.as_super(part, wanted.class).is_some() => 1,
            (Type::Inference(_), _) => 2,
            (part, _) if !program.are_members_of_type_known(part) => 3,
            _ => 4,
        };
        parts.iter().copied().min_by_key(rank).unwrap_or(Type::Unknown)
    }

    fn class_subtype(&mut self, type_: &'p ClassType<'p>, supertype: &'p ClassType<'p>) -> bool {
        match self.program.as_super(Type::Class(type_), supertype.class) {
            Some(Type::Class(seen)) => self.arguments_contained(seen, supertype),
            _ if supertype.class.is_lang("Object") => true,
            _ => {
                self.may_inherit(type_.class, supertype.class) && self.doubt(Type::Class(type_), Type::Class(supertype))
            }
        }
    }

    fn may_inherit(&self, class: Class<'p>, ancestor: Class<'p>) -> bool {
        !self.program.is_hierarchy_known(class) && !ancestor.modifiers().is_final
    }

    fn arguments_contained(&mut self, type_: &'p ClassType<'p>, container: &'p ClassType<'p>) -> bool {
        let parameters = self.program.type_parameters(container.class);
        let mut pairs = type_.arguments.iter().zip(container.arguments).enumerate();
        (container.arguments.is_empty() || type_.arguments.len() == container.arguments.len())
            && pairs
                .all(|(index, (&argument, &wanted))| self.contained(argument, wanted, parameters.get(index).copied()))
            && match (type_.outer, container.outer) {
                (Some(outer), Some(wanted)) => self.class_subtype(outer, wanted),
                (None, Some(_)) => type_.is_parameterized(),
                (_, None) => true,
            }
    }

    fn upper_of(&self, wildcard: Wildcard<'p>, parameter: Option<TypeVariable<'p>>) -> Type<'p> {
        match (wildcard, parameter) {
            (Wildcard::Extends(bound), _) => bound,
            (_, Some(parameter)) => self.program.upper_bound(parameter),
            (_, None) => self.program.object_type(),
        }
    }

    /// JLS 4.5.1. A wildcard without an upper bound has that of the type `parameter` it stands for.
    pub fn contained(&mut self, argument: Type<'p>, container: Type<'p>, parameter: Option<TypeVariable<'p>>) -> bool {
        match (argument, container) {
            (_, Type::Wildcard(Wildcard::Unbounded)) => true,
            (Type::Wildcard(&wildcard), Type::Wildcard(&Wildcard::Extends(bound))) => {
                self.subtype(self.upper_of(wildcard, parameter), bound)
            }
            (Type::Wildcard(&Wildcard::Super(own)), Type::Wildcard(&Wildcard::Super(bound))) => {
                self.subtype(bound, own)
            }
            (Type::Wildcard(_), _) => container == Type::Unknown && self.doubt(argument, container),
            (_, Type::Wildcard(&Wildcard::Extends(bound))) => self.subtype(argument, bound),
            (_, Type::Wildcard(&Wildcard::Super(bound))) => self.subtype(bound, argument),
            _ => self.equal(argument, container),
        }
    }

    /// A wildcard's bound may only repeat what its type parameter demands anyway.
    fn equal_arguments(&mut self, one: Type<'p>, other: Type<'p>, parameter: Option<TypeVariable<'p>>) -> bool {
        match (one, other) {
            (any @ Type::Wildcard(Wildcard::Unbounded), bounded @ Type::Wildcard(Wildcard::Extends(_)))
            | (bounded @ Type::Wildcard(Wildcard::Extends(_)), any @ Type::Wildcard(Wildcard::Unbounded))
                if bounded.is_proper() =>
            {
                self.contained(any, bounded, parameter)
            }
            _ => self.equal(one, other),
        }
    }

    fn reduce_equal(&mut self, one: Type<'p>, other: Type<'p>) -> bool {
        match (one, other) {
            (Type::Class(a), Type::Class(b)) if a.class == b.class => {
                let parameters = self.program.type_parameters(a.class);
                let mut pairs = a.arguments.iter().zip(b.arguments).enumerate();
                a.arguments.len() == b.arguments.len()
                    && pairs.all(|(index, (&a, &b))| self.equal_arguments(a, b, parameters.get(index).copied()))
                    && a.outer.zip(b.outer).is_none_or(|(a, b)| self.equal(Type::Class(a), Type::Class(b)))
            }
            // One may be the simple name of the other.
            (Type::Class(a), Type::Class(b)) => {
                a.class.is_missing()
                    && b.class.is_missing()
                    && a.class.name() == b.class.name()
                    && self.doubt(one, other)
            }
            (Type::Array(&a), Type::Array(&b)) => self.equal(a, b),
            (Type::Wildcard(&Wildcard::Super(a)), Type::Wildcard(&Wildcard::Super(b))) => self.equal(a, b),
            (Type::Wildcard(Wildcard::Super(_)), _) | (_, Type::Wildcard(Wildcard::Super(_))) => false,
            (Type::Wildcard(&a), Type::Wildcard(&b)) => self.equal(self.upper_of(a, None), self.upper_of(b, None)),
            _ if one == other => true,
            (Type::Wildcard(_) | Type::Primitive(_) | Type::Void | Type::Null, _) => false,
            (_, Type::Wildcard(_) | Type::Primitive(_) | Type::Void | Type::Null) => false,
            (Type::Intersection(a), Type::Intersection(b)) => {
                a.len() == b.len() && a.iter().all(|&part| self.equal(part, self.part_for(b, part)))
            }
            _ => match (self.free(one), self.free(other)) {
                // The variable with fewer bounds has fewer to hand on.
                (Some(a), Some(b)) if self.set.variables[&a].bounds.len() > self.set.variables[&b].bounds.len() => {
                    self.add_bound(b, Relation::Equal, one)
                }
                (Some(id), _) => self.add_bound(id, Relation::Equal, other),
                (_, Some(id)) => self.add_bound(id, Relation::Equal, one),
                (None, None) => false,
            },
        }
    }

    /// Subtyping of a type whose own wildcards are captured first, as those of a value are.
    pub fn captured_subtype(&mut self, type_: Type<'p>, supertype: Type<'p>) -> bool {
        let (type_, supertype) = (self.shallow(type_), self.shallow(supertype));
        let bound = self.program.without_variables(type_);
        let needs_capture = supertype.as_class_type().is_some_and(ClassType::is_parameterized)
            && bound.parts().iter().any(|part| part.as_class_type().is_some_and(ClassType::has_wildcards));
        let bound = if needs_capture { self.current(bound) } else { bound };
        if !needs_capture || !bound.is_proper() {
            return self.subtype(type_, supertype);
        }
        if self.pins_wildcard_of_bound(type_, supertype) {
            return false;
        }
        // One capture for each type, or a bound that is incorporated twice would contradict itself.
        let known = self.captures.iter().find(|pair| pair.0 == bound).map(|pair| pair.1);
        let captured = known.unwrap_or_else(|| self.program.capture(bound));
        self.captures.extend(known.is_none().then_some((bound, captured)));
        self.subtype(captured, supertype)
    }

    /// `javac` does not capture the bound of a declared variable: an `F extends List<?>` is no `List<T>` for any `T`.
    fn pins_wildcard_of_bound(&self, type_: Type<'p>, supertype: Type<'p>) -> bool {
        let (Type::Variable(variable), Type::Class(wanted)) = (type_, supertype) else { return false };
        let Some(Type::Class(seen)) = self.program.as_super(type_, wanted.class) else { return false };
        let pins = |pair: (&Type<'p>, &Type<'p>)| matches!(pair, (Type::Wildcard(_), it) if !matches!(it, Type::Wildcard(_) | Type::Unknown));
        !variable.is_captured() && seen.arguments.iter().zip(wanted.arguments).any(pins)
    }

    /// As `javac` does, incorporation lets a raw type pass for a parameterized one.
    pub(super) fn incorporated_subtype(&mut self, type_: Type<'p>, supertype: Type<'p>) -> bool {
        let (mut from, mut to) = (self.shallow(type_), self.shallow(supertype));
        while let (Some(a), Some(b)) = (self.program.without_variables(from).component(), to.component()) {
            (from, to) = (self.shallow(a), self.shallow(b));
        }
        if let Type::Class(wanted) = to
            && wanted.is_parameterized()
            && let Some(Type::Class(seen)) = self.program.as_super(from, wanted.class)
            && !seen.is_parameterized()
        {
            self.is_unchecked |= !wanted.all_arguments().all(|it| matches!(it, Type::Wildcard(Wildcard::Unbounded)));
            return true;
        }
        self.captured_subtype(type_, supertype)
    }

    /// Compatibility of types in an invocation or assignment context.
    pub fn convertible(&mut self, from: Type<'p>, to: Type<'p>, phase: Phase) -> bool {
        let (from, to) = (self.shallow(from), self.shallow(to));
        match (from, to) {
            (Type::Void, _) | (_, Type::Void) => false,
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::Primitive(_), Type::Primitive(_)) => {
                self.subtype(from, to)
            }
            (Type::Primitive(_), _) | (_, Type::Primitive(_)) if phase == Phase::Strict => false,
            (Type::Primitive(_), _) => self.subtype(self.program.boxed(from), to),
            (Type::Inference(_), Type::Primitive(primitive)) => match self.boxed_bound(from) {
                Some(unboxed) => {
                    unboxed.widens_to(primitive) && self.subtype(from, self.program.boxed(Type::Primitive(unboxed)))
                }
                None => self.subtype(from, self.program.boxed(to)),
            },
            (_, Type::Primitive(primitive)) => match self.program.unboxed(from) {
                Some(unboxed) => unboxed.widens_to(primitive),
                None => self.program.erasure(from) == Type::Unknown && self.doubt(from, to),
            },
            _ => self.incorporated_subtype(from, to),
        }
    }

    /// The primitive type whose box is one of the variable's bounds.
    pub(super) fn boxed_bound(&self, variable: Type<'p>) -> Option<crate::types::Primitive> {
        let Type::Inference(id) = variable else { return None };
        self.set.variables[&id].bounds.iter().find_map(|bound| self.program.unboxed(self.shallow(bound.1)))
    }
}
