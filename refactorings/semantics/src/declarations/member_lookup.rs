//! The members of a class or type, inherited ones included (JLS 8.2), and their types as seen from there.

use smallvec::SmallVec;

use crate::declarations::modifiers::Visibility;
use crate::declarations::{Class, ClassField, Declaration, Method, Signature};
use crate::names::{Resolution, Unresolved};
use crate::program::{Memo, Program, deeper};
use crate::types::Type;
use crate::types::substitution::Substitution;

/// What a class has under the name of a field or member class.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lookup<T> {
    Found(T),
    /// A supertype has it, but does not hand it down.
    NotInherited(T),
    Ambiguous,
    Absent,
}

impl<T: Copy + PartialEq> Lookup<T> {
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Lookup::Found(one), Lookup::Found(another)) if one != another => Lookup::Ambiguous,
            (Lookup::Absent, _) | (_, Lookup::Ambiguous) | (Lookup::NotInherited(_), Lookup::Found(_)) => other,
            _ => self,
        }
    }

    /// `is_complete` says that no member of the place searched is unknown.
    pub fn resolution<'p>(self, is_complete: impl Fn() -> bool, wrap: fn(T) -> Declaration<'p>) -> Resolution<'p, T> {
        match self {
            Lookup::Found(member) => Ok(member),
            Lookup::Ambiguous => Err(Unresolved::Ambiguous),
            _ if !is_complete() => Err(Unresolved::Unknown),
            Lookup::NotInherited(member) => Err(Unresolved::Inaccessible(wrap(member))),
            Lookup::Absent => Err(Unresolved::NotFound),
        }
    }
}

impl<'p> Program<'p> {
    /// The field of this name that the class declares or inherits.
    pub fn member_field(&self, class: Class<'p>, name: &'p str) -> Resolution<'p, ClassField<'p>> {
        self.find_field(class, name).resolution(|| self.are_members_known(class), Declaration::Field)
    }

    /// The member class of this name that the class declares or inherits.
    pub fn member_class(&self, class: Class<'p>, name: &'p str) -> Resolution<'p, Class<'p>> {
        self.find_class(class, name).resolution(|| self.are_members_known(class), Declaration::Class)
    }

