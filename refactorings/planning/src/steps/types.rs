//! Types as code. Classes are written by their simple names; the check imports or qualifies them where they land.

use jrefactor_java::{Code, Field, Kind, PrimitiveKeyword};
use jrefactor_semantics::{Class, ClassType, Declaration, Primitive, Type, Wildcard};

use crate::plan::{Intent, Meaning, Plan};

impl<'p> Plan<'_, 'p> {
    /// A type of the old program as code, or `None` if Java cannot spell it: see [`Type::is_denotable`].
    pub fn type_code(&mut self, type_: Type<'p>) -> Option<Code> {
        type_code(type_, &mut |declaration, code| self.intents.mark(code, Intent::Denotes(Meaning::from(declaration))))
    }

    /// A class's name as a type, without type arguments.
    pub fn class_name(&mut self, class: Class<'p>) -> Code {
        self.denoting(Declaration::Class(class), Code::type_name(None, class.name()))
    }

    /// A class's name as the receiver of a static member.
    pub fn class_receiver(&mut self, class: Class<'p>) -> Code {
        self.denoting(Declaration::Class(class), Code::name(class.name()))
    }

    /// `Objects.requireNonNull(value)`
    pub fn null_check(&mut self, value: Code) -> Code {
        let objects = match self.program().class_named("java.util.Objects") {
            Some(class) => self.class_receiver(class),
            None => Code::dotted_name("java.util.Objects"),
        };
        Code::call(Some(objects), "requireNonNull", vec![value])
    }
}

/// Says of a name what it denotes.
pub(crate) type Marker<'m, 'p> = &'m mut dyn FnMut(Declaration<'p>, Code) -> Code;

/// Whether `Outer<T>.Inner` is written so where `T` is the outer class's own parameter.
#[derive(Clone, Copy)]
enum OuterTypes {
    Implied,
    Written,
}

pub(crate) fn type_code<'p>(type_: Type<'p>, mark: Marker<'_, 'p>) -> Option<Code> {
    spell(type_, OuterTypes::Implied, mark)
}

/// For a place where `mark` gives the type parameters of the outer classes another meaning.
pub(crate) fn full_type_code<'p>(type_: Type<'p>, mark: Marker<'_, 'p>) -> Option<Code> {
    spell(type_, OuterTypes::Written, mark)
}

fn spell<'p>(type_: Type<'p>, outer_types: OuterTypes, mark: Marker<'_, 'p>) -> Option<Code> {
    Some(match type_ {
        Type::Primitive(primitive) => Code::primitive(keyword(primitive)),
        Type::Void => Code::primitive(PrimitiveKeyword::Void),
        Type::Class(class_type) => class_type_code(class_type, outer_types, mark)?,
        Type::Array(&component) => Code::of(Kind::ArrayType).with(Field::Element, spell(component, outer_types, mark)?),
        Type::Variable(variable) if !variable.is_captured() => {
            mark(Declaration::TypeParameter(variable), Code::type_name(None, variable.name()))
        }
        Type::Wildcard(&Wildcard::Super(bound)) => {
            Code::of(Kind::SuperWildcard).with(Field::Bound, spell(bound, outer_types, mark)?)
        }
        Type::Wildcard(&Wildcard::Extends(bound)) if !bound.is_lang("Object") => {
            Code::of(Kind::ExtendsWildcard).with(Field::Bound, spell(bound, outer_types, mark)?)
        }
        Type::Wildcard(_) => Code::of(Kind::Wildcard),
        _ => return None,
    })
}

fn class_type_code<'p>(type_: &ClassType<'p>, outer_types: OuterTypes, mark: Marker<'_, 'p>) -> Option<Code> {
    if type_.class.is_anonymous() {
        return None;
    }
    // Inside `Outer<T>`, a plain `Inner` is `Outer<T>.Inner`; the check writes the outer type where it is not.
    let is_own = |outer: &&ClassType<'p>| {
        let is_parameter = |(argument, parameter): (&Type<'p>, jrefactor_java::Node<'p>)| matches!(argument, Type::Variable(variable) if variable.node() == Some(parameter));
        outer
            .class
            .node()
            .is_some_and(|node| outer.arguments.iter().zip(node.list(Field::TypeParameters)).all(is_parameter))
    };
    let is_written = |outer: &&ClassType<'p>| match outer_types {
        OuterTypes::Implied => !is_own(outer),
        OuterTypes::Written => outer.all_arguments().next().is_some(),
    };
    let qualifier = match type_.outer.filter(is_written) {
        Some(outer) => Some(class_type_code(outer, outer_types, mark)?),
        None => None,
    };
    let name = mark(Declaration::Class(type_.class), Code::type_name(qualifier, type_.class.name()));
    if type_.arguments.is_empty() {
        return Some(name);
    }
    let arguments =
        type_.arguments.iter().map(|&argument| jrefactor_java::deeper(|| spell(argument, outer_types, mark)));
    let arguments = arguments.collect::<Option<Vec<Code>>>()?;
    Some(Code::of(Kind::Parameterized).with(Field::Base, name).with(Field::TypeArguments, arguments))
}

fn keyword(primitive: Primitive) -> PrimitiveKeyword {
    match primitive {
        Primitive::Boolean => PrimitiveKeyword::Boolean,
        Primitive::Byte => PrimitiveKeyword::Byte,
        Primitive::Short => PrimitiveKeyword::Short,
        Primitive::Char => PrimitiveKeyword::Char,
        Primitive::Int => PrimitiveKeyword::Int,
        Primitive::Long => PrimitiveKeyword::Long,
        Primitive::Float => PrimitiveKeyword::Float,
        Primitive::Double => PrimitiveKeyword::Double,
    }
}
