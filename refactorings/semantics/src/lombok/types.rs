//! The types of generated declarations.

use jrefactor_java::{Field, Kind, Node};

use super::{Arguments, Generated, Role, host_of};
use crate::declarations::{Class, ClassField, ClassKind, Declaration, Method, Signature};
use crate::program::Program;
use crate::types::substitution::Substitution;
use crate::types::{ClassType, Primitive, Type, TypeVariable, VariableOrigin, Wildcard};

impl<'p> Program<'p> {
    pub(crate) fn generated_signature(&self, method: Method<'p>, generated: &Generated<'p>) -> Signature<'p> {
        let (owner, source) = (method.owner(), generated.source);
        let (this, own) = (self.this_type(owner), || vec![self.type_of(source)]);
        let inputs = |arguments| match arguments {
            Arguments::None => Vec::new(),
            Arguments::Builder => vec![self.builder_type(source)],
            _ => generated.inputs.iter().map(|&it| self.type_of(it)).collect(),
        };
        let (parameters, result) = match generated.role {
            Role::Getter => (Vec::new(), self.type_of(source)),
            Role::Setter if self.is_chained(source) && !method.is_static() => (own(), this),
            Role::Setter => (own(), Type::Void),
            Role::Wither => (own(), this),
            Role::Constructor(arguments) => (inputs(arguments), Type::Void),
            Role::Factory(arguments) => (inputs(arguments), this),
            Role::Equals | Role::CanEqual => (vec![self.object_type()], Type::BOOLEAN),
            Role::HashCode => (Vec::new(), Type::Primitive(Primitive::Int)),
            Role::ToString => (Vec::new(), self.string_type()),
            Role::NewBuilder | Role::ToBuilder => (Vec::new(), self.builder_type(source)),
            _ => return self.builder_signature(owner, generated),
        };
        let type_parameters = match generated.role {
            Role::Factory(_) => self.type_parameters(owner),
            Role::NewBuilder => self.carried_parameters(source),
            _ => &[],
        };
        Signature { type_parameters, parameters: self.slice(&parameters), result, thrown: &[] }
    }

    fn is_chained(&self, variable: Node<'p>) -> bool {
        self.accessors_flag(variable, "chain").or_else(|| self.accessors_flag(variable, "fluent")) == Some(true)
    }

    fn builder_signature(&self, builder: Class<'p>, generated: &Generated<'p>) -> Signature<'p> {
        let (source, target) = (generated.source, target_of(generated.source));
        let (product, this) = match (self.is_super_builder(target), self.type_parameters(builder)) {
            (true, &[.., product, this]) => (Type::Variable(product), Type::Variable(this)),
            _ => (self.product_of(target), self.this_type(builder)),
        };
        let is_singular = self.lombok_annotation(source, "Singular").is_some();
        let parameters = match generated.role {
            Role::BuilderSetter if is_singular => vec![self.type_of_many(source)],
            Role::BuilderSetter => vec![self.type_of(source)],
            Role::AddOne => self.element_types(source),
            _ => Vec::new(),
        };
        let seen = |type_| self.seen_in_builder(type_, builder, target);
        Signature {
            type_parameters: &[],
            parameters: self.collect(parameters.into_iter().map(seen)),
            result: if generated.role == Role::Build { seen(product) } else { this },
            thrown: self.collect(source.list(Field::Throws).map(|it| seen(self.type_of(it)))),
        }
    }

    pub(crate) fn generated_field_type(&self, field: ClassField<'p>, generated: &Generated<'p>) -> Type<'p> {
        let (owner, source) = (field.owner(), generated.source);
        match generated.role {
            Role::Logger => {
                self.logger_class(source).map_or(Type::Unknown, |it| self.raw_type(self.class_or_missing(it)))
            }
            Role::NameConstant if field.is_enum_constant() => self.raw_type(owner),
            Role::NameConstant => self.string_type(),
            _ if self.lombok_annotation(source, "Singular").is_some() => Type::Unknown,
            _ => self.seen_in_builder(self.type_of(source), owner, target_of(source)),
        }
    }

    /// A builder that is written out has type parameters of its own.
    fn seen_in_builder(&self, type_: Type<'p>, builder: Class<'p>, target: Node<'p>) -> Type<'p> {
        let own = self.this_class_type(builder).arguments;
        self.substitute(type_, &Substitution::new(self.carried_parameters(target), own))
    }

    /// The type parameters that a builder takes over.
    fn carried_parameters(&self, target: Node<'p>) -> &'p [TypeVariable<'p>] {
        let class = host_of(target).filter(|&it| it != target && !target.is(Kind::Method));
        self.collect(class.into_iter().chain([target]).flat_map(|it| self.declared_type_parameters(it)).copied())
    }

    fn product_of(&self, target: Node<'p>) -> Type<'p> {
        let class = || host_of(target).and_then(|it| self.class_of(it)).map_or(Type::Unknown, |it| self.this_type(it));
        target.get(Field::Type).map_or_else(class, |result| self.type_of(result))
    }

    fn is_super_builder(&self, target: Node<'p>) -> bool {
        self.builder_on(target).is_some_and(|it| it.is_inherited)
    }

    /// The class, written or generated, of the builder for an annotated class, constructor or method.
    pub fn builder_class(&self, target: Node<'p>) -> Option<Class<'p>> {
        self.declared_class(self.class_of(host_of(target)?)?, &self.builder_on(target)?.class_name)
    }

    fn builder_type(&self, target: Node<'p>) -> Type<'p> {
        let Some(class) = self.builder_class(target) else { return Type::Unknown };
        let carried = self.carried_parameters(target).iter().map(|&it| Type::Variable(it));
        let arguments = carried.chain(std::iter::repeat(self.wildcard(Wildcard::Unbounded)));
        let arguments = self.collect(arguments.take(self.type_parameters(class).len()));
        Type::Class(self.alloc(ClassType { arguments, ..*self.this_class_type(class) }))
    }

    fn element_types(&self, collection: Node<'p>) -> Vec<Type<'p>> {
        let Some(type_) = self.type_of(collection).as_class_type() else { return vec![Type::Unknown] };
        let bound = |&argument: &Type<'p>| match argument {
            Type::Wildcard(&Wildcard::Extends(bound)) => bound,
            Type::Wildcard(_) => self.object_type(),
            other => other,
        };
        match type_.arguments {
            [] => vec![self.object_type(); 1 + usize::from(type_.class.name().ends_with("Map"))],
            arguments => arguments.iter().map(bound).collect(),
        }
    }

    fn type_of_many(&self, collection: Node<'p>) -> Type<'p> {
        let elements = self.element_types(collection);
        let is_guava = self.type_of(collection).class().is_some_and(|it| it.name().starts_with("Immutable"));
        let name = match elements.len() {
            1 if is_guava => "java.lang.Iterable",
            1 => "java.util.Collection",
            2 => "java.util.Map",
            _ => "com.google.common.collect.Table",
        };
        let arguments = self.collect(elements.into_iter().map(|it| self.wildcard(Wildcard::Extends(it))));
        self.applied(self.class_or_missing(name), arguments)
    }

    fn class_or_missing(&self, name: &str) -> Class<'p> {
        self.class_named(name).unwrap_or_else(|| self.missing_class(name))
    }

    fn applied(&self, class: Class<'p>, arguments: &'p [Type<'p>]) -> Type<'p> {
        Type::Class(self.alloc(ClassType { class, arguments, outer: None }))
    }

    /// A `@SuperBuilder` ends in `C extends Product, B extends ProductBuilder<C, B>`.
    pub(crate) fn generated_type_parameters(&self, class: Class<'p>, it: &Generated<'p>) -> &'p [TypeVariable<'p>] {
        let carried = if it.role == Role::BuilderClass { self.carried_parameters(it.source) } else { return &[] };
        if !self.is_super_builder(it.source) {
            return carried;
        }
        let origin = VariableOrigin::Library(Declaration::Class(class));
        let [product, this] = ["C", "B"].map(|name| self.new_type_variable(name, origin));
        let all = self.collect(carried.iter().copied().chain([product, this]));
        product.0.upper.set(Some(self.product_of(it.source)));
        this.0.upper.set(Some(self.applied(class, self.collect(all.iter().map(|&it| Type::Variable(it))))));
        all
    }

    pub(crate) fn generated_superclass(&self, class: Class<'p>, generated: &Generated<'p>) -> Class<'p> {
        if class.kind() == ClassKind::Enum {
            return self.lang_class("Enum");
        }
        let source = generated.source;
        let is_heir = generated.role == Role::BuilderClass && self.is_super_builder(source);
        let Some(written) = source.get(Field::Superclass).filter(|_| is_heir) else { return self.object_class() };
        let parent = self.class_named_by(crate::head_name(written));
        let name = format!("{}Builder", parent.name());
        let builder =
            parent.node().and_then(|it| self.builder_class(it)).or_else(|| self.declared_class(parent, &name));
        builder.unwrap_or_else(|| self.missing_class(&name))
    }

    pub(crate) fn generated_supertype(&self, class: Class<'p>, parent: Class<'p>, source: Node<'p>) -> Type<'p> {
        let written = source.get(Field::Superclass).and_then(|it| self.type_of(it).as_class_type());
        let arguments = match (self.this_class_type(class).arguments, written) {
            ([.., product, this], Some(written)) => self.slice(&[written.arguments, &[*product, *this]].concat()),
            _ => self.slice(&[self.raw_type(class)]),
        };
        let fits = arguments.len() == self.type_parameters(parent).len();
        if fits { self.applied(parent, arguments) } else { self.raw_type(parent) }
    }
}

/// The class, constructor or method whose builder has a member that is made from this node.
fn target_of(source: Node<'_>) -> Node<'_> {
    match source.kind() {
        Kind::Parameter => source.parent(),
        Kind::Declarator => host_of(source),
        _ => None,
    }
    .unwrap_or(source)
}
