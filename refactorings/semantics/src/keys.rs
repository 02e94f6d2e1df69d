//! Declarations and types as owned values, which mean the same on any thread and in any [`Program`].
//!
//! To compare across an edit, take the keys on both sides and map the new side's nodes back with `map_nodes`.

use jrefactor_java::NodeRef;

use crate::declarations::{Class, ClassOrigin, Declaration, FieldOrigin, Method, MethodOrigin};
use crate::lombok::{Generated, Role};
use crate::program::Program;
use crate::types::{ClassType, Primitive, Type, TypeVariable, VariableOrigin, Wildcard};

/// A [`Declaration`]: by its node if the project declares it, else by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Package(String),
    Module(String),
    Class(NodeRef),
    /// By its binary name.
    LibraryClass(String),
    /// By its dotted name, as far as that is known.
    MissingClass(String),
    TypeParameter(NodeRef),
    LibraryTypeParameter {
        owner: Box<Key>,
        name: String,
    },
    Field(NodeRef),
    LibraryField {
        owner: Box<Key>,
        name: String,
    },
    /// For an implicit accessor, the node is the record's component.
    Method(NodeRef),
    /// A method in a class file, or one that the language adds. The descriptor of the latter is empty.
    NamedMethod {
        owner: Box<Key>,
        name: String,
        descriptor: String,
    },
    /// What Lombok makes from a node.
    Generated(NodeRef, Role),
    Local(NodeRef),
    Label(NodeRef),
    ArrayLength,
}

/// A [`Type`]. Captured variables are equal when their bounds are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TypeKey {
    Primitive(Primitive),
    Void,
    Null,
    Class {
        class: Key,
        arguments: Vec<TypeKey>,
        outer: Option<Box<TypeKey>>,
    },
    Array(Box<TypeKey>),
    Parameter(Key),
    Captured {
        upper: Box<TypeKey>,
        lower: Option<Box<TypeKey>>,
    },
    /// Inside its own bounds, the captured variable that is this many `Captured` keys from the outside.
    Recursive(usize),
    /// `? extends Object` is `?`.
    Wildcard {
        upper: Option<Box<TypeKey>>,
        lower: Option<Box<TypeKey>>,
    },
    Intersection(Vec<TypeKey>),
    Unknown,
}

impl Key {
    /// Replaces each node that the key holds.
    pub fn map_nodes(&mut self, map: &impl Fn(NodeRef) -> NodeRef) {
        match self {
            Key::Class(node)
            | Key::TypeParameter(node)
            | Key::Field(node)
            | Key::Method(node)
            | Key::Generated(node, _)
            | Key::Local(node)
            | Key::Label(node) => {
                *node = map(*node);
            }
            Key::LibraryTypeParameter { owner, .. }
            | Key::LibraryField { owner, .. }
            | Key::NamedMethod { owner, .. } => owner.map_nodes(map),
            Key::Package(_) | Key::Module(_) | Key::LibraryClass(_) | Key::MissingClass(_) | Key::ArrayLength => {}
        }
    }
}

impl TypeKey {
    /// Replaces each node that the key holds.
    pub fn map_nodes(&mut self, map: &impl Fn(NodeRef) -> NodeRef) {
        if let TypeKey::Class { class: key, .. } | TypeKey::Parameter(key) = self {
            key.map_nodes(map);
        }
        self.parts_mut().into_iter().for_each(|part| part.map_nodes(map));
    }

    /// The keys directly inside this one.
    pub(crate) fn parts_mut(&mut self) -> Vec<&mut TypeKey> {
        match self {
            TypeKey::Class { arguments, outer, .. } => arguments.iter_mut().chain(outer.as_deref_mut()).collect(),
            TypeKey::Array(component) => vec![component],
            TypeKey::Captured { upper, lower } => [&mut **upper].into_iter().chain(lower.as_deref_mut()).collect(),
            TypeKey::Wildcard { upper, lower } => {
                upper.as_deref_mut().into_iter().chain(lower.as_deref_mut()).collect()
            }
            TypeKey::Intersection(parts) => parts.iter_mut().collect(),
            _ => Vec::new(),
        }
    }
}

