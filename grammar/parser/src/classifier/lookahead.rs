//! Questions about the tokens that lie ahead.

use super::{Classifier, Scope};
use crate::token::Token;

impl Classifier<'_> {
    /// Where the type that starts at `at` ends, if the tokens there have the shape of one.
    #[inline]
    pub(super) fn skip_type(&self, at: usize) -> Option<usize> {
        let mut at = self.skip_annotations(at);
        if self.token(at).is_primitive() {
            return Some(self.skip_dimensions(at + 1));
        }
        if self.token(at) != Token::Identifier {
            return None;
        }
        loop {
            at += 1;
            if self.token(at) == Token::Less {
                at = self.pairs.partner(at)? + 1;
            }
            if self.token(at) != Token::Dot {
                return Some(self.skip_dimensions(at));
            }
            let name = self.skip_annotations(at + 1);
            if self.token(name) != Token::Identifier {
                return Some(at);
            }
            at = name;
        }
    }

    #[inline]
    fn skip_dimensions(&self, mut at: usize) -> usize {
        loop {
            let bracket = self.skip_annotations(at);
            if (self.token(bracket), self.token(bracket + 1)) != (Token::OpenBracket, Token::CloseBracket) {
                return at;
            }
            at = bracket + 2;
        }
    }

    #[inline]
    fn skip_annotations(&self, mut at: usize) -> usize {
        while self.token(at) == Token::At && self.token(at + 1) == Token::Identifier {
            at += 2;
            while self.token(at) == Token::Dot && self.token(at + 1) == Token::Identifier {
                at += 2;
            }
            if self.token(at) == Token::OpenParen {
                at = self.pairs.partner(at).unwrap_or(at) + 1;
            }
        }
        at
    }

    /// Where the pattern that starts at `at` ends. A constant is never followed by a name, and never calls a method.
    pub(super) fn skip_pattern(&self, at: usize) -> Option<usize> {
        let at = self.skip_annotations(at);
        let end = self.skip_type(at + usize::from(self.token(at) == Token::Final))?;
        match self.token(end) {
            Token::Identifier => Some(end + 1),
            Token::OpenParen => Some(self.pairs.partner(end)? + 1),
            _ => None,
        }
    }

    pub(super) fn is_plain_name(&self, start: usize, end: usize) -> bool {
        self.tokens[start..end].iter().all(|lexeme| matches!(lexeme.token, Token::Identifier | Token::Dot))
    }

    pub(super) fn is_constructor_reference(&self, colons: usize) -> bool {
        let type_arguments_end = self.pairs.partner(colons + 1).filter(|_| self.token(colons + 1) == Token::Less);
        self.token(type_arguments_end.unwrap_or(colons) + 1) == Token::New
    }

    /// JLS 15.16: only a cast to a primitive type may be followed by a sign.
    pub(super) fn is_cast(&self, open: usize, close: usize) -> bool {
        use Token::*;
        if matches!(
            self.before(open),
            Identifier | If | While | For | Switch | Catch | Synchronized | Try | This | Super
        ) {
            return false;
        }
        let ends_in_primitive = self.token(close - 1).is_primitive();
        if !ends_in_primitive && !self.token(close + 1).starts_operand() {
            return false;
        }
        let mut end = self.skip_type(open + 1);
        while let Some(at) = end.filter(|&at| self.token(at) == Ampersand) {
            end = self.skip_type(at + 1);
        }
        end == Some(close)
    }

    /// Whether the `[]` before a brace are those of `int f()[] {` or `int f() @A [] {`.
    pub(super) fn follows_parameters(&self, brace: usize) -> bool {
        let earlier = |&at: &usize| match self.before(at) {
            Token::OpenBracket | Token::CloseBracket => Some(at - 1),
            _ => self.annotation_before(at),
        };
        std::iter::successors(Some(brace), earlier).last().is_some_and(|at| self.before(at) == Token::CloseParen)
    }

    /// Where the annotation that ends before a token starts.
    fn annotation_before(&self, end: usize) -> Option<usize> {
        let mut at = if self.before(end) == Token::CloseParen { self.pairs.partner(end - 1)? } else { end };
        while self.before(at) == Token::Identifier {
            match self.before(at - 1) {
                Token::At => return Some(at - 2),
                Token::Dot => at -= 2,
                _ => break,
            }
        }
        None
    }

    /// Whether a `)` ends the selector of a `switch` that does not plainly begin a statement.
    pub(super) fn may_be_switch_expression(&self, close: usize) -> bool {
        let Some(open) = self.pairs.partner(close).filter(|&open| self.before(open) == Token::Switch) else {
            return false;
        };
        self.scope() == Scope::Initializer
            || !matches!(self.before(open - 1), Token::Semicolon | Token::OpenBrace | Token::CloseBrace)
    }
}
