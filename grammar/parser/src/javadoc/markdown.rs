//! What CommonMark makes of a `///` comment. A link whose label the comment does not define refers to code.

use std::ops::Range;

use pulldown_cmark::{BrokenLink, Event, LinkType, Options, Parser, Tag};

/// Positions in the file, in their order.
#[derive(Default)]
pub(super) struct Markdown {
    /// Code spans and code blocks.
    code: Vec<Range<usize>>,
    /// The opening brackets of the labels that are not defined.
    labels: Vec<usize>,
}

impl Markdown {
    /// Reads the comment that runs from `start` to the end of `text`.
    pub fn of(text: &str, start: usize) -> Markdown {
        let mut found = Markdown::default();
        if memchr::memchr2(b'@', b'[', &text.as_bytes()[start..]).is_none() {
            return found;
        }
        let content = Content::of(text, start);
        let accept = |_: BrokenLink<'_>| Some(("".into(), "".into()));
        let parser = Parser::new_with_broken_link_callback(&content.text, Options::ENABLE_TABLES, Some(accept));
        for (event, range) in parser.into_offset_iter() {
            match event {
                Event::Code(_) | Event::Start(Tag::CodeBlock(_)) => {
                    found.code.push(content.in_file(range.start)..content.in_file(range.end));
                }
                Event::Start(Tag::Link {
                    link_type: LinkType::ShortcutUnknown | LinkType::CollapsedUnknown, ..
                }) => {
                    found.labels.push(content.in_file(range.start));
                }
                Event::Start(Tag::Link { link_type: LinkType::ReferenceUnknown, .. }) => {
                    let joint = content.text[range.clone()].rfind("][");
                    found.labels.extend(joint.map(|at| content.in_file(range.start + at + 1)));
                }
                _ => {}
            }
        }
        found.labels.sort_unstable();
        found
    }

    pub fn is_code(&self, position: usize) -> bool {
        self.code.get(self.code.partition_point(|it| it.end <= position)).is_some_and(|it| it.contains(&position))
    }

    pub fn is_label(&self, bracket: usize) -> bool {
        self.labels.binary_search(&bracket).is_ok()
    }
}

/// A comment without its slashes, and without the indentation that all its lines share.
struct Content {
    text: String,
    /// Where each line starts, here and in the file.
    lines: Vec<(usize, usize)>,
}

impl Content {
    fn of(file: &str, start: usize) -> Content {
        fn after_slashes(line: &str) -> &str {
            line.split_once("///").map_or(line, |(_, rest)| rest)
        }
        let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let lines = file[start..].split_inclusive('\n');
        let shared = lines.clone().map(after_slashes).filter(|it| !it.trim().is_empty()).map(indent).min();
        let (mut content, mut end) = (Content { text: String::new(), lines: Vec::new() }, start);
        for line in lines {
            end += line.len();
            let line = after_slashes(line);
            let line = &line[indent(line).min(shared.unwrap_or(0))..];
            content.lines.push((content.text.len(), end - line.len()));
            content.text.push_str(line);
        }
        content
    }

    fn in_file(&self, position: usize) -> usize {
        let line = self.lines[..self.lines.partition_point(|line| line.0 <= position)].last();
        line.map_or(position, |(here, there)| there + position - here)
    }
}
