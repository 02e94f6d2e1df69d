//! The tokens of the lens language, and where its items end.

use logos::{Lexer, Logos};

use super::strings;
use crate::error::TextError;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(error = Fault)]
#[logos(skip r"[ \t\r\n\f\u{feff}]+")]
#[logos(skip(r"--[^\r\n]*", allow_greedy = true))]
pub enum Token<'t> {
    #[regex(r"[A-Z][A-Za-z0-9_']*")]
    Upper(&'t str),
    #[regex(r"[a-z][A-Za-z0-9_']*|_[A-Za-z0-9_']+")]
    Lower(&'t str),
    #[regex(r"-?[0-9]+", |lexer| lexer.slice().parse::<i64>().map_err(|_| Fault("an `Int` has 64 bits at most")))]
    Integer(i64),
    #[token("\"", string)]
    Text(String),
    #[regex(r"<--->|::|\.\.|[~=|&!_,/*+?()\[\]{}]")]
    Symbol(&'t str),
    /// Also stands where a line ends an item.
    #[token(";")]
    End,
    #[token("{-", comment)]
    Comment,
    /// `deriving`, or a word that begins a declaration and is a variable anywhere else.
    Keyword(&'t str),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault(&'static str);

impl Default for Fault {
    fn default() -> Self {
        Fault("this character has no meaning here")
    }
}

pub(crate) type Spanned<'t> = (usize, Token<'t>, usize);

fn string<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Result<String, Fault> {
    let mut rest = lexer.remainder();
    let value = strings::read(&mut rest);
    lexer.bump(lexer.remainder().len() - rest.len());
    value.map_err(Fault)
}

/// Block comments nest.
fn comment<'t>(lexer: &mut Lexer<'t, Token<'t>>) -> Result<(), Fault> {
    let (bytes, mut position, mut depth) = (lexer.remainder().as_bytes(), 0, 1_usize);
    while depth > 0 {
        (position, depth) = match bytes.get(position..position + 2).ok_or(Fault("this comment is not closed"))? {
            b"{-" => (position + 2, depth + 1),
            b"-}" => (position + 2, depth - 1),
            _ => (position + 1, depth),
        };
    }
    lexer.bump(position);
    Ok(())
}

pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Result<Spanned<'_>, TextError>> {
    Token::lexer(text).spanned().filter(|(token, _)| !matches!(token, Ok(Token::Comment))).map(|(token, span)| {
        token.map(|token| (span.start, token, span.end)).map_err(|Fault(message)| TextError::new(&span, message))
    })
}

/// The tokens of a program, with an `End` after each item.
///
/// A line continues the item before it inside brackets, next to an operator, and where it is indented more than the
/// item's first line, unless that is the head of a relation.
pub(super) fn program_tokens(text: &str) -> Result<Vec<Spanned<'_>>, TextError> {
    let mut output: Vec<Spanned<'_>> = Vec::new();
    let (mut depth, mut item_column, mut is_head) =
        (0_usize, text.len() - text.trim_start_matches([' ', '\t']).len(), false);
    for spanned in tokens(text) {
        let (start, mut token, end) = spanned?;
        if token == Token::Lower("deriving") {
            token = Token::Keyword("deriving");
        }
        let previous_end = output.last().map_or(0, |previous| previous.2);
        let column = text[previous_end..start].rfind(['\n', '\r']).map(|newline| start - previous_end - newline - 1);
        if let (Some(column), Some((_, previous, _))) = (column, output.last()) {
            let continues =
                depth > 0 || is_operator(previous) || is_operator(&token) || (column > item_column && !is_head);
            if !continues && *previous != Token::End {
                output.push((previous_end, Token::End, previous_end));
            }
        }
        if output.last().is_none_or(|previous| previous.1 == Token::End) {
            (item_column, is_head) = (column.unwrap_or(item_column), false);
            if let Token::Lower(word @ ("data" | "newtype" | "type" | "leaf" | "guard" | "never")) = token {
                token = Token::Keyword(word);
            }
        }
        match token {
            Token::Symbol("(" | "[" | "{") => depth += 1,
            Token::Symbol(")" | "]" | "}") => depth = depth.saturating_sub(1),
            Token::Symbol("<--->") => is_head = true,
            _ => {}
        }
        output.push((start, token, end));
    }
    if let Some(&(_, _, end)) = output.last().filter(|last| last.1 != Token::End) {
        output.push((end, Token::End, end));
    }
    Ok(output)
}

fn is_operator(token: &Token<'_>) -> bool {
    matches!(token, Token::Symbol("=" | "|" | "&" | "~" | "<--->") | Token::Keyword("deriving"))
}
