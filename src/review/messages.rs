//! Problems, drawn on their source lines.

use std::borrow::Cow;
use std::fmt::Write;

use anstyle::{AnsiColor, Style};
use jrefactor_problems::{Label, Place, Problem, ProblemCode, Severity};
use jrefactor_project::encoding::raw_byte;
use unicode_width::UnicodeWidthStr;

const BOLD: Style = Style::new().bold();
const GUTTER: Style = AnsiColor::Blue.on_default();

/// So many places of a problem come with their source line. The others are only named.
const PLACES_DRAWN: usize = 5;

/// So many places of a guess or a followed name are named. JSON has them all.
const MENTIONS_NAMED: usize = 10;

/// A problem as text, with colours.
pub(super) fn render(problem: &Problem) -> String {
    let (word, style) = match problem.severity {
        Severity::Warning => ("warning", AnsiColor::Yellow.on_default().bold()),
        Severity::Note => ("note", AnsiColor::Cyan.on_default().bold()),
        _ => ("error", AnsiColor::Red.on_default().bold()),
    };
    let mut text = format!("{style}{word}[{}]{style:#}: {BOLD}{}{BOLD:#}\n", problem.code, indented(&problem.message));
    let is_mention =
        matches!(problem.code, ProblemCode::NameInString | ProblemCode::NameOutsideJava | ProblemCode::NameFollowed);
    let named = if is_mention { MENTIONS_NAMED } else { usize::MAX };
    for (index, Label { place, message }) in problem.labels.iter().take(named).enumerate() {
        let (path, separator) = (printable(&place.path), if message.is_empty() { "" } else { ": " });
        let _ = writeln!(text, "  {path}:{}:{}{separator}{}", place.line, place.column, indented(message));
        if index < PLACES_DRAWN {
            draw(&mut text, place, style);
        }
    }
    if problem.labels.len() > named {
        let _ = writeln!(text, "  and {} more, which `--format json` lists", problem.labels.len() - named);
    }
    if let Some(hint) = &problem.hint {
        let _ = writeln!(text, "  {BOLD}help{BOLD:#}: {}", indented(hint));
    }
    text
}

/// The lines after the first are indented, so that no text from a user passes for a message of its own.
fn indented(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n    ")
}

fn draw(text: &mut String, place: &Place, style: Style) {
    let excerpt = &place.excerpt;
    if excerpt.text.trim().is_empty() {
        return;
    }
    let shown =
        |columns: usize| printable(&excerpt.text.chars().take(columns).collect::<String>()).replace('\t', "    ");
    let end_column = if place.end_line == place.line { place.end_column } else { usize::MAX };
    let [start, end] =
        [place.column, end_column].map(|column| shown(column.saturating_sub(excerpt.first_column)).width());
    let carets = "^".repeat(end.saturating_sub(start).max(1));
    let _ = writeln!(text, "  {GUTTER}{:>5} |{GUTTER:#} {}", place.line, shown(usize::MAX).trim_end());
    let gutter = " ".repeat(place.line.to_string().len().max(5));
    let _ = writeln!(text, "  {GUTTER}{gutter} |{GUTTER:#} {}{style}{carets}{style:#}", " ".repeat(start));
}

/// The line above what is said about one project of a batch.
pub(super) fn heading(dir: &str, verdict: &str) -> String {
    format!("{BOLD}{}: {verdict}{BOLD:#}\n", printable(dir))
}

/// Text that cannot steer a terminal: control characters other than the tab, and those that turn the direction of
/// writing, are spelled out.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |letter: char| {
        (letter.is_control() && letter != '\t') || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(|letter| steers(letter) || raw_byte(letter).is_some()) {
        return text.into();
    }
    let mut escaped = String::new();
    for letter in text.chars() {
        match raw_byte(letter) {
            Some(byte) => escaped += &format!("\\x{byte:02x}"),
            None if steers(letter) => escaped.extend(letter.escape_default()),
            None => escaped.push(letter),
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    use jrefactor_problems::{Lines, ProblemCode};

    use super::*;

    #[test]
    fn carets_lie_under_the_place_whatever_stands_before_it() {
        let source = "class Car {\n\t/* 車\x1b */ int fuel;\n}";
        let at = source.find("fuel").unwrap();
        let place = Place::new("src/Car\n.java", &Lines::new(source), at..at + 4);
        let problem = Problem::error(ProblemCode::NameClash, "no\x07").and_at(place, "here").hint("try again");
        let expected = r"error[name-clash]: no\u{7}
  src/Car\n.java:2:15: here
      2 |     /* 車\u{1b} */ int fuel;
        |                        ^^^^
  help: try again
";
        assert_eq!(anstream::adapter::strip_str(&render(&problem)).to_string(), expected);
    }
}
