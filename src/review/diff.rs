//! One file's change, as `git diff` writes it.

use std::borrow::Cow;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use jrefactor_problems::with_slashes;
use jrefactor_project::encoding::Encoding;
use jrefactor_project::{Revision, Snapshot, Version};
use similar::DiffOp;

use super::hunks::{hunks, lines};

/// The unchanged lines on each side of a change.
const CONTEXT: usize = 3;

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
    /// The same in UTF-8, if the file has another encoding.
    pub(super) transcoded: Option<Vec<u8>>,
    pub added: u32,
    pub removed: u32,
}

impl FileDiff {
    /// `prefix` leads from the top of the git work tree to the project's `root`.
    pub fn new(revision: &Revision, root: &Path, prefix: &Path) -> FileDiff {
        let (old, new) = (bytes(revision.old.as_ref()), bytes(revision.new.as_ref()));
        let (hunks, old, new) = (hunks(old, new), lines(old), lines(new));
        let added: usize = hunks.iter().map(|hunk| hunk.new_range().len()).sum();
        let removed: usize = hunks.iter().map(|hunk| hunk.old_range().len()).sum();

        let similarity = ((old.len() - removed) * 100).checked_div(old.len().max(new.len())).unwrap_or(100);
        let mut text = header(revision, root, prefix, similarity, !hunks.is_empty()).into_bytes();
        for group in hunks.chunk_by(|one, next| next.old_range().start - one.old_range().end <= 2 * CONTEXT) {
            write_group(&mut text, &old, &new, group);
        }
        let from = revision.renamed_from().map(|old| with_slashes(&old.path));
        let change = match revision {
            Revision { old: None, .. } => "created",
            Revision { new: None, .. } => "deleted",
            _ if from.is_some() => "renamed",
            _ => "modified",
        };
        FileDiff {
            path: with_slashes(&revision.latest().path),
            change,
            from,
            text,
            transcoded: None,
            added: added as u32,
            removed: removed as u32,
        }
    }

    /// The diff for people and for JSON. A byte that does not fit the file's encoding is U+FFFD.
    pub fn readable(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.transcoded.as_ref().unwrap_or(&self.text))
    }
}

/// The same change to a file in UTF-8, if it has another encoding.
pub(super) fn transcoded(revision: &Revision, project: &Snapshot) -> Option<Revision> {
    let encoding = Some(project.encoding_of_version(revision.latest())).filter(|&it| it != Encoding::Utf8)?;
    let in_utf8 = |version: &Version| Version {
        path: version.path.clone(),
        bytes: Encoding::Utf8.encode(&encoding.decode(version.bytes.clone())),
    };
    Some(Revision { old: revision.old.as_ref().map(in_utf8), new: revision.new.as_ref().map(in_utf8) })
}

fn bytes(version: Option<&Version>) -> &[u8] {
    version.map_or(&[], |version| &version.bytes)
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
fn write_group(text: &mut Vec<u8>, old: &[&[u8]], new: &[&[u8]], group: &[DiffOp]) {
    let (first, last) = (&group[0], &group[group.len() - 1]);
    let above = first.old_range().start.min(CONTEXT);
    let below = (old.len() - last.old_range().end).min(CONTEXT);
    let before = first.old_range().start - above..last.old_range().end + below;
    let after = first.new_range().start - above..last.new_range().end + below;
    let _ = writeln!(text, "@@ -{} +{} @@", line_range(&before), line_range(&after));
    let mut next = before.start;
    for hunk in group {
        write_lines(text, b' ', &old[next..hunk.old_range().start]);
        write_lines(text, b'-', &old[hunk.old_range()]);
        write_lines(text, b'+', &new[hunk.new_range()]);
        next = hunk.old_range().end;
    }
    write_lines(text, b' ', &old[next..before.end]);
}

fn write_lines(text: &mut Vec<u8>, mark: u8, lines: &[&[u8]]) {
    for line in lines {
        text.push(mark);
        text.extend_from_slice(line);
        if !line.ends_with(b"\n") {
            text.extend(b"\n\\ No newline at end of file\n");
        }
    }
}

fn line_range(lines: &Range<usize>) -> String {
    match lines.len() {
        0 => format!("{},0", lines.start),
        1 => format!("{}", lines.start + 1),
        count => format!("{},{count}", lines.start + 1),
    }
}