impl Declaration<'_> {
    /// The key that [`Program::declaration`] turns back into it.
    pub fn key(self) -> Key {
        match self {
            Declaration::Package(name) => Key::Package(name.to_owned()),
            Declaration::Module(name) => Key::Module(name.to_owned()),
            Declaration::Class(class) => class.key(),
            Declaration::Method(method) => method.key(),
            Declaration::TypeParameter(variable) => match variable.0.origin {
                VariableOrigin::Source(node) => Key::TypeParameter(node.reference()),
                VariableOrigin::Library(owner) => {
                    Key::LibraryTypeParameter { owner: owner.key().into(), name: variable.name().to_owned() }
                }
                VariableOrigin::Captured => Key::MissingClass(String::new()),
            },
            Declaration::Field(field) => match field.0.origin {
                FieldOrigin::Source(node) => Key::Field(node.reference()),
                FieldOrigin::Generated(generated) => generated.key(),
                FieldOrigin::Library(_) => {
                    Key::LibraryField { owner: field.owner().key().into(), name: field.name().to_owned() }
                }
            },
            Declaration::Local(node) => Key::Local(node.reference()),
            Declaration::Label(node) => Key::Label(node.reference()),
            Declaration::ArrayLength => Key::ArrayLength,
        }
    }
}

impl Generated<'_> {
    fn key(self) -> Key {
        Key::Generated(self.source.reference(), self.role)
    }
}

impl Class<'_> {
    /// See [`Declaration::key`].
    pub fn key(self) -> Key {
        match self.0.origin {
            ClassOrigin::Source(node) => Key::Class(node.reference()),
            ClassOrigin::Library { file, .. } => Key::LibraryClass(file.name.to_string()),
            ClassOrigin::Generated(generated) => generated.key(),
            ClassOrigin::Missing => Key::MissingClass(self.qualified_name().unwrap_or_default()),
        }
    }
}

impl Method<'_> {
    /// See [`Declaration::key`].
    pub fn key(self) -> Key {
        let descriptor = match self.0.origin {
            MethodOrigin::Source(node) | MethodOrigin::Accessor(node) => return Key::Method(node.reference()),
            MethodOrigin::Generated(generated) => return generated.key(),
            MethodOrigin::Library(info) => info.descriptor.to_string(),
            _ => String::new(),
        };
        Key::NamedMethod { owner: self.owner().key().into(), name: self.name().to_owned(), descriptor }
    }
}

