//! Beans, and the variables whose names choose among those of one type.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::Problem;
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, Declaration, is_type_declaration};

use super::aliases::default_bean_name;
use crate::Ties;
use crate::annotated::{self, Annotation};
use crate::pinning::Writing;
use crate::properties::{self, Access, capitalized, declarations_in, nodes_in, property_of};
use crate::tables::{Bean, Injection};

impl<'a, 'o, 'n> Ties<'a, 'o, 'n> {
    pub(crate) fn bean_annotation(&self, node: Node<'o>) -> Option<(Annotation<'o>, &'a Bean)> {
        let mut rows = self.tables.bean.iter().filter(|_| node.is(Kind::Method) || is_type_declaration(node));
        rows.find_map(|row| Some((annotated::find(self.old, node, &row.annotation)?, row)))
    }

    /// The beans that the files with some words declare, each with its name and class.
    fn beans_near(&self, words: &[&str]) -> Vec<(String, Class<'o>)> {
        let bean = |node: Node<'o>| {
            let ((annotation, row), declaration) = (self.bean_annotation(node)?, self.old.declared_by(node)?);
            let given = annotated::string_in(self.old, annotation.node, |element| row.elements.has(element));
            Some((given.unwrap_or_else(|| default_bean_name(declaration)), self.class_of_declaration(declaration)?))
        };
        let files = self.files_mentioning(words);
        declarations_in(self.old, &files, |node| node.kind().is_member()).into_iter().filter_map(bean).collect()
    }

    fn class_of_declaration(&self, declaration: Declaration<'o>) -> Option<Class<'o>> {
        crate::as_class(declaration).or_else(|| properties::type_of(self.old, declaration).class())
    }

    pub(crate) fn class_of_bean(&self, name: &str) -> Option<Class<'o>> {
        let beans = self.beans_near(&[name, &capitalized(name)]);
        beans.into_iter().find(|(own, _)| own == name).map(|(_, class)| class)
    }

    /// Whether a class, a method or a string may give a bean this name.
    fn may_name_bean(&self, name: &str) -> bool {
        let class = capitalized(name);
        let marks = [format!("class {class}"), format!("record {class}"), format!("{name}("), format!("\"{name}\"")];
        let has_one = |text: &str| marks.iter().any(|mark| text.contains(mark));
        self.files_mentioning(&[name, &class]).into_iter().any(|file| self.snapshot.text(file).is_ok_and(has_one))
    }

    /// Whether a variable of a class and name gets its bean because of that name.
    fn chooses(&self, class: Class<'o>, name: &str) -> bool {
        let fits = |other: Class<'o>| self.old.class_and_ancestors(other).any(|it| it == class);
        let is_in_xml = || !self.files_with(&crate::words::Words::new([&*format!("id=\"{name}\"")]), true).is_empty();
        // Most variables bear the name of no bean, and then the many files that use their class need not be parsed.
        if !self.may_name_bean(name) {
            return is_in_xml();
        }
        let beans = self.beans_near(&[class.name(), name, &capitalized(name)]);
        let names: Vec<String> = beans.into_iter().filter(|bean| fits(bean.1)).map(|bean| bean.0).collect();
        // The project's beans of a library's class may have rivals that the library declares.
        let has_rival = names.len() > 1 || class.node().is_none();
        if names.iter().any(|it| it == name) { has_rival } else { is_in_xml() }
    }

    /// The row by which a field, parameter or setter is injected, and the annotation's full name.
    fn injection(&self, variable: Node<'o>) -> Option<(&'a Injection, String)> {
        let holder = if variable.is(Kind::Parameter) { variable.parent()? } else { variable };
        let is_in_bean =
            || self.old.enclosing_class(variable).and_then(|it| self.bean_annotation(it.node()?)).is_some();
        let is_implied = holder.is(Kind::Constructor) || self.is_set_by_generated_constructor(variable);
        self.tables.injection.iter().find_map(|row| {
            let written = annotated::find(self.old, holder, &row.annotation);
            let is_named = written
                .as_ref()
                .is_some_and(|it| row.write.has(&it.name) && annotated::gives(it.node, |it| it == row.element));
            let is_injected = written.is_some() || (row.is_implied_on_constructors && is_implied && is_in_bean());
            let is_qualified = [variable, holder].into_iter().any(|it| annotated::has(self.old, Some(it), &row.unless));
            let annotation = row.write.like(written.as_ref().map_or("", |it| &it.name))?;
            (is_injected && !is_named && !is_qualified).then(|| (row, annotation.to_owned()))
        })
    }

    fn is_set_by_generated_constructor(&self, variable: Node<'o>) -> bool {
        let field = variable.parent().filter(|it| it.is(Kind::Field) && it.has_modifier(Kind::Final));
        let has_constructor = |class: Node<'o>| class.list(Field::Members).any(|it| it.is(Kind::Constructor));
        variable.get(Field::Initializer).is_none()
            && field.and_then(Node::parent).is_some_and(|it| !has_constructor(it))
    }

    pub(crate) fn keep_injections(&mut self) {
        for change in self.delta.changes.iter().filter(|change| change.is_renamed) {
            change.old.zip(change.new).and_then(|(old, new)| self.keep_injection(old, new));
        }
        for change in &self.delta.parameters {
            change.new.and_then(|new| self.keep_injection(Declaration::Local(change.old), Declaration::Local(new)));
        }
    }

    fn keep_injection(&mut self, old: Declaration<'o>, new: Declaration<'n>) -> Option<()> {
        let name = |it: Declaration<'_>| property_of(it).map_or_else(|| it.name().to_owned(), |(_, name)| name);
        let (row, annotation) = self.injection(old.node().filter(|_| name(old) != name(new))?)?;
        // What is named by its own annotation takes a setter's name, and all else that of its parameter.
        let is_by_member = row.annotation.has(&annotation);
        let is_setter = matches!(property_of(old), Some((Access::Setter, _)));
        let has_say = match old {
            Declaration::Field(_) => true,
            Declaration::Local(_) => !is_by_member,
            _ => is_setter && is_by_member,
        };
        let class = self.class_of_declaration(old).filter(|_| has_say)?;
        if !self.chooses(class, &name(old)) {
            if self.chooses(class, &name(new)) && is_by_member {
                let message = format!("the name `{}` would choose the bean of that name", name(new));
                self.found.report([Problem::risk(ProblemCode::CalledByFramework, old.node()?, message)]);
            }
        } else if self.is_set_by_generated_constructor(old.node()?) {
            let message = format!("the name `{}` chooses among the beans of its type", name(old));
            let problem = Problem::risk(ProblemCode::CalledByFramework, old.node()?, message);
            self.found
                .report([problem.hint("write the constructor out first, so that its parameter can name the bean")]);
        } else {
            self.pin(new.node()?, Writing::new(&annotation, &row.element, &name(old)), "the choice of the bean");
        }
        Some(())
    }

    /// Whether a bean's name matters other than in text: to a variable of that name, a map of beans, or a namesake.
    pub(super) fn does_bean_name_choose(&self, bean: Declaration<'o>, old: &str, new: &str) -> bool {
        let Some(class) = self.class_of_declaration(bean) else { return false };
        let types: Vec<Class<'o>> = self.old.class_and_ancestors(class).filter(|it| !it.is_lang("Object")).collect();
        let names: Vec<&str> = types.iter().map(|it| it.name()).collect();
        let setter = format!("set{}", capitalized(old));
        let files = self.files_with_both(&names, &[old, new, &setter, "Map"]);
        let relies = |node: Node<'o>| {
            let variable =
                if node.is(Kind::Parameter) { Declaration::Local(node) } else { self.old.declared_by(node)? };
            self.injection(node)?;
            let type_ = properties::type_of(self.old, variable);
            let is_map = matches!(type_.arguments(), [_, value] if value.class().is_some_and(|it| types.contains(&it)));
            let is_named = [old, new, &setter].contains(&node.name()) && types.contains(&type_.class()?);
            let has_rival = || {
                self.beans_near(&[type_.class()?.name()])
                    .iter()
                    .filter(|it| self.old.class_and_ancestors(it.1).any(|it| Some(it) == type_.class()))
                    .nth(1)
                    .map(drop)
            };
            Some(is_map || (is_named && has_rival().is_some()))
        };
        let is_variable = |node: Node<'o>| {
            matches!(node.kind(), Kind::Declarator | Kind::Parameter)
                || (node.is(Kind::Method) && node.name() == setter)
        };
        self.class_of_bean(new).is_some()
            || nodes_in(self.old, &files, is_variable).into_iter().any(|it| relies(it) == Some(true))
    }
}
