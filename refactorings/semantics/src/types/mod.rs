//! Types (JLS 4), as small `Copy` values that point into the arena.

mod bounds;
pub(crate) mod conversions;
pub(crate) mod inference;
pub(crate) mod substitution;

use std::cell::Cell;
use std::fmt;

use jrefactor_java::{Node, PrimitiveKeyword};

use crate::declarations::{Class, Declaration};
use crate::program::{Program, compare_by_address};

/// A type. Two types of one [`Program`] are `==` when they have the same structure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type<'p> {
    Primitive(Primitive),
    Void,
    Null,
    /// Also a class that is named but not on the classpath: see [`Class::is_missing`].
    Class(&'p ClassType<'p>),
    /// An array of this component type.
    Array(&'p Type<'p>),
    /// A type parameter or a captured wildcard.
    Variable(TypeVariable<'p>),
    /// Only as a type argument.
    Wildcard(&'p Wildcard<'p>),
    Intersection(&'p &'p [Type<'p>]),
    /// An inference variable. No answer of the public interface holds one.
    #[doc(hidden)]
    Inference(u32),
    /// The type of what could not be resolved.
    Unknown,
}

/// A primitive type, the numeric ones from narrow to wide.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

/// A class with its type arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClassType<'p> {
    pub class: Class<'p>,
    /// Empty if the class has no type parameters or the type is raw.
    pub arguments: &'p [Type<'p>],
    /// For an inner member class, the enclosing type if that has type arguments.
    pub outer: Option<&'p ClassType<'p>>,
}

/// `?`, `? extends T` or `? super T`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Wildcard<'p> {
    Unbounded,
    Extends(Type<'p>),
    Super(Type<'p>),
}

/// A type parameter, or a fresh variable from capture or inference. See [`Program::upper_bound`].
#[derive(Clone, Copy)]
pub struct TypeVariable<'p>(pub(crate) &'p TypeVariableData<'p>);
compare_by_address!(TypeVariable);

pub(crate) struct TypeVariableData<'p> {
    pub name: &'p str,
    pub origin: VariableOrigin<'p>,
    pub upper: Cell<Option<Type<'p>>>,
    pub lower: Cell<Option<Type<'p>>>,
}

#[derive(Clone, Copy)]
pub(crate) enum VariableOrigin<'p> {
    Source(Node<'p>),
    /// Of this class or method in a class file.
    Library(Declaration<'p>),
    Captured,
}

impl<'p> TypeVariable<'p> {
    /// The name; empty for a captured variable.
    pub fn name(self) -> &'p str {
        self.0.name
    }

    /// The `TypeParameter` node, if the project declares it.
    pub fn node(self) -> Option<Node<'p>> {
        match self.0.origin {
            VariableOrigin::Source(node) => Some(node),
            _ => None,
        }
    }

    /// Whether the compiler made it up, so that it has no name in Java.
    pub fn is_captured(self) -> bool {
        matches!(self.0.origin, VariableOrigin::Captured)
    }

    /// The `T` of a captured `? super T`.
    pub(crate) fn lower_bound(self) -> Option<Type<'p>> {
        self.0.lower.get()
    }
}

impl Primitive {
    /// All eight.
    pub const ALL: [Primitive; 8] =
        [Self::Boolean, Self::Byte, Self::Short, Self::Char, Self::Int, Self::Long, Self::Float, Self::Double];

    /// The keyword.
    pub fn name(self) -> &'static str {
        ["boolean", "byte", "short", "char", "int", "long", "float", "double"][self as usize]
    }

    /// The simple name of the class in `java.lang` that boxes it.
    pub(crate) fn box_name(self) -> &'static str {
        ["Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"][self as usize]
    }

    /// Whether the other type is this one or a wider one (JLS 5.1.2).
    pub fn widens_to(self, other: Primitive) -> bool {
        self == other || (self != Self::Boolean && self < other && other != Self::Char)
    }
}

