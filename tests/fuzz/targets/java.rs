//! Any bytes are either a syntax error, or Java on which the lens laws hold.
#![no_main]

use jrefactor_java::{Document, FileId};
use jrefactor_problems::{Lines, Place};
use jrefactor_project::encoding::Encoding;
use jrefactor_project::{outline, words};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = Encoding::Utf8.decode(bytes.to_vec());
    assert_eq!(Encoding::Utf8.encode(&text), bytes);
    let plain = words::as_compiler_reads(&text).unwrap_or_else(|| text.clone());
    let _ = (outline::package(&plain), outline::imports(&plain), outline::type_names(&plain).count());
    match Document::parse(FileId(0), &text) {
        Ok(document) => document.check_laws().unwrap(),
        Err(error) => drop(Place::new("A.java", &Lines::new(&text), error.span)),
    }
});
