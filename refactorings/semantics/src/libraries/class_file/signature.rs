//! Generic signatures (JVMS 4.7.9.1) as small trees that borrow from their text.
//!
//! A descriptor is a signature with nothing generic in it, so the same parsers read both.

use super::Malformed;

const INVALID: Malformed = Malformed("a descriptor or signature that is not one");

/// An array has at most 255 dimensions, and no real type nests much deeper. The limit keeps walks off the stack's end.
const DEEPEST: usize = 300;

/// A primitive type, or `void`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaseType {
    Boolean,
    Byte,
    Char,
    Short,
    Int,
    Long,
    Float,
    Double,
    Void,
}

/// A type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeSignature<'a> {
    Base(BaseType),
    Class(ClassType<'a>),
    Variable(&'a str),
    Array(Box<TypeSignature<'a>>),
}

/// A class with its type arguments.
///
/// `Outer<T>.Inner<U>` has two segments, `p/Outer` and `Inner`. Where no enclosing class has type arguments there is
/// one, such as `java/util/Map$Entry`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassType<'a> {
    /// Never empty.
    pub segments: Vec<Segment<'a>>,
}

/// One step of a [`ClassType`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Segment<'a> {
    pub name: &'a str,
    pub arguments: Vec<TypeArgument<'a>>,
}

/// A type or a wildcard.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeArgument<'a> {
    Exact(TypeSignature<'a>),
    Extends(TypeSignature<'a>),
    Super(TypeSignature<'a>),
    Any,
}

/// A type parameter of a class or method.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeParameter<'a> {
    pub name: &'a str,
    /// As in the source; `Object` where the source has none.
    pub bounds: Vec<TypeSignature<'a>>,
}

/// The type parameters and supertypes of a class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ClassSignature<'a> {
    pub type_parameters: Vec<TypeParameter<'a>>,
    pub superclass: ClassType<'a>,
    pub interfaces: Vec<ClassType<'a>>,
}

/// The type of a method or constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MethodSignature<'a> {
    pub type_parameters: Vec<TypeParameter<'a>>,
    pub parameters: Vec<TypeSignature<'a>>,
    pub result: TypeSignature<'a>,
    /// If this is empty, the method's `exceptions` hold.
    pub throws: Vec<TypeSignature<'a>>,
}

impl ClassType<'_> {
    /// The binary name of the class: `p/Outer$Inner`.
    pub fn binary_name(&self) -> String {
        self.segments.iter().map(|segment| segment.name).collect::<Vec<_>>().join("$")
    }
}

impl<'a> TypeSignature<'a> {
    /// Reads the descriptor or signature of a field or record component.
    pub fn parse(text: &'a str) -> Result<Self, Malformed> {
        let mut parser = Parser { rest: text };
        let parsed = parser.any_type(0)?;
        parser.rest.is_empty().then_some(parsed).ok_or(INVALID)
    }
}

impl<'a> ClassSignature<'a> {
    /// Reads the signature of a class.
    pub fn parse(text: &'a str) -> Result<Self, Malformed> {
        let mut parser = Parser { rest: text };
        let type_parameters = parser.type_parameters()?;
        let superclass = parser.class_type(0)?;
        let mut interfaces = Vec::new();
        while !parser.rest.is_empty() {
            interfaces.push(parser.class_type(0)?);
        }
        Ok(ClassSignature { type_parameters, superclass, interfaces })
    }
}

impl<'a> MethodSignature<'a> {
    /// Reads the descriptor or signature of a method.
    pub fn parse(text: &'a str) -> Result<Self, Malformed> {
        let mut parser = Parser { rest: text };
        let type_parameters = parser.type_parameters()?;
        parser.expect('(')?;
        let mut parameters = Vec::new();
        while !parser.eat(')') {
            parameters.push(parser.any_type(0)?);
        }
        let result = parser.any_type(0)?;
        let mut throws = Vec::new();
        while !parser.rest.is_empty() {
            parser.expect('^')?;
            throws.push(parser.any_type(0)?);
        }
        Ok(MethodSignature { type_parameters, parameters, result, throws })
    }
}

struct Parser<'a> {
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: char) -> Result<(), Malformed> {
        self.eat(mark).then_some(()).ok_or(INVALID)
    }

    fn name(&mut self) -> Result<&'a str, Malformed> {
        let end = self.rest.bytes().position(|byte| matches!(byte, b';' | b'<' | b'>' | b'.' | b':' | b'['));
        let (name, rest) = self.rest.split_at(end.filter(|&end| end > 0).ok_or(INVALID)?);
        self.rest = rest;
        Ok(name)
    }

    fn type_parameters(&mut self) -> Result<Vec<TypeParameter<'a>>, Malformed> {
        let mut parameters = Vec::new();
        if !self.eat('<') {
            return Ok(parameters);
        }
        while !self.eat('>') {
            let name = self.name()?;
            self.expect(':')?;
            let mut bounds = Vec::new();
            // The class bound is left out where the first bound is an interface.
            if self.rest.starts_with(['L', 'T', '[']) {
                bounds.push(self.any_type(0)?);
            }
            while self.eat(':') {
                bounds.push(self.any_type(0)?);
            }
            parameters.push(TypeParameter { name, bounds });
        }
        Ok(parameters)
    }

    fn any_type(&mut self, depth: usize) -> Result<TypeSignature<'a>, Malformed> {
        if depth > DEEPEST {
            return Err(Malformed("a type that is nested too deeply"));
        }
        if self.eat('[') {
            return Ok(TypeSignature::Array(Box::new(self.any_type(depth + 1)?)));
        }
        if self.eat('T') {
            let name = self.name()?;
            return self.expect(';').map(|()| TypeSignature::Variable(name));
        }
        let base = match self.rest.bytes().next() {
            Some(b'Z') => BaseType::Boolean,
            Some(b'B') => BaseType::Byte,
            Some(b'C') => BaseType::Char,
            Some(b'S') => BaseType::Short,
            Some(b'I') => BaseType::Int,
            Some(b'J') => BaseType::Long,
            Some(b'F') => BaseType::Float,
            Some(b'D') => BaseType::Double,
            Some(b'V') => BaseType::Void,
            _ => return self.class_type(depth).map(TypeSignature::Class),
        };
        self.rest = &self.rest[1..];
        Ok(TypeSignature::Base(base))
    }

    fn class_type(&mut self, depth: usize) -> Result<ClassType<'a>, Malformed> {
        self.expect('L')?;
        let mut segments = vec![self.segment(depth)?];
        while self.eat('.') {
            segments.push(self.segment(depth + segments.len())?);
        }
        self.expect(';').map(|()| ClassType { segments })
    }

    fn segment(&mut self, depth: usize) -> Result<Segment<'a>, Malformed> {
        let name = self.name()?;
        let mut arguments = Vec::new();
        if self.eat('<') {
            while !self.eat('>') {
                arguments.push(self.type_argument(depth + 1)?);
            }
        }
        Ok(Segment { name, arguments })
    }

    fn type_argument(&mut self, depth: usize) -> Result<TypeArgument<'a>, Malformed> {
        if self.eat('*') {
            Ok(TypeArgument::Any)
        } else if self.eat('+') {
            self.any_type(depth).map(TypeArgument::Extends)
        } else if self.eat('-') {
            self.any_type(depth).map(TypeArgument::Super)
        } else {
            self.any_type(depth).map(TypeArgument::Exact)
        }
    }
}
