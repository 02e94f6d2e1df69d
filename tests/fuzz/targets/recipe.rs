//! A recipe for `batch`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Err(failure) = jrefactor_engine::recipe::parse("recipe", text) {
        assert!(failure.problems.iter().all(|problem| !problem.labels.is_empty()), "each fault names its line");
    }
});
