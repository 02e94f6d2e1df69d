//! The names of members and parameters in text.

use std::ops::Range;

use jrefactor_java::Node;
use jrefactor_planning::steps::names::describe;
use jrefactor_planning::{Problem, Site};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Method, Program, formal_parameters};

use super::Scope;
use super::paths::{self, Fault, Segment};
use super::snippet::Snippet;
use crate::properties::{self, Access, READ, property, property_of, subject, subject_of};
use crate::tables::{Means, Needs};
use crate::words::{dotted_names, is_word_part, runs};
use crate::{Ties, annotated};

const NOT_FOUND: &str = "which would no longer be found there";

/// The erased types of a method's parameters.
pub fn parameter_types<'p>(program: &Program<'p>, method: Method<'p>) -> Vec<String> {
    program.signature(method).parameters.iter().map(|&type_| program.erasure(type_).to_string()).collect()
}

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(super) fn follow_member_named(&mut self, snippet: &Snippet, means: Means, scope: &Scope<'o>) {
        let Some(span) = dotted_names(&snippet.text, snippet.all()).into_iter().next() else { return };
        let name = &snippet.text[span.clone()];
        if name.contains(['.', '#']) {
            self.follow_name(snippet, span);
        } else if snippet.is_partial {
            // It is only a part of the name.
        } else if means == Means::Method {
            self.follow_method(snippet, span, scope);
        } else if let Some((class, field)) =
            scope.classes.iter().find_map(|&class| Some((class, properties::field(self.old, class, name)?)))
        {
            self.follow_member(snippet, span, class, field, scope.needs);
        }
    }

    /// Of several overloads, the one with the scope's signature is meant, or else the one without parameters.
    pub(super) fn follow_method(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        scope: &Scope<'o>,
    ) -> Option<Method<'o>> {
        let named = |&class: &Class<'o>| (class, properties::methods(self.old, class, &snippet.text[span.clone()]));
        let (class, methods) = scope.classes.iter().map(named).find(|(_, methods)| !methods.is_empty())?;
        let types = |method: Method<'o>| parameter_types(self.old, method);
        let wanted = scope.signature.clone().unwrap_or_default();
        let only = || Some(methods[0]).filter(|&first| methods.iter().all(|&it| types(it) == types(first)));
        let method = methods.iter().copied().find(|&it| types(it) == wanted).or_else(only)?;
        self.follow_member(snippet, span, class, Declaration::Method(method), scope.needs);
        Some(method)
    }

    pub(super) fn follow_member(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        class: Class<'o>,
        member: Declaration<'o>,
        needs: Needs,
    ) {
        let Some(new) = self.member_now(class, member) else { return self.refuse(snippet, span, NOT_FOUND) };
        let is_lost = match needs {
            Needs::Declared => member.owner() == Some(class) && new.owner() != self.class_now(class),
            Needs::Public => self.change_of(member).is_some_and(|change| change.is_narrowed()),
            Needs::Name | Needs::Parameters => false,
        };
        match member {
            _ if is_lost => self.refuse(snippet, span, NOT_FOUND),
            Declaration::Method(method) if needs != Needs::Name && self.has_other_parameters(method) => {
                self.refuse(snippet, span, "whose parameters would change")
            }
            _ => self.replace(snippet, span, new.name()),
        }
    }

    /// What a member has become, if the class still has it.
    pub(crate) fn member_now(&self, class: Class<'o>, member: Declaration<'o>) -> Option<Declaration<'n>> {
        let class = self.class_now(class)?;
        let is_within =
            |it: &Declaration<'n>| self.new.class_and_ancestors(class).any(|owner| it.owner() == Some(owner));
        self.delta.now(member).into_iter().find(is_within)
    }

    /// Whether the arguments that fit a method now would no longer do.
    pub(crate) fn has_other_parameters(&self, method: Method<'o>) -> bool {
        let is_displaced = self.delta.parameters.iter().any(|it| it.method == method && it.is_displaced());
        let change = self.change_of(Declaration::Method(method)).filter(|change| change.is_retyped);
        is_displaced
            || matches!(change.and_then(|it| it.new), Some(Declaration::Method(new))
                if parameter_types(self.old, method) != parameter_types(self.new, new))
    }

    pub(super) fn check_constructors(&mut self, site: Site, scope: &Scope<'o>) {
        let constructors = scope.classes.iter().flat_map(|&class| self.old.constructors(class)).copied();
        let is_meant =
            |it: &Method<'o>| scope.signature.as_ref().is_none_or(|own| *own == parameter_types(self.old, *it));
        if let Some(changed) = constructors.filter(is_meant).find(|&it| self.has_other_parameters(it)) {
            let name = describe(self.old, Declaration::Method(changed));
            let message = format!("this may call `{name}`, whose parameters would change");
            self.found.report([Problem::risk(ProblemCode::NamedInText, site, message)]);
        }
    }

    pub(super) fn follow_constructor_parameter(&mut self, snippet: &Snippet, scope: &Scope<'o>) {
        for &constructor in scope.classes.iter().flat_map(|&class| self.old.constructors(class)) {
            self.follow_parameter(snippet, snippet.all(), &Scope { method: Some(constructor), ..Scope::default() });
        }
    }

    /// Gives the parameter that a span names, by its own name or that in its annotation.
    pub(super) fn follow_parameter(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        scope: &Scope<'o>,
    ) -> Option<Node<'o>> {
        let name = &snippet.text[span.clone()];
        let alias = |parameter: Node<'o>| {
            let annotation =
                self.tables.parameter_name.iter().find_map(|it| annotated::find(self.old, parameter, &it.annotation));
            annotated::string_in(self.old, annotation?.node, |_| true)
        };
        let mut parameters = formal_parameters(scope.method?.node()?).map(|it| (it, alias(it)));
        let (parameter, alias) = parameters.find(|(it, alias)| alias.as_deref().unwrap_or(it.name()) == name)?;
        match self.delta.parameters.iter().find(|change| change.old == parameter).map(|change| change.new) {
            Some(None) => self.refuse(snippet, span, "a parameter that would be gone"),
            Some(Some(new)) if alias.is_none() => self.replace(snippet, span, new.name()),
            _ => self.keep(snippet, span),
        }
        Some(parameter)
    }

    /// Gives the parameter that a span names by its position, after one of some prefixes, each with its first number.
    pub(super) fn follow_position(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        scope: &Scope<'o>,
        prefixes: &[(&str, usize)],
    ) -> Option<Node<'o>> {
        let name = &snippet.text[span.clone()];
        let (prefix, first, index) = prefixes.iter().find_map(|&(prefix, first)| {
            Some((prefix, first, name.strip_prefix(prefix)?.parse::<usize>().ok()?.checked_sub(first)?))
        })?;
        let parameter = formal_parameters(scope.method?.node()?).nth(index)?;
        match self.delta.parameters.iter().find(|change| change.old == parameter).map(|change| change.new) {
            Some(None) => self.refuse(snippet, span, "a parameter that would be gone"),
            Some(Some(new)) => self.replace(snippet, span, &format!("{prefix}{}", new.index() + first)),
            None => {}
        }
        Some(parameter)
    }

    /// Strings that are converted to the enums among a test's parameters.
    pub(super) fn follow_constants(&mut self, snippet: &Snippet, scope: &Scope<'o>) {
        let types = scope.method.map_or(&[][..], |method| self.old.signature(method).parameters);
        let columns = runs(&snippet.text, snippet.all(), |letter| letter != ',');
        for (column, &type_) in columns.into_iter().zip(types) {
            let Some(class) = subject(self.old, type_).filter(|it| it.kind() == ClassKind::Enum) else { continue };
            for span in runs(&snippet.text, column, is_word_part) {
                if let Some(constant) = properties::field(self.old, class, &snippet.text[span.clone()]) {
                    self.follow_member(snippet, span, class, constant, Needs::Name);
                }
            }
        }
    }

    /// Paths that start at the scope's classes. Without an order of access, they are stored attributes.
    pub(super) fn follow_properties(
        &mut self,
        snippet: &Snippet,
        scope: &Scope<'o>,
        order: Option<&[Access]>,
    ) -> Result<(), Fault> {
        for path in paths::read(&snippet.text, snippet.all())? {
            let first = &snippet.text[path.segments[0].span.clone()];
            let class = scope.classes.iter().copied().find(|&it| property(self.old, it, first, &READ).is_some());
            self.follow_path(snippet, &path.segments, class, order);
        }
        Ok(())
    }

    /// Gives the class at which the path ends.
    pub(super) fn follow_path(
        &mut self,
        snippet: &Snippet,
        segments: &[Segment],
        start: Option<Class<'o>>,
        order: Option<&[Access]>,
    ) -> Option<Class<'o>> {
        segments.iter().enumerate().try_fold(start?, |class, (index, Segment { span, is_call })| {
            let member = if *is_call {
                let scope = Scope { classes: vec![class], ..Scope::default() };
                Declaration::Method(self.follow_method(snippet, span.clone(), &scope)?)
            } else {
                let order = order.map(|order| if index + 1 < segments.len() { &READ } else { order });
                self.follow_property(snippet, span.clone(), class, order.unwrap_or(self.stored_access(class)))?
            };
            subject_of(self.old, member)
        })
    }

    fn follow_property(
        &mut self,
        snippet: &Snippet,
        span: Range<usize>,
        class: Class<'o>,
        order: &[Access],
    ) -> Option<Declaration<'o>> {
        let name = &snippet.text[span.clone()];
        let member = property(self.old, class, name, order)?;
        match self.property_now(class, member, name) {
            Some(new) => self.replace(snippet, span, &new),
            None => self.refuse(snippet, span, NOT_FOUND),
        }
        Some(member)
    }

    /// The name under which a class would have the property of one of its members.
    pub(crate) fn property_now(&self, class: Class<'o>, member: Declaration<'o>, name: &str) -> Option<String> {
        match (member, self.member_now(class, member)) {
            (Declaration::Field(_), Some(new)) => Some(new.name().to_owned()),
            (_, new) => new.and_then(property_of).map(|(_, name)| name).or_else(|| {
                // A public field can take the place of an accessor, and a getter that of a field.
                let heir = property(self.new, self.class_now(class)?, name, &[Access::Getter, Access::Field])?;
                let is_public = heir.modifiers()?.visibility == jrefactor_semantics::Visibility::Public;
                let was_setter = matches!(property_of(member), Some((Access::Setter, _)));
                (is_public && !was_setter).then(|| name.to_owned())
            }),
        }
    }
}
