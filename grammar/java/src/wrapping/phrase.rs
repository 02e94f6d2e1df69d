//! What would stand on one line if lines had no limit: a simple statement, a field, an annotation, or the header of
//! something that has a body.

use std::ops::Range;

use jrefactor_parser::Kind as CstKind;
use retentive_lens::NodeId;

use super::page::Page;
use crate::print::{Source, has_line_break};

pub(crate) struct Phrase<'a> {
    pub page: Page<'a>,
    pub node: NodeId,
    /// Without the annotations above it, and with the `{` that ends its line. No code follows on that line.
    pub span: Range<usize>,
    /// Where its line is interrupted, in order.
    pub(super) pauses: Vec<Pause>,
}

#[derive(Clone)]
pub(super) enum Pause {
    /// White space with a line break.
    Gap(Range<usize>),
    /// A body of several lines, as of a lambda. Its statements are phrases of their own.
    Body(Range<usize>),
    /// A text block or a comment of several lines.
    Verbatim(Range<usize>),
}

impl Pause {
    pub fn range(&self) -> Range<usize> {
        let (Pause::Gap(range) | Pause::Body(range) | Pause::Verbatim(range)) = self;
        range.clone()
    }
}

impl<'a> Phrase<'a> {
    pub fn of(page: Page<'a>, node: NodeId) -> Option<Self> {
        let span =
            extent(page.source, node).filter(|span| page.source.ends_line(page.source.comments_end(span.end)))?;
        let pauses = if has_line_break(&page.text()[span.clone()]) { pauses(page, node, &span) } else { Vec::new() };
        Some(Phrase { page, node, span, pauses })
    }

    pub fn is_wrapped(&self) -> bool {
        self.pauses.iter().any(|pause| matches!(pause, Pause::Gap(_)))
    }

    /// Whether it has line breaks that no layout may take away.
    pub fn is_rigid(&self) -> bool {
        self.pauses.iter().any(|pause| match pause {
            Pause::Gap(gap) => self.page.source.ends_in_line_comment(gap.start),
            Pause::Body(_) => false,
            Pause::Verbatim(_) => true,
        })
    }

    /// Its text between the pauses.
    pub(super) fn parts(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = std::iter::once(self.span.start).chain(self.pauses.iter().map(|pause| pause.range().end));
        let ends = self.pauses.iter().map(|pause| match pause {
            Pause::Gap(gap) => gap.start,
            _ => pause.range().start + 1,
        });
        starts.zip(ends.chain([self.span.end])).map(|(start, end)| start..end)
    }

    /// Each of its lines, from the margin to the end of its code.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> {
        self.parts().map(|part| &self.page.text()[self.page.line(part.start).start..self.code_end(part)])
    }

    /// Where a stretch of its text ends, without a `//` comment.
    pub(super) fn code_end(&self, range: Range<usize>) -> usize {
        let comment = self.page.source.comments_in(range.clone()).next_back();
        let comment = comment.filter(|comment| self.page.text()[comment.start..].starts_with("//"));
        comment.map_or(range.end, |comment| self.page.blanks_before(comment.start).start.max(range.start))
    }

    /// The comments after it, with the blanks before them.
    pub(super) fn trailer(&self) -> &'a str {
        self.page.text()[self.span.end..self.page.source.comments_end(self.span.end)].trim_ascii_end()
    }

    /// What stands for a gap when its two sides are on one line.
    pub(super) fn closed(&self, gap: &Range<usize>) -> &'a str {
        let text = self.page.text();
        let (before, blanks, after) = (&text[..gap.start], &text[gap.clone()], &text[gap.end..]);
        if !has_line_break(blanks) {
            return blanks;
        }
        let opens_types = before.strip_suffix('<').is_some_and(|it| !it.ends_with([' ', '<']));
        let is_selector = |it: &str| it.starts_with('.') && !it[1..].starts_with(|next: char| next.is_ascii_digit());
        let is_tight = opens_types
            || before.ends_with(['(', '[', '{'])
            || (before.ends_with('.') && !before.ends_with("...") && !after.starts_with(['+', '-', '*', '/']))
            || after.starts_with([')', ']', '}', ',', ';'])
            || is_selector(after)
            || after.starts_with("::");
        if is_tight { "" } else { " " }
    }

    /// The column at which it would end on one line, with the comment after it. `None` if it cannot stand on one.
    pub(super) fn joined_width(&self) -> Option<usize> {
        let text = self.page.text();
        let mut line = text[self.page.line(self.span.start).start..self.span.start].to_owned();
        for (index, part) in self.parts().enumerate() {
            line += &text[part];
            match self.pauses.get(index) {
                // A comma before the closing brace asks for a line of its own.
                Some(Pause::Gap(gap)) if line.ends_with(',') && text[gap.end..].starts_with('}') => return None,
                Some(Pause::Gap(gap)) => line += self.closed(gap),
                Some(_) => return None,
                None => {}
            }
        }
        (!self.is_rigid()).then(|| self.page.width(&(line + self.trailer())))
    }
}

