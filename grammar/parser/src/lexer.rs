//! From text to tokens and comments.

use logos::Logos;

use crate::error::SyntaxError;
use crate::token::Token;
use crate::{LARGEST_FILE, Span, escapes, identifier};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

pub(crate) struct Lexed {
    pub tokens: Vec<Lexeme>,
    pub comments: Vec<Span>,
    pub text_blocks: Vec<Span>,
}

pub(crate) fn lex(text: &str) -> Result<Lexed, SyntaxError> {
    if text.len() > LARGEST_FILE {
        return Err(SyntaxError::new(0..0, format!("the file is larger than {} MiB", LARGEST_FILE >> 20)));
    }
    let Some(translated) = escapes::translate(text) else { return lex_plain(text) };
    let back = |range: std::ops::Range<usize>| {
        translated.original_position(range.start)..translated.original_position(range.end)
    };
    let mut lexed = lex_plain(&translated.text).map_err(|error| SyntaxError::new(back(error.span), error.message))?;
    let tokens = lexed.tokens.iter_mut().map(|lexeme| &mut lexeme.span);
    for span in tokens.chain(&mut lexed.comments).chain(&mut lexed.text_blocks) {
        *span = Span::new(back(span.range()));
    }
    Ok(lexed)
}

fn lex_plain(text: &str) -> Result<Lexed, SyntaxError> {
    let mut lexed = Lexed { tokens: Vec::with_capacity(text.len() / 8), comments: Vec::new(), text_blocks: Vec::new() };
    let mut lexer = Token::lexer(text);
    if text.starts_with('\u{feff}') {
        lexer.bump('\u{feff}'.len_utf8());
    }
    let is_ascii = text.is_ascii();
    while let Some(token) = lexer.next() {
        let token = token.map_err(|()| unreadable(text, lexer.span().start))?;
        let span = Span::new(lexer.span());
        match token {
            Token::Comment => {
                lexed.comments.push(span);
                continue;
            }
            Token::TextBlock => lexed.text_blocks.push(span),
            Token::Identifier if !is_ascii && !lexer.slice().is_ascii() => check_identifier(text, span)?,
            _ => {}
        }
        lexed.tokens.push(Lexeme { token, span });
    }
    Ok(lexed)
}

fn check_identifier(text: &str, span: Span) -> Result<(), SyntaxError> {
    let is_allowed = |at: usize, character: char| {
        if at == 0 { identifier::is_start(character) } else { identifier::is_part(character) }
    };
    match text[span.range()].char_indices().find(|&(at, character)| !is_allowed(at, character)) {
        Some((at, _)) => Err(unreadable(text, span.range().start + at)),
        None => Ok(()),
    }
}

fn unreadable(text: &str, at: usize) -> SyntaxError {
    let rest = &text[at..];
    let character = rest.chars().next().unwrap_or_default();
    let message = match character {
        '"' if rest.starts_with("\"\"\"") => {
            "this text block is not closed, or does not begin with a new line".to_owned()
        }
        '"' => "this string is not closed".to_owned(),
        '\'' => "this character literal is empty or not closed".to_owned(),
        '/' => "this comment is not closed".to_owned(),
        _ => format!("the character U+{:04X} cannot stand here", u32::from(character)),
    };
    SyntaxError::new(at..text.len().min(at + character.len_utf8()), message)
}
