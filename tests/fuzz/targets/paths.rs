//! JPQL, SpEL and OGNL, by themselves and within `#{…}`.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    use jrefactor_ties::paths::{embedded, read};
    for span in embedded(text, "#{").unwrap_or_default().into_iter().chain(std::iter::once(0..text.len())) {
        match read(text, span) {
            Ok(paths) => assert!(paths.iter().all(|path| text.get(path.span()).is_some())),
            Err((at, _)) => assert!(text.get(at..at + 1).is_some(), "a fault lies in the text"),
        }
    }
});