fn extent(source: Source<'_>, node: NodeId) -> Option<Range<usize>> {
    use CstKind as K;
    let (span, children) = (source.span(node), source.children(node));
    let start = || start_below_annotations(source, node);
    Some(match (source.kind(node)?, children) {
        _ if is_simple_statement(source, node) => Some(span).filter(|_| !shares_line_with_header(source, node))?,
        (K::Field | K::LocalVariables, _) => start()..span.end,
        (K::ExpressionRule, _) => span,
        (K::Constants, _) if source.starts_line(span.start) && are_in_rows(source, children) => {
            span.start..span.end + usize::from(source.text()[span.end..].starts_with(';'))
        }
        (K::Annotation, _) => Some(span).filter(|span| source.starts_line(span.start) && heads_phrase(source, node))?,
        (K::EnumConstant, _) => {
            let end = span.end + usize::from(source.text()[span.end..].starts_with([',', ';']));
            Some(start()..end).filter(|span| source.starts_line(span.start))?
        }
        (K::Method, &[.., body]) if source.kind(body) == Some(K::NoBody) => start()..span.end,
        (K::Method | K::Constructor | K::Class | K::Interface | K::Record, &[.., body]) => {
            start()..end_with_body(source, body)
        }
        (K::Enum, &[_, _, _, interfaces, ..]) => {
            start()..header_end(source, source.skip_trivia(source.span(interfaces).end))
        }
        (K::If | K::While | K::For | K::ForEach, &[.., body]) | (K::IfElse, &[_, body, _]) => {
            let is_inline = source.children(body).first().is_some_and(|&it| shares_line_with_header(source, it));
            span.start..if is_inline { source.span(body).end } else { end_with_body(source, body) }
        }
        (K::Switch | K::SynchronizedBlock | K::Catch | K::Try, &[_, body, ..]) => {
            span.start..end_with_body(source, body)
        }
        (K::Do, &[body, _]) => source.skip_trivia(source.span(body).end)..span.end,
        _ => return None,
    })
}

fn is_simple_statement(source: Source<'_>, node: NodeId) -> bool {
    use CstKind::{Assert, Break, Continue, ExpressionStatement, Return, Throw, Yield};
    matches!(source.kind(node), Some(ExpressionStatement | Return | Throw | Yield | Assert | Break | Continue))
}

/// As the `return` of `if (done) return;` does.
fn shares_line_with_header(source: Source<'_>, statement: NodeId) -> bool {
    let body = source.0.cst.tree.parent(statement).filter(|&it| source.kind(it) == Some(CstKind::Bare));
    let start = source.span(statement).start;
    body.is_some_and(|body| source.index(body) > 0)
        && is_simple_statement(source, statement)
        && source.text()[..source.previous_token_end(start)].ends_with(')')
        && !source.starts_line(start)
}

