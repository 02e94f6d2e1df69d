//! Words that are keywords only in some places (JLS 3.9).

use super::{Classifier, Mark, Scope};
use crate::token::Token;

impl<'a> Classifier<'a> {
    /// The spelling of an identifier; empty for any other token.
    #[inline]
    pub(super) fn word(&self, at: usize) -> &'a str {
        self.tokens
            .get(at)
            .filter(|lexeme| lexeme.token == Token::Identifier)
            .map_or("", |word| &self.text[word.span.range()])
    }

    #[inline]
    pub(super) fn contextual_keyword(&mut self, at: usize) -> Option<Token> {
        if self.scope() == Scope::Module {
            return self.directive_keyword(at);
        }
        let next = self.token(at + 1);
        let (keyword, is_keyword) = match self.word(at) {
            "record" => (
                Token::Record,
                next == Token::Identifier && matches!(self.token(at + 2), Token::OpenParen | Token::Less),
            ),
            "sealed" => (Token::Sealed, self.continues_modifiers(at + 1)),
            "non" if self.is_non_sealed(at) => {
                self.marks[at..at + 3].fill(Mark::Triple);
                (Token::NonSealed, true)
            }
            "permits" => (
                Token::Permits,
                self.header == Some(Token::Class) && matches!(self.before(at), Token::Identifier | Token::Greater),
            ),
            "yield" => (Token::Yield, self.is_yield_statement(at)),
            "open" => (Token::Open, self.scopes.is_empty() && self.word(at + 1) == "module"),
            "module" if self.scopes.is_empty() && next == Token::Identifier && self.before(at) != Token::Dot => {
                let is_import = self.before(at) == Token::Import;
                let declares =
                    !is_import && self.skip_type(at + 1).is_some_and(|end| self.token(end) == Token::OpenBrace);
                self.header = declares.then_some(Token::Module).or(self.header);
                (Token::Module, is_import || declares)
            }
            _ => return None,
        };
        is_keyword.then_some(keyword)
    }

    fn continues_modifiers(&self, at: usize) -> bool {
        use Token::*;
        matches!(
            self.token(at),
            Class | Interface | Public | Protected | Private | Abstract | Static | Strictfp | Final | At
        )
    }

    fn is_non_sealed(&self, at: usize) -> bool {
        self.token(at + 1) == Token::Minus
            && self.word(at + 2) == "sealed"
            && self.touches_next(at)
            && self.touches_next(at + 1)
            && self.continues_modifiers(at + 3)
    }

    fn is_yield_statement(&self, at: usize) -> bool {
        use Token::*;
        let starts_statement = self.starts_statement(at) || matches!(self.before(at), CloseParen | Else | Do);
        let starts_value = match self.token(at + 1) {
            PlusPlus | MinusMinus => self.token(at + 2) != Semicolon,
            OpenParen => self.token(at + 2) != CloseParen || self.token(at + 3) == Arrow,
            next => next.starts_operand() || matches!(next, Plus | Minus),
        };
        self.yielding_switches > 0 && starts_statement && starts_value
    }

    fn directive_keyword(&self, at: usize) -> Option<Token> {
        match (self.before(at), self.word(at)) {
            (Token::OpenBrace | Token::Semicolon, "requires") => Some(Token::Requires),
            (Token::OpenBrace | Token::Semicolon, "exports") => Some(Token::Exports),
            (Token::OpenBrace | Token::Semicolon, "opens") => Some(Token::Opens),
            (Token::OpenBrace | Token::Semicolon, "uses") => Some(Token::Uses),
            (Token::OpenBrace | Token::Semicolon, "provides") => Some(Token::Provides),
            (Token::Identifier, "to") => Some(Token::To),
            (Token::Identifier, "with") => Some(Token::With),
            (Token::Requires | Token::Static, "transitive") => {
                (!matches!(self.token(at + 1), Token::Semicolon | Token::Dot)).then_some(Token::Transitive)
            }
            _ => None,
        }
    }
}
