//! A pattern, its replacement and its bounds, one a line. A pattern that can be read is also looked for.
#![no_main]

use std::sync::LazyLock;

use jrefactor_java::{Document, FileId};
use jrefactor_planning::patterns::Pattern;
use jrefactor_problems::Problem;

const CODE: &str = r#"class A { @B(c = 1) int m(int[] a, String s) {
    if (!f(1, 1, s, 1)) { g(); g(); return s.length() + 1; } else a[0]++;
    l: for (int n : a) switch (n) { case 0 -> g(); default -> throw new E(x -> x, A::m); }
} }"#;

static DOCUMENT: LazyLock<Document> = LazyLock::new(|| Document::parse(FileId(0), CODE).unwrap());

fn check(problem: Problem) {
    assert_eq!(problem.labels.len(), 1, "each fault has its place");
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut lines = text.split('\n');
    let (pattern, replacement) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    match Pattern::read(pattern, &Vec::from_iter(lines.map(String::from))) {
        Ok(pattern) => {
            let _ = (pattern.words(), pattern.may_match_in(DOCUMENT.ast()));
            pattern.template.replacement(replacement).map_or_else(check, drop);
        }
        Err(problem) => check(problem),
    }
});
