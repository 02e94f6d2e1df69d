//! Classes, methods and fields, whether from source or from a class file.

pub(crate) mod classes;
mod deprecation;
pub(crate) mod hierarchy;
pub(crate) mod member_lookup;
pub(crate) mod members;
pub(crate) mod modifiers;
mod modules;
pub(crate) mod overriding;
mod type_annotations;

use std::cell::Cell;
use std::fmt;

use jrefactor_java::{Kind, Node};

use crate::declarations::members::Members;
use crate::declarations::modifiers::{Modifiers, Visibility};
use crate::libraries::class_file::{ClassFile, FieldInfo, MethodInfo};
use crate::lombok::{Generated, Role};
use crate::program::compare_by_address;
use crate::types::{ClassType, Type, TypeVariable};

/// Whatever a name can denote.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Declaration<'p> {
    /// By its dotted name.
    Package(&'p str),
    /// By its dotted name.
    Module(&'p str),
    Class(Class<'p>),
    TypeParameter(TypeVariable<'p>),
    /// Also an enum constant.
    Field(ClassField<'p>),
    /// Also a constructor or an annotation's element.
    Method(Method<'p>),
    /// A `Declarator`, `Parameter`, `InferredParameter`, `ResourceVariable` or `TypePattern`. In a compact constructor
    /// it is the record's component.
    Local(Node<'p>),
    /// The `Labeled` statement that a jump names.
    Label(Node<'p>),
    /// The `length` of an array.
    ArrayLength,
}

impl<'p> Declaration<'p> {
    /// The node that declares it, if the project does. For a record's implicit field or accessor it is the component.
    pub fn node(self) -> Option<Node<'p>> {
        match self {
            Declaration::Class(class) => class.node(),
            Declaration::TypeParameter(variable) => variable.node(),
            Declaration::Field(field) => field.node(),
            Declaration::Method(method) => method.node(),
            Declaration::Local(node) | Declaration::Label(node) => Some(node),
            Declaration::Package(_) | Declaration::Module(_) | Declaration::ArrayLength => None,
        }
    }

    /// The simple name; the dotted one of a package or module.
    pub fn name(self) -> &'p str {
        match self {
            Declaration::Package(name) | Declaration::Module(name) => name,
            Declaration::Class(class) => class.name(),
            Declaration::TypeParameter(variable) => variable.name(),
            Declaration::Field(field) => field.name(),
            Declaration::Method(method) => method.name(),
            Declaration::Local(node) | Declaration::Label(node) => node.name(),
            Declaration::ArrayLength => "length",
        }
    }

    /// The class that a member belongs to.
    pub fn owner(self) -> Option<Class<'p>> {
        match self {
            Declaration::Class(class) if class.nesting() == Nesting::Member => class.enclosing(),
            Declaration::Field(field) => Some(field.owner()),
            Declaration::Method(method) => Some(method.owner()),
            _ => None,
        }
    }

    /// The modifiers of a class, field or method, implied ones included.
    pub fn modifiers(self) -> Option<Modifiers> {
        match self {
            Declaration::Class(class) => Some(class.modifiers()),
            Declaration::Field(field) => Some(field.modifiers()),
            Declaration::Method(method) => Some(method.modifiers()),
            _ => None,
        }
    }

    /// Whether it is a static class, field or method.
    pub fn is_static(self) -> bool {
        self.modifiers().is_some_and(|modifiers| modifiers.is_static)
    }
}

/// What sort of class a [`Class`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Class,
    Interface,
    Enum,
    Record,
    Annotation,
}

/// Where a class is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nesting {
    TopLevel,
    Member,
    Local,
    /// Also the body of an enum constant.
    Anonymous,
}

/// A class or interface.
#[derive(Clone, Copy)]
pub struct Class<'p>(pub(crate) &'p ClassData<'p>);
compare_by_address!(Class);

pub(crate) struct ClassData<'p> {
    pub name: &'p str,
    pub package: &'p str,
    pub kind: ClassKind,
    pub modifiers: Modifiers,
    pub nesting: Nesting,
    pub enclosing: Option<Class<'p>>,
    pub origin: ClassOrigin<'p>,
    pub lazy: LazyClassData<'p>,
}

#[derive(Default)]
pub(crate) struct LazyClassData<'p> {
    pub type_parameters: Cell<Option<&'p [TypeVariable<'p>]>>,
    pub header_is_open: Cell<bool>,
    pub parents: Cell<Option<&'p [Class<'p>]>>,
    pub ancestors: Cell<Option<&'p [Class<'p>]>>,
    pub supertypes: Cell<Option<&'p [Type<'p>]>>,
    pub raw_type: Cell<Option<&'p ClassType<'p>>>,
    pub this_type: Cell<Option<&'p ClassType<'p>>>,
    pub members: Cell<Option<&'p Members<'p>>>,
}

