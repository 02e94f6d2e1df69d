//! Proxies, which run code around the calls that a bean gets from other objects, but not around its own.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Change, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Visibility};

use crate::annotated::{self, Annotation};
use crate::properties::declarations_in;
use crate::tables::{Names, Tables};
use crate::{Ties, as_class};

/// The annotations for which calls of a method are intercepted: on it, on what it overrides, and on its class.
fn interceptors<'p>(program: &Program<'p>, tables: &Tables, method: Method<'p>) -> Vec<Annotation<'p>> {
    if method.is_static() || method.is_constructor() || method.visibility() == Visibility::Private {
        return Vec::new();
    }
    let methods = std::iter::once(method).chain(program.overridden_methods(method)).filter_map(Method::node);
    let holders = methods.chain(program.class_and_ancestors(method.owner()).filter_map(Class::node));
    let on = |holder| tables.proxy.iter().flat_map(move |row| annotated::all(program, holder, &row.annotation));
    let mut found: Vec<Annotation<'p>> =
        holders.filter(|&it| annotated::may_concern_library(it)).flat_map(on).collect();
    // The nearest of a kind counts.
    found.sort_by(|one, other| one.name.cmp(&other.name));
    found.dedup_by(|later, nearer| later.name == nearer.name);
    found
}

fn is_on_this(reference: Node<'_>) -> bool {
    reference.get(Field::Receiver).is_none_or(|it| matches!(it.kind(), Kind::This | Kind::Super))
}

