//! Doc comments: which one a declaration has, and the tags in it that refer to code.
//!
//! Nothing here is an error: what cannot be read as a reference is prose.

mod markdown;
mod reference;

use std::ops::Range;

use retentive_lens::NodeId;

use crate::builder::Builder;
use crate::kind::Kind;
use markdown::Markdown;
use reference::Cursor;

impl Builder<'_> {
    /// The doc comment of the declaration that starts at a token.
    pub(crate) fn doc_before(&mut self, token: u32) -> NodeId {
        let Some((span, is_sure)) = self.doc_span(token) else { return self.absent_before(Kind::Doc, token) };
        let is_markdown = self.text[span.start..].starts_with("///");
        let end = if is_markdown { span.end } else { span.end - "*/".len() };
        let text = &self.text[..end];
        let markdown = if is_markdown { Markdown::of(text, span.start) } else { Markdown::default() };
        let mut reader = Reader { builder: self, text, is_markdown, markdown, references: Vec::new(), open_tag: None };
        reader.read(span.start + "/**".len());
        let references = reader.references;
        match is_sure || !references.is_empty() {
            true => self.add(Kind::Doc, &references, span),
            false => self.absent_before(Kind::Doc, token),
        }
    }

    /// Where that doc comment would begin, or else the token.
    pub(crate) fn doc_start(&mut self, token: u32) -> usize {
        if let Some((span, true)) = self.doc_span(token) {
            return span.start;
        }
        let doc = self.doc_before(token);
        self.span_of(doc).start
    }

    /// The comment that `javadoc` would take, and whether it is surely meant so. One that is set off, as a licence or the
    /// heading of a section is, counts only if it refers to code.
    fn doc_span(&self, token: u32) -> Option<(Range<usize>, bool)> {
        let (gap_start, gap_end) = (self.end_before(token), self.start_of(token));
        let comments = &self.lexed.comments[..self.lexed.comments.partition_point(|span| span.range().start < gap_end)];
        let mut in_gap = comments.iter().rev().map(|span| span.range()).take_while(|span| span.start >= gap_start);
        let line_breaks = |from: usize, to: usize| self.text[from..to].matches('\n').count();
        let is_markdown = |comment: &Range<usize>| {
            let text = &self.text[comment.clone()];
            let before = || self.text[gap_start..comment.start].trim_end_matches([' ', '\t']);
            // `///usr/bin/env` is the line by which a shell runs the file.
            let is_other = text.starts_with("////") || (comment.start == 0 && text.starts_with("///usr/bin/"));
            text.starts_with("///") && !is_other && (gap_start == 0 || before().ends_with('\n'))
        };
        let mut lines = in_gap.clone().skip_while(|comment| !is_markdown(comment));
        let run = lines.next().map(|mut run| {
            while let Some(line) = lines.next().filter(|it| is_markdown(it) && line_breaks(it.end, run.start) <= 1) {
                run.start = line.start;
            }
            let touches = line_breaks(run.end, gap_end) <= 1 && self.text[run.end..gap_end].trim().is_empty();
            (run, touches)
        });
        if matches!(run, Some((_, true))) {
            return run;
        }
        let doc = in_gap.find(|span| span.len() > "/**/".len() && self.text[span.start..].starts_with("/**"));
        let doc = doc.filter(|doc| self.text[..doc.end].ends_with("*/") && doc.end > self.trailing_end(gap_start));
        let Some(doc) = doc else { return run };
        let is_licence =
            self.text[..doc.start].trim_start_matches('\u{feff}').is_empty() && line_breaks(doc.end, gap_end) > 1;
        if is_licence { run.or(Some((doc, false))) } else { Some((doc, true)) }
    }

    /// The end of the comments that fill the line after a declaration or statement. They belong to that, in any form.
    fn trailing_end(&self, token_end: usize) -> usize {
        if !self.text[..token_end].ends_with([';', '}']) {
            return token_end;
        }
        let next =
            |position: usize| self.text.len() - self.text[position..].trim_start_matches([' ', '\t', '\x0c']).len();
        let first = self.lexed.comments.partition_point(|span| span.range().start < token_end);
        let mut end = token_end;
        for comment in self.lexed.comments[first..].iter().map(|span| span.range()) {
            if comment.start != next(end) {
                break;
            }
            end = comment.end;
        }
        if self.text[next(end)..].starts_with(['\n', '\r']) { end } else { token_end }
    }
}

