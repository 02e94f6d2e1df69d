//! The comment at the end of a link of a chain, of calls or of operands, goes with that link when it is extracted.

use jrefactor_parser::Kind as CstKind;

use super::piece::{Old, Piece};
use super::printer::Printer;
use super::source::{LINE_ENDS, has_line_break};

impl<'a> Printer<'a> {
    /// Leaves out the comment after an expression that has just been replaced. It then finds that expression's new place.
    pub fn release_comment(&mut self, new: Piece<'a>, former: Old<'a>) {
        if new.origin.is_some() || !self.only_refers(new) {
            return;
        }
        let (source, span) = (former.source, former.source.span(former.node));
        let is_call = source.kind(former.node) == Some(CstKind::Call) && new.kind() == Some(CstKind::Name);
        let comments_end = source.trailing_end(span.end);
        let rest = &source.text()[source.skip_white_space(comments_end)..];
        let goes_on = rest.starts_with(['.', '&', '|', '+', '-', '*']);
        if comments_end > span.end && goes_on && (is_call || has_line_break(&source.text()[span.clone()])) {
            let line = rest.split(LINE_ENDS).next().unwrap_or(rest).trim_ascii_end();
            let is_last_call = line.starts_with('.') && line.ends_with(';');
            self.output
                .skip(source, span.end..if is_last_call { source.text().len() - rest.len() } else { comments_end });
        }
    }

    /// Whether new code is a name, or a call that takes over no old argument.
    fn only_refers(&self, new: Piece<'a>) -> bool {
        let is_new = |index: usize| self.children(self.child(new, index)).iter().all(|it| it.origin.is_none());
        new.kind() == Some(CstKind::Name) || (new.kind() == Some(CstKind::Call) && is_new(0) && is_new(3))
    }
}