fn simple_name<'a>(annotation: &'a Annotation<'_>) -> &'a str {
    annotation.name.rsplit('.').next().unwrap_or_default()
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(super) fn bypassed_proxy(&self, call: Node<'o>) -> Option<Problem> {
        let Declaration::Method(method) = self.old.referent(call).filter(|_| !is_on_this(call))? else { return None };
        let Some(annotation) = interceptors(self.old, self.tables, method).into_iter().next() else {
            return self.reaches_through_proxy(method);
        };
        let name = describe(self.old, Declaration::Method(method));
        let message = format!("`@{}` may run code around each call of `{name}`", simple_name(&annotation));
        Some(Problem::risk(ProblemCode::Intercepted, annotation.node, message))
    }

    /// Code that leaves a bean has the proxy in place of `this`: its calls are intercepted, and its fields are empty.
    fn reaches_through_proxy(&self, method: Method<'o>) -> Option<Problem> {
        let owner = Some(method.owner()).filter(|&it| !method.is_static() && self.is_proxied(it))?;
        let differs = |&node: &Node<'o>| match self.old.referent(node).filter(|_| is_on_this(node)) {
            Some(Declaration::Method(called)) => !interceptors(self.old, self.tables, called).is_empty(),
            Some(Declaration::Field(field)) => !field.is_static() && self.old.is_subclass(owner, field.owner()),
            _ => false,
        };
        let mut references =
            method.node()?.descendants().filter(|it| matches!(it.kind(), Kind::Call | Kind::Name | Kind::FieldAccess));
        let message = format!("outside `{}`, this would go to the bean's proxy and not to the bean", owner.name());
        Some(Problem::risk(ProblemCode::Intercepted, references.find(differs)?, message))
    }

    fn is_proxied(&self, class: Class<'o>) -> bool {
        let holds = |class| self.tables.proxy.iter().any(|row| annotated::is_held(self.old, class, &row.annotation));
        self.old.class_and_ancestors(class).any(holds)
    }

    pub(super) fn changed_interception(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let (Declaration::Method(old), Declaration::Method(new)) = change.old.zip(change.new)? else { return None };
        let (before, after) = (interceptors(self.old, self.tables, old), interceptors(self.new, self.tables, new));
        let has_left = change.is_moved && !self.stays_in_family(Declaration::Method(old), Declaration::Method(new));
        let is_hidden = change.is_made_final || (change.is_narrowed() && old.visibility() == Visibility::Public);
        let is_same =
            |one: &Annotation<'o>, other: &Annotation<'n>| one.name == other.name && one.node.same_syntax(other.node);
        let lost = before.iter().find(|one| has_left || is_hidden || !after.iter().any(|other| is_same(one, other)));
        // A private method ran within its caller's interception, and its calls on `this` still do.
        let is_new = |other: &&Annotation<'n>| {
            old.visibility() > Visibility::Private && !before.iter().any(|one| is_same(one, other))
        };
        let (site, name, verb) = match (lost, after.iter().find(is_new)) {
            (Some(lost), _) => (lost.node.reference(), simple_name(lost), "would no longer"),
            (None, Some(gained)) => (gained.node.reference(), simple_name(gained), "would"),
            (None, None) => return self.reaches_through_proxy(Some(old).filter(|_| has_left)?),
        };
        let message =
            format!("`@{name}` {verb} run code around each call of `{}`", describe(self.old, Declaration::Method(old)));
        Some(Problem::risk(ProblemCode::Intercepted, old.node()?, message).and_at(site, "because of this"))
    }

    /// A proxy is a subclass, also that which loads an entity lazily.
    pub(super) fn final_proxied_class(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let class = as_class(change.old.filter(|_| change.is_made_final)?)?;
        let message = format!("a framework makes a subclass of `{}` as its proxy, and could not", class.name());
        let problem = Problem::risk(ProblemCode::Intercepted, class.node()?, message);
        (self.is_proxied(class) || self.entity_annotation(class).is_some()).then_some(problem)
    }

    /// A delegate in the place of an intercepted method calls that on `this`, past the proxy.
    pub(super) fn bypassing_delegate(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let Declaration::Method(old) = change.lost()? else { return None };
        let annotations = interceptors(self.old, self.tables, old);
        let owner = self.class_now(old.owner()).filter(|_| !annotations.is_empty())?;
        let mut added = self.delta.changes.iter().filter(|it| it.old.is_none()).filter_map(|it| it.new);
        let delegate = added.find(|it| it.owner() == Some(owner) && it.name() == old.name())?;
        let Declaration::Method(delegate) = delegate else { return None };
        let kept = interceptors(self.new, self.tables, delegate);
        let lost = annotations.iter().find(|one| kept.iter().all(|other| one.name != other.name))?;
        let message = format!("`@{}` would not run code around the calls of the delegate", simple_name(lost));
        let problem = Problem::risk(ProblemCode::Intercepted, old.node()?, message);
        Some(problem.and_at(lost.node, "because of this").hint("leave out the delegate, or annotate it afterwards"))
    }

    /// A bean's first interface makes its proxy one of only that type, unless the configuration says otherwise.
    pub(super) fn interface_proxy(&self, change: &Change<'o, 'n>) -> Option<Problem> {
        let interface = as_class(change.new?).filter(|it| change.old.is_none() && it.is_interface())?;
        let classes = self.new.direct_subclasses(interface).into_iter();
        let mut classes = classes.filter_map(|it| as_class(self.delta.before(Declaration::Class(it))?));
        let class =
            classes.find(|&it| self.is_proxied(it) && !self.old.ancestors(it).iter().any(|it| it.is_interface()))?;
        let is_held = |names| self.old.class_and_ancestors(class).any(|it| annotated::is_held(self.old, it, names));
        let in_project = |names: &Names| -> Vec<Annotation<'o>> {
            let files = self.files_mentioning(&names.simple().collect::<Vec<_>>());
            let classes = declarations_in(self.old, &files, |it| it.is(Kind::Class));
            classes.into_iter().flat_map(|it| annotated::all(self.old, it, names)).collect()
        };
        let enabler = self.tables.proxy.iter().filter(|row| is_held(&row.annotation)).find_map(|row| {
            let found = in_project(&row.enabled_by);
            let is_by_class = found.iter().any(|it| annotated::gives(it.node, |it| row.unless_element.has(it)));
            found.into_iter().next().filter(|_| !is_by_class && in_project(&row.unless).is_empty())
        })?;
        let message =
            format!("the proxy of `{0}` would be a `{1}` and no longer a `{0}`", class.name(), interface.name());
        Some(Problem::risk(ProblemCode::Intercepted, class.node()?, message).and_at(enabler.node, "because of this"))
    }
}
