//! A project's `jrefactor.toml`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err((span, _)) = jrefactor_ties::Tables::parse(text) {
        assert!(span.end <= text.len(), "a fault lies in the text");
    }
});
