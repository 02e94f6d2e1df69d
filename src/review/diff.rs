//! One file's change, as `git diff` writes it.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use imara_diff::{Algorithm, Diff, Hunk, InternedInput};
use jrefactor_problems::with_slashes;
use jrefactor_project::{Revision, Version};

/// The unchanged lines on each side of a change.
const CONTEXT: u32 = 3;

/// A file's part of a report.
#[derive(Debug)]
pub struct FileDiff {
    /// Relative to the project.
    pub path: String,
    /// `modified`, `created`, `deleted` or `renamed`.
    pub change: &'static str,
    /// The old path of a file that is renamed.
    pub from: Option<String>,
    /// In the bytes of the file, whatever its encoding.
    pub text: Vec<u8>,
    pub added: u32,
    pub removed: u32,
}

impl FileDiff {
    /// `prefix` leads from the top of the git work tree to the project's `root`.
    pub fn new(revision: &Revision, root: &Path, prefix: &Path) -> FileDiff {
        let bytes = |version: &'_ Option<Version>| version.as_ref().map_or(0, |version| version.bytes.len());
        let mut input = InternedInput::default();
        input.reserve(bytes(&revision.old) as u32 / 32, bytes(&revision.new) as u32 / 32);
        input.update_before(lines(revision.old.as_ref()));
        input.update_after(lines(revision.new.as_ref()));
        let mut diff = Diff::compute(Algorithm::Myers, &input);
        diff.postprocess_lines(&input);
        let (added, removed) = (diff.count_additions(), diff.count_removals());

        let lines = input.before.len().max(input.after.len());
        let similarity = ((input.before.len() - removed as usize) * 100).checked_div(lines).unwrap_or(100);
        let mut text = header(revision, root, prefix, similarity, added + removed > 0).into_bytes();
        let hunks: Vec<_> = diff.hunks().collect();
        for group in hunks.chunk_by(|one, next| next.before.start - one.before.end <= 2 * CONTEXT) {
            write_group(&mut text, &input, group);
        }
        let from = revision.renamed_from().map(|old| with_slashes(&old.path));
        let change = match revision {
            Revision { old: None, .. } => "created",
            Revision { new: None, .. } => "deleted",
            _ if from.is_some() => "renamed",
            _ => "modified",
        };
        FileDiff { path: with_slashes(&revision.latest().path), change, from, text, added, removed }
    }
}

/// For git and `patch` only LF ends a line.
fn lines(version: Option<&Version>) -> impl Iterator<Item = &[u8]> {
    imara_diff::sources::byte_lines(version.map_or(&[], |version| &version.bytes))
}

fn header(revision: &Revision, root: &Path, prefix: &Path, similarity: usize, has_hunks: bool) -> String {
    let new = revision.latest();
    let old = revision.old.as_ref().unwrap_or(new);
    // Without hunks the first line is all that `patch` has, and it cannot split that at a bare space.
    let name = |side: &str, version: &Version| {
        let path = prefix.join(&version.path);
        let names: Vec<_> = path.iter().map(|name| name.as_encoded_bytes()).collect();
        quoted(&[side.as_bytes(), &names.join(&b'/')].concat(), !has_hunks)
    };
    let mut header = format!("diff --git {} {}\n", name("a/", old), name("b/", new));
    if revision.old.is_none() {
        header += "new file mode 100644\n";
    } else if revision.new.is_none() {
        header +=
            &format!("deleted file mode {}\n", if is_executable(&root.join(&old.path)) { "100755" } else { "100644" });
    } else if old.path != new.path {
        header +=
            &format!("similarity index {similarity}%\nrename from {}\nrename to {}\n", name("", old), name("", new));
    }
    if has_hunks {
        for (mark, side, version) in [("---", "a/", &revision.old), ("+++", "b/", &revision.new)] {
            let name = version.as_ref().map_or("/dev/null".into(), |version| name(side, version));
            header += &format!("{mark} {name}{}\n", if name.contains(' ') { "\t" } else { "" });
        }
    }
    header
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| jrefactor_engine::write::mode_of(&metadata) & 0o100 != 0)
}

/// A name as git writes it: in C's quotes if it has unusual bytes.
fn quoted(name: &[u8], quote_spaces: bool) -> String {
    let mut escaped = String::new();
    for &byte in name {
        match byte {
            b'"' | b'\\' | b'\t' | b'\n' | b'\r' => escaped.extend(byte.escape_ascii().map(char::from)),
            b' '..=b'~' => escaped.push(byte.into()),
            _ => escaped += &format!("\\{byte:03o}"),
        }
    }
    if escaped.as_bytes() != name || (quote_spaces && name.contains(&b' ')) {
        format!("\"{escaped}\"")
    } else {
        escaped
    }
}

/// Writes changes that lie so close together that they share their context.
fn write_group(text: &mut Vec<u8>, input: &InternedInput<&[u8]>, group: &[Hunk]) {
    let (first, last) = (&group[0], &group[group.len() - 1]);
    let above = first.before.start.min(CONTEXT);
    let below = (input.before.len() as u32 - last.before.end).min(CONTEXT);
    let before = first.before.start - above..last.before.end + below;
    let after = first.after.start - above..last.after.end + below;
    let _ = writeln!(text, "@@ -{} +{} @@", line_range(&before), line_range(&after));
    let mut write = |mark: u8, lines: Range<u32>| {
        let side = if mark == b'+' { &input.after } else { &input.before };
        for &token in &side[lines.start as usize..lines.end as usize] {
            text.push(mark);
            text.extend(input.interner[token]);
            if !text.ends_with(b"\n") {
                text.extend(b"\n\\ No newline at end of file\n");
            }
        }
    };
    let mut next = before.start;
    for hunk in group {
        write(b' ', next..hunk.before.start);
        write(b'-', hunk.before.clone());
        write(b'+', hunk.after.clone());
        next = hunk.before.end;
    }
    write(b' ', next..before.end);
}

fn line_range(lines: &Range<u32>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.start + 1),
        count => format!("{},{count}", lines.start + 1),
    }
}
