//! The part of the second fact that cannot be compared: a class that we cannot see may call a method by its signature.
//!
//! An `@Override` with nothing known to override proves that it does. Without one, a method that is added, renamed or
//! moved only gets a warning, so that a project without its jars stays workable.

use jrefactor_java::{Field, Node};
use jrefactor_problems::{ProblemCode, Severity};
use jrefactor_semantics::{Class, Declaration, Method, Program, Visibility};

use super::comparison::{Comparison, Wanted};
use crate::problem::Problem;
use crate::steps::hierarchy::is_virtual;
use crate::steps::modifiers::is_annotation;
use crate::steps::names::describe;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// The signatures that a class loses or gains, where a supertype may have them too. `names` are those that may differ.
    pub fn unseen_overrides(&self, class: Class<'n>, names: Option<&[&str]>) -> Vec<Problem> {
        let unseen = unseen_ancestor(self.new, class);
        let Some(old_class) = self.old_class(class).filter(|_| unseen.is_some() || names.is_some()) else {
            return Vec::new();
        };
        let is_missing = !self.old.is_hierarchy_known(old_class);
        let mut problems = Vec::new();
        for method in own_methods(self.old, old_class, names).filter(|&it| is_virtual(it)) {
            let is_sure = overrides_unseen(self.old, method);
            let is_possible = unseen.is_some() && method.visibility() >= Visibility::Protected;
            if (is_sure || is_possible) && self.loses(class, method) {
                let is_risk = is_sure || (is_missing && method.owner() == old_class && self.is_dissolved(method));
                let verb = if is_sure { "overrides" } else { "may override" };
                problems.extend(problem(self.old, method, is_risk, verb, unseen.as_deref()));
            }
        }
        for method in own_methods(self.new, class, names).filter(|_| unseen.is_some()) {
            if method.visibility() >= Visibility::Protected && self.gains(class, old_class, method) {
                let before = method.node().and_then(|node| self.old.method_of(self.origin(node)?));
                let is_risk = before.is_some_and(|it| overrides_unseen(self.old, it));
                problems.extend(problem(self.new, method, is_risk, "may come to override", unseen.as_deref()));
            }
        }
        problems
    }

    /// A class without instances may hand a method to its subclasses, which answer for themselves.
    fn loses(&self, class: Class<'n>, method: Method<'o>) -> bool {
        let takes_its_place = |&now: &Method<'n>| {
            is_virtual(now)
                && now.visibility() >= method.visibility()
                && self.has_same_parameters(method, now)
                && self.is_same_erasure(self.old.signature(method).result, self.new.signature(now).result)
        };
        let is_handed_down = || {
            class.modifiers().is_abstract
                && self.methods_for(method).any(|it| it.owner() != class && self.new.is_subclass(it.owner(), class))
                && self.new.declaration(&method.key()).is_none_or(|it| it.owner() != Some(class))
        };
        !self.new.member_methods(class, self.new.text(method.name())).iter().any(takes_its_place) && !is_handed_down()
    }

    fn gains(&self, class: Class<'n>, old_class: Class<'o>, method: Method<'n>) -> bool {
        let was_there = |&before: &Method<'o>| {
            before.visibility() != Visibility::Private && self.has_same_parameters(before, method)
        };
        let has_come_up = class.modifiers().is_abstract && self.has_moved(Declaration::Method(method));
        !self.old.member_methods(old_class, self.old.text(method.name())).iter().any(was_there) && !has_come_up
    }

    /// Whether a method is removed, or gets other types.
    fn is_dissolved(&self, method: Method<'o>) -> bool {
        let is_retyped = |now: Method<'n>| {
            !self.has_same_parameters(method, now)
                || !self.is_same_erasure(self.old.signature(method).result, self.new.signature(now).result)
        };
        self.methods_for(method).all(|now| is_retyped(now) && !self.has_moved(Declaration::Method(now)))
    }

    fn methods_for(&self, method: Method<'o>) -> impl Iterator<Item = Method<'n>> {
        let successors = self.successors(&Wanted::Key(method.key())).into_iter();
        successors.filter_map(|it| if let Declaration::Method(now) = it { Some(now) } else { None })
    }

    fn has_same_parameters(&self, before: Method<'o>, now: Method<'n>) -> bool {
        let (before, now) = (self.old.signature(before).parameters, self.new.signature(now).parameters);
        before.len() == now.len() && before.iter().zip(now).all(|(&it, &now)| self.is_same_erasure(it, now))
    }
}

/// The methods of the project that a class declares or inherits.
fn own_methods<'p>(
    program: &Program<'p>,
    class: Class<'p>,
    names: Option<&[&str]>,
) -> impl Iterator<Item = Method<'p>> {
    let owners = program.class_and_ancestors(class).filter(|it| it.node().is_some());
    let mut names: Vec<&'p str> = match names {
        Some(names) => names.iter().map(|name| program.text(name)).collect(),
        None => owners.flat_map(|it| program.declared_methods(it)).map(Method::name).collect(),
    };
    names.sort_unstable();
    names.dedup();
    let methods = names.into_iter().flat_map(move |name| program.member_methods(class, name)).copied();
    methods.filter(|it| it.node().is_some() && !it.is_constructor())
}

/// A supertype whose methods are not all known, and why not.
fn unseen_ancestor<'p>(program: &Program<'p>, class: Class<'p>) -> Option<String> {
    let (sources, ancestors) = (program.sources(), program.ancestors(class));
    if let Some(missing) = ancestors.iter().find(|it| it.is_missing()) {
        return Some(format!("`{missing}`, which is missing"));
    }
    let may_have_grown = |it: &&Class<'p>| {
        it.node().is_none()
            && !["Object", "Enum", "Record"].iter().any(|name| it.is_lang(name))
            && (it.package().starts_with("java.") || sources.module_of_package(it.package()).is_some())
    };
    let of_jdk = ancestors.iter().find(may_have_grown)?;
    let release = sources.release_beyond_jdk(class.node()?.file())?;
    Some(format!("`{of_jdk}` in Java {release}, which is newer than the JDK"))
}

/// Whether `@Override` says that a method, or one that it overrides, overrides something that is not known.
fn overrides_unseen<'p>(program: &Program<'p>, method: Method<'p>) -> bool {
    let is_marked = |node: Node<'p>| node.list(Field::Modifiers).any(|it| is_annotation(it, "Override"));
    let is_proof = |it: Method<'p>| {
        it.node().is_some_and(is_marked)
            && !program.overrides_any(it)
            && !program.record_components(it.owner()).iter().any(|component| component.name() == it.name())
    };
    is_proof(method) || program.overridden_methods(method).into_iter().any(is_proof)
}

fn problem<'p>(
    program: &Program<'p>,
    method: Method<'p>,
    is_risk: bool,
    verb: &str,
    unseen: Option<&str>,
) -> Option<Problem> {
    let name = describe(program, Declaration::Method(method));
    let message = format!("`{name}` {verb} a method of {}", unseen.unwrap_or("a type that is not fully known"));
    let severity = if is_risk { Severity::Risk } else { Severity::Warning };
    let problem = Problem::new(severity, ProblemCode::UnknownReference, message).at(method.node()?);
    Some(problem.hint("give its jar with --classpath, or its JDK with --jdk, and see `jrefactor project`"))
}
