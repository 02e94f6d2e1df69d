//! A body that gains braces. The comments around its one statement end up inside them.

use jrefactor_parser::Kind as CstKind;

use super::piece::{Old, Piece};
use super::printer::{Context, Printer};
use super::shift::Depth;

impl<'a> Printer<'a> {
    /// Prints the old text from `cursor` to a bare body, and then the block that takes its place.
    pub fn add_braces(&mut self, block: Piece<'a>, bare: Old<'a>, cursor: usize, context: &Context) {
        let (source, span, items) = (bare.source, bare.source.span(bare.node), self.children(block));
        let copy = |printer: &mut Self, range| printer.output.copy(source, range, &context.shift, Depth::Levels);
        let header_end = source.previous_token_end(span.start).max(cursor);
        let head = header_end..source.trailing_end(header_end);
        let trailing = span.end..source.trailing_end(span.end);
        let statement = source.children(bare.node).first().map(|&node| Old { source, node });
        // The comment on `if (done) return;` is about the test, once the statement is gone.
        let is_return = statement.is_some_and(|it| source.kind(it.node) == Some(CstKind::Return));
        let is_about_header = is_return && head.is_empty() && items.iter().all(|item| item.origin != statement);
        let outer = self.output.indent_at(context.owner_line);
        let inner = outer.clone() + self.output.unit();

        copy(self, cursor..header_end);
        self.before_brace(context, false);
        self.output.write("{");
        copy(self, if is_about_header { trailing.clone() } else { head.clone() });
        for comment in source.comments_in(head.end..span.start) {
            self.output.new_line(0, &inner);
            copy(self, comment);
        }
        if !items.is_empty() {
            self.output.new_line(0, &inner);
            self.new_items(block, &items, &inner, context);
        }
        if !is_about_header {
            copy(self, trailing.clone());
        }
        self.output.new_line(0, &outer);
        self.output.write("}");
        self.close_up(bare, trailing.end);
    }

    /// Leaves out the old text from the end of a body to `end`, and the line break before an `else` or `while` after it.
    fn close_up(&mut self, bare: Old<'a>, mut end: usize) {
        let source = bare.source;
        let next = source.skip_white_space(end);
        let goes_on = source.0.cst.tree.parent(bare.node).is_some_and(|owner| source.span(owner).end > next);
        if goes_on && source.skip_trivia(end) == next && !self.output.printed.style.braces_on_own_lines {
            end = next;
            self.output.space();
        }
        self.output.skip(source, source.span(bare.node).end..end);
    }
}
