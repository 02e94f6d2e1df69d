//! Reads the declarations in a class file (JVMS chapter 4). Code is skipped, and all annotations but `@Target`.
//!
//! Class and package names are binary names (`java/util/Map$Entry`). Each text of the constant pool is decoded at most
//! once and shared, so memory stays proportional to the input whatever its bytes are.

pub mod details;
mod pool;
mod reader;
pub mod signature;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

/// A name, descriptor or signature.
pub type Text = Arc<str>;

/// The bytes, or a signature in them, break the class file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed(pub &'static str);

impl fmt::Display for Malformed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "malformed class file: {}", self.0)
    }
}

impl std::error::Error for Malformed {}

/// Access flags. Some bits mean one thing on a field and another on a method.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(pub u16);

impl Flags {
    pub const PUBLIC: Flags = Flags(0x0001);
    pub const PRIVATE: Flags = Flags(0x0002);
    pub const PROTECTED: Flags = Flags(0x0004);
    pub const STATIC: Flags = Flags(0x0008);
    pub const FINAL: Flags = Flags(0x0010);
    /// Of a method.
    pub const SYNCHRONIZED: Flags = Flags(0x0020);
    /// Of a field.
    pub const VOLATILE: Flags = Flags(0x0040);
    /// Of a method.
    pub const BRIDGE: Flags = Flags(0x0040);
    /// Of a field.
    /// Of a method.
    pub const VARARGS: Flags = Flags(0x0080);
    pub const INTERFACE: Flags = Flags(0x0200);
    pub const ABSTRACT: Flags = Flags(0x0400);
    /// Also set where an old compiler wrote a `Synthetic` attribute.
    pub const SYNTHETIC: Flags = Flags(0x1000);
    pub const ANNOTATION: Flags = Flags(0x2000);
    pub const ENUM: Flags = Flags(0x4000);
    /// Stands for the `Deprecated` attribute. In a class file, only a module has this bit.
    pub const DEPRECATED: Flags = Flags(0x8000);

    /// Whether the flag is set.
    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }
}

/// A class, an interface or a `module-info`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ClassFile {
    /// For a nested class, the flags of its source are those of [`ClassFile::own_entry`].
    pub flags: Flags,
    pub name: Text,
    /// Absent for `Object` and modules. For an interface it is `Object`.
    pub superclass: Option<Text>,
    pub interfaces: Vec<Text>,
    /// For [`signature::ClassSignature::parse`]. Absent where nothing is generic.
    pub signature: Option<Text>,
    pub fields: Vec<FieldInfo>,
    /// Constructors too, named `<init>`.
    pub methods: Vec<MethodInfo>,
    /// Every nested class that the file mentions: its members, itself, and those of other classes.
    pub inner_classes: Vec<InnerClass>,
    /// Present for a record.
    pub record_components: Option<Vec<RecordComponent>>,
    /// Not empty for a sealed class.
    pub permitted_subclasses: Vec<Text>,
    /// The constants in the `@Target` of an annotation type.
    pub targets: Vec<Text>,
    /// Present for a `module-info`.
    pub module: Option<ModuleInfo>,
}

impl ClassFile {
    /// Reads a class file of any version.
    pub fn parse(bytes: &[u8]) -> Result<ClassFile, Malformed> {
        reader::read_class(bytes)
    }

    /// What the class says of itself, if it is nested.
    pub fn own_entry(&self) -> Option<&InnerClass> {
        self.inner_classes.iter().find(|inner| inner.name == self.name)
    }

    /// The member classes that the class declares.
    pub fn member_classes(&self) -> impl Iterator<Item = &InnerClass> {
        self.inner_classes.iter().filter(|inner| inner.outer.as_ref() == Some(&self.name))
    }
}

/// A field or an enum constant.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldInfo {
    pub flags: Flags,
    pub name: Text,
    /// The erased type, for [`signature::TypeSignature::parse`].
    pub descriptor: Text,
    /// The generic type, where it differs.
    pub signature: Option<Text>,
    pub constant: Option<ConstantValue>,
}

/// The value of a constant field.
#[derive(Clone, Debug, PartialEq)]
pub enum ConstantValue {
    /// Also a `boolean`, `byte`, `char` or `short`: the field's descriptor tells which.
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    /// A surrogate without its partner becomes U+FFFD.
    String(Text),
}

/// A method or a constructor.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct MethodInfo {
    pub flags: Flags,
    pub name: Text,
    /// The erased type, for [`signature::MethodSignature::parse`]. That of an inner class's constructor starts with
    /// the enclosing instance, which `signature` leaves out.
    pub descriptor: Text,
    /// The generic type. It lists the exceptions only if one of them is a type variable.
    pub signature: Option<Text>,
    /// The erased `throws` clause.
    pub exceptions: Vec<Text>,
    /// Whether this is an annotation's element with a `default`.
    pub has_default: bool,
}

/// An entry of the `InnerClasses` attribute.
#[derive(Clone, Debug, PartialEq)]
pub struct InnerClass {
    pub name: Text,
    /// Absent for a local or anonymous class.
    pub outer: Option<Text>,
    /// Absent for an anonymous class.
    pub simple_name: Option<Text>,
    pub flags: Flags,
}

/// A component of a record.
#[derive(Clone, Debug, PartialEq)]
pub struct RecordComponent {
    pub name: Text,
    pub descriptor: Text,
    pub signature: Option<Text>,
}

/// What a module reads and exports. Module names are dotted.
#[derive(Clone, Debug, PartialEq)]
pub struct ModuleInfo {
    pub name: Text,
    pub requires: Vec<Requires>,
    pub exports: Vec<Exports>,
}

/// A `requires` directive.
#[derive(Clone, Debug, PartialEq)]
pub struct Requires {
    pub module: Text,
    pub is_transitive: bool,
}

/// An `exports` directive.
#[derive(Clone, Debug, PartialEq)]
pub struct Exports {
    /// With slashes: `java/util`.
    pub package: Text,
    /// Empty when the package is exported to all.
    pub to: Vec<Text>,
}
