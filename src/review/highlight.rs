//! A diff in colour, with the changed words marked.

use std::fmt::Write;
use std::iter::repeat_n;

use anstyle::{AnsiColor, Style};
use similar::{DiffTag, TextDiff};

use super::printable;

pub(super) const REMOVED: Style = AnsiColor::Red.on_default();
pub(super) const ADDED: Style = AnsiColor::Green.on_default();

/// Colours the diff of one file.
pub(super) fn coloured(diff: &str) -> String {
    let lines: Vec<_> = diff.lines().collect();
    let (header, body) = lines.split_at(lines.iter().position(|line| line.starts_with("@@")).unwrap_or(lines.len()));
    let mut text = String::new();
    for line in header {
        write_line(&mut text, Style::new().bold(), line);
    }
    let is_change = |line: &str| line.starts_with(['-', '+', '\\']);
    for run in body.chunk_by(|one, next| is_change(one) && is_change(next)) {
        match run[0] {
            line if is_change(line) => write_changes(&mut text, run),
            line if line.starts_with('@') => write_line(&mut text, AnsiColor::Cyan.on_default(), line),
            line => write_line(&mut text, Style::new(), line),
        }
    }
    text
}

fn write_line(text: &mut String, style: Style, line: &str) {
    let _ = writeln!(text, "{style}{}{style:#}", printable(line));
}

/// Writes lines that are removed, and those that take their place.
fn write_changes(text: &mut String, run: &[&str]) {
    let side = |mark| run.iter().filter_map(move |line| line.strip_prefix(mark)).flat_map(words);
    let (old, new): (Vec<&str>, Vec<&str>) = (side('-').collect(), side('+').collect());
    let diff = TextDiff::from_slices(&old, &new);
    let is_replacement = !old.is_empty() && !new.is_empty();
    let parts = diff.ops().iter().map(|part| (part, is_replacement && part.tag() != DiffTag::Equal));
    let mut removed = parts.clone().flat_map(|(part, is_changed)| repeat_n(is_changed, part.old_range().len()));
    let mut added = parts.flat_map(|(part, is_changed)| repeat_n(is_changed, part.new_range().len()));
    for line in run {
        match line.as_bytes()[0] {
            b'-' => write_words(text, REMOVED, line, &mut removed),
            b'+' => write_words(text, ADDED, line, &mut added),
            _ => write_line(text, Style::new(), line),
        }
    }
}

fn write_words(text: &mut String, style: Style, line: &str, changed: &mut impl Iterator<Item = bool>) {
    let (mark, line) = line.split_at(1);
    let _ = write!(text, "{style}{mark}");
    let mut was_changed = false;
    for (word, is_changed) in words(line).zip(changed) {
        if is_changed != was_changed {
            let _ = write!(text, "{style:#}{}", if is_changed { style.invert() } else { style });
        }
        was_changed = is_changed;
        text.push_str(&printable(word));
    }
    let _ = writeln!(text, "{style:#}");
}

/// Names, and every other character by itself.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let name = line.find(|letter: char| !letter.is_alphanumeric() && letter != '_').unwrap_or(line.len());
        let (word, rest) = line.split_at(name.max(line.chars().next()?.len_utf8()));
        line = rest;
        Some(word)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn marks_the_changed_word_and_defuses_control_characters() {
        let text = super::coloured("--- a/A\n@@ -1 +1 @@\n-int old; //\x1b\r\n+int fresh; //\x1b\r\n");
        assert!(text.contains("\x1b[31m-int \x1b[0m\x1b[7m\x1b[31mold\x1b[0m\x1b[31m; //\\u{1b}\x1b[0m\n"), "{text:?}");
        assert!(text.contains("\x1b[7m\x1b[32mfresh\x1b[0m") && text.starts_with("\x1b[1m--- a/A"));
    }
}
