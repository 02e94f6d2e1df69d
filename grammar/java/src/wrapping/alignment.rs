//! Which lines of a phrase stood below a parenthesis, an operand or an operator, and where that is after a change.

use rustc_hash::FxHashMap;

use super::phrase::{Pause, Phrase};

/// From the first token of each aligned line to what it belongs below. `is_plain` says whether a line that is indented by
/// so many columns stands below something by chance.
pub(super) fn anchors(new: &Phrase<'_>, old: &Phrase<'_>, is_plain: impl Fn(usize) -> bool) -> FxHashMap<usize, usize> {
    let page = new.page;
    let old_lines: Vec<&str> = old.lines().collect();
    let moved = page.indent(new.span.start) as isize - old.page.indent(old.span.start) as isize;
    let mut anchors = FxHashMap::default();
    // The lines that a later one can hang from, each indented more than the one before: number, start, text, indentation.
    let mut outer: Vec<(usize, usize, &str, usize)> = Vec::new();
    for (number, (part, text)) in new.parts().zip(new.lines()).enumerate() {
        let indent = page.indent(part.start);
        outer.truncate(outer.partition_point(|line| line.3 < indent));
        if let Some(&(above, start, above_text, above_indent)) = outer.last()
            && matches!(new.pauses[number - 1], Pause::Gap(_))
            && let Some(&old_text) = old_lines.get(above)
            && let Some(old_at) = position_at(old, old_text, indent.saturating_add_signed(-moved))
            && is_anchor(old_text, old_at, text.trim_ascii_start())
            && let Some(at) = counterpart(old_text, old_at, above_text)
            && !is_plain(indent - above_indent)
        {
            anchors.insert(part.start, start + at);
        }
        outer.push((number, page.line(part.start).start, text, indent));
    }
    anchors
}

/// Where in a line a column is.
fn position_at(phrase: &Phrase<'_>, line: &str, column: usize) -> Option<usize> {
    let code = line.trim_ascii_start();
    let margin = line.len() - code.len();
    let (at, _) = code.char_indices().nth(column.checked_sub(phrase.page.width(&line[..margin]))?)?;
    Some(margin + at)
}

fn is_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

/// Whether a person would put a line that begins with `below` under a position of another.
fn is_anchor(line: &str, at: usize, below: &str) -> bool {
    let (before, rest) = line.split_at(at);
    let Some(first) = rest.chars().next().filter(|it| !it.is_whitespace()) else { return false };
    let is_operator = |character: char| "=+-*/%&|^<>?:".contains(character);
    let last_word = before.trim_end().rsplit(|it| !is_word(it)).next().unwrap_or("");
    let starts_operand = before.ends_with(['(', '{', '[', '<'])
        || (before.ends_with(' ') && before.trim_end().ends_with(|it| is_operator(it) || "({[,".contains(it)))
        || (before.ends_with(' ') && matches!(last_word, "throws" | "extends" | "implements" | "permits"));
    let is_peer = match first {
        '.' => below.starts_with('.'),
        '(' => below.starts_with(')'),
        _ => is_operator(first) && before.ends_with(' ') && below.starts_with(is_operator),
    };
    // What is in brackets that close on its own line has no sequel below.
    let mut depth = 0;
    let stays_open = rest.chars().all(|character| {
        depth += i32::from(matches!(character, '(' | '{' | '[')) - i32::from(matches!(character, ')' | '}' | ']'));
        depth >= 0
    });
    (starts_operand || is_peer) && stays_open
}

/// The position in a changed line that answers to one in the old: it is at, or after, the same sign or keyword.
fn counterpart(old: &str, at: usize, new: &str) -> Option<usize> {
    let (before, rest) = old.split_at(at);
    if let Some(head) = new.strip_suffix(rest).filter(|head| head.chars().next_back() == before.chars().next_back()) {
        return Some(head.len());
    }
    let own = rest.chars().next().filter(|&it| ".=?:+&|".contains(it));
    let head = before.trim_end();
    let word = &head[head.trim_end_matches(is_word).len()..];
    let (sign, start) = match own {
        Some(sign) => (&rest[..sign.len_utf8()], at),
        None if word.is_empty() => head.char_indices().next_back().map(|(start, _)| (&head[start..], start))?,
        None => (word, head.len() - word.len()),
    };
    let (found, _) = new.match_indices(sign).nth(old[..start].matches(sign).count())?;
    let after = &new[found + sign.len()..];
    Some(if own.is_some() { found } else { new.len() - after.trim_start().len() }).filter(|&it| it < new.len())
}
