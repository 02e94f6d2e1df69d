//! `--stat`: the files and their line counts.

use std::fmt::Write;

use jrefactor_problems::counted;
use unicode_width::UnicodeWidthStr;

use super::highlight::{ADDED, REMOVED};
use super::{FileDiff, printable};

const LONGEST_BAR: u32 = 40;

pub(super) fn table(files: &[FileDiff]) -> String {
    let Some(most) = files.iter().map(|file| file.added + file.removed).max() else { return String::new() };
    let names: Vec<_> = files.iter().map(name).collect();
    let width = names.iter().map(|name| name.width()).max().unwrap_or_default();
    let digits = most.to_string().len();
    let bar = |mark: &str, count: u32| mark.repeat((count * LONGEST_BAR).div_ceil(most.max(LONGEST_BAR)) as usize);
    let mut text = String::new();
    for (file, name) in files.iter().zip(names) {
        let (padding, count) = (" ".repeat(width - name.width()), file.added + file.removed);
        let (plus, minus) = (bar("+", file.added), bar("-", file.removed));
        let _ = writeln!(text, " {name}{padding} | {count:digits$} {ADDED}{plus}{ADDED:#}{REMOVED}{minus}{REMOVED:#}");
    }
    let added = counted(files.iter().map(|file| file.added as usize).sum(), "insertion");
    let removed = counted(files.iter().map(|file| file.removed as usize).sum(), "deletion");
    text + &format!(" {} changed, {added}(+), {removed}(-)\n", counted(files.len(), "file"))
}

fn name(file: &FileDiff) -> String {
    let name = match (&file.from, file.change) {
        (Some(from), _) => format!("{from} => {}", file.path),
        (None, "modified") => file.path.clone(),
        (None, change) => format!("{} ({change})", file.path),
    };
    printable(&name).into_owned()
}
