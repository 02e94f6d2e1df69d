//! `docs/problems.md` against the source.

use std::collections::BTreeSet;

use super::{files, top};

/// Strings of the source that only look like codes.
const OTHER_WORDS: [&str; 10] = [
    "build-logic",
    "default-compile",
    "maven-compiler-plugin",
    "module-info",
    "non-sealed",
    "package-info",
    "package-private",
    "source-root",
    "test-jar",
    "without-repairs",
];

/// A code is a string of lower-case words with hyphens, or one word that a constructor of `Problem` takes first.
fn codes_in(source: &str) -> impl Iterator<Item = &str> {
    source.match_indices('"').filter_map(|(at, _)| {
        let (text, _) = source[at + 1..].split_once('"')?;
        let is_word = |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase());
        let callee = source[..at].trim_end().strip_suffix('(').unwrap_or_default();
        let is_first_argument =
            callee.trim_end_matches(|it: char| it.is_lowercase() || it == '_').ends_with("Problem::");
        (text.split('-').all(is_word) && (text.contains('-') || is_first_argument)).then_some(text)
    })
}

#[test]
fn the_page_of_problems_lists_the_codes_of_the_source_each_once() {
    let folders = ["src", "refactorings/catalog/src", "refactorings/semantics/src"].map(|folder| top().join(folder));
    let mut sources = files("rs");
    sources.retain(|(path, _)| folders.iter().any(|folder| path.starts_with(folder)) && !path.ends_with("tests.rs"));
    let without_tests = sources.iter().filter_map(|(_, text)| text.split("#[cfg(test)]\nmod tests {").next());
    let used: BTreeSet<&str> = without_tests.flat_map(codes_in).filter(|code| !OTHER_WORDS.contains(code)).collect();

    let page = std::fs::read_to_string(top().join("docs/problems.md")).unwrap();
    let rows: Vec<&str> = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let listed: BTreeSet<&str> = rows.iter().copied().collect();
    let (unlisted, unused): (Vec<_>, Vec<_>) = (used.difference(&listed).collect(), listed.difference(&used).collect());
    assert!(unlisted.is_empty() && unused.is_empty(), "not on the page: {unlisted:?}; not in the source: {unused:?}");
    assert_eq!(rows.len(), listed.len(), "a code is listed twice");
}
