//! Least upper and greatest lower bounds (JLS 4.10.4, 5.1.10).

use crate::declarations::Class;
use crate::program::Program;
use crate::types::{ClassType, Type, Wildcard};

/// The pairs of type arguments whose bound is being computed. Meeting one again would make an infinite type.
type Open<'p> = Vec<(Type<'p>, Type<'p>)>;

/// Classes such as `C<T> extends D<C<C<T>>>` never repeat a pair.
const DEEPEST_BOUND: usize = 4;

impl<'p> Program<'p> {
    /// The most specific type that all of these reference types are subtypes of.
    pub(crate) fn least_upper_bound(&self, types: &[Type<'p>]) -> Type<'p> {
        self.lub(types, &mut Open::new())
    }

    fn lub(&self, types: &[Type<'p>], open: &mut Open<'p>) -> Type<'p> {
        let types: Vec<_> = types.iter().copied().filter(|&type_| type_ != Type::Null).collect();
        let Some(&first) = types.first() else { return Type::Null };
        let covers_all = |&&top: &&Type<'p>| types.iter().all(|&it| it == top || self.is_subtype(it, top).is_yes());
        if let Some(&top) = types.iter().find(covers_all) {
            return top;
        }
        let is_known = |&type_: &Type<'p>| {
            self.erasure(type_) != Type::Unknown && self.classes_of(type_).iter().all(|&it| self.is_hierarchy_known(it))
        };
        if !types.iter().all(is_known) {
            return Type::Unknown;
        }
        let components = types.iter().map(|&it| self.without_variables(it).component().filter(|it| !it.is_primitive()));
        if let Some(components) = components.collect::<Option<Vec<_>>>() {
            return self.array_of(self.lub(&components, open));
        }
        let mut bound = first;
        while let Type::Variable(variable) = bound {
            bound = self.upper_bound(variable);
            if matches!(bound, Type::Variable(_)) && covers_all(&&bound) {
                return bound;
            }
        }
        let mut shared = self.erased_supertypes(first);
        shared.retain(|&class| types.iter().all(|&type_| self.as_super(type_, class).is_some()));
        let is_minimal = |&&class: &&Class<'p>| !shared.iter().any(|&it| it != class && self.is_subclass(it, class));
        let mut minimal: Vec<_> = shared.iter().filter(is_minimal).copied().collect();
        minimal.sort_by_key(|class| class.is_interface());
        let parts: Vec<_> = minimal.iter().map(|&class| self.shared_parameterization(&types, class, open)).collect();
        self.intersection(&parts)
    }

    /// Every class that the type is a subtype of, once.
    pub(crate) fn erased_supertypes(&self, type_: Type<'p>) -> Vec<Class<'p>> {
        if let Type::Array(_) = self.without_variables(type_) {
            let serializable = self.class_by_binary_name("java/io/Serializable");
            return vec![self.object_class(), serializable, self.lang_class("Cloneable")];
        }
        let mut classes = Vec::new();
        for class in self.classes_of(type_).into_iter().flat_map(|class| self.class_and_ancestors(class)) {
            if !classes.contains(&class) {
                classes.push(class);
            }
        }
        classes
    }

    fn shared_parameterization(&self, types: &[Type<'p>], class: Class<'p>, open: &mut Open<'p>) -> Type<'p> {
        let seen = types.iter().filter_map(|&type_| self.as_super(type_, class));
        let merged = seen.reduce(|one, other| match (one, other) {
            (Type::Class(a), Type::Class(b)) if a.arguments.len() == b.arguments.len() && !a.arguments.is_empty() => {
                let pairs = a.arguments.iter().zip(b.arguments);
                let arguments = self.collect(pairs.map(|(&a, &b)| self.containing_argument(a, b, open)));
                Type::Class(self.alloc(ClassType { arguments, ..*a }))
            }
            _ if one == other => one,
            _ => self.raw_type(class),
        });
        merged.unwrap_or_else(|| self.raw_type(class))
    }

    fn containing_argument(&self, one: Type<'p>, other: Type<'p>, open: &mut Open<'p>) -> Type<'p> {
        if one == other || self.argument_contains(one, other) {
            return one;
        }
        if self.argument_contains(other, one) {
            return other;
        }
        let upper = |argument| match argument {
            Type::Wildcard(&Wildcard::Extends(bound)) => bound,
            Type::Wildcard(_) => self.object_type(),
            _ => argument,
        };
        if open.contains(&(one, other)) || open.len() >= DEEPEST_BOUND {
            return self.wildcard(Wildcard::Unbounded);
        }
        open.push((one, other));
        let bound = self.lub(&[upper(one), upper(other)], open);
        open.pop();
        self.wildcard(if bound.is_lang("Object") { Wildcard::Unbounded } else { Wildcard::Extends(bound) })
    }

    /// The intersection of the types, less those that another implies, with the class first.
    pub(crate) fn greatest_lower_bound(&self, types: &[Type<'p>]) -> Type<'p> {
        let mut kept: Vec<Type<'p>> = Vec::new();
        for &part in types.iter().flat_map(Type::parts) {
            if part == Type::Unknown {
                return part;
            }
            if !kept.iter().any(|&other| self.implies(other, part)) {
                kept.retain(|&other| !self.implies(part, other));
                kept.push(part);
            }
        }
        kept.sort_by_key(|part| part.class().is_some_and(Class::is_interface));
        self.intersection(&kept)
    }

    /// Between classes it goes by erasure, as the variables of a capture have no bounds yet when it is asked.
    fn implies(&self, type_: Type<'p>, other: Type<'p>) -> bool {
        match other {
            Type::Class(it) if type_.class() == Some(it.class) => !self.is_raw(type_) || self.is_raw(other),
            Type::Class(it) => self.as_super(type_, it.class).is_some(),
            _ => self.is_subtype(type_, other).is_yes(),
        }
    }
}
