//! The outline of a file: its tokens, with each method and constructor of a named class standing as one.
//!
//! Most requests need few of the methods in the files that they read. The others are passed over here at the speed of a
//! scan for braces, and parsed only if they are looked at.

mod bodies;

use std::ops::Range;

pub(crate) use bodies::Ends;
use retentive_lens::MOST_BRANCHES;

use crate::Span;
use crate::lexer::{Lexed, Lexeme};
use crate::limits::Tally;
use crate::token::Token;

/// A method or constructor that was passed over.
#[derive(Clone, Debug)]
pub struct Deferred {
    /// From the end of the token before it, so that its doc comment is included.
    pub text: Span,
    pub name: Span,
    /// With its braces; empty if there is none.
    pub body: Span,
    pub is_constructor: bool,
    pub(crate) tally: Tally,
}

/// What the tokens of a member have shown it to be so far. The numbers are those of the tokens that name it.
#[derive(Clone, Copy, PartialEq)]
enum Head {
    Unknown,
    Type {
        name: usize,
        is_enum: bool,
    },
    Callable {
        name: usize,
    },
    /// A field with a value, an element with a default, or the constants of an enum. Only a semicolon ends it.
    Value,
}

/// Watches the tokens outside methods go by.
pub(crate) struct Outliner<'t> {
    text: &'t str,
    ends: Ends,
    /// The names of the classes around.
    classes: Vec<&'t str>,
    /// The first token of the member that is being read.
    start: usize,
    head: Head,
    /// How many brackets are open within that member.
    depth: usize,
    tally: Tally,
}

impl<'t> Outliner<'t> {
    pub fn new(text: &'t str, ends: Ends) -> Self {
        Outliner { text, ends, classes: Vec::new(), start: 0, head: Head::Unknown, depth: 0, tally: Tally::default() }
    }

    /// Looks at the last token. If that has let it pass over a member, it returns where the member ends.
    #[inline]
    pub fn see(&mut self, lexed: &mut Lexed) -> Option<usize> {
        let at = lexed.tokens.len() - 1;
        match (lexed.tokens[at].token, self.depth) {
            (Token::OpenBrace, 0) => return self.open_brace(lexed),
            (Token::Semicolon, 0) => {
                let end = self.defer(lexed, None);
                self.begin(lexed, Head::Unknown);
                return end;
            }
            (Token::CloseBrace, 0) => {
                self.classes.pop();
                self.begin(lexed, Head::Unknown);
            }
            (Token::CloseBrace, 1) if self.head != Head::Value => self.begin(lexed, Head::Unknown),
            (Token::CloseBrace | Token::CloseParen | Token::CloseBracket, _) => {
                self.depth = self.depth.saturating_sub(1);
            }
            (token, depth) => {
                if depth == 0 {
                    self.head = self.head_with(&lexed.tokens, at);
                }
                self.depth += usize::from(matches!(token, Token::OpenBrace | Token::OpenParen | Token::OpenBracket));
            }
        }
        None
    }

    fn begin(&mut self, lexed: &Lexed, head: Head) {
        (self.start, self.head, self.depth) = (lexed.tokens.len(), head, 0);
    }

    fn word(&self, lexeme: Lexeme) -> &'t str {
        if lexeme.token == Token::Identifier { &self.text[lexeme.span.range()] } else { "" }
    }

    fn head_with(&self, tokens: &[Lexeme], at: usize) -> Head {
        let before = &tokens[self.start..at];
        let last_word = || before.last().map_or("", |&last| self.word(last));
        match (self.head, tokens[at].token) {
            (Head::Unknown | Head::Callable { .. }, Token::Assign) | (Head::Callable { .. }, Token::Default) => {
                Head::Value
            }
            (Head::Unknown, Token::Class | Token::Interface) => Head::Type { name: at + 1, is_enum: false },
            (Head::Unknown, Token::Enum) => Head::Type { name: at + 1, is_enum: true },
            (Head::Unknown, Token::Identifier) if last_word() == "record" && !ends_in_annotation_name(before) => {
                Head::Type { name: at, is_enum: false }
            }
            (Head::Unknown, Token::OpenParen) if !last_word().is_empty() && !ends_in_annotation_name(before) => {
                Head::Callable { name: at - 1 }
            }
            (head, _) => head,
        }
    }

    fn open_brace(&mut self, lexed: &mut Lexed) -> Option<usize> {
        if let Head::Type { name, is_enum } = self.head {
            self.classes.push(self.word(lexed.tokens[name]));
            self.begin(lexed, if is_enum { Head::Value } else { Head::Unknown });
            return None;
        }
        let end = self.defer(lexed, lexed.tokens.last().map(|brace| brace.span.range().start));
        match end {
            Some(_) => self.begin(lexed, Head::Unknown),
            None => self.depth += 1,
        }
        end
    }

    /// Replaces the tokens of the member by one, if it is a method or constructor. Its body, if any, is at `brace`.
    fn defer(&mut self, lexed: &mut Lexed, brace: Option<usize>) -> Option<usize> {
        let Head::Callable { name } = self.head else { return None };
        let is_constructor = self.is_constructor(&lexed.tokens, name)?;
        if lexed.deferred.len() == MOST_BRANCHES || (is_constructor && brace.is_none()) {
            return None;
        }
        let (start, last) = (lexed.tokens[self.start].span.range().start, lexed.tokens.last()?.span.range());
        let body: Range<usize> = match brace {
            Some(brace) => brace..self.ends.pass_over(self.text, start, brace, lexed)?,
            None => last.end..last.end,
        };
        let previous_end = self.start.checked_sub(1).map_or(0, |before| lexed.tokens[before].span.range().end);
        let (text, name) = (Span::new(previous_end..body.end), lexed.tokens[name].span);
        lexed.deferred.push(Deferred {
            text,
            name,
            body: Span::new(body.clone()),
            is_constructor,
            tally: self.tally.clone(),
        });
        lexed.tokens.truncate(self.start);
        let token = if is_constructor { Token::DeferredConstructor } else { Token::DeferredMethod };
        lexed.tokens.push(Lexeme { token, span: Span::new(start..body.end) });
        Some(body.end)
    }

    /// `None` where only the parser can tell.
    fn is_constructor(&self, tokens: &[Lexeme], name: usize) -> Option<bool> {
        let before = without_angles(&tokens[self.start..name])?;
        let has_type = before.last().is_some_and(|last| match last.token {
            Token::Identifier => !ends_in_annotation_name(before),
            token => token.is_primitive() || token == Token::CloseBracket,
        });
        (has_type || self.classes.last() == Some(&self.word(tokens[name]))).then_some(!has_type)
    }
}

/// Some tokens without the type arguments or type parameters that they end in.
fn without_angles(tokens: &[Lexeme]) -> Option<&[Lexeme]> {
    if tokens.last().is_none_or(|last| last.token != Token::Greater) {
        return Some(tokens);
    }
    let (mut angles, mut parentheses) = (0, 0);
    let opening = tokens.iter().rposition(|lexeme| {
        match lexeme.token {
            Token::CloseParen => parentheses += 1,
            Token::OpenParen => parentheses -= 1,
            Token::Greater if parentheses == 0 => angles += 1,
            Token::Less if parentheses == 0 => angles -= 1,
            _ => {}
        }
        angles == 0
    });
    Some(&tokens[..opening?])
}

fn ends_in_annotation_name(mut tokens: &[Lexeme]) -> bool {
    while let [rest @ .., before, Lexeme { token: Token::Identifier, .. }] = tokens {
        if before.token != Token::Dot {
            return before.token == Token::At;
        }
        tokens = rest;
    }
    false
}