impl<'p> Wildcard<'p> {
    /// The type after `extends` or `super`.
    pub fn bound(self) -> Option<Type<'p>> {
        match self {
            Wildcard::Unbounded => None,
            Wildcard::Extends(bound) | Wildcard::Super(bound) => Some(bound),
        }
    }
}

impl<'p> ClassType<'p> {
    /// Whether this or an enclosing type has type arguments.
    pub fn is_parameterized(&self) -> bool {
        !self.arguments.is_empty() || self.outer.is_some()
    }

    /// The type arguments, then those of each enclosing type.
    pub fn all_arguments(&self) -> impl Iterator<Item = Type<'p>> {
        std::iter::successors(Some(self), |type_| type_.outer).flat_map(|type_| type_.arguments.iter().copied())
    }

    /// Whether one of [`ClassType::all_arguments`] is a wildcard.
    pub(crate) fn has_wildcards(&self) -> bool {
        self.all_arguments().any(|argument| matches!(argument, Type::Wildcard(_)))
    }
}

impl<'p> Type<'p> {
    pub const BOOLEAN: Self = Type::Primitive(Primitive::Boolean);
    pub const INT: Self = Type::Primitive(Primitive::Int);

    pub(crate) fn of_keyword(keyword: PrimitiveKeyword) -> Self {
        Type::Primitive(match keyword {
            PrimitiveKeyword::Void => return Type::Void,
            PrimitiveKeyword::Boolean => Primitive::Boolean,
            PrimitiveKeyword::Byte => Primitive::Byte,
            PrimitiveKeyword::Short => Primitive::Short,
            PrimitiveKeyword::Char => Primitive::Char,
            PrimitiveKeyword::Int => Primitive::Int,
            PrimitiveKeyword::Long => Primitive::Long,
            PrimitiveKeyword::Float => Primitive::Float,
            PrimitiveKeyword::Double => Primitive::Double,
        })
    }