    pub(crate) fn find_field(&self, class: Class<'p>, name: &'p str) -> Lookup<ClassField<'p>> {
        self.find_member(class, name, &self.declarations.member_fields, Self::declared_field, Declaration::Field)
    }

    pub(crate) fn find_class(&self, class: Class<'p>, name: &'p str) -> Lookup<Class<'p>> {
        self.find_member(class, name, &self.declarations.member_classes, Self::declared_class, Declaration::Class)
    }

    fn find_member<T: Copy + PartialEq>(
        &self,
        class: Class<'p>,
        name: &'p str,
        memo: &Memo<(Class<'p>, &'p str), Lookup<T>>,
        declared: fn(&Self, Class<'p>, &str) -> Option<T>,
        wrap: fn(T) -> Declaration<'p>,
    ) -> Lookup<T> {
        if let Some(known) = memo.get(&(class, name)) {
            return known;
        }
        if let Some(member) = declared(self, class, name) {
            return memo.set((class, name), Lookup::Found(member));
        }
        let inherited = self.direct_superclasses(class).iter().fold(Lookup::Absent, |so_far, &parent| {
            so_far.or(match deeper(|| self.find_member(parent, name, memo, declared, wrap)) {
                Lookup::Found(member) if !is_handed_down(wrap(member), class) => Lookup::NotInherited(member),
                found => found,
            })
        });
        // The ancestors are on record once no header above the class is open.
        if class.0.lazy.ancestors.get().is_some() { memo.set((class, name), inherited) } else { inherited }
    }

    /// The methods of this name that the class declares or inherits. One that another of them overrides or hides from
    /// its own class is left out.
    pub fn member_methods(&self, class: Class<'p>, name: &'p str) -> &'p [Method<'p>] {
        self.declarations.member_methods.get_or((class, name), || {
            let mut is_in_package = true;
            let inherited = self.class_and_ancestors(class).flat_map(|owner| {
                is_in_package = is_in_package && owner.package() == class.package();
                let methods = self.declared_methods_named(owner, name).iter().copied();
                let is_near = is_in_package;
                methods.filter(move |&it| inherits(class, it, is_near))
            });
            self.without_replaced(inherited, class.is_interface())
        })
    }

    fn without_replaced(&self, methods: impl Iterator<Item = Method<'p>>, in_interface: bool) -> &'p [Method<'p>] {
        let replaces = |method: Method<'p>, inherited: Method<'p>| {
            let (owner, above) = (method.owner(), inherited.owner());
            owner != above
                // A class keeps `Object`'s `equals` even if one of its interfaces declares it again.
                && (in_interface || above.is_interface() || !owner.is_interface())
                && self.is_subclass(owner, above)
                && self.has_subsignature_in(method, inherited, owner)
        };
        let mut kept = Vec::new();
        for method in methods {
            if !kept.iter().any(|&other| other == method || replaces(other, method)) {
                kept.retain(|&other| !replaces(method, other));
                kept.push(method);
            }
        }
        self.slice(&kept)
    }

    pub(crate) fn methods_in_hierarchy(&self, class: Class<'p>, name: &'p str) -> impl Iterator<Item = Method<'p>> {
        self.class_and_ancestors(class).flat_map(move |owner| self.declared_methods_named(owner, name)).copied()
    }

    /// The classes whose members a value of this type has.
    pub(crate) fn classes_of(&self, type_: Type<'p>) -> SmallVec<[Class<'p>; 2]> {
        match self.without_variables(type_) {
            Type::Class(type_) => SmallVec::from_slice(&[type_.class]),
            Type::Intersection(parts) => parts.iter().flat_map(|&part| self.classes_of(part)).collect(),
            Type::Array(_) => SmallVec::from_slice(&[self.object_class()]),
            _ => SmallVec::new(),
        }
    }

    pub(crate) fn are_members_of_type_known(&self, type_: Type<'p>) -> bool {
        !self.without_variables(type_).parts().contains(&Type::Unknown)
            && self.classes_of(type_).iter().all(|&class| self.are_members_known(class))
    }

    /// The methods of this name that a value of the type has.
    pub(crate) fn methods_of_type(&self, type_: Type<'p>, name: &'p str) -> &'p [Method<'p>] {
        match self.classes_of(type_).as_slice() {
            [class] => self.member_methods(*class, name),
            classes => {
                self.without_replaced(classes.iter().flat_map(|&it| self.member_methods(it, name)).copied(), true)
            }
        }
    }

    /// The type of a field as a member of `site`.
    pub fn field_type_in(&self, site: Type<'p>, field: ClassField<'p>) -> Type<'p> {
        let declared = self.field_type(field);
        match self.view_of_member(site, Declaration::Field(field)) {
            Some(substitution) => self.substitute(declared, &substitution),
            None => self.erasure(declared),
        }
    }

    /// The type of a method or constructor as a member of `site`.
    pub fn signature_in(&self, site: Type<'p>, method: Method<'p>) -> Signature<'p> {
        let declared = self.signature(method);
        match self.view_of_member(site, Declaration::Method(method)) {
            Some(substitution) => self.substitute_signature(declared, substitution),
            None => self.erase_signature(declared),
        }
    }

    /// What the owner's type parameters stand for in `site`; `None` if the member is seen through a raw type.
    fn view_of_member(&self, site: Type<'p>, member: Declaration<'p>) -> Option<Substitution<'p>> {
        let generic_owner =
            member.owner().filter(|&it| !member.is_static() && self.this_class_type(it).is_parameterized());
        match generic_owner.and_then(|owner| self.as_super(site, owner)) {
            Some(Type::Class(seen)) => seen.is_parameterized().then(|| self.substitution_of(seen)),
            _ => Some(Substitution::default()),
        }
    }
}

/// Whether the method reaches the class, overriding aside. `is_near` says that the way there stays in one package.
fn inherits<'p>(class: Class<'p>, method: Method<'p>, is_near: bool) -> bool {
    let owner = method.owner();
    match method.visibility() {
        _ if owner == class => true,
        _ if method.is_static() && owner.is_interface() => false,
        Visibility::Public => true,
        Visibility::Protected => !class.is_interface(),
        Visibility::Private => false,
        Visibility::Package => is_near,
    }
}

/// Whether a member of a direct supertype is inherited by the class.
fn is_handed_down<'p>(member: Declaration<'p>, class: Class<'p>) -> bool {
    match member.modifiers().map(|modifiers| modifiers.visibility) {
        Some(Visibility::Private) => false,
        Some(Visibility::Package) => member.owner().is_some_and(|owner| owner.package() == class.package()),
        _ => true,
    }
}
