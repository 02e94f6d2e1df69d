//! The rules between the methods that a class declares and inherits (JLS 8.1.1.1, 8.4.8, 9.4.1).

use indexmap::IndexSet;
use jrefactor_java::{Field, Kind, Node};

use super::{Checker, ErrorKind};
use crate::declarations::modifiers::Visibility;
use crate::declarations::overriding::renaming;
use crate::declarations::{Class, ClassKind, Declaration, Method, Signature};
use crate::names::type_names::is_diamond;
use crate::types::Type;

impl<'p> Checker<'_, 'p> {
    pub(super) fn check_inheritance(&mut self, class: Class<'p>, node: Node<'p>, is_wanted: &impl Fn(&str) -> bool) {
        let program = self.program;
        for method in program.declared_methods(class).filter(|it| is_wanted(it.name())) {
            self.check_declared_method(method, method.node().unwrap_or(node));
        }
        self.check_merged_overloads(class, node, is_wanted);
        let parents = program.direct_superclasses(class).iter().filter(|it| !it.is_lang("Object"));
        let (has_several, must_be_complete) = (parents.count() > 1, is_concrete(class, node));
        let inherited = program.class_and_ancestors(class).flat_map(|it| program.declared_methods(it));
        // Where one supertype hands everything down, its own check has compared the methods.
        let open = inherited.filter(|it| is_wanted(it.name()) && (it.is_abstract() || it.owner().is_interface()));
        let mut names = IndexSet::new();
        for method in open.filter(|it| !it.is_static() && it.visibility() != Visibility::Private) {
            if must_be_complete && method.is_abstract() && program.are_members_known(class) {
                self.check_implemented(class, node, method);
            }
            names.insert(method.name());
        }
        for name in names.into_iter().filter(|_| has_several) {
            self.check_inherited_together(class, node, name);
        }
    }

    fn check_declared_method(&mut self, method: Method<'p>, node: Node<'p>) {
        let (program, class) = (self.program, method.owner());
        let mut overrides = false;
        for other in program.methods_in_hierarchy(class, method.name()).filter(|it| it.owner() != class) {
            if program.redeclares(method, other) {
                overrides = true;
                self.check_override(class, node, method, other);
            } else if self.is_visible_in(other, class) {
                self.check_erasures(class, node, method, other);
            }
        }
        let is_accessor = || {
            program.signature(method).parameters.is_empty()
                && program.record_components(class).iter().any(|it| it.name() == method.name())
        };
        let is_certain = || program.are_members_known(class) && self.has_known_parameters(method);
        if !node.is(Kind::Method) || (overrides && !method.is_static()) {
            return;
        }
        // JLS 15.9.5.
        let created = node.parent().filter(|it| it.is(Kind::New)).and_then(|it| it.get(Field::Type));
        let duty = match created.is_some_and(is_diamond) && method.visibility() != Visibility::Private {
            _ if self.has_annotation(node, "Override") => "is marked `@Override`",
            true => "is in an anonymous class with `<>`",
            false => return,
        };
        if is_certain() && !is_accessor() {
            let message = format!("`{}` {duty}, but would override nothing", self.describe_fully(method));
            self.report(ErrorKind::InvalidOverride, node, message);
        }
    }

    fn has_known_parameters(&self, method: Method<'p>) -> bool {
        self.program.signature(method).parameters.iter().all(|it| it.is_known())
    }

    fn is_visible_in(&self, method: Method<'p>, class: Class<'p>) -> bool {
        match method.visibility() {
            Visibility::Private => false,
            Visibility::Package => method.owner().package() == class.package(),
            Visibility::Protected => !class.is_interface(),
            Visibility::Public => !(method.is_static() && method.owner().is_interface()),
        }
    }

    /// The rules for a method that takes the place of another in the class.
    fn check_override(&mut self, class: Class<'p>, node: Node<'p>, method: Method<'p>, other: Method<'p>) {
        let program = self.program;
        let (own, inherited) = (self.signature_from(class, method), self.signature_from(class, other));
        let fault = if other.modifiers().is_final {
            "which is final".to_owned()
        } else if method.is_static() != other.is_static() {
            "as only one of them is static".to_owned()
        } else if class.is_interface() && other.owner().is_lang("Object") && !method.is_abstract() {
            "as it is in an interface".to_owned()
        } else if method.visibility() < other.visibility() {
            "which is more visible".to_owned()
        } else if !program.is_return_substitutable(own, inherited)
            && own.result.is_known()
            && inherited.result.is_known()
        {
            format!("which returns `{}`", inherited.result)
        } else if let Some(thrown) = self.undeclared_exception(own, inherited) {
            format!("which does not throw `{thrown}`")
        } else {
            return;
        };
        let verb = if method.is_static() { "hide" } else { "override" };
        let message =
            format!("`{}` could not {verb} `{}`, {fault}", self.describe_fully(method), self.describe_fully(other));
        self.blame(ErrorKind::InvalidOverride, node, Declaration::Method(other), message);
    }

    fn signature_from(&self, class: Class<'p>, method: Method<'p>) -> Signature<'p> {
        self.program.signature_in(self.program.this_type(class), method)
    }

    fn undeclared_exception(&self, own: Signature<'p>, inherited: Signature<'p>) -> Option<Type<'p>> {
        let program = self.program;
        let allowed: Vec<_> = match renaming(inherited, own) {
            Some(renaming) => inherited.thrown.iter().map(|&it| program.substitute(it, &renaming)).collect(),
            None => program.erase_signature(inherited).thrown.to_vec(),
        };
        own.thrown.iter().copied().find(|&it| program.is_checked(it).is_yes() && !self.is_among(it, &allowed))
    }

    /// Neither method overrides the other, so neither may have the erasure of the other or of what that overrides.
    fn check_erasures(&mut self, class: Class<'p>, node: Node<'p>, method: Method<'p>, other: Method<'p>) {
        let program = self.program;
        let theirs = program.signature(other);
        if program.signature(method).parameters.len() != theirs.parameters.len() || !self.has_known_parameters(other) {
            return;
        }
        let mut family = std::iter::once(method).chain(program.overridden_methods(method));
        let clashes = |it: Method<'p>| it != other && program.same_erasure(program.signature(it), theirs);
        // A static method may hide one whose erasure it has.
        let is_hidden = method.is_static() && program.is_subsignature(program.signature(method), theirs);
        let is_equivalent = program.has_subsignature_in(method, other, class);
        if !is_hidden && !is_equivalent && family.any(clashes) {
            let (one, another) = (self.describe_fully(method), self.describe_fully(other));
            let message =
                format!("`{one}` and `{another}` would have the same erasure, yet neither override the other");
            self.blame(ErrorKind::NameClash, node, Declaration::Method(other), message);
        }
    }

    fn check_implemented(&mut self, class: Class<'p>, node: Node<'p>, method: Method<'p>) {
        let program = self.program;
        let name = Declaration::Method(method);
        if method.owner() == class {
            let message = format!("`{class}` is not abstract, but would have the abstract `{}`", self.describe(method));
            return self.blame(ErrorKind::MissingImplementation, method.node().unwrap_or(node), name, message);
        }
        let mut namesakes = program.methods_in_hierarchy(class, method.name());
        if program.implementation(class, method).is_none() && namesakes.all(|it| self.has_known_parameters(it)) {
            let message = format!("`{class}` would not implement `{}`", self.describe_fully(method));
            self.blame(ErrorKind::MissingImplementation, node, name, message);
        }
    }

    /// Type arguments can give two methods with bodies one signature, as `Base<String>` does `m(T)` and `m(String)`.
    fn check_merged_overloads(&mut self, class: Class<'p>, node: Node<'p>, is_wanted: &impl Fn(&str) -> bool) {
        let (program, site) = (self.program, self.program.this_type(class));
        let is_concrete = |it: &Method<'p>| !it.is_abstract() && !it.is_static() && !it.owner().is_interface();
        let generic = program.ancestors(class).iter().filter(|&&it| !program.type_parameters(it).is_empty());
        for one in generic.flat_map(|&it| program.declared_methods(it)).filter(|it| is_wanted(it.name())) {
            let members = program.member_methods(class, one.name());
            let inherited = || members.iter().copied().filter(|it| it.owner() != class && is_concrete(it));
            let is_merged = |&other: &Method<'p>| {
                let signatures = [one, other].map(|it| program.signature_in(site, it));
                let are_known = self.has_known_parameters(one) && self.has_known_parameters(other);
                other != one && are_known && program.is_override_equivalent(signatures[0], signatures[1])
            };
            if let Some(other) = inherited().any(|it| it == one).then(|| inherited().find(is_merged)).flatten() {
                let (first, second) = (self.describe_fully(one), self.describe_fully(other));
                let message = format!("`{class}` would inherit `{first}` and `{second}` with the same signature");
                return self.blame(ErrorKind::NameClash, node, Declaration::Method(other), message);
            }
        }
    }

    fn check_inherited_together(&mut self, class: Class<'p>, node: Node<'p>, name: &'p str) {
        let program = self.program;
        let members = program.member_methods(class, name);
        let inherited = || members.iter().copied().filter(|it| it.owner() != class);
        for other in inherited().filter(|it| it.owner().is_interface()) {
            let equivalent = |&it: &Method<'p>| {
                let site = program.this_type(class);
                program.is_override_equivalent(program.signature_in(site, it), program.signature_in(site, other))
            };
            let rivals: Vec<_> = inherited().filter(|&it| it != other).filter(equivalent).collect();
            let of_class = rivals.iter().find(|it| !it.owner().is_interface());
            match of_class {
                Some(method) if class.is_interface() && method.owner().is_lang("Object") => {}
                Some(&method) if !method.is_abstract() => self.check_override(class, node, method, other),
                _ => rivals.iter().for_each(|&it| self.check_rivals(class, node, [it, other], of_class.is_some())),
            }
            for method in inherited().filter(|it| it.owner() != other.owner() && !equivalent(it)) {
                if !program.is_subclass(method.owner(), other.owner())
                    && !program.is_subclass(other.owner(), method.owner())
                {
                    self.check_erasures(class, node, method, other);
                }
            }
        }
    }

    /// Two inherited methods of one signature. An abstract method of a superclass makes defaults void.
    fn check_rivals(&mut self, class: Class<'p>, node: Node<'p>, [one, other]: [Method<'p>; 2], is_settled: bool) {
        let program = self.program;
        let (a, b) = (self.signature_from(class, one), self.signature_from(class, other));
        let are_results_known = a.result.is_known() && b.result.is_known();
        let has_common_result = || {
            let mut members =
                program.member_methods(class, one.name()).iter().map(|&it| self.signature_from(class, it));
            members.any(|it| program.is_return_substitutable(it, a) && program.is_return_substitutable(it, b))
        };
        let fault = match () {
            () if !other.is_abstract() && !is_settled => "and have to choose between them",
            () if are_results_known && !has_common_result() => "whose results do not agree",
            () => return,
        };
        let (first, second) = (self.describe_fully(one), self.describe_fully(other));
        let message = format!("`{class}` would inherit both `{first}` and `{second}`, {fault}");
        self.blame(ErrorKind::InvalidOverride, node, Declaration::Method(other), message);
    }
}

/// Whether the class can have instances of its own.
fn is_concrete(class: Class<'_>, node: Node<'_>) -> bool {
    let mut constants = node.list(Field::Constants);
    match class.kind() {
        ClassKind::Enum => constants.len() == 0 || constants.any(|it| it.get(Field::Members).is_none()),
        _ => !class.modifiers().is_abstract,
    }
}
