//! The first fact: each reference denotes what it did, on the same instance, and may do so where it is.

use std::sync::PoisonError;

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{
    Binding, Class, Declaration, Key, Method, Resolution, Sources, Unresolved, Visibility, dotted_name,
};

use super::comparison::{Comparison, Wanted};
use super::repair::{Edit, Finding, Repair, Tier};
use crate::plan::Meaning;
use crate::problem::Problem;
use crate::steps::hierarchy::is_virtual;
use crate::steps::names::describe;
use crate::uses::{is_in_doc, word_of};

/// A reference that must denote a certain declaration.
pub(super) struct Reference<'o, 'n> {
    pub node: Node<'n>,
    pub meaning: Meaning,
    pub wanted: Wanted,
    /// The reference of the old program that says so.
    pub old: Option<Node<'o>>,
    /// The class whose instance the implicit `this`, or the keyword, must be.
    pub host: Option<Class<'n>>,
    pub found: Resolution<'n, Binding<'n>>,
}

fn is_qualifier(name: Node<'_>) -> bool {
    matches!(name.place(), Some((parent, Field::Qualifier | Field::Receiver)) if matches!(parent.kind(), Kind::QualifiedType | Kind::FieldAccess))
}

/// A method called `yield` needs a receiver (JLS 14.21).
pub(super) fn is_bare_yield(node: Node<'_>) -> bool {
    node.is(Kind::Call) && node.name() == "yield" && node.get(Field::Receiver).is_none()
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn reference(&self, node: Node<'n>) -> Option<Finding> {
        if node.is(Kind::StaticImport) {
            return self.static_import(node).or_else(|| self.import_clash(node));
        }
        if let Some(clash) =
            node.parent().filter(|parent| parent.is(Kind::TypeImport)).and_then(|import| self.import_clash(import))
        {
            return Some(clash);
        }
        let found = self.new.resolve(node)?;
        let meaning = self.edits.meaning(node.into());
        let finding = match meaning.clone() {
            Meaning::Any => self.must_resolve(node, found),
            Meaning::Old(key) => {
                self.must_denote(Reference { node, meaning, wanted: Wanted::Key(key), old: None, host: None, found })
            }
            Meaning::New(promise) => self.must_denote(Reference {
                node,
                meaning,
                wanted: Wanted::Promise(promise),
                old: None,
                host: None,
                found,
            }),
            Meaning::Like(old) => self.must_be_like(node, self.old.node(old)?, found),
        }?;
        Some(if is_in_doc(node) { Finding { problem: None, ..finding } } else { finding })
    }

    fn must_resolve(&self, node: Node<'n>, found: Resolution<'n, Binding<'n>>) -> Option<Finding> {
        let reason = found.err().filter(|&reason| reason != Unresolved::Unknown)?;
        if self.edits.intents.derived_imports.contains(&dotted_name(node)) {
            return None;
        }
        let problem =
            Problem::refusal(ProblemCode::UnresolvedName, node, format!("`{}` {}", shown(node), self.failure(reason)));
        Some(Finding {
            problem: Some(problem),
            repair: reason.declaration().and_then(|declaration| self.widen(node, declaration)),
        })
    }

    fn must_be_like(&self, node: Node<'n>, old: Node<'o>, found: Resolution<'n, Binding<'n>>) -> Option<Finding> {
        let (key, instance) = match self.old.resolve(old)? {
            Ok(Binding { declaration: Declaration::Class(class), .. })
                if matches!(old.kind(), Kind::This | Kind::Super) =>
            {
                (class.key(), Some(class))
            }
            Ok(Binding { declaration, through }) => {
                let needs_instance =
                    matches!(declaration, Declaration::Field(_) | Declaration::Method(_)) && !declaration.is_static();
                (declaration.key(), through.filter(|_| needs_instance && !old.is(Kind::MemberLink)))
            }
            Err(reason) => return self.must_stay_unresolved(node, old, reason, found),
        };
        let host = instance.and_then(|class| self.host(node, old, class));
        let wanted = match host.filter(|_| matches!(old.kind(), Kind::This | Kind::Super)) {
            Some(host) => host.key(),
            None if matches!(old.kind(), Kind::This | Kind::Super) => return self.must_resolve(node, found),
            None => key,
        };
        self.must_denote(Reference {
            node,
            meaning: Meaning::Like(old.into()),
            wanted: Wanted::Key(wanted),
            old: Some(old),
            host,
            found,
        })
    }

    fn must_denote(&self, reference: Reference<'o, 'n>) -> Option<Finding> {
        let Reference { node, found, .. } = reference;
        match &reference.wanted {
            Wanted::Key(Key::Package(package)) => return self.package(node, package, found),
            Wanted::Key(Key::Module(_)) => return None,
            Wanted::Key(Key::MissingClass(name)) if found == Err(Unresolved::Unknown) => {
                return self.missing_class(node, name);
            }
            _ if found == Err(Unresolved::Unknown) && self.is_on_inlined_value(&reference) => return None,
            _ => {}
        }
        if let Ok(binding) = found
            && (self.denotes(node, binding.declaration, &reference.wanted) || self.prints_alike(&reference))
            && (!is_bare_yield(node) || reference.old.is_some_and(is_bare_yield))
            && (binding.through.is_none()
                || reference.host.is_none_or(|host| binding.through == Some(host) || binding.declaration.is_static()))
        {
            let finding = self.same_arity(&reference).or_else(|| self.receiver_is_accessible(node));
            let finding = finding.or_else(|| self.canonical_import(node, binding.declaration));
            return finding.or_else(|| self.dependency(&reference, binding.declaration));
        }
        let successors = self.successors(&reference.wanted);
        Some(Finding {
            repair: self.respell(&reference, &successors),
            problem: Some(self.mismatch(&reference, &successors)),
        })
    }

    /// Whether a member is unknown only because a value of unknown type has replaced the variable that held it. That
    /// value is the same object, so a cast would add nothing; `unknown_receiver` warns of the rest.
    fn is_on_inlined_value(&self, reference: &Reference<'o, 'n>) -> bool {
        let mut receivers = std::iter::successors(reference.node.get(Field::Receiver), |it| it.get(Field::Receiver));
        reference.old.is_some_and(|old| old.name() == reference.node.name())
            && receivers.any(|receiver| self.replaced_variable(receiver).is_some())
    }

    /// A call may name another method of the family: which body runs is the business of `dispatch`.
    pub fn denotes(&self, node: Node<'n>, found: Declaration<'n>, wanted: &Wanted) -> bool {
        if self.is(found, wanted) {
            return true;
        }
        let Declaration::Method(method) = found else { return false };
        let overrides_it = |other: Declaration<'n>| matches!(other, Declaration::Method(other) if self.are_dispatched_alike(node, other, method));
        is_virtual(method)
            && !node.get(Field::Receiver).is_some_and(|receiver| receiver.is(Kind::Super))
            && self.successors(wanted).into_iter().any(overrides_it)
    }

    fn are_dispatched_alike(&self, node: Node<'n>, one: Method<'n>, other: Method<'n>) -> bool {
        let site = node.get(Field::Receiver).and_then(|receiver| self.new.erasure(self.new.type_of(receiver)).class());
        let from_site =
            |class: Class<'n>| self.new.overrides_from(one, other, class) || self.new.overrides_from(other, one, class);
        let are_equivalent = |class: Class<'n>| {
            let site = self.new.this_type(class);
            one.name() == other.name()
                && is_virtual(one)
                && self.new.is_subclass(class, one.owner())
                && (one.is_abstract() || other.is_abstract())
                && (one.owner().package() == other.owner().package()
                    || one.visibility().min(other.visibility()) > Visibility::Package)
                && self.new.is_override_equivalent(self.new.signature_in(site, one), self.new.signature_in(site, other))
        };
        self.new.overrides(one, other)
            || self.new.overrides(other, one)
            || site
                .or_else(|| self.new.enclosing_class(node))
                .is_some_and(|class| from_site(class) || are_equivalent(class))
    }

    /// An argument that was passed as the array itself must not end up inside one, nor the other way round.
    fn same_arity(&self, reference: &Reference<'o, 'n>) -> Option<Finding> {
        let (node, old) = (reference.node, reference.old.filter(|old| old.get(Field::Arguments).is_some())?);
        let (before, after) = (self.old.invocation(old).ok()?, self.new.invocation(node).ok()?);
        let last = node.list(Field::Arguments).next_back()?;
        let is_same_argument = self.predecessor(last) == old.list(Field::Arguments).next_back();
        let are_both_variable = before.method.is_variable_arity() && after.method.is_variable_arity();
        (are_both_variable && is_same_argument && before.is_variable_arity != after.is_variable_arity).then(|| {
            let problem = Problem::refusal(
                ProblemCode::OverloadChanged,
                last,
                "this would be passed to a variable-arity parameter in another way",
            );
            Finding { problem: Some(problem), repair: self.restore_type(last).or_else(|| self.restore_erasure(last)) }
        })
    }

    /// A public member is out of reach on a value whose class is (JLS 6.6.1).
    fn receiver_is_accessible(&self, node: Node<'n>) -> Option<Finding> {
        let receiver = node
            .get(Field::Receiver)
            .filter(|&receiver| !receiver.is(Kind::Super) && !self.new.names_type_or_package(receiver))?;
        let class = self
            .new
            .type_of(receiver)
            .class()
            .filter(|class| !class.is_anonymous() && class.qualified_name().is_some())?;
        if self.new.is_accessible(Declaration::Class(class), node, None) {
            return None;
        }
        let was_accessible = |old: Node<'o>| {
            old.get(Field::Receiver)
                .is_none_or(|receiver| self.old.is_type_accessible(self.old.erasure(self.old.type_of(receiver)), old))
        };
        self.origin(node).is_none_or(was_accessible).then(|| {
            let problem = Problem::refusal(
                ProblemCode::Inaccessible,
                receiver,
                format!("`{class}` would not be accessible here"),
            );
            Finding { problem: Some(problem), repair: self.widen(receiver, Declaration::Class(class)) }
        })
    }

    /// A package before a dot matters only through the class that the whole name denotes.
    fn package(&self, node: Node<'n>, package: &str, found: Resolution<'n, Binding<'n>>) -> Option<Finding> {
        if is_qualifier(node) {
            return node.parent().and_then(|whole| self.reference(whole));
        }
        let parent = node.parent().filter(|parent| !parent.is(Kind::Package) && !parent.kind().is_reference())?;
        let now = self.package_now(package);
        let has_types = |sources: &dyn Sources, name: &str| {
            sources.files_in_package(name).into_iter().any(|it| sources.file_stem(it) != "package-info")
        };
        let emptied = || self.edits.emptied_packages.lock().unwrap_or_else(PoisonError::into_inner);
        let known = emptied().get(package).copied();
        let is_emptied =
            known.unwrap_or_else(|| !has_types(self.new.sources(), now) && has_types(self.old.sources(), package));
        emptied().insert(package.to_owned(), is_emptied);
        let is_other = dotted_name(node) != now
            || !matches!(
                found.map(|binding| binding.declaration),
                Ok(Declaration::Package(_)) | Err(Unresolved::Unknown)
            );
        let repair = (is_emptied && parent.kind().is_import())
            .then(|| Repair::new(Tier::Names).with(Edit::Delete(parent.into())));
        (is_emptied || is_other).then(|| Finding {
            problem: Some(Problem::refusal(
                ProblemCode::UnresolvedName,
                node,
                format!("there would be no package `{package}` here"),
            )),
            repair,
        })
    }

    /// A class that the classpath lacks is known only by the name under which it is imported.
    fn missing_class(&self, node: Node<'n>, name: &str) -> Option<Finding> {
        let found = self.new.type_of(node).class().filter(|_| node.is(Kind::TypeName))?;
        (found.key() != Key::MissingClass(name.to_owned()) && name.contains('.')).then(|| {
            let problem = Problem::risk(
                ProblemCode::UnknownReference,
                node,
                format!("cannot tell whether this would still be `{name}`"),
            );
            Finding {
                problem: Some(problem),
                repair: self.import(node, name, None).or_else(|| self.write_in_full(node, name)),
            }
        })
    }

    pub fn failure(&self, reason: Unresolved<'n>) -> String {
        match reason {
            Unresolved::Unknown => "would depend on something unknown".to_owned(),
            Unresolved::NotFound => "would not be found here".to_owned(),
            Unresolved::Ambiguous => "would be ambiguous here".to_owned(),
            Unresolved::NotApplicable => "would not take these arguments".to_owned(),
            Unresolved::Inaccessible(declaration) => {
                format!("would be `{}`, which is not accessible here", describe(self.new, declaration))
            }
            Unresolved::StaticContext(declaration) => {
                format!("would be `{}`, which cannot be used in this context", describe(self.new, declaration))
            }
        }
    }

    fn mismatch(&self, reference: &Reference<'o, 'n>, successors: &[Declaration<'n>]) -> Problem {
        let node = reference.node;
        let old = if let Wanted::Key(key) = &reference.wanted { self.old.declaration(key) } else { None };
        let name = old
            .map(|old| describe(self.old, old))
            .or_else(|| successors.first().map(|&new| describe(self.new, new)))
            .unwrap_or_else(|| shown(node).to_owned());
        let problem = match reference.found {
            Ok(_) if is_bare_yield(node) => {
                Problem::refusal(ProblemCode::UnresolvedName, node, "a call of `yield` needs a receiver")
            }
            Ok(binding) if self.is(binding.declaration, &reference.wanted) => Problem::refusal(
                ProblemCode::NameCapture,
                node,
                format!("`{name}` would be used on another object here"),
            ),
            Ok(binding) => {
                let other = describe(self.new, binding.declaration);
                let problem = Problem::refusal(
                    ProblemCode::NameCapture,
                    node,
                    format!("this refers to `{name}`, but would refer to `{other}`"),
                );
                problem
                    .and_maybe_at(binding.declaration.node(), format!("`{other}` is declared here"))
                    .hint("choose another name, or rename the other declaration first")
            }
            Err(Unresolved::Unknown) if !successors.is_empty() => {
                let problem = Problem::risk(
                    ProblemCode::UnknownReference,
                    node,
                    format!("cannot tell whether this would still refer to `{name}`"),
                );
                problem.hint_at_classpath()
            }
            Err(_) if successors.is_empty() => {
                Problem::refusal(ProblemCode::StillUsed, node, format!("`{name}` is used here, and would be gone"))
            }
            Err(Unresolved::Inaccessible(_)) => {
                Problem::refusal(ProblemCode::Inaccessible, node, format!("`{name}` would not be accessible here"))
            }
            Err(reason) => Problem::refusal(
                ProblemCode::UnresolvedName,
                node,
                format!("this refers to `{name}`, but `{}` {}", shown(node), self.failure(reason)),
            ),
        };
        problem.and_maybe_at(old.and_then(Declaration::node), format!("`{name}` is declared here"))
    }
}

pub(super) fn shown(node: Node<'_>) -> &str {
    match node.kind() {
        Kind::This | Kind::ThisCall => "this",
        Kind::Super | Kind::SuperCall => "super",
        Kind::EnumConstant => node.name(),
        _ => word_of(node).unwrap_or(""),
    }
}
