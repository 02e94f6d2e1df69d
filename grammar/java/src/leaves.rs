//! Between the spelling of a text block and its content (JLS 3.10.6). Escape sequences are left as they are.

use std::borrow::Cow;

const QUOTES: &str = "\"\"\"";

/// Java's `Character.isWhitespace`, which leaves out the spaces that do not break.
pub(crate) fn is_white_space(character: char) -> bool {
    let is_excluded = matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}');
    (character.is_whitespace() && !is_excluded) || matches!(character, '\x1c'..='\x1f')
}

/// The content without incidental white space, and with line feeds as line endings.
pub(crate) fn text_block_value(spelling: &str) -> Cow<'_, str> {
    let content = spelling.strip_suffix(QUOTES).unwrap_or(spelling).replace("\r\n", "\n").replace('\r', "\n");
    let lines: Vec<&str> = content.split('\n').skip(1).collect();
    let indent = |line: &str| line.chars().take_while(|&character| is_white_space(character)).count();
    let is_significant =
        |&(index, line): &(usize, &&str)| index + 1 == lines.len() || !line.chars().all(is_white_space);
    let margin = lines.iter().enumerate().filter(is_significant).map(|(_, line)| indent(line)).min().unwrap_or(0);
    let strip = |line: &&str| line.trim_end_matches(is_white_space).chars().skip(margin).collect::<String>();
    Cow::Owned(lines.iter().map(strip).collect::<Vec<String>>().join("\n"))
}

/// A text block with this content, written at the left margin.
pub(crate) fn text_block_spelling(value: &str) -> Cow<'_, str> {
    let last_line = value.rsplit('\n').next().unwrap_or("");
    // A space keeps a closing quote of the content from running into the delimiter; it is stripped again.
    let padding = if last_line.ends_with('"') { " " } else { "" };
    Cow::Owned(format!("{QUOTES}\n{value}{padding}{QUOTES}"))
}

/// A text block that is written at the left margin, with the incidental white space of another. `None` for other text.
pub(crate) fn with_margin_of(spelling: &str, model: &str) -> Option<String> {
    let model = model.strip_prefix(QUOTES).filter(|_| spelling.starts_with(QUOTES))?;
    let lines = model.lines().skip(1).filter(|line| !line.chars().all(is_white_space));
    let margins = lines.map(|line| &line[..line.len() - line.trim_start_matches(is_white_space).len()]);
    let margin = margins.min_by_key(|margin| margin.len())?;
    let mut lines = spelling.split('\n');
    let opening = lines.next()?.to_owned();
    Some(lines.fold(opening, |text, line| text + "\n" + if line.is_empty() { "" } else { margin } + line))
}