impl<'p> Program<'p> {
    /// The declaration that a key stands for in this program, if it has it.
    pub fn declaration(&self, key: &Key) -> Option<Declaration<'p>> {
        Some(match key {
            Key::Package(name) => Declaration::Package(self.text(name)),
            Key::Module(name) => Declaration::Module(self.text(name)),
            Key::Class(node) => Declaration::Class(self.class_of(self.attached_node(*node)?)?),
            Key::LibraryClass(name) => Declaration::Class(self.library_class(name)?),
            Key::MissingClass(name) => Declaration::Class(self.missing_class(name)),
            Key::TypeParameter(node) | Key::Field(node) | Key::Label(node) => {
                self.declared_by(self.attached_node(*node)?)?
            }
            Key::Method(node) => Declaration::Method(self.method_of(self.attached_node(*node)?)?),
            Key::Generated(source, role) => self.generated_for(self.attached_node(*source)?, *role)?,
            Key::Local(node) => Declaration::Local(self.attached_node(*node)?),
            Key::LibraryTypeParameter { owner, name } => {
                let parameters = match self.declaration(owner)? {
                    Declaration::Method(method) => self.signature(method).type_parameters,
                    _ => self.type_parameters(self.class_by_key(owner)?),
                };
                Declaration::TypeParameter(*parameters.iter().find(|parameter| parameter.name() == name)?)
            }
            Key::LibraryField { owner, name } => {
                Declaration::Field(self.declared_field(self.class_by_key(owner)?, name)?)
            }
            Key::NamedMethod { owner, name, .. } => {
                let namesakes = self.declared_methods_named(self.class_by_key(owner)?, name);
                Declaration::Method(*namesakes.iter().find(|method| method.key() == *key)?)
            }
            Key::ArrayLength => Declaration::ArrayLength,
        })
    }

    /// An edit leaves the nodes that it removes in the arena.
    fn attached_node(&self, reference: NodeRef) -> Option<jrefactor_java::Node<'p>> {
        self.node(reference).filter(|&node| node.ancestors().last().unwrap_or(node) == node.ast().root())
    }

    fn class_by_key(&self, key: &Key) -> Option<Class<'p>> {
        match self.declaration(key)? {
            Declaration::Class(class) => Some(class),
            _ => None,
        }
    }

    /// The key that [`Program::type_by_key`] turns back into the type.
    pub fn type_key(&self, type_: Type<'p>) -> TypeKey {
        self.key_within(type_, &mut Vec::new())
    }

    fn key_within(&self, type_: Type<'p>, open: &mut Vec<TypeVariable<'p>>) -> TypeKey {
        let mut key = |it| crate::program::deeper(|| self.key_within(it, open));
        match type_ {
            Type::Primitive(primitive) => TypeKey::Primitive(primitive),
            Type::Void => TypeKey::Void,
            Type::Null => TypeKey::Null,
            Type::Class(it) => TypeKey::Class {
                class: it.class.key(),
                arguments: it.arguments.iter().map(|&argument| key(argument)).collect(),
                outer: it.outer.map(|outer| key(Type::Class(outer)).into()),
            },
            Type::Array(&component) => TypeKey::Array(key(component).into()),
            Type::Variable(variable) if variable.is_captured() => self.captured_key(variable, open),
            Type::Variable(variable) => TypeKey::Parameter(Declaration::TypeParameter(variable).key()),
            Type::Wildcard(&Wildcard::Super(bound)) => {
                TypeKey::Wildcard { upper: None, lower: Some(key(bound).into()) }
            }
            Type::Wildcard(wildcard) => TypeKey::Wildcard {
                upper: wildcard.bound().filter(|it| !it.is_lang("Object")).map(|it| key(it).into()),
                lower: None,
            },
            Type::Intersection(parts) => TypeKey::Intersection(parts.iter().map(|&part| key(part)).collect()),
            Type::Inference(_) | Type::Unknown => TypeKey::Unknown,
        }
    }

    fn captured_key(&self, variable: TypeVariable<'p>, open: &mut Vec<TypeVariable<'p>>) -> TypeKey {
        if let Some(depth) = open.iter().position(|&it| it == variable) {
            return TypeKey::Recursive(depth);
        }
        open.push(variable);
        let upper = self.key_within(self.upper_bound(variable), open).into();
        let lower = variable.lower_bound().map(|bound| self.key_within(bound, open).into());
        open.pop();
        TypeKey::Captured { upper, lower }
    }

    /// The type that a key stands for in this program. Captured variables are fresh, and what is gone is unknown.
    pub fn type_by_key(&self, key: &TypeKey) -> Type<'p> {
        self.type_within(key, &mut Vec::new())
    }

    fn type_within(&self, key: &TypeKey, open: &mut Vec<TypeVariable<'p>>) -> Type<'p> {
        let mut type_ = |it| crate::program::deeper(|| self.type_within(it, open));
        match key {
            TypeKey::Primitive(primitive) => Type::Primitive(*primitive),
            TypeKey::Void => Type::Void,
            TypeKey::Null => Type::Null,
            TypeKey::Class { class, arguments, outer } => self.class_by_key(class).map_or(Type::Unknown, |class| {
                let outer = outer.as_deref().and_then(|outer| type_(outer).as_class_type());
                Type::Class(self.alloc(ClassType {
                    class,
                    arguments: self.collect(arguments.iter().map(type_)),
                    outer,
                }))
            }),
            TypeKey::Array(component) => self.array_of(type_(component)),
            TypeKey::Parameter(key) => match self.declaration(key) {
                Some(Declaration::TypeParameter(variable)) => Type::Variable(variable),
                _ => Type::Unknown,
            },
            TypeKey::Captured { upper, lower } => {
                let variable = self.new_type_variable("", VariableOrigin::Captured);
                open.push(variable);
                self.set_upper_bound(variable, self.type_within(upper, open));
                variable.0.lower.set(lower.as_deref().map(|lower| self.type_within(lower, open)));
                open.pop();
                Type::Variable(variable)
            }
            TypeKey::Recursive(depth) => open.get(*depth).map_or(Type::Unknown, |&variable| Type::Variable(variable)),
            TypeKey::Wildcard { upper: Some(bound), .. } => self.wildcard(Wildcard::Extends(type_(bound))),
            TypeKey::Wildcard { lower: Some(bound), .. } => self.wildcard(Wildcard::Super(type_(bound))),
            TypeKey::Wildcard { .. } => self.wildcard(Wildcard::Unbounded),
            TypeKey::Intersection(parts) => self.intersection(self.collect(parts.iter().map(type_))),
            TypeKey::Unknown => Type::Unknown,
        }
    }
}
