//! The classes that a module provides as services, which are made without a call in any source (JLS 7.7.4).

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, Method, Program, Visibility};

use super::comparison::Comparison;
use super::repair::Finding;
use crate::problem::Problem;
use crate::steps::names::describe;

impl<'n> Comparison<'_, '_, 'n> {
    /// A provider must be made by the method or constructor that made it.
    pub fn service_provider(&self, class: Class<'n>) -> Option<Finding> {
        let old_class = self.old_class(class).filter(|it| it.modifiers().visibility == Visibility::Public)?;
        let (before, now) = (factory(self.old, old_class)?, factory(self.new, class));
        let is_same = now.is_some_and(|now| self.has_key(Declaration::Method(now), &before.key()));
        if is_same && before.is_constructor() {
            return None;
        }
        let (name, service) = provided_as(self.new, class)?;
        let message = match now {
            Some(now) if is_same && gives(self.new, now, service) => return None,
            Some(now) if is_same => {
                format!("`{}` would not give a `{service}`", describe(self.new, Declaration::Method(now)))
            }
            Some(now) => format!("this service would be made by `{}`", describe(self.new, Declaration::Method(now))),
            None => format!(
                "`{class}` would have neither a public `provider()` nor a public constructor without parameters"
            ),
        };
        let note = format!("it is made by `{}`", describe(self.old, Declaration::Method(before)));
        let problem = Problem::refusal(ProblemCode::ServiceProvider, name, message).and_maybe_at(before.node(), note);
        Some(Finding { problem: Some(problem), repair: None })
    }
}

/// What `ServiceLoader` calls for an instance, were the class a provider.
fn factory<'p>(program: &Program<'p>, class: Class<'p>) -> Option<Method<'p>> {
    let methods = program.declared_methods_named(class, "provider").iter().filter(|it| it.is_static());
    let constructors = program.constructors(class).iter().filter(|_| !class.modifiers().is_abstract);
    let is_plain =
        |&it: &Method<'p>| it.visibility() == Visibility::Public && program.signature(it).parameters.is_empty();
    methods.chain(constructors).copied().find(is_plain)
}

/// Where a `provides` names the class, and the service that it stands for there.
fn provided_as<'p>(program: &Program<'p>, class: Class<'p>) -> Option<(Node<'p>, Class<'p>)> {
    let directives = program.module_of(class.node()?.file())?.list(Field::Directives);
    directives.filter(|it| it.is(Kind::Provides)).find_map(|directive| {
        let name = directive.list(Field::Providers).find(|&it| program.type_of(it).class() == Some(class))?;
        Some((name, program.type_of(directive.get(Field::Type)?).class()?))
    })
}

fn gives<'p>(program: &Program<'p>, method: Method<'p>, service: Class<'p>) -> bool {
    let result = program.erasure(program.signature(method).result).class();
    result.is_some_and(|it| program.is_subclass(it, service) || !program.is_hierarchy_known(it))
}
