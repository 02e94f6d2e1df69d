//! Wraps the prose of a `/** */` comment. Only the places of line breaks between words change.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::page::{Change, Page};
use crate::print::{BLANKS, LINE_ENDS, has_line_break};

/// HTML elements that begin a line of their own.
const BLOCKS: [&str; 16] =
    ["p", "li", "ul", "ol", "dl", "dt", "dd", "h1", "h2", "h3", "h4", "h5", "h6", "hr", "blockquote", "div"];

/// What the text after a tag or a `<li>` is indented by, unless it shows another way.
const HANGING: &str = "    ";

pub(super) struct DocComment<'a> {
    pub page: Page<'a>,
    pub span: Range<usize>,
}

/// Lines of running text. Each is a margin, with its `*`, and words.
struct Paragraph<'a> {
    range: Range<usize>,
    lines: Vec<(&'a str, &'a str)>,
}

impl<'a> DocComment<'a> {
    pub fn text(&self) -> &'a str {
        &self.page.text()[self.span.clone()]
    }

    /// Each line with the position of its start, the first from the margin.
    fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let mut start = self.page.line(self.span.start).start;
        let lines = self.page.text()[start..self.span.end].split(LINE_ENDS);
        let lines = lines.map(move |line| {
            start += line.len() + 1;
            (start - line.len() - 1, line)
        });
        lines.filter(|(_, line)| !line.is_empty())
    }

    /// The changes after an edit. With `fills`, text that filled its lines goes on doing so; other text is broken only in
    /// the lines that were pushed past the limit.
    pub fn wrap(&self, old: Option<&DocComment<'_>>, limit: usize, fills: bool) -> Vec<Change> {
        let source = self.page.source;
        if !self.text().starts_with("/**") || !source.starts_line(self.span.start) || !source.ends_line(self.span.end) {
            return Vec::new();
        }
        if !has_line_break(self.text()) {
            let was_long = old.is_some_and(|old| old.lines().any(|(_, line)| old.page.width(line) > limit));
            return self.spread(limit, fills).filter(|_| !was_long).into_iter().collect();
        }
        if fills
            && old.is_some_and(|old| old.on_one_line(limit).is_none())
            && let Some(line) = self.on_one_line(limit)
        {
            return vec![Change::Replace(self.span.clone(), line)];
        }
        let (paragraphs, old_paragraphs) = (self.paragraphs(), old.map_or_else(Vec::new, DocComment::paragraphs));
        let [known, kept] =
            [&old_paragraphs, &paragraphs].map(|it| it.iter().map(|it| &it.lines).collect::<FxHashSet<_>>());
        let former: Vec<&Paragraph<'_>> = old_paragraphs.iter().filter(|it| !kept.contains(&it.lines)).collect();
        let fills = fills && former.iter().all(|it| self.filled(it, limit).is_none());
        let is_long = |&(margin, words): &(&str, &str)| self.page.width(margin) + self.page.width(words) > limit;
        let was_long = former.iter().any(|it| it.lines.iter().any(is_long));
        let mut changes = Vec::new();
        for paragraph in paragraphs.iter().filter(|it| !known.contains(&it.lines)) {
            let text = if fills {
                self.filled(paragraph, limit)
            } else if !was_long && paragraph.lines.iter().any(is_long) {
                let broken = |line: &(&str, &str)| match is_long(line) {
                    true => self.fill(line.0, &paragraph.later_margin(), words([line.1], true), limit),
                    false => [line.0, line.1].concat(),
                };
                Some(paragraph.lines.iter().map(broken).collect::<Vec<String>>().join("\n"))
            } else {
                None
            };
            changes.extend(text.map(|text| Change::Replace(paragraph.range.clone(), text)));
        }
        changes
    }

    /// A comment of one line that is too long, over several.
    fn spread(&self, limit: usize, fills: bool) -> Option<Change> {
        let prose = self.text().strip_prefix("/** ")?.strip_suffix(" */")?.trim_ascii();
        let indent = self.page.source.indent_at(self.span.start);
        let margin = format!("{indent} * ");
        let paragraph = Paragraph { range: self.span.clone(), lines: vec![(&margin, prose)] };
        (self.page.column(self.span.end) > limit && !is_preformatted(prose)).then(|| {
            let text = self.fill(&margin, &paragraph.later_margin(), words([prose], !fills), limit);
            Change::Replace(self.span.clone(), format!("/**\n{text}\n{indent} */"))
        })
    }

    /// The comment on one line, if it is a single paragraph without a tag and fits there.
    fn on_one_line(&self, limit: usize) -> Option<String> {
        let [only] = &self.paragraphs()[..] else { return None };
        let words: Vec<&str> = only.lines.iter().map(|(_, words)| *words).collect();
        let line = format!("/** {} */", words.join(" "));
        let ends = [self.span.start..only.range.start, only.range.end..self.span.end];
        let is_all = ends.map(|it| self.page.text()[it].trim_ascii()) == ["/**", "*/"];
        let fits = self.page.column(self.span.start) + self.page.width(&line) <= limit;
        (is_all && fits && !words[0].starts_with('@')).then_some(line)
    }

    /// The text of a paragraph with its lines filled, unless they are already.
    fn filled(&self, paragraph: &Paragraph<'_>, limit: usize) -> Option<String> {
        let words = words(paragraph.lines.iter().map(|(_, words)| *words), false);
        let text = self.fill(paragraph.lines[0].0, &paragraph.later_margin(), words, limit);
        let old = paragraph.lines.iter().map(|line| [line.0, line.1].concat());
        (!old.eq(text.split('\n'))).then_some(text)
    }

    fn fill(&self, first: &str, later: &str, words: Vec<String>, limit: usize) -> String {
        let (mut text, mut column) = (first.to_owned(), self.page.width(first));
        for (index, word) in words.iter().enumerate() {
            let width = self.page.width(word);
            if index > 0 && column + 1 + width > limit {
                text.extend(["\n", later]);
                column = self.page.width(later);
            } else if index > 0 {
                text.push(' ');
                column += 1;
            }
            text.push_str(word);
            column += width;
        }
        text
    }

    /// The running text of the lines that begin with a `*`.
    fn paragraphs(&self) -> Vec<Paragraph<'a>> {
        let (mut paragraphs, mut is_open): (Vec<Paragraph<'a>>, bool) = (Vec::new(), false);
        let mut preformatted = Preformatted::default();
        for (start, line) in self.lines() {
            let is_prose = !preformatted.covers(line) && !line.ends_with("*/");
            let words = line.trim_ascii_start().strip_prefix("* ").map_or("", str::trim_ascii_start);
            let (margin, words) = (&line[..line.len() - words.len()], words.trim_ascii_end());
            let end = start + margin.len() + words.len();
            match paragraphs.last_mut() {
                _ if !is_prose || words.is_empty() => {}
                Some(last) if is_open && !words.starts_with('@') && !starts_block(words) => {
                    last.lines.push((margin, words));
                    last.range.end = end;
                }
                _ => paragraphs.push(Paragraph { range: start..end, lines: vec![(margin, words)] }),
            }
            let is_bare_element = starts_block(words) && words.find('>') == Some(words.len() - 1);
            let ends_in_break = ["<br>", "<br/>", "<br />", "-->"].iter().any(|it| words.ends_with(it));
            is_open = is_prose && !words.is_empty() && !is_bare_element && !ends_in_break;
        }
        paragraphs
    }
}

