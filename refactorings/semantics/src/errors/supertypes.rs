//! Errors in what a class extends, implements and permits (JLS 8.1, 9.1).

use jrefactor_java::{Field, Kind, Node};
use rustc_hash::FxHashSet;

use super::{Checker, ErrorKind};
use crate::declarations::{Class, ClassKind, Declaration, Nesting};
use crate::types::conversions::Answer;

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_supertypes(&mut self, class: Class<'p>, node: Node<'p>) {
        let program = self.program;
        let mut seen = Vec::new();
        let first = node.get(if node.is(Kind::New) { Field::Type } else { Field::Superclass });
        for written in first.into_iter().chain(node.list(Field::Interfaces)) {
            let Some(parent) = program.type_of(written).class().filter(|it| !it.is_missing()) else { continue };
            let is_permitted = || program.permitted_subclasses(parent).contains(&class);
            let fault = match written.role() {
                Some(Field::Superclass) if parent.is_interface() => "an interface",
                Some(Field::Interfaces) if !parent.is_interface() => "no interface",
                _ if parent.modifiers().is_final || parent.kind() == ClassKind::Enum => "final",
                _ if parent.modifiers().is_sealed && !is_permitted() => "sealed and does not permit it",
                _ if seen.contains(&parent) => "named twice",
                _ => "",
            };
            seen.push(parent);
            if !fault.is_empty() {
                let message = format!("`{class}` could not inherit from `{parent}`, which is {fault}");
                self.blame(ErrorKind::InvalidDeclaration, written, Declaration::Class(parent), message);
            }
        }
        self.check_parameterizations(class, node);
        self.check_permits(class, node);
        self.check_sealed_relatives(class, node);
        self.check_dependencies(class, node);
        if self.is_generic(class) && program.ancestors(class).iter().any(|it| it.is_lang("Throwable")) {
            let message = format!("`{class}` would be an exception, and generic or inside a generic class");
            self.report(ErrorKind::InvalidDeclaration, node, message);
        }
    }

    /// A sealed class and its subclasses share a package, or else a named module (JLS 8.1.6).
    fn check_sealed_relatives(&mut self, class: Class<'p>, node: Node<'p>) {
        let program = self.program;
        let below = if class.modifiers().is_sealed { program.permitted_subclasses(class) } else { Vec::new() };
        let above = program.direct_superclasses(class).iter().copied().filter(|it| it.modifiers().is_sealed);
        let shares_module = |other: Node<'p>| {
            program.module_of(node.file()).is_some_and(|own| program.module_of(other.file()) == Some(own))
        };
        let is_apart =
            |it: &Class<'p>| it.package() != class.package() && it.node().is_some_and(|it| !shares_module(it));
        if let Some(other) = above.chain(below).find(is_apart) {
            let message = format!("`{class}` and `{other}` are one sealed hierarchy, which must stay in one package");
            self.blame(ErrorKind::SealedHierarchy, node, Declaration::Class(other), message);
        }
    }

    /// Whether the class has type parameters, or an enclosing instance that has (JLS 8.1.2).
    fn is_generic(&self, class: Class<'p>) -> bool {
        let has_outer_instance = |it: &Class<'p>| match it.nesting() {
            Nesting::Member => it.is_inner_member(),
            _ => !it.modifiers().is_static && it.node().is_some_and(|it| !self.program.is_static_context(it)),
        };
        let mut instances = std::iter::successors(Some(class), |it| it.enclosing().filter(|_| has_outer_instance(it)));
        instances.any(|it| !self.program.type_parameters(it).is_empty())
    }

    /// A class depends on its supertypes and on the classes around those, and so must not on itself (JLS 8.1.4).
    fn check_dependencies(&mut self, class: Class<'p>, node: Node<'p>) {
        let (mut pending, mut seen) = (vec![class], FxHashSet::default());
        while let Some(next) = pending.pop() {
            let outer = next.enclosing().filter(|_| next.nesting() == Nesting::Member);
            for needed in self.program.direct_superclasses(next).iter().copied().chain(outer) {
                if needed == class {
                    let message =
                        format!("`{class}` would depend on itself, through a supertype that is a member type");
                    return self.blame(ErrorKind::InvalidDeclaration, node, Declaration::Class(next), message);
                }
                pending.extend((needed.node().is_some() && seen.insert(needed)).then_some(needed));
            }
        }
    }

    /// A generic type can be inherited with one list of type arguments only (JLS 8.1.5).
    fn check_parameterizations(&mut self, class: Class<'p>, node: Node<'p>) {
        let program = self.program;
        let supertypes = program.direct_supertypes(class);
        let generic = program.ancestors(class).iter().filter(|&&it| !program.type_parameters(it).is_empty());
        for &ancestor in generic.filter(|_| supertypes.len() > 1) {
            let mut views = supertypes.iter().filter_map(|&it| program.as_super(it, ancestor));
            let Some(first) = views.next() else { continue };
            if let Some(other) = views.find(|&it| program.is_same_type(first, it) == Answer::No) {
                let message = format!("`{class}` would inherit from both `{first}` and `{other}`");
                self.blame(ErrorKind::InvalidDeclaration, node, Declaration::Class(ancestor), message);
            }
        }
    }

    fn check_permits(&mut self, class: Class<'p>, node: Node<'p>) {
        let program = self.program;
        let parents = program.direct_superclasses(class);
        let has_sealed_parent = parents.iter().any(|it| it.modifiers().is_sealed && it.kind() != ClassKind::Enum);
        let is_closed = class.modifiers().is_final || class.modifiers().is_sealed || class.kind() == ClassKind::Enum;
        let fault = match node.has_modifier(Kind::NonSealed) {
            true if !has_sealed_parent && program.is_hierarchy_known(class) => {
                "be `non-sealed` without a sealed supertype"
            }
            false if has_sealed_parent && !is_closed => "have to be `final`, `sealed` or `non-sealed`",
            _ if class.modifiers().is_sealed && program.permitted_subclasses(class).is_empty() => {
                "be sealed, but have no subclasses"
            }
            _ => "",
        };
        if !fault.is_empty() {
            self.report(ErrorKind::InvalidDeclaration, node, format!("`{class}` would {fault}"));
        }
        for written in node.list(Field::Permits) {
            let permitted = program.type_of(written).class().filter(|it| !it.is_missing());
            if let Some(other) = permitted.filter(|&it| !program.direct_superclasses(it).contains(&class)) {
                let message = format!("`{class}` would permit `{other}`, which does not directly inherit from it");
                self.blame(ErrorKind::InvalidDeclaration, written, Declaration::Class(other), message);
            }
        }
    }
}