/// Whether an annotation is on a declaration that is a phrase, and not on a part of one, such as a parameter.
fn heads_phrase(source: Source<'_>, annotation: NodeId) -> bool {
    let owner = source.0.cst.tree.lineage(annotation).nth(2);
    owner.and_then(|owner| extent(source, owner)).is_some_and(|it| it.start >= source.span(annotation).end)
}

fn start_below_annotations(source: Source<'_>, declaration: NodeId) -> usize {
    let modifiers = source.children(declaration).iter().find(|&&it| source.kind(it) == Some(CstKind::Modifiers));
    let Some(&modifiers) = modifiers else { return source.span(declaration).start };
    let annotations = source.children(modifiers).iter().filter(|&&it| source.kind(it) == Some(CstKind::Annotation));
    let mut followers = annotations.map(|&it| source.skip_trivia(source.span(it).end));
    followers.rfind(|&it| source.starts_line(it)).unwrap_or(source.span(modifiers).start)
}

/// Whether some of an enum's constants share a line, and none has a doc comment.
fn are_in_rows(source: Source<'_>, constants: &[NodeId]) -> bool {
    let starts = || constants.iter().map(|&constant| source.span(constant).start);
    starts().any(|start| !source.starts_line(start)) && !starts().any(|start| source.text()[start..].starts_with('/'))
}

/// A body in braces that is all on the line of its header is part of that.
fn end_with_body(source: Source<'_>, body: NodeId) -> usize {
    let span = source.span(body);
    let is_inline = source.text()[span.start..].starts_with('{')
        && !source.starts_line(span.start)
        && !has_line_break(&source.text()[span.clone()]);
    if is_inline { span.end } else { header_end(source, span.start) }
}

fn header_end(source: Source<'_>, body: usize) -> usize {
    match &source.text()[body..] {
        rest if source.starts_line(body) || !rest.starts_with('{') => source.previous_token_end(body),
        _ => body + 1,
    }
}

fn pauses(page: Page<'_>, node: NodeId, span: &Range<usize>) -> Vec<Pause> {
    let source = page.source;
    let mut blocks = bodies(source, node, span);
    let comments = source.comments_in(span.clone()).filter(|it| has_line_break(&page.text()[it.clone()]));
    blocks.extend(comments.map(Pause::Verbatim));
    blocks.sort_by_key(|block| block.range().start);
    let (mut pauses, mut position) = (Vec::new(), span.start);
    for block in blocks.into_iter().map(Some).chain([None]) {
        let end = block.as_ref().map_or(span.end, |block| block.range().start);
        if end < position {
            continue;
        }
        while let Some(at) = memchr::memchr2(b'\n', b'\r', &page.text().as_bytes()[position..end]) {
            position = source.skip_white_space(position + at).min(end);
            pauses.push(Pause::Gap(page.gap_before(position)));
        }
        position = block.as_ref().map_or(end, |block| block.range().end);
        pauses.extend(block);
    }
    pauses
}

/// The outermost bodies and text blocks of several lines within a span.
fn bodies(source: Source<'_>, node: NodeId, span: &Range<usize>) -> Vec<Pause> {
    let (mut found, mut pending) = (Vec::new(), vec![node]);
    while let Some(node) = pending.pop() {
        let own = source.span(node);
        let counts = || span.start <= own.start && own.end <= span.end && has_line_break(&source.text()[own.clone()]);
        match source.kind(node) {
            _ if own.end <= span.start || span.end <= own.start => {}
            Some(CstKind::Braced | CstKind::Members | CstKind::Cases) => {
                found.extend(counts().then_some(Pause::Body(own)));
            }
            Some(CstKind::TextBlock) => found.push(Pause::Verbatim(own)),
            _ => pending.extend(source.children(node)),
        }
    }
    found
}
