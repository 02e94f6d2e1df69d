//! A class file, and each signature in it.
#![no_main]

use jrefactor_semantics::class_file::ClassFile;
use jrefactor_semantics::class_file::signature::{ClassSignature, MethodSignature, TypeSignature};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(class) = ClassFile::parse(bytes) else { return };
    let _ = class.signature.as_deref().map(ClassSignature::parse);
    for field in &class.fields {
        let _ = TypeSignature::parse(field.signature.as_ref().unwrap_or(&field.descriptor));
    }
    for method in &class.methods {
        let _ = MethodSignature::parse(method.signature.as_ref().unwrap_or(&method.descriptor));
    }
});
