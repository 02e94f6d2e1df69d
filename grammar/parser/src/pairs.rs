//! Brackets and angles, paired once so that each later question about what follows is a jump.

use crate::error::SyntaxError;
use crate::lexer::Lexeme;
use crate::token::Token;

const UNPAIRED: u32 = u32::MAX;

/// Each level costs later walks a kilobyte or two of stack.
const DEEPEST_NESTING: usize = 100_000;

/// For each bracket, and each `<` that may open type arguments, the number of its partner.
pub(crate) struct Pairs(Vec<u32>);

impl Pairs {
    pub fn of(tokens: &[Lexeme], text: &str) -> Result<Pairs, SyntaxError> {
        let mut pairs = Pairs(vec![UNPAIRED; tokens.len()]);
        // Open brackets and angles, innermost last.
        let mut open: Vec<usize> = Vec::new();
        let mut in_annotation_name = false;
        for (at, lexeme) in tokens.iter().enumerate() {
            let is_angle = |open: &mut usize| tokens[*open].token == Token::Less;
            if !may_be_in_type(lexeme.token, in_annotation_name) {
                while open.pop_if(is_angle).is_some() {}
            }
            in_annotation_name = lexeme.token == Token::At
                || (in_annotation_name && matches!(lexeme.token, Token::Identifier | Token::Dot));
            match lexeme.token {
                Token::OpenParen | Token::OpenBracket | Token::OpenBrace | Token::Less => {
                    if open.len() == DEEPEST_NESTING {
                        let message =
                            format!("this is nested more than {DEEPEST_NESTING} deep, the limit for brackets");
                        return Err(SyntaxError::new(lexeme.span.range(), message));
                    }
                    open.push(at);
                }
                Token::Greater => open.pop_if(is_angle).into_iter().for_each(|start| pairs.join(start, at)),
                Token::CloseParen | Token::CloseBracket | Token::CloseBrace => match open.pop() {
                    Some(start) if closer(tokens[start].token).0 == lexeme.token => pairs.join(start, at),
                    start => return Err(mismatch(start.map(|start| tokens[start].token), lexeme, text)),
                },
                _ => {}
            }
        }
        match open.iter().rev().map(|&at| tokens[at]).find(|lexeme| lexeme.token != Token::Less) {
            Some(last) => {
                let message = format!("expected `{}` to close this, found the end of the file", closer(last.token).1);
                Err(SyntaxError::new(last.span.range(), message))
            }
            None => Ok(pairs),
        }
    }

    fn join(&mut self, start: usize, end: usize) {
        (self.0[start], self.0[end]) = (end as u32, start as u32);
    }

    #[inline]
    pub fn partner(&self, at: usize) -> Option<usize> {
        self.0.get(at).filter(|&&partner| partner != UNPAIRED).map(|&partner| partner as usize)
    }
}

#[inline]
fn may_be_in_type(token: Token, after_annotation_name: bool) -> bool {
    use Token::*;
    match token {
        Identifier | Dot | Comma | Question | Extends | Super | Ampersand | OpenBracket | At | Less | Greater => true,
        OpenParen => after_annotation_name,
        _ => token.is_primitive(),
    }
}

fn closer(opener: Token) -> (Token, char) {
    match opener {
        Token::OpenParen => (Token::CloseParen, ')'),
        Token::OpenBracket => (Token::CloseBracket, ']'),
        _ => (Token::CloseBrace, '}'),
    }
}

fn mismatch(opener: Option<Token>, found: &Lexeme, text: &str) -> SyntaxError {
    let spelling = &text[found.span.range()];
    let message = match opener {
        Some(opener) => format!("expected `{}`, found `{spelling}`", closer(opener).1),
        None => format!("this `{spelling}` closes nothing"),
    };
    SyntaxError::new(found.span.range(), message)
}
