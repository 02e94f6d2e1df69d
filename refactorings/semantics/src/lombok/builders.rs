//! `@Builder` and `@SuperBuilder`, with `@Singular`.

use jrefactor_java::{Field, Kind, Node};

use super::annotations::{access, flag, text};
use super::naming::{capitalized, singular};
use super::{Expansion, Role, host_of};
use crate::declarations::ClassKind;
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::program::Program;
use crate::{formal_parameters, head_name, is_type_declaration};

pub(super) struct Builder<'p> {
    /// The annotated class, constructor or method.
    target: Node<'p>,
    annotation: Node<'p>,
    pub class_name: String,
    /// Whether it is a `@SuperBuilder`.
    pub is_inherited: bool,
}

impl<'p> Builder<'p> {
    fn visibility(&self) -> Visibility {
        access(self.annotation, "access").unwrap_or(Visibility::Public)
    }

    fn name(&self, element: &str, default: &'static str) -> &'p str {
        text(self.annotation, element).unwrap_or(default)
    }
}

impl<'p> Program<'p> {
    pub(super) fn builder_on(&self, target: Node<'p>) -> Option<Builder<'p>> {
        let plain = self.lombok_annotation(target, "Builder");
        let annotation = plain.or_else(|| self.lombok_annotation(target, "SuperBuilder"))?;
        let product = match target.get(Field::Type).map(head_name) {
            Some(result) if result.is(Kind::Primitive) => capitalized(&self.type_of(result).to_string()),
            Some(result) => result.name().to_owned(),
            None => host_of(target)?.name().to_owned(),
        };
        let pattern = text(annotation, "builderClassName").filter(|it| !it.is_empty());
        let pattern = pattern.or_else(|| self.lombok_config(target).text("lombok.builder.className"));
        let class_name = pattern.unwrap_or("*Builder").replace('*', &product);
        Some(Builder { target, annotation, class_name, is_inherited: plain.is_none() })
    }

    fn builders_in(&self, class: Node<'p>) -> Vec<Builder<'p>> {
        let members = class.list(Field::Members).filter(|&it| !is_type_declaration(it));
        std::iter::once(class).chain(members).filter_map(|target| self.builder_on(target)).collect()
    }
}

impl<'p> Expansion<'_, 'p> {
    pub(super) fn add_builders(&mut self, class: Node<'p>) {
        for builder in self.program.builders_in(class) {
            let (target, instance) = (builder.target, Modifiers::with_visibility(builder.visibility()));
            let is_static = !target.is(Kind::Method) || self.program.is_declared_static(target);
            let modifiers = Modifiers { is_static, ..instance };
            let of_class = Modifiers { is_abstract: builder.is_inherited, ..modifiers };
            self.add_class(
                &builder.class_name,
                ClassKind::Class,
                of_class,
                self.origin(Role::BuilderClass, target, &[]),
            );
            let is_abstract = builder.is_inherited && self.owner.modifiers().is_abstract;
            if !is_abstract {
                self.add_once(builder.name("builderMethodName", "builder"), modifiers, Role::NewBuilder, target, &[]);
            }
            if flag(builder.annotation, "toBuilder") == Some(true) {
                self.add_once("toBuilder", Modifiers { is_abstract, ..instance }, Role::ToBuilder, target, &[]);
            }
        }
    }

    /// Several builders may share a class, and then the first has its way.
    fn add_once(&mut self, name: &str, modifiers: Modifiers, role: Role, source: Node<'p>, inputs: &[Node<'p>]) {
        let arguments = usize::from(matches!(role, Role::BuilderSetter | Role::AddOne));
        let is_generated = self.methods.iter().any(|it| it.name() == name && it.generated().is_some());
        if !name.is_empty() && !is_generated && !self.is_written(name, arguments) {
            self.add_method(name, modifiers, self.origin(role, source, inputs));
        }
    }

    pub(super) fn fill_builder(&mut self, host: Node<'p>) {
        let (program, name) = (self.program, self.owner.name());
        for builder in program.builders_in(host).into_iter().filter(|it| it.class_name == name) {
            let (target, modifiers) = (builder.target, Modifiers::with_visibility(builder.visibility()));
            let variables =
                if target == host { program.settable_variables(host) } else { formal_parameters(target).collect() };
            variables.iter().for_each(|&variable| self.add_property(&builder, variable));
            let of_build = Modifiers { is_abstract: builder.is_inherited, ..modifiers };
            self.add_once(builder.name("buildMethodName", "build"), of_build, Role::Build, target, &variables);
            if builder.is_inherited {
                let modifiers = Modifiers { visibility: Visibility::Protected, ..of_build };
                self.add_once("self", modifiers, Role::BuilderSelf, target, &[]);
            }
        }
    }

    fn add_property(&mut self, builder: &Builder<'p>, variable: Node<'p>) {
        let program = self.program;
        let name = variable.is(Kind::Declarator).then(|| program.property_name(variable)).flatten();
        let name = name.unwrap_or_else(|| variable.name().to_owned());
        let suffix = if program.lombok_annotation(variable, "Builder.Default").is_some() { "$value" } else { "" };
        let private = Modifiers::with_visibility(Visibility::Private);
        self.add_field(&format!("{name}{suffix}"), private, self.origin(Role::BuilderField, variable, &[]));
        let (verb, modifiers) = (builder.name("setterPrefix", ""), Modifiers::with_visibility(builder.visibility()));
        self.add_once(&program.prefixed(verb, &name, variable), modifiers, Role::BuilderSetter, variable, &[]);
        let Some(annotation) = program.lombok_annotation(variable, "Singular") else { return };
        if let Some(one) = text(annotation, "value").map(str::to_owned).or_else(|| singular(&name)) {
            let origin = self.origin(Role::AddOne, variable, &[]);
            self.add_method(&program.prefixed(verb, &one, variable), modifiers, origin);
        }
        self.add_once(&program.prefixed("clear", &name, variable), modifiers, Role::Clear, variable, &[]);
    }
}
