//! The three annotations for constructors, and the constructors that other annotations bring along.

use jrefactor_java::{Field, Node};

use super::annotations::{access, flag, text};
use super::{Arguments, Expansion, Role};
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::declarations::{CONSTRUCTOR, Class, ClassKind, Declaration, Method};
use crate::program::Program;

const ANNOTATIONS: [(&str, Arguments); 3] = [
    ("NoArgsConstructor", Arguments::None),
    ("RequiredArgsConstructor", Arguments::Required),
    ("AllArgsConstructor", Arguments::All),
];

impl<'p> Expansion<'_, 'p> {
    pub(super) fn add_constructors(&mut self, class: Node<'p>) {
        if !matches!(self.owner.kind(), ClassKind::Class | ClassKind::Enum) {
            return;
        }
        let program = self.program;
        let on = |name| program.lombok_annotation(class, name);
        for (name, arguments) in ANNOTATIONS {
            if let Some((annotation, visibility)) = on(name).and_then(|it| Some((it, access(it, "access")?))) {
                self.add_constructor(class, arguments, visibility, text(annotation, "staticName"));
            }
        }
        if on("SuperBuilder").is_some() {
            return self.add_constructor(class, Arguments::Builder, Visibility::Protected, None);
        }
        let is_tolerated = |node| program.lombok_annotation(node, "Tolerate").is_some();
        if self.methods.iter().any(|it| it.is_constructor() && !it.node().is_some_and(is_tolerated)) {
            return;
        }
        if on("UtilityClass").is_some() {
            self.add_constructor(class, Arguments::None, Visibility::Private, None);
        } else if on("Builder").is_some() {
            self.add_constructor(class, Arguments::All, Visibility::Package, None);
        } else if let Some(value) = on("Value") {
            self.add_constructor(class, Arguments::All, Visibility::Public, text(value, "staticConstructor"));
        } else if let Some(data) = on("Data") {
            self.add_constructor(class, Arguments::Required, Visibility::Public, text(data, "staticConstructor"));
        }
    }

    fn add_constructor(&mut self, class: Node<'p>, arguments: Arguments, level: Visibility, factory: Option<&str>) {
        let (inputs, factory) = (self.program.variables_set(class, arguments), factory.filter(|it| !it.is_empty()));
        let is_private = factory.is_some() || self.owner.kind() == ClassKind::Enum;
        let modifiers = Modifiers::with_visibility(if is_private { Visibility::Private } else { level });
        self.add_method(CONSTRUCTOR, modifiers, self.origin(Role::Constructor(arguments), class, &inputs));
        if let Some(name) = factory {
            let modifiers = Modifiers { is_static: true, ..Modifiers::with_visibility(level) };
            self.add_method(name, modifiers, self.origin(Role::Factory(arguments), class, &inputs));
        }
    }
}

impl<'p> Program<'p> {
    fn variables_set(&self, class: Node<'p>, arguments: Arguments) -> Vec<Node<'p>> {
        let is_forced = self.lombok_annotation(class, "NoArgsConstructor").and_then(|it| flag(it, "force"));
        let mut variables = self.settable_variables(class);
        variables.retain(|&it| match arguments {
            Arguments::None => is_forced == Some(true) && self.is_final_variable(it),
            Arguments::Required => {
                it.get(Field::Initializer).is_none()
                    && (self.is_final_variable(it) || self.lombok_annotation(it, "NonNull").is_some())
            }
            Arguments::All | Arguments::Builder => true,
        });
        variables
    }

    /// A builder's `build()` or a wither, which hand all fields to a constructor in their order.
    fn user_of_all_fields(&self, class: Class<'p>) -> Option<Declaration<'p>> {
        let node = class.node().filter(|_| !class.modifiers().is_abstract)?;
        self.generated_from(class).into_iter().find(|member| {
            member.generated().is_some_and(|it| match it.role {
                Role::Build => it.source == node && self.lombok_annotation(node, "Builder").is_some(),
                role => role == Role::Wither,
            })
        })
    }

    /// The constructor to which generated code hands all fields.
    pub fn constructor_for_all_fields(&self, class: Class<'p>) -> Option<Method<'p>> {
        self.user_of_all_fields(class)?;
        let types: Vec<_> = self.settable_variables(class.node()?).into_iter().map(|it| self.type_of(it)).collect();
        self.constructors(class).iter().copied().find(|&constructor| {
            let parameters = self.signature(constructor).parameters;
            parameters.len() == types.len()
                && types.iter().zip(parameters).all(|(&from, &to)| self.is_assignable(from, to).is_possible())
        })
    }

    /// Why the code that Lombok generates for a class would not compile.
    pub(crate) fn lombok_error(&self, class: Class<'p>) -> Option<String> {
        let node = class.node().filter(|&it| self.has_lombok_annotations(it))?;
        if let Some(user) = self.user_of_all_fields(class).filter(|_| self.constructor_for_all_fields(class).is_none())
        {
            return Some(format!("Lombok's `{}` would find no constructor that takes all fields", user.name()));
        }
        self.lombok_annotation(node, "SuperBuilder")?;
        let parent = self.superclass(class).filter(|it| it.node().is_some())?;
        let lacks_builder = self.superclass(self.builder_class(node)?)?.is_missing();
        lacks_builder.then(|| format!("`{parent}` would need `@SuperBuilder`, as its subclass has it"))
    }
}
