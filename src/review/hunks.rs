//! Which lines of a file change, chosen as git chooses them.

use similar::{DiffOp, DiffTag, TextDiff};

/// For git and `patch` only LF ends a line.
pub(super) fn lines(text: &[u8]) -> Vec<&[u8]> {
    let mut start = 0;
    let ends = memchr::memchr_iter(b'\n', text).map(|at| at + 1).chain([text.len()]);
    ends.map(|end| &text[std::mem::replace(&mut start, end)..end]).filter(|line| !line.is_empty()).collect()
}

/// The changes, as ranges of [`lines`].
pub(super) fn hunks(old: &[u8], new: &[u8]) -> Vec<DiffOp> {
    let compare = |old: &[u8], new: &[u8]| {
        let diff = TextDiff::configure().indent_heuristic(true).diff_lines(old, new);
        diff.ops().iter().copied().filter(|hunk| hunk.tag() != DiffTag::Equal).collect()
    };
    // `similar` has git's indent heuristic only for lines that it splits itself, which it does at a lone CR too.
    if has_lone_return(old) || has_lone_return(new) {
        compare(&without_returns(old), &without_returns(new))
    } else {
        compare(old, new)
    }
}

fn has_lone_return(text: &[u8]) -> bool {
    memchr::memchr_iter(b'\r', text).any(|at| text.get(at + 1) != Some(&b'\n'))
}

/// Escapes each CR with other white space, so that lines that differ still do.
fn without_returns(text: &[u8]) -> Vec<u8> {
    let escaped = text.iter().flat_map(|byte| match byte {
        b'\r' => b"\x0b\x0c",
        b'\x0b' => b"\x0b\x0b",
        _ => std::slice::from_ref(byte),
    });
    escaped.copied().collect()
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    fn ranges(old: &str, new: &str) -> Vec<(Range<usize>, Range<usize>)> {
        super::hunks(old.as_bytes(), new.as_bytes()).iter().map(|hunk| (hunk.old_range(), hunk.new_range())).collect()
    }

    #[test]
    fn only_a_line_feed_ends_a_line() {
        assert_eq!(super::lines(b"a\rb\r\n\nc"), [&b"a\rb\r\n"[..], b"\n", b"c"]);
        assert_eq!(ranges("a\rb\nc\n", "a\rb\nd\n"), [(1..2, 1..2)]);
        assert_eq!(ranges("a\rb\n", "a\x0b\x0cb\n"), [(0..1, 0..1)]);
    }

    #[test]
    fn a_new_method_begins_with_its_own_annotation() {
        let (first, last) = ("@Test\nvoid a() {}\n\n", "@Test\nvoid c() {}\n");
        assert_eq!(ranges(&[first, last].concat(), &[first, "@Test\nvoid b() {}\n\n", last].concat()), [(3..3, 3..6)]);
    }

    #[test]
    fn every_other_line_of_a_large_file_is_a_hunk() {
        let text = |name: &str| (0..10_000).map(|line| format!("{name}({line});\nkeep({line});\n")).collect::<String>();
        assert_eq!(ranges(&text("old"), &text("new")).len(), 10_000);
    }
}
