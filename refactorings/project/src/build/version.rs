//! The order of versions, and ranges of them.

use std::cmp::Ordering;

/// A part of a version. The order of the variants is that of the versions.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    /// From `alpha` to `snapshot`.
    BeforeRelease(usize),
    Release,
    Word(String),
    Number(u64),
}

/// Compares as Maven does for all usual versions: `1.0-rc1` < `1` = `1.0.Final` < `1.0-sp1` < `1.0.1` < `1.10`.
pub(super) fn compare(one: &str, other: &str) -> Ordering {
    let (mut one, mut other) = (parts(one), parts(other));
    let length = one.len().max(other.len());
    one.resize(length, Part::Release);
    other.resize(length, Part::Release);
    one.cmp(&other)
}

fn parts(version: &str) -> Vec<Part> {
    const EARLY: [&[&str]; 5] = [&["alpha", "a"], &["beta", "b"], &["milestone", "m"], &["rc", "cr"], &["snapshot"]];
    let version = version.to_ascii_lowercase();
    let runs = version.as_bytes().split(|byte| !byte.is_ascii_alphanumeric());
    let mut parts = Vec::new();
    for run in runs.flat_map(|run| run.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit())) {
        let word = String::from_utf8_lossy(run);
        if let Ok(number) = word.parse() {
            parts.push(Part::Number(number));
            continue;
        }
        drop_trailing_zeros(&mut parts);
        parts.push(match EARLY.iter().position(|names| names.contains(&&*word)) {
            Some(rank) => Part::BeforeRelease(rank),
            None if matches!(&*word, "final" | "ga" | "release") => Part::Release,
            None => Part::Word(word.into()),
        });
    }
    drop_trailing_zeros(&mut parts);
    parts
}

fn drop_trailing_zeros(parts: &mut Vec<Part>) {
    while parts.pop_if(|part| *part == Part::Number(0)).is_some() {}
}

/// Whether this asks for one of several versions: `[1,2)`, `1.+`, `latest.release`.
pub(super) fn is_range(wanted: &str) -> bool {
    wanted.starts_with(['[', '(', ']'])
        || wanted.ends_with('+')
        || wanted.starts_with("latest.")
        || matches!(wanted, "LATEST" | "RELEASE")
}

/// Whether a version lies in a range.
pub(super) fn is_within(version: &str, range: &str) -> bool {
    if !range.starts_with(['[', '(', ']']) {
        return range.strip_suffix('+').is_none_or(|start| version.starts_with(start));
    }
    let mut rest = range;
    while let Some((open, inner)) = rest.split_at_checked(1) {
        let Some(end) = inner.find([']', ')', '[']) else { break };
        let (low, high) = inner[..end].split_once(',').unwrap_or((&inner[..end], &inner[..end]));
        let passes = |bound: &str, side: Ordering, is_closed: bool| {
            let order = compare(version, bound);
            bound.trim().is_empty() || order == side || (is_closed && order.is_eq())
        };
        if passes(low, Ordering::Greater, open == "[") && passes(high, Ordering::Less, inner[end..].starts_with(']')) {
            return true;
        }
        rest = inner[end + 1..].trim_start_matches([',', ' ']);
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_are_ordered_as_releases_are() {
        let ascending = ["1.0-alpha-2", "1.0-M1", "1.0-rc1", "1.0-SNAPSHOT", "1", "1.0-sp1", "1.0.1", "1.2", "1.10"];
        for pair in ascending.windows(2) {
            assert!(compare(pair[0], pair[1]).is_lt(), "{pair:?}");
        }
        assert!(compare("1.0.0.Final", "1").is_eq());
    }

    #[test]
    fn ranges_have_open_and_closed_ends() {
        for (range, inside, outside) in [
            ("[1,2)", "1", "2"),
            ("(,1],[3,)", "3.1", "2"),
            ("[1.5]", "1.5", "1.6"),
            ("]1,2[", "1.1", "1"),
            ("1.+", "1.9", "10"),
        ] {
            assert!(is_range(range) && is_within(inside, range) && !is_within(outside, range), "{range}");
        }
    }
}
