//! New nodes, written with the default text that `java.lens` declares.

use jrefactor_parser::Kind as CstKind;
use retentive_lens::{Count, Repetition, Template};

use super::piece::{ListShape, Piece, Shape, repetition};
use super::printer::{Context, Printer};
use super::shift::Depth;
use crate::habits::Habit;
use crate::lens::LENS;

impl<'a> Printer<'a> {
    pub fn default_text(&mut self, piece: Piece<'a>, context: &Context) {
        let Some(template) = LENS.constructor(piece.tag).map(|constructor| &constructor.template) else {
            return self.output.write(piece.built.map_or("", |leaf| self.rebuilt.tree().text(leaf)));
        };
        let Template::Fixed(gaps) = template else { return self.default_list(piece, context) };
        if piece.kind() == Some(CstKind::NoBody) {
            self.output.trim_white_space();
        }
        if let Some(condition) = self.condition_of_while(piece) {
            return self.while_loop(piece, condition, context);
        }
        let start = self.output.position();
        for (index, gap) in gaps.iter().enumerate() {
            if gap.starts_with(')') {
                self.pad(piece);
            }
            self.tokens(gap, context);
            if gap.ends_with('(') {
                self.pad(piece);
            }
            if index < self.child_count(piece) {
                self.place(self.child(piece, index), None, context);
            }
        }
        self.note_new(piece, start);
    }

    /// A new `for` with nothing but a condition is written as a `while` if it is put around old code. Code that is made
    /// from nothing has no sugar at all.
    fn condition_of_while(&self, piece: Piece<'a>) -> Option<Piece<'a>> {
        let parts = (piece.kind() == Some(CstKind::For)).then(|| self.children(piece))?;
        let [variables, initializers, condition, updates, _] = parts[..] else { return None };
        let is_bare = [variables, initializers, updates].into_iter().all(|part| self.child_count(part) == 0);
        self.children(condition).pop().filter(|_| is_bare && self.holds_old_code(piece))
    }

    fn holds_old_code(&self, piece: Piece<'a>) -> bool {
        piece.origin.is_some() || self.children(piece).into_iter().any(|it| crate::deeper(|| self.holds_old_code(it)))
    }

    fn while_loop(&mut self, piece: Piece<'a>, condition: Piece<'a>, context: &Context) {
        self.tokens("while (", context);
        self.pad(piece);
        self.place(condition, None, context);
        self.pad(piece);
        self.tokens(")", context);
        self.place(self.child(piece, self.child_count(piece) - 1), None, context);
    }

    fn note_new(&mut self, piece: Piece<'a>, start: usize) {
        let name = |index: usize| self.names(self.child(piece, index)).concat();
        match piece.kind() {
            Some(CstKind::Method) => {
                let method = (name(4), start..self.output.position());
                self.output.printed.new_methods.push(method);
            }
            Some(CstKind::Call) => {
                let call = (name(2), start);
                self.output.printed.new_calls.push(call);
            }
            _ => {}
        }
    }

    /// A blank inside a construct's parentheses, if the file has those.
    fn pad(&mut self, piece: Piece<'a>) {
        if piece.kind().and_then(Habit::of_parentheses).is_some_and(|habit| self.habits.has(habit)) {
            self.output.space();
        }
    }

    fn default_list(&mut self, list: Piece<'a>, context: &Context) {
        let Some(template) = repetition(list.tag) else { return };
        self.tokens(&template.before, context);
        self.default_items(list, template, context);
        if list.kind() == Some(CstKind::PackageClause)
            && let Some((model, licence)) = self.model.and_then(|it| Some((it, it.header_below_package()?)))
        {
            self.output.copy(model, licence, &None, Depth::Offset);
            self.output.new_line(1, "");
        }
    }

    /// A list's items and closing text, after its opening text.
    pub fn default_items(&mut self, list: Piece<'a>, template: &Repetition, context: &Context) {
        let items = self.children(list);
        if !items.is_empty() {
            if template.open.ends_with('\t') {
                self.adopt_unit(&items);
            }
            self.tokens(&template.open, context);
            self.pad(list);
            match Shape::of(list.tag).list {
                Some(ListShape::Vertical) => self.new_items(list, &items, &self.output.indent(), context),
                Some(ListShape::Terminated) => return self.terminated_list(list, None, context),
                // The comments on an argument do not follow it into an initialiser or a `return`.
                _ if template.count == Count::AtMostOne => self.place(items[0], None, context),
                _ => self.separated_items(&items, &template.separator, context),
            }
            self.pad(list);
            self.tokens(&template.close, context);
        }
        let is_inline = matches!(context.owner, Some(CstKind::LambdaBlock | CstKind::New));
        let is_tight =
            items.is_empty() && template.after == "\n}" && (is_inline || self.habits.has(Habit::TightEmptyBodies));
        self.tokens(if is_tight { "}" } else { &template.after }, context);
    }

    fn separated_items(&mut self, items: &[Piece<'a>], separator: &str, context: &Context) {
        // Later lines are indented like the first item's.
        let item_context = Context { owner_line: self.output.line_start(), ..context.clone() };
        let separator_context = if separator.ends_with('\n') { &item_context } else { context };
        for (index, &item) in items.iter().enumerate() {
            let is_last = index + 1 == items.len();
            let mark = if is_last { "" } else { separator.trim_end_matches([' ', '\n']) };
            self.horizontal_item(item, None, context, |printer| printer.tokens(mark, separator_context));
            self.tokens(if is_last { "" } else { &separator[mark.len()..] }, separator_context);
        }
    }

    /// Writes default text, whose white space is a request and not literal.
    pub fn tokens(&mut self, mut text: &str, context: &Context) {
        while let Some(at) = text.find([' ', '\n', '\x0b']) {
            self.output.write(&text[..at]);
            let rest = &text[at + 1..];
            text = match text.as_bytes()[at] {
                b'\n' => self.template_line(rest, context),
                b' ' => {
                    self.output.space();
                    rest
                }
                _ => {
                    self.before_brace(context, false);
                    rest
                }
            };
        }
        self.output.write(text);
    }

    /// Starts a line for a `\n`, and returns the text after its indentation.
    fn template_line<'t>(&mut self, after: &'t str, context: &Context) -> &'t str {
        let rest = after.trim_start_matches('\n');
        let content = rest.trim_start_matches([' ', '\t']);
        let margin = rest[..rest.len() - content.len()].replace('\t', self.output.unit());
        self.output.new_line(after.len() - rest.len(), &(self.output.indent_at(context.owner_line) + &margin));
        content
    }

    /// The white space where brace styles differ. If a brace stood there before, it is there already.
    pub fn before_brace(&mut self, context: &Context, is_there: bool) {
        let opens_member = context.owner == Some(CstKind::Initializer) && self.output.is_at_line_start();
        if is_there || opens_member || context.owner == Some(CstKind::Block) {
            return;
        }
        self.output.trim_white_space();
        let is_inline = matches!(context.owner, Some(CstKind::LambdaBlock | CstKind::New | CstKind::SwitchExpression));
        if self.output.printed.style.braces_on_own_lines && !is_inline && !self.output.is_at_line_start() {
            self.output.new_line(0, &self.output.indent_at(context.owner_line));
        } else {
            self.output.space();
        }
    }
}