#[derive(Clone, Copy)]
pub(crate) enum ClassOrigin<'p> {
    Source(Node<'p>),
    /// `is_sketch` marks a built-in description, which lists only some of the members.
    Library {
        file: &'p ClassFile,
        is_sketch: bool,
    },
    Generated(&'p Generated<'p>),
    Missing,
}

impl<'p> Class<'p> {
    /// The simple name; empty for an anonymous class.
    pub fn name(self) -> &'p str {
        self.0.name
    }

    /// The dotted name of the package. For a missing class it is whatever is known to stand before its name.
    pub fn package(self) -> &'p str {
        self.0.package
    }

    /// The canonical name, which local and anonymous classes and their members lack.
    pub fn qualified_name(self) -> Option<String> {
        match self.nesting() {
            Nesting::TopLevel if self.package().is_empty() => Some(self.name().to_owned()),
            Nesting::TopLevel => Some(format!("{}.{}", self.package(), self.name())),
            Nesting::Member => Some(format!("{}.{}", self.enclosing()?.qualified_name()?, self.name())),
            Nesting::Local | Nesting::Anonymous => None,
        }
    }

    /// Class, interface, enum, record or annotation.
    pub fn kind(self) -> ClassKind {
        self.0.kind
    }

    /// The modifiers, implied ones included.
    pub fn modifiers(self) -> Modifiers {
        self.0.modifiers
    }

    /// Top-level, member, local or anonymous.
    pub fn nesting(self) -> Nesting {
        self.0.nesting
    }

    /// The class directly around it.
    pub fn enclosing(self) -> Option<Class<'p>> {
        self.0.enclosing
    }

    /// This class and those around it, from the inside out.
    pub fn and_enclosing(self) -> impl Iterator<Item = Class<'p>> {
        std::iter::successors(Some(self), |class| class.enclosing())
    }

    /// The top-level class that it is or lies in.
    pub fn outermost(self) -> Class<'p> {
        self.and_enclosing().last().unwrap_or(self)
    }

    /// The declaration: a type, a `New` or `EnumConstant` with a body, or the `Unit` of a compact source file.
    pub fn node(self) -> Option<Node<'p>> {
        match self.0.origin {
            ClassOrigin::Source(node) => Some(node),
            _ => None,
        }
    }

    /// Whether only its name is known, because neither the project nor the classpath has it.
    pub fn is_missing(self) -> bool {
        matches!(self.0.origin, ClassOrigin::Missing)
    }

    /// Whether it is an interface or an annotation type.
    pub fn is_interface(self) -> bool {
        matches!(self.kind(), ClassKind::Interface | ClassKind::Annotation)
    }

    /// Whether it is an anonymous class or the body of an enum constant.
    pub fn is_anonymous(self) -> bool {
        self.nesting() == Nesting::Anonymous
    }

    /// Whether it is a member class that is not static.
    pub fn is_inner_member(self) -> bool {
        self.nesting() == Nesting::Member && !self.modifiers().is_static
    }

    /// Whether it is the top-level class of this name in `java.lang`.
    pub fn is_lang(self, name: &str) -> bool {
        self.name() == name && self.package() == "java.lang" && self.nesting() == Nesting::TopLevel
    }

    pub(crate) fn may_have_unknown_members(self) -> bool {
        matches!(self.0.origin, ClassOrigin::Missing | ClassOrigin::Library { is_sketch: true, .. })
    }
}

/// A method, a constructor or an annotation's element. See [`crate::Program::signature`].
#[derive(Clone, Copy)]
pub struct Method<'p>(pub(crate) &'p MethodData<'p>);
compare_by_address!(Method);

pub(crate) struct MethodData<'p> {
    pub name: &'p str,
    pub owner: Class<'p>,
    /// The modifiers, and whether it has variable arity. Reading them from the source parses the method, so that waits.
    pub header: Cell<Option<(Modifiers, bool)>>,
    pub origin: MethodOrigin<'p>,
    pub signature: Cell<Option<&'p Signature<'p>>>,
}