    /// The class of a class or interface type.
    pub fn class(self) -> Option<Class<'p>> {
        self.as_class_type().map(|type_| type_.class)
    }

    /// The parts of a class or interface type.
    pub fn as_class_type(self) -> Option<&'p ClassType<'p>> {
        match self {
            Type::Class(type_) => Some(type_),
            _ => None,
        }
    }

    /// The type arguments of a class type; none for any other.
    pub fn arguments(self) -> &'p [Type<'p>] {
        self.as_class_type().map_or(&[], |type_| type_.arguments)
    }

    /// The component type of an array.
    pub fn component(self) -> Option<Type<'p>> {
        match self {
            Type::Array(component) => Some(*component),
            _ => None,
        }
    }

    /// The members of an intersection, or else the type itself.
    pub fn parts(&self) -> &[Type<'p>] {
        match self {
            Type::Intersection(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether it is one of the eight primitive types.
    pub fn is_primitive(self) -> bool {
        matches!(self, Type::Primitive(_))
    }

    /// Whether it is the class of this simple name in `java.lang`.
    pub fn is_lang(self, name: &str) -> bool {
        self.class().is_some_and(|class| class.is_lang(name))
    }

    /// Whether no part of it is unknown or missing from the classpath.
    pub fn is_known(self) -> bool {
        !self.any(&mut |part| part == Type::Unknown || part.class().is_some_and(Class::is_missing))
    }

    /// Whether Java can spell it: it holds no captured variable, intersection, anonymous class or null type.
    pub fn is_denotable(self) -> bool {
        !self.any(&mut |part| match part {
            Type::Variable(variable) => variable.is_captured(),
            Type::Class(type_) => type_.class.is_anonymous(),
            Type::Null | Type::Intersection(_) | Type::Inference(_) | Type::Unknown => true,
            _ => false,
        })
    }

    /// Whether the test holds for the type or one written inside it. The bounds of variables are not visited.
    pub fn any(self, test: &mut impl FnMut(Type<'p>) -> bool) -> bool {
        test(self)
            || match self {
                Type::Class(type_) => {
                    type_.arguments.iter().any(|argument| argument.any(test))
                        || type_.outer.is_some_and(|outer| Type::Class(outer).any(test))
                }
                Type::Array(component) => component.any(test),
                Type::Wildcard(wildcard) => wildcard.bound().is_some_and(|bound| bound.any(test)),
                Type::Intersection(parts) => parts.iter().any(|part| part.any(test)),
                _ => false,
            }
    }

    pub(crate) fn is_proper(self) -> bool {
        !self.any(&mut |part| matches!(part, Type::Inference(_)))
    }
}

impl<'p> Program<'p> {
    /// The array of a component type.
    pub fn array_of(&self, component: Type<'p>) -> Type<'p> {
        if component == Type::Unknown { component } else { Type::Array(self.alloc(component)) }
    }

    /// A class applied to type arguments, with no enclosing type.
    pub fn parameterized(&self, class: Class<'p>, arguments: &[Type<'p>]) -> Type<'p> {
        Type::Class(self.alloc(ClassType { class, arguments: self.slice(arguments), outer: None }))
    }

    /// A wildcard as a type argument. A bound that is itself a wildcard, as substitution can make it, is merged in.
    pub fn wildcard(&self, wildcard: Wildcard<'p>) -> Type<'p> {
        Type::Wildcard(match wildcard {
            Wildcard::Extends(Type::Wildcard(inner @ Wildcard::Extends(_)))
            | Wildcard::Super(Type::Wildcard(inner @ Wildcard::Super(_))) => inner,
            Wildcard::Extends(Type::Wildcard(_)) | Wildcard::Super(Type::Wildcard(_)) => {
                self.alloc(Wildcard::Unbounded)
            }
            _ => self.alloc(wildcard),
        })
    }

    /// The intersection of exactly these types; `Object` for none.
    pub(crate) fn intersection(&self, parts: &[Type<'p>]) -> Type<'p> {
        match parts {
            [] => self.object_type(),
            [only] => *only,
            _ => Type::Intersection(self.alloc(self.collect(parts.iter().flat_map(Type::parts).copied()))),
        }
    }

    pub(crate) fn new_type_variable(&self, name: &'p str, origin: VariableOrigin<'p>) -> TypeVariable<'p> {
        TypeVariable(self.alloc(TypeVariableData { name, origin, upper: Cell::new(None), lower: Cell::new(None) }))
    }
}

/// As in a message: classes by their names within their packages.
impl fmt::Display for Type<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |types: &[Type], separator| types.iter().map(Type::to_string).collect::<Vec<_>>().join(separator);
        match *self {
            Type::Primitive(primitive) => formatter.write_str(primitive.name()),
            Type::Void => formatter.write_str("void"),
            Type::Null => formatter.write_str("null"),
            Type::Class(type_) => {
                match type_.outer {
                    Some(outer) => write!(formatter, "{}.{}", Type::Class(outer), type_.class.name())?,
                    None => write!(formatter, "{}", type_.class)?,
                }
                if type_.arguments.is_empty() {
                    Ok(())
                } else {
                    write!(formatter, "<{}>", joined(type_.arguments, ", "))
                }
            }
            Type::Array(component) => write!(formatter, "{component}[]"),
            Type::Variable(variable) if variable.is_captured() => formatter.write_str("capture of ?"),
            Type::Variable(variable) => formatter.write_str(variable.name()),
            Type::Wildcard(Wildcard::Unbounded) => formatter.write_str("?"),
            Type::Wildcard(Wildcard::Extends(bound)) => write!(formatter, "? extends {bound}"),
            Type::Wildcard(Wildcard::Super(bound)) => write!(formatter, "? super {bound}"),
            Type::Intersection(parts) => formatter.write_str(&joined(parts, " & ")),
            Type::Inference(number) => write!(formatter, "#{number}"),
            Type::Unknown => formatter.write_str("(unknown)"),
        }
    }
}

impl fmt::Debug for Type<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl fmt::Debug for TypeVariable<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Type::Variable(*self), formatter)
    }
}