/// Part of a doc comment, up to its last word. A slash that ends a word, as in an address, is no margin.
pub fn trim_doc_margin_end(text: &str, is_markdown: bool) -> &str {
    if !is_markdown {
        return text.trim_end_matches([' ', '\t', '\r', '\n', '*']);
    }
    let mut text = text.trim_ascii_end();
    let starts_line = |before: &&str| before.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    while let Some(before) = text.strip_suffix("///").filter(starts_line) {
        text = before.trim_ascii_end();
    }
    text
}

/// A block tag whose description is still being read.
struct OpenTag {
    kind: Kind,
    start: usize,
    subject: Option<NodeId>,
    subject_end: usize,
    /// Where its description's references begin among those read.
    first_reference: usize,
}

struct Reader<'b, 't> {
    builder: &'b mut Builder<'t>,
    /// The file, up to the end of the comment's content.
    text: &'t str,
    is_markdown: bool,
    markdown: Markdown,
    references: Vec<NodeId>,
    open_tag: Option<OpenTag>,
}

impl<'t> Reader<'_, 't> {
    fn cursor(&mut self, at: usize) -> Cursor<'_, 't> {
        Cursor { builder: self.builder, text: self.text, at }
    }

    fn read(&mut self, start: usize) {
        let bytes = self.text.as_bytes();
        let mut at = start;
        loop {
            let rest = bytes.get(at..).unwrap_or_default();
            let found = if self.is_markdown { memchr::memchr2(b'@', b'[', rest) } else { memchr::memchr(b'@', rest) };
            let Some(position) = found.map(|offset| at + offset) else { break };
            at = match bytes[position] {
                _ if self.markdown.is_code(position) => position + 1,
                b'[' => self.markdown_link(position),
                _ if bytes[position - 1] == b'{' => self.inline_tag(position - 1),
                _ if self.starts_line(start, position) => self.block_tag(position),
                _ => position + 1,
            };
        }
        self.close_tag(self.text.len());
    }

    fn starts_line(&self, comment_start: usize, at: usize) -> bool {
        let before =
            self.text[comment_start..at].trim_end_matches([' ', '\t', if self.is_markdown { '/' } else { '*' }]);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    fn tag_name(&self, at_sign: usize) -> &'t str {
        let rest = &self.text[at_sign + 1..];
        &rest[..rest.bytes().take_while(u8::is_ascii_alphabetic).count()]
    }

    fn inline_tag(&mut self, brace: usize) -> usize {
        let name = self.tag_name(brace + 1);
        let content = brace + "{@".len() + name.len();
        let is_link = matches!(name, "link" | "linkplain" | "value" | "inheritDoc");
        if !is_link && !matches!(name, "code" | "literal" | "snippet") {
            return content;
        }
        let Some(end) = self.closing_brace(content) else { return self.text.len() };
        let mut cursor = self.cursor(content);
        let link = match name {
            "value" => cursor.value(),
            _ => is_link.then(|| cursor.link()).flatten(),
        };
        if let Some((kind, children)) = link {
            self.add_link(kind, &children, brace..end);
        }
        end
    }

    fn closing_brace(&self, from: usize) -> Option<usize> {
        let bytes = &self.text.as_bytes()[from..];
        let mut depth = 1_usize;
        let closes = |&at: &usize| {
            depth = if bytes[at] == b'{' { depth + 1 } else { depth - 1 };
            depth == 0
        };
        memchr::memchr2_iter(b'{', b'}', bytes).find(closes).map(|at| from + at + 1)
    }

    fn block_tag(&mut self, at_sign: usize) -> usize {
        self.close_tag(at_sign);
        let name = self.tag_name(at_sign);
        let content = at_sign + 1 + name.len();
        let mut cursor = self.cursor(content);
        let subject = match name {
            "param" => cursor.parameter().map(|(kind, name)| (kind, Some(name))),
            "return" => Some((Kind::ReturnTag, None)),
            "deprecated" => Some((Kind::DeprecatedTag, None)),
            "throws" | "exception" => cursor.thrown().map(|thrown| (Kind::ThrowsTag, Some(thrown))),
            "see" | "uses" | "provides" | "serialField" => {
                let link = if name == "serialField" { cursor.serial_field() } else { cursor.link() };
                let Some((kind, children)) = link else { return content };
                let end = cursor.at;
                self.add_link(kind, &children, at_sign..end);
                return end;
            }
            _ => None,
        };
        let Some((kind, subject)) = subject else { return content };
        let subject_end = cursor.at;
        self.open_tag =
            Some(OpenTag { kind, start: at_sign, subject, subject_end, first_reference: self.references.len() });
        subject_end
    }

    /// Ends the open block tag at the last word before `next`.
    fn close_tag(&mut self, next: usize) {
        let Some(tag) = self.open_tag.take() else { return };
        let prose = trim_doc_margin_end(&self.text[tag.subject_end..next], self.is_markdown);
        let end = tag.subject_end + prose.len();
        let inner = self.references.split_off(tag.first_reference);
        let description = self.builder.add(Kind::Description, &inner, tag.subject_end..end);
        let children: Vec<NodeId> = tag.subject.into_iter().chain([description]).collect();
        self.add_reference(tag.kind, &children, tag.start..end);
    }

    /// Each name in the type arguments of a link is a link of its own.
    fn add_link(&mut self, kind: Kind, children: &[NodeId], span: Range<usize>) {
        let (Kind::TypeLink, &[name]) = (kind, children) else { return self.add_reference(kind, children, span) };
        let name_end = self.builder.span_of(name).end;
        let arguments = self.cursor(name_end).type_arguments(span.end);
        self.add_reference(kind, children, span.start..if arguments.is_empty() { span.end } else { name_end });
        for argument in arguments {
            self.add_reference(kind, &[argument], self.builder.span_of(argument));
        }
    }

    fn add_reference(&mut self, kind: Kind, children: &[NodeId], span: Range<usize>) {
        let kind = match kind {
            Kind::TypeLink if self.open_tag.is_some() => Kind::InlineTypeLink,
            Kind::MemberLink if self.open_tag.is_some() => Kind::InlineMemberLink,
            Kind::BareMemberLink if self.open_tag.is_some() => Kind::InlineBareMemberLink,
            other => other,
        };
        // A malformed reference may have been read past the end of its tag.
        if children.last().is_none_or(|&last| self.builder.span_of(last).end <= span.end) {
            self.references.push(self.builder.add(kind, children, span));
        }
    }

    /// `[Foo]` or the second half of `[text][Foo]`, but not `[text](address)` or `array[index]`.
    fn markdown_link(&mut self, bracket: usize) -> usize {
        let text = self.text;
        if !self.markdown.is_label(bracket)
            || text[..bracket].trim_end_matches('_').ends_with(crate::identifier::is_part)
        {
            return bracket + 1;
        }
        let mut cursor = self.cursor(bracket + 1);
        let Some((kind, children)) = cursor.link() else { return bracket + 1 };
        let end = cursor.at + 1;
        if !text[cursor.at..].starts_with(']') {
            return bracket + 1;
        }
        self.add_link(kind, &children, bracket..end);
        end
    }
}
