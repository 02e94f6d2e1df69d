//! Reads the parts that terms, links and scripts are made of.

use super::{Error, Term};
use crate::error::TextError;
use crate::syntax::Span;
use crate::syntax::lexer::{self, Spanned, Token};

pub(super) struct Reader<'t> {
    text: &'t str,
    tokens: Box<dyn Iterator<Item = Result<Spanned<'t>, TextError>> + 't>,
    next: Option<Spanned<'t>>,
    /// The end of the token before `next`.
    end: usize,
    /// The end of a line is the end of the input, until `each_line` goes on.
    by_lines: bool,
    at_line_break: bool,
    /// Where each subterm of the term at hand is, parents first.
    spans: Vec<Span>,
}

/// A term that knows where its parts are written.
pub(super) struct Written {
    pub term: Term,
    spans: Vec<Span>,
}

impl Written {
    /// Moves an error from a subterm to its text.
    pub fn place(&self, error: &Error) -> TextError {
        let (mut term, mut position) = (&self.term, 0);
        for &index in error.path().unwrap_or_default() {
            let Some((before, [child, ..])) = term.children().split_at_checked(index) else { break };
            (term, position) = (child, position + 1 + before.iter().map(size).sum::<usize>());
        }
        TextError::new(&self.spans[position], error.message())
    }
}

fn size(term: &Term) -> usize {
    1 + crate::deeper(|| term.children().iter().map(size).sum::<usize>())
}

impl<'t> Reader<'t> {
    pub fn read<T>(text: &'t str, read: impl FnOnce(&mut Self) -> Result<T, TextError>) -> Result<T, Error> {
        let tokens = Box::new(lexer::tokens(text));
        let mut reader =
            Reader { text, tokens, next: None, end: 0, by_lines: false, at_line_break: false, spans: Vec::new() };
        reader.advance().and_then(|()| read(&mut reader)).map_err(|error| Error::in_text(text, error))
    }

    /// Calls `read` at the start of each line that has a token, and sees that it reads the whole line.
    pub fn each_line(&mut self, mut read: impl FnMut(&mut Self) -> Result<(), TextError>) -> Result<(), TextError> {
        self.by_lines = true;
        while self.next.is_some() {
            self.at_line_break = false;
            read(self)?;
            self.finish()?;
        }
        Ok(())
    }

    pub fn peek(&self) -> Option<&Token<'t>> {
        self.next.as_ref().filter(|_| !self.at_line_break).map(|(_, token, _)| token)
    }

    pub fn advance(&mut self) -> Result<(), TextError> {
        self.end = self.next.as_ref().map_or(self.end, |&(_, _, end)| end);
        self.next = self.tokens.next().transpose()?;
        self.at_line_break = self.by_lines && self.text[self.end..self.start()].contains('\n');
        Ok(())
    }

    /// Where the next token starts.
    pub fn start(&self) -> usize {
        self.next.as_ref().map_or(self.end, |&(start, _, _)| start)
    }

    /// From `start` to the end of the token read last.
    pub fn span_from(&self, start: usize) -> Span {
        start..self.end
    }

    pub fn expected<T>(&self, wanted: &str) -> Result<T, TextError> {
        Err(match self.next.as_ref().filter(|_| !self.at_line_break) {
            Some(&(start, _, end)) => {
                TextError::new(&(start..end), format!("expected {wanted}, found `{}`", &self.text[start..end]))
            }
            None => TextError::new(&(self.end..self.end), format!("expected {wanted}, found nothing more")),
        })
    }

    /// Fails if anything is left of the line or the text.
    pub fn finish(&self) -> Result<(), TextError> {
        if self.peek().is_some() { self.expected("nothing more") } else { Ok(()) }
    }

    pub fn accept(&mut self, symbol: &str) -> Result<bool, TextError> {
        if self.peek() != Some(&Token::Symbol(symbol)) {
            return Ok(false);
        }
        self.advance().map(|()| true)
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), TextError> {
        if self.accept(symbol)? { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    /// Reads items that are separated by commas, and the bracket that closes them.
    pub fn separated<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, TextError>,
    ) -> Result<Vec<T>, TextError> {
        let mut items = Vec::new();
        while !self.accept(close)? {
            if !items.is_empty() && !self.accept(",")? {
                return self.expected(&format!("`,` or `{close}`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn index(&mut self) -> Result<usize, TextError> {
        let index = if let Some(&Token::Integer(value)) = self.peek() { usize::try_from(value).ok() } else { None };
        let Some(index) = index else { return self.expected("a position, counting from 0") };
        self.advance().map(|()| index)
    }

    pub fn path(&mut self) -> Result<Vec<usize>, TextError> {
        if self.accept("[")? { self.separated("]", Self::index) } else { self.expected("a path such as `[2,0]`") }
    }

    /// A term that takes up the rest of the line or the text.
    pub fn whole_term(&mut self) -> Result<Written, TextError> {
        self.spans.clear();
        let term = self.application(Wildcards::Refused)?;
        self.finish()?;
        Ok(Written { term, spans: std::mem::take(&mut self.spans) })
    }

    /// The pattern of a region.
    pub fn pattern(&mut self) -> Result<Term, TextError> {
        self.spans.clear();
        self.application(Wildcards::Allowed)
    }

    fn application(&mut self, wildcards: Wildcards) -> Result<Term, TextError> {
        let Some(&Token::Upper(name)) = self.peek() else { return self.atom(wildcards) };
        let position = self.spans.len();
        self.atom(wildcards)?;
        let mut fields = Vec::new();
        while !matches!(self.peek(), None | Some(Token::Symbol(")" | "]" | ","))) {
            fields.push(self.atom(wildcards)?);
        }
        self.spans[position].end = self.end;
        Ok(Term::Node(name.to_owned(), fields))
    }

    fn atom(&mut self, wildcards: Wildcards) -> Result<Term, TextError> {
        if self.accept("(")? {
            let inner = crate::deeper(|| self.application(wildcards))?;
            return self.expect(")").map(|()| inner);
        }
        let mut term = match self.peek() {
            Some(Token::Upper(name)) => Term::node(name, []),
            Some(Token::Integer(value)) => Term::Int(*value),
            Some(Token::Text(text)) => Term::Text(text.clone()),
            Some(Token::Symbol("[")) => Term::List(Vec::new()),
            Some(Token::Symbol("_")) if wildcards == Wildcards::Allowed => Term::wildcard(),
            _ => return self.expected("a term"),
        };
        let position = self.spans.len();
        self.spans.push(self.start()..self.start());
        self.advance()?;
        if let Term::List(items) = &mut term {
            *items = self.separated("]", |reader| crate::deeper(|| reader.application(wildcards)))?;
        } else if wildcards == Wildcards::Allowed && term == Term::wildcard() && self.accept("..")? {
            term = Term::all_items();
        }
        self.spans[position].end = self.end;
        Ok(term)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Wildcards {
    Allowed,
    Refused,
}
