//! What the language itself needs of `java.lang`, for a machine without a JDK.
//!
//! `Object` is complete. The other classes are sketches: a member that is not listed is unknown, not absent.

use crate::libraries::class_file::signature::ClassSignature;
use crate::libraries::class_file::{ClassFile, Flags, MethodInfo};

pub(crate) const OBJECT: &str = "java/lang/Object";

const CLASS: u16 = Flags::PUBLIC.0;
const FINAL: u16 = CLASS | Flags::FINAL.0;
const ABSTRACT: u16 = CLASS | Flags::ABSTRACT.0;
const INTERFACE: u16 = ABSTRACT | Flags::INTERFACE.0;
const ANNOTATION: u16 = INTERFACE | Flags::ANNOTATION.0;
const PROTECTED: u16 = Flags::PROTECTED.0;

/// Signatures are those of class files, with `~` for `Ljava/lang/`.
type Methods = &'static [(u16, &'static str, &'static str)];

const OBJECT_METHODS: Methods = &[
    (CLASS, "<init>", "()V"),
    (FINAL, "getClass", "()~Class<*>;"),
    (CLASS, "hashCode", "()I"),
    (CLASS, "equals", "(~Object;)Z"),
    (CLASS, "toString", "()~String;"),
    (PROTECTED, "clone", "()~Object;^~CloneNotSupportedException;"),
    (PROTECTED, "finalize", "()V^~Throwable;"),
    (FINAL, "notify", "()V"),
    (FINAL, "notifyAll", "()V"),
    (FINAL, "wait", "()V^~InterruptedException;"),
    (FINAL, "wait", "(J)V^~InterruptedException;"),
    (FINAL, "wait", "(JI)V^~InterruptedException;"),
];

/// The description of a class, if it is one of the few.
pub(crate) fn describe(binary_name: &str) -> Option<ClassFile> {
    let (flags, header, methods) = sketch(binary_name.strip_prefix("java/lang/").unwrap_or(binary_name), binary_name)?;
    let header = expand(&header);
    let signature = ClassSignature::parse(&header).ok()?;
    let method = |&(flags, name, signature): &(u16, &str, &str)| MethodInfo {
        flags: Flags(flags),
        name: name.into(),
        descriptor: expand(signature).into(),
        ..MethodInfo::default()
    };
    Some(ClassFile {
        flags: Flags(flags),
        name: binary_name.into(),
        superclass: (binary_name != OBJECT).then(|| signature.superclass.binary_name().into()),
        interfaces: signature.interfaces.iter().map(|interface| interface.binary_name().into()).collect(),
        signature: Some(header.as_str().into()),
        methods: methods.iter().map(method).collect(),
        ..ClassFile::default()
    })
}

fn expand(signature: &str) -> String {
    signature.replace('~', "Ljava/lang/")
}

fn sketch(name: &str, binary_name: &str) -> Option<(u16, String, Methods)> {
    const SERIALIZABLE: &str = "Ljava/io/Serializable;";
    const CONSTRUCTORS: Methods = &[(CLASS, "<init>", "()V"), (CLASS, "<init>", "(~String;)V")];
    if !binary_name.starts_with("java/") {
        return None;
    }
    let (flags, header, methods): (u16, &str, Methods) = match name {
        "Object" => (CLASS, "~Object;", OBJECT_METHODS),
        "String" => (FINAL, &format!("~Object;{SERIALIZABLE}~Comparable<~String;>;~CharSequence;"), &[]),
        "Boolean" | "Character" => (FINAL, &format!("~Object;{SERIALIZABLE}~Comparable<~{name};>;"), &[]),
        "Byte" | "Short" | "Integer" | "Long" | "Float" | "Double" => {
            (FINAL, &format!("~Number;~Comparable<~{name};>;"), &[])
        }
        "Number" => (ABSTRACT, &format!("~Object;{SERIALIZABLE}"), &[]),
        "Void" => (FINAL, "~Object;", &[]),
        "Class" => (FINAL, &format!("<T:~Object;>~Object;{SERIALIZABLE}"), &[]),
        "Enum" => (ABSTRACT, &format!("<E:~Enum<TE;>;>~Object;~Comparable<TE;>;{SERIALIZABLE}"), &[]),
        "Record" => (ABSTRACT, "~Object;", &[(PROTECTED, "<init>", "()V")]),
        "Throwable" => (CLASS, &format!("~Object;{SERIALIZABLE}"), CONSTRUCTORS),
        "Exception" | "Error" => (CLASS, "~Throwable;", CONSTRUCTORS),
        "RuntimeException" | "InterruptedException" | "CloneNotSupportedException" => {
            (CLASS, "~Exception;", CONSTRUCTORS)
        }
        "Comparable" => (INTERFACE, "<T:~Object;>~Object;", &[(ABSTRACT, "compareTo", "(TT;)I")]),
        "Iterable" => (INTERFACE, "<T:~Object;>~Object;", &[(ABSTRACT, "iterator", "()Ljava/util/Iterator<TT;>;")]),
        "AutoCloseable" => (INTERFACE, "~Object;", &[(ABSTRACT, "close", "()V^~Exception;")]),
        "CharSequence" | "Cloneable" | "java/io/Serializable" | "annotation/Annotation" => (INTERFACE, "~Object;", &[]),
        "Override" | "Deprecated" | "FunctionalInterface" | "SafeVarargs" | "SuppressWarnings" => {
            (ANNOTATION, "~Object;~annotation/Annotation;", &[])
        }
        _ => return None,
    };
    Some((flags, header.to_owned(), methods))
}
