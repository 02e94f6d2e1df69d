//! XML that may name Java.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(fault) = jrefactor_project::xml::parse(text) {
        assert!(text.is_char_boundary(fault.offset), "a fault lies in the text");
    }
});
