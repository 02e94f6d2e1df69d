//! The second fact: in each class that the edits can affect, every signature runs the body that it ran.

use jrefactor_java::{Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, CompileError, Declaration, Method};
use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::{Changes, ClassChanges};
use super::comparison::{Comparison, Wanted};
use super::repair::Finding;
use crate::problem::Problem;
use crate::steps::abstraction::instantiations;
use crate::steps::hierarchy::{is_virtual, subclasses};
use crate::steps::names::describe;
use crate::steps::new_types::is_exported;

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn classes(&self, changes: &Changes) -> Vec<Finding> {
        let (mut findings, mut doubts) = (Vec::new(), Vec::new());
        for (class, names) in self.affected_classes(changes) {
            let names: Option<Vec<&str>> = names.as_ref().map(|names| names.iter().map(String::as_str).collect());
            let methods = self
                .new
                .declared_methods(class)
                .filter(|it| names.as_ref().is_none_or(|names| names.contains(&it.name())));
            findings.extend(methods.filter_map(|method| self.lost_override(method)));
            findings.extend(self.service_provider(class));
            doubts.extend(self.unseen_overrides(class, names.as_deref()));
            let errors = self.new.errors_of_class(class, names.as_deref());
            findings.extend(
                errors.iter().filter(|error| !self.class_had(class, error)).map(|error| self.compile_error(error)),
            );
            if errors.is_empty() {
                findings.extend(
                    self.dispatch(class, names.as_deref())
                        .chain(self.stray_overrides(class))
                        .map(|problem| Finding { problem: Some(problem), repair: None }),
                );
            }
        }
        // One word on a method is enough, however many classes inherit it.
        doubts.sort_by_key(|it| !it.is_error());
        let mut told = FxHashSet::default();
        doubts.retain(|it| told.insert(it.labels.first().map(|label| label.place.clone())));
        findings.extend(doubts.into_iter().map(|problem| Finding { problem: Some(problem), repair: None }));
        self.excusing_libraries(findings)
    }

    /// The changed classes and their subclasses, each with the names of the members that may differ in it.
    fn affected_classes(&self, changes: &Changes) -> Vec<(Class<'n>, Option<Vec<String>>)> {
        let class_at = |node| self.new.class_of(self.new.node(node).filter(|node| node.is_attached())?);
        let changed: FxHashMap<Class<'n>, &ClassChanges> =
            changes.classes.iter().filter_map(|(&node, changes)| Some((class_at(node)?, changes))).collect();
        let roots: Vec<Class<'n>> =
            changed.iter().filter(|(_, changes)| changes.reaches_subclasses).map(|(&class, _)| class).collect();
        let mut classes: Vec<Class<'n>> = changed.keys().copied().chain(subclasses(self.new, &roots)).collect();
        classes.sort_by_key(|class| class.node().map(Node::reference));
        classes.dedup();
        let names_in = |class: Class<'n>| {
            let inherited = self
                .new
                .ancestors(class)
                .iter()
                .filter_map(|ancestor| changed.get(ancestor))
                .filter(|changes| changes.reaches_subclasses);
            let lists = inherited.chain(changed.get(&class)).map(|changes| changes.names.as_ref());
            let mut seen = FxHashSet::default();
            let names = lists.collect::<Option<Vec<_>>>()?.into_iter().flatten();
            Some(names.filter(|&name| seen.insert(name)).cloned().collect())
        };
        classes.into_iter().map(|class| (class, names_in(class))).collect()
    }

    fn class_had(&self, class: Class<'n>, error: &CompileError<'n>) -> bool {
        let Some((old_class, old)) = self.old_class(class).zip(self.origin(error.node)) else { return false };
        self.old.errors_of_class(old_class, None).iter().any(|before| before.kind == error.kind && before.node == old)
    }

    fn dispatch(&self, class: Class<'n>, names: Option<&[&str]>) -> impl Iterator<Item = Problem> {
        let old_class = self.old_class(class);
        let owners = old_class.into_iter().flat_map(|old| self.old.class_and_ancestors(old));
        let methods: Vec<Method<'o>> = match names {
            Some(names) => owners
                .flat_map(|owner| names.iter().flat_map(move |name| self.old.declared_methods_named(owner, name)))
                .copied()
                .collect(),
            None => owners.flat_map(|owner| self.old.declared_methods(owner)).collect(),
        };
        methods
            .into_iter()
            .filter(|method| !method.is_static())
            .filter_map(move |method| self.body_change(class, old_class?, method))
    }

    /// A method that comes from an unrelated class was overridden by nothing here, and its calls rely on that.
    fn stray_overrides(&self, class: Class<'n>) -> impl Iterator<Item = Problem> {
        let newcomers =
            self.edits.intents.unoverridden.iter().filter_map(|&node| self.new.method_of(self.new.node(node)?));
        newcomers.filter(move |&it| is_virtual(it) && self.new.is_subclass(class, it.owner())).filter_map(
            move |method| {
                let other = self.new.implementation(class, method).filter(|&it| it != method)?;
                let [called, runs] = [method, other].map(|it| describe(self.new, Declaration::Method(it)));
                let message = format!("calling `{called}` on a `{class}` would run `{runs}`");
                Some(
                    Problem::refusal(ProblemCode::DispatchChanged, other.node().or(class.node())?, message)
                        .hint("rename one of them first"),
                )
            },
        )
    }

    /// Whether a method leaves or enters a class that other packages cannot see, and that nothing makes an object of.
    fn is_idle_host(&self, class: Class<'o>, before: Method<'o>, is_moved_in: bool) -> bool {
        let leaves = before.owner() == class && self.new.declaration(&before.key()).is_none();
        let is_plain = class.node().is_some_and(|node| node.is(Kind::Class));
        (leaves || is_moved_in) && is_plain && !is_exported(class) && instantiations(self.old, class).is_empty()
    }

    /// An abstract class has no instances of its own, lambdas aside: its subclasses answer for themselves.
    fn body_change(&self, class: Class<'n>, old_class: Class<'o>, method: Method<'o>) -> Option<Problem> {
        // A private method that gains access may come to be overridden.
        let before = if is_virtual(method) { self.old.implementation(old_class, method)? } else { method };
        let successors = self.successors(&Wanted::Key(method.key())).into_iter();
        let mut callable = successors.filter_map(|successor| match successor {
            Declaration::Method(successor)
                if is_virtual(successor) && self.new.is_subclass(class, successor.owner()) =>
            {
                Some(successor)
            }
            _ => None,
        });
        let is_other_body = |&now: &Method<'n>| !self.has_key(Declaration::Method(now), &before.key());
        let (called, now) = callable
            .find_map(|called| Some((called, self.new.implementation(class, called).filter(is_other_body)?)))?;
        let is_own_body = now.owner() == class;
        let is_moved_in = now.node().and_then(|it| self.origin(it)).is_some_and(|it| it.parent() != old_class.node());
        let has_instances = !class.modifiers().is_abstract || self.new.functional_method(class).is_some();
        if (!has_instances && (!is_own_body || is_moved_in))
            || self.is_idle_host(old_class, before, is_own_body && is_moved_in)
        {
            return None;
        }
        let [called, now_name] = [called, now].map(|method| describe(self.new, Declaration::Method(method)));
        let before_name = describe(self.old, Declaration::Method(before));
        let message = format!("calling `{called}` on a `{class}` runs `{before_name}`, but would run `{now_name}`");
        let problem = Problem::refusal(
            ProblemCode::DispatchChanged,
            now.node().filter(|_| is_own_body).or(class.node())?,
            message,
        );
        Some(problem.and_maybe_at(before.node(), format!("`{before_name}` is declared here")))
    }
}
