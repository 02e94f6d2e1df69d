//! From text to tokens and comments.

use std::ops::Range;

use logos::Logos;

use crate::error::SyntaxError;
use crate::limits::Limit;
use crate::outline::{Deferred, Ends, Outliner};
use crate::token::Token;
use crate::{LARGEST_FILE, Span, escapes, identifier};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct Lexed {
    /// Where the text begins that was read.
    pub start: usize,
    pub tokens: Vec<Lexeme>,
    pub comments: Vec<Span>,
    pub text_blocks: Vec<Span>,
    pub deferred: Vec<Deferred>,
}

impl Lexed {
    fn move_spans(&mut self, new_position: impl Fn(usize) -> usize) {
        let tokens = self.tokens.iter_mut().map(|lexeme| &mut lexeme.span);
        let deferred = self.deferred.iter_mut().flat_map(|it| [&mut it.text, &mut it.name, &mut it.body]);
        for span in tokens.chain(&mut self.comments).chain(&mut self.text_blocks).chain(deferred) {
            *span = Span::new(new_position(span.range().start)..new_position(span.range().end));
        }
    }
}

/// Reads a part of a file. With `outline`, it passes over methods.
pub(crate) fn lex(file: &str, part: Range<usize>, outline: Option<Ends>, limit: Limit) -> Result<Lexed, SyntaxError> {
    if file.len() > LARGEST_FILE {
        return Err(SyntaxError::new(0..0, format!("the file is larger than {} MiB", LARGEST_FILE >> 20)));
    }
    let text = &file[part.clone()];
    let translated = escapes::translate(text);
    let back = |position| part.start + translated.as_ref().map_or(position, |it| it.original_position(position));
    let lexed = lex_plain(translated.as_ref().map_or(text, |it| &it.text), outline, limit);
    let mut lexed = lexed.map_err(|it| SyntaxError::new(back(it.span.start)..back(it.span.end), it.message))?;
    if part.start > 0 || translated.is_some() {
        lexed.move_spans(back);
    }
    Ok(Lexed { start: part.start, ..lexed })
}

fn lex_plain(text: &str, outline: Option<Ends>, limit: Limit) -> Result<Lexed, SyntaxError> {
    let bytes_per_token = if outline.is_some() { 64 } else { 8 };
    let mut lexed = Lexed { tokens: Vec::with_capacity(text.len() / bytes_per_token), ..Lexed::default() };
    let mut outliner = outline.map(|ends| Outliner::new(text, ends));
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
        if lexed.tokens.len() == limit.tokens {
            return Err(limit.error(span.range()));
        }
        lexed.tokens.push(Lexeme { token, span });
        if let Some(end) = outliner.as_mut().and_then(|outliner| outliner.see(&mut lexed)) {
            lexer.bump(end - span.range().end);
        }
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