impl Paragraph<'_> {
    fn later_margin(&self) -> String {
        match self.lines[..] {
            [(margin, words)] if words.starts_with('@') || words.starts_with("<li>") => [margin, HANGING].concat(),
            _ => self.lines[self.lines.len().min(2) - 1].0.to_owned(),
        }
    }
}

/// What no line break may part. With `binds_tags`, that is also an inline tag and its first word, as a person has it.
fn words<'t>(lines: impl IntoIterator<Item = &'t str>, binds_tags: bool) -> Vec<String> {
    let is_bare_tag =
        |word: &str| word.rsplit_once("{@").is_some_and(|(_, name)| name.chars().all(char::is_alphabetic));
    let mut words: Vec<String> = Vec::new();
    for word in lines.into_iter().flat_map(|line| line.split(BLANKS)).filter(|word| !word.is_empty()) {
        match words.last_mut() {
            // At the start of a line, these would be a tag or part of the margin.
            Some(last) if word.starts_with(['@', '*']) || (binds_tags && is_bare_tag(last)) => last.extend([" ", word]),
            _ => words.push(word.to_owned()),
        }
    }
    words
}

fn starts_block(words: &str) -> bool {
    let Some(element) = words.strip_prefix('<').map(|it| it.trim_start_matches('/')) else { return false };
    let name = element.split(|it: char| !it.is_ascii_alphanumeric()).next().unwrap_or("");
    element.starts_with('!') || BLOCKS.iter().any(|block| block.eq_ignore_ascii_case(name))
}

fn is_preformatted(line: &str) -> bool {
    Preformatted::default().covers(line)
}

/// Follows, line by line, the parts of a comment in which line breaks matter.
#[derive(Default)]
struct Preformatted {
    elements: usize,
    /// The open braces of a `{@snippet`.
    braces: usize,
    /// Within a `<code>` that has ended its line.
    is_in_code: bool,
}

impl Preformatted {
    fn covers(&mut self, line: &str) -> bool {
        let line = line.to_ascii_lowercase();
        let count = |marks: [&str; 2]| marks.iter().map(|mark| line.matches(mark).count()).sum::<usize>();
        let open = self.elements + count(["<pre", "<table"]);
        self.elements = open.saturating_sub(count(["</pre", "</table"]));
        let snippet = if self.braces > 0 { Some(&line[..]) } else { line.find("{@snippet").map(|at| &line[at..]) };
        if let Some(code) = snippet {
            self.braces = (self.braces + code.matches('{').count()).saturating_sub(code.matches('}').count());
        }
        let is_code = self.is_in_code || line.trim_ascii_end().ends_with("<code>");
        self.is_in_code = is_code && line.rfind("</code>") <= line.rfind("<code>");
        open > 0 || snippet.is_some() || is_code
    }
}
