//! Subsignatures, overriding and hiding (JLS 8.4.2, 8.4.8, 9.4.1).

use crate::declarations::modifiers::Visibility;
use crate::declarations::{Class, Method, Signature};
use crate::program::Program;
use crate::types::Type;
use crate::types::substitution::Substitution;

impl<'p> Program<'p> {
    /// Whether the parameter types are the same once erased.
    pub(crate) fn same_erasure(&self, one: Signature<'p>, other: Signature<'p>) -> bool {
        one.parameters.len() == other.parameters.len()
            && one.parameters.iter().zip(other.parameters).all(|(&a, &b)| self.erasure(a) == self.erasure(b))
    }

    /// Whether `one` has the parameters of `other`, or of its erasure. Names are not compared.
    pub(crate) fn is_subsignature(&self, one: Signature<'p>, other: Signature<'p>) -> bool {
        if !self.same_erasure(one, other) {
            return false;
        }
        let is_erased = one.type_parameters.is_empty() && one.parameters.iter().all(|&it| it == self.erasure(it));
        is_erased || self.same_parameters(one, other)
    }

    fn same_parameters(&self, one: Signature<'p>, other: Signature<'p>) -> bool {
        let Some(renaming) = renaming(other, one) else { return false };
        let same = |a: Type<'p>, b: Type<'p>| self.is_same_type(a, self.substitute(b, &renaming)).is_possible();
        let mut variables = one.type_parameters.iter().zip(other.type_parameters);
        variables.all(|(&a, &b)| same(self.upper_bound(a), self.upper_bound(b)))
            && one.parameters.iter().zip(other.parameters).all(|(&a, &b)| same(a, b))
    }

    /// Whether either is a subsignature of the other.
    pub fn is_override_equivalent(&self, one: Signature<'p>, other: Signature<'p>) -> bool {
        self.is_subsignature(one, other) || self.is_subsignature(other, one)
    }

    /// Whether a method of type `one` may override one of type `other`, as far as results go (JLS 8.4.5).
    pub(crate) fn is_return_substitutable(&self, one: Signature<'p>, other: Signature<'p>) -> bool {
        if one.result.is_primitive() || other.result.is_primitive() || one.result == Type::Void {
            return one.result == other.result;
        }
        let wanted = match renaming(other, one) {
            Some(renaming) => self.substitute(other.result, &renaming),
            None => self.erasure(other.result),
        };
        self.is_assignable(one.result, wanted).is_possible()
            || (one.result == self.erasure(other.result) && !self.same_parameters(one, other))
    }

    pub(crate) fn has_subsignature_in(&self, method: Method<'p>, other: Method<'p>, class: Class<'p>) -> bool {
        let site = self.this_type(class);
        self.signature(method).parameters.len() == self.signature(other).parameters.len()
            && self.is_subsignature(self.signature_in(site, method), self.signature_in(site, other))
    }

    /// Whether `method` overrides `other` from the class that declares it.
    pub fn overrides(&self, method: Method<'p>, other: Method<'p>) -> bool {
        !method.is_static() && !other.is_static() && self.redeclares(method, other)
    }

    /// Whether the static `method` hides `other`.
    pub fn hides(&self, method: Method<'p>, other: Method<'p>) -> bool {
        method.is_static() && self.redeclares(method, other)
    }

    /// Whether `method` takes the place of a supertype's `other`, be either static or not.
    pub fn redeclares(&self, method: Method<'p>, other: Method<'p>) -> bool {
        let class = method.owner();
        method.name() == other.name()
            && !method.is_constructor()
            && class != other.owner()
            && self.is_subclass(class, other.owner())
            && self.has_subsignature_in(method, other, class)
            && self.is_overridable_from(other, class)
    }

    fn is_overridable_from(&self, method: Method<'p>, class: Class<'p>) -> bool {
        match method.visibility() {
            Visibility::Private => false,
            Visibility::Public => !(method.is_static() && method.owner().is_interface()),
            Visibility::Protected => !class.is_interface(),
            // A method in between can pass the right to override on to another package.
            Visibility::Package => {
                class.package() == method.owner().package()
                    || self.methods_in_hierarchy(class, method.name()).any(|between| {
                        between.owner() != class
                            && between.owner().package() == method.owner().package()
                            && between.visibility() >= Visibility::Protected
                            && self.overrides(between, method)
                    })
            }
        }
    }

    /// Whether `method` overrides `other` from `class`, which may inherit both from unrelated supertypes.
    pub fn overrides_from(&self, method: Method<'p>, other: Method<'p>, class: Class<'p>) -> bool {
        if self.overrides(method, other) {
            return true;
        }
        method != other
            && method.name() == other.name()
            && !method.is_abstract()
            && !method.is_static()
            && !method.owner().is_interface()
            && (other.is_abstract() || other.owner().is_interface())
            && !other.is_static()
            && (other.owner().is_interface() || !self.is_subclass(other.owner(), method.owner()))
            && self.is_subclass(class, other.owner())
            && self.member_methods(class, method.name()).contains(&method)
            && self.is_overridable_from(other, class)
            && self.has_subsignature_in(method, other, class)
    }

    /// The methods of all known supertypes that this one overrides.
    pub fn overridden_methods(&self, method: Method<'p>) -> Vec<Method<'p>> {
        self.methods_in_hierarchy(method.owner(), method.name())
            .filter(|&other| self.overrides(method, other))
            .collect()
    }

    /// Whether it has any of [`Program::overridden_methods`].
    pub fn overrides_any(&self, method: Method<'p>) -> bool {
        self.methods_in_hierarchy(method.owner(), method.name()).any(|other| self.overrides(method, other))
    }

    /// The body that runs when `method` is called on an instance of exactly `class`. There is none if only abstract
    /// methods, or several default methods, are left.
    pub fn implementation(&self, class: Class<'p>, method: Method<'p>) -> Option<Method<'p>> {
        let is_candidate = |&other: &Method<'p>| {
            other == method
                || self.overrides_from(other, method, class)
                || (other.owner().is_interface()
                    && self.is_overridable_from(other, class)
                    && method.owner().is_interface()
                    && self.has_subsignature_in(other, method, class))
        };
        let mut candidates = Vec::new();
        for candidate in self.methods_in_hierarchy(class, method.name()).filter(is_candidate) {
            if !candidate.owner().is_interface() {
                return (!candidate.is_abstract()).then_some(candidate);
            }
            candidates.push(candidate);
        }
        let is_last = |&&it: &&Method<'p>| !candidates.iter().any(|&other| self.overrides(other, it));
        let mut defaults = candidates.iter().filter(is_last).filter(|it| !it.is_abstract());
        defaults.next().copied().filter(|_| defaults.next().is_none())
    }
}

/// Maps the type parameters of one signature to those of another, if they have equally many.
pub(crate) fn renaming<'p>(from: Signature<'p>, to: Signature<'p>) -> Option<Substitution<'p>> {
    let pairs = from.type_parameters.iter().zip(to.type_parameters).map(|(&from, &to)| (from, Type::Variable(to)));
    (from.type_parameters.len() == to.type_parameters.len()).then(|| pairs.collect())
}
