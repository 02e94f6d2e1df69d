//! The tokens of the lens language, and where its items end.

use logos::Logos;

use crate::error::TextError;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\u{feff}]+")]
#[logos(skip(r"--[^\r\n]*", allow_greedy = true))]
pub enum Token<'t> {
    #[regex(r"[A-Z][A-Za-z0-9_']*")]
    Upper(&'t str),
    #[regex(r"[a-z][A-Za-z0-9_']*")]
    Lower(&'t str),
    #[regex(r"-?[0-9]+", |lexer| canonical_integer(lexer.slice()))]
    Integer(String),
    #[regex(r#""([^"\\\n]|\\[^\n])*""#, |lexer| unescape(lexer.slice()))]
    Text(String),
    #[regex(r"<--->|::|\.\.|[~=|&!_,/*+?()\[\]{}]")]
    Symbol(&'t str),
    /// Also stands where a line ends an item.
    #[token(";")]
    End,
    /// A word that begins a declaration. Anywhere else it is a variable.
    Keyword(&'t str),
}

pub(super) type Spanned<'t> = (usize, Token<'t>, usize);

fn canonical_integer(text: &str) -> String {
    match (text.starts_with('-'), text.trim_start_matches(['-', '0'])) {
        (_, "") => "0".to_owned(),
        (true, digits) => format!("-{digits}"),
        (false, digits) => digits.to_owned(),
    }
}

fn unescape(literal: &str) -> Option<String> {
    let mut characters = literal[1..literal.len() - 1].chars();
    let mut text = String::new();
    while let Some(character) = characters.next() {
        text.push(match character {
            '\\' => match characters.next()? {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'v' => '\x0b',
                escaped @ ('\\' | '"' | '\'') => escaped,
                _ => return None,
            },
            plain => plain,
        });
    }
    Some(text)
}

fn tokens(text: &str) -> Result<Vec<Spanned<'_>>, TextError> {
    let spanned = Token::lexer(text).spanned();
    spanned
        .map(|(token, span)| match token {
            Ok(token) => Ok((span.start, token, span.end)),
            Err(()) if text[span.start..].starts_with('"') => {
                Err(TextError::new(&span, "this string is not closed, or has an unknown escape"))
            }
            Err(()) => Err(TextError::new(&span, "this character has no meaning here")),
        })
        .collect()
}

/// The tokens of a program, with an `End` after each item.
///
/// A line continues the item before it inside brackets, next to an operator, and where it is indented more than the
/// item's first line, unless that is the head of a relation.
pub(super) fn program_tokens(text: &str) -> Result<Vec<Spanned<'_>>, TextError> {
    let mut output: Vec<Spanned<'_>> = Vec::new();
    let (mut depth, mut item_column, mut is_head) = (0_usize, 0, false);
    for (start, mut token, end) in tokens(text)? {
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
            if let Token::Lower(word @ ("data" | "type" | "leaf" | "guard" | "never")) = token {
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
    matches!(token, Token::Symbol("=" | "|" | "&" | "~" | "<--->"))
}