#[derive(Clone, Copy)]
pub(crate) enum MethodOrigin<'p> {
    Source(Node<'p>),
    Library(&'p MethodInfo),
    /// Of this record component.
    Accessor(Node<'p>),
    /// The default constructor, or a record's canonical one.
    ImplicitConstructor,
    EnumValues,
    EnumValueOf,
    /// A record's `equals`, `hashCode` or `toString`, with the method of `Object` that it overrides.
    RecordMethod(Method<'p>),
    Generated(&'p Generated<'p>),
}

/// The name of every constructor.
pub const CONSTRUCTOR: &str = "<init>";

impl<'p> Method<'p> {
    /// The name; [`CONSTRUCTOR`] for a constructor.
    pub fn name(self) -> &'p str {
        self.0.name
    }

    /// The class that declares it.
    pub fn owner(self) -> Class<'p> {
        self.0.owner
    }

    /// The modifiers, implied ones included.
    pub fn modifiers(self) -> Modifiers {
        self.header().0
    }

    /// The declaration, or the component of an implicit accessor. Other implicit members have none.
    pub fn node(self) -> Option<Node<'p>> {
        match self.0.origin {
            MethodOrigin::Source(node) | MethodOrigin::Accessor(node) => Some(node),
            _ => None,
        }
    }

    /// Whether the language or Lombok adds it to a class of the project.
    pub fn is_implicit(self) -> bool {
        !matches!(self.0.origin, MethodOrigin::Source(_) | MethodOrigin::Library(_))
    }

    /// Whether it is a constructor.
    pub fn is_constructor(self) -> bool {
        self.name() == CONSTRUCTOR
    }

    /// Whether its last parameter is written with `...`.
    pub fn is_variable_arity(self) -> bool {
        self.header().1
    }

    /// Whether it is static.
    pub fn is_static(self) -> bool {
        self.modifiers().is_static
    }

    /// Whether it is abstract.
    pub fn is_abstract(self) -> bool {
        self.modifiers().is_abstract
    }

    /// Who may use it.
    pub fn visibility(self) -> Visibility {
        self.modifiers().visibility
    }
}

/// The type of a method or constructor. A constructor's result is `void`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signature<'p> {
    pub type_parameters: &'p [TypeVariable<'p>],
    pub parameters: &'p [Type<'p>],
    pub result: Type<'p>,
    pub thrown: &'p [Type<'p>],
}

/// A field or an enum constant. See [`crate::Program::field_type`].
#[derive(Clone, Copy)]
pub struct ClassField<'p>(pub(crate) &'p FieldData<'p>);
compare_by_address!(ClassField);

pub(crate) struct FieldData<'p> {
    pub name: &'p str,
    pub owner: Class<'p>,
    pub modifiers: Modifiers,
    pub origin: FieldOrigin<'p>,
    pub type_: Cell<Option<Type<'p>>>,
}

#[derive(Clone, Copy)]
pub(crate) enum FieldOrigin<'p> {
    Source(Node<'p>),
    Library(&'p FieldInfo),
    Generated(&'p Generated<'p>),
}

impl<'p> ClassField<'p> {
    /// The name.
    pub fn name(self) -> &'p str {
        self.0.name
    }

    /// The class that declares it.
    pub fn owner(self) -> Class<'p> {
        self.0.owner
    }

    /// The modifiers, implied ones included.
    pub fn modifiers(self) -> Modifiers {
        self.0.modifiers
    }

    /// The `Declarator`, `EnumConstant` or record component, if the project declares it.
    pub fn node(self) -> Option<Node<'p>> {
        match self.0.origin {
            FieldOrigin::Source(node) => Some(node),
            FieldOrigin::Library(_) | FieldOrigin::Generated(_) => None,
        }
    }

    /// Whether it is static.
    pub fn is_static(self) -> bool {
        self.modifiers().is_static
    }

    /// Whether it is an enum constant.
    pub fn is_enum_constant(self) -> bool {
        match self.0.origin {
            FieldOrigin::Source(node) => node.is(Kind::EnumConstant),
            FieldOrigin::Library(info) => info.flags.has(crate::libraries::class_file::Flags::ENUM),
            FieldOrigin::Generated(it) => it.role == Role::NameConstant && self.owner().kind() == ClassKind::Enum,
        }
    }
}

/// The name within the package: `Map.Entry`.
impl fmt::Display for Class<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.nesting(), self.enclosing()) {
            (Nesting::Member, Some(outer)) => write!(formatter, "{outer}.{}", self.name()),
            (Nesting::Anonymous, Some(outer)) => write!(formatter, "anonymous class in {outer}"),
            _ => formatter.write_str(self.name()),
        }
    }
}

impl fmt::Debug for Class<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Debug for Method<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}()", self.owner(), self.name())
    }
}

impl fmt::Debug for ClassField<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.owner(), self.name())
    }
}
