//! Syntax errors, in Java's words.

use std::fmt;
use std::ops::Range;

use lalrpop_util::ParseError;

use crate::lexer::Lexed;
use crate::token::Token;

/// Why a text is not Java.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The bytes at fault.
    pub span: Range<usize>,
    pub message: String,
}

impl SyntaxError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        SyntaxError { span, message: message.into() }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

pub(crate) fn describe(error: ParseError<u32, Token, Box<SyntaxError>>, text: &str, lexed: &Lexed) -> SyntaxError {
    let (at, expected) = match error {
        ParseError::User { error } => return *error,
        ParseError::UnrecognizedToken { token, expected } => (token.0, expected),
        ParseError::UnrecognizedEof { expected, .. } => (u32::MAX, expected),
        ParseError::ExtraToken { token: (at, ..) } | ParseError::InvalidToken { location: at } => (at, Vec::new()),
    };
    let (span, found) = match lexed.tokens.get(at as usize) {
        Some(token) => {
            (token.span.range(), format!("`{}`", text[token.span.range()].chars().take(40).collect::<String>()))
        }
        None => (text.len()..text.len(), "the end of the file".to_owned()),
    };
    let expected: Vec<&str> = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    SyntaxError::new(span, format!("expected {}, found {found}", in_words(&expected)))
}

/// Names a set of terminals by what they would begin, or else by those that a person most likely left out.
fn in_words(expected: &[&str]) -> String {
    let has = |terminal: &str| expected.contains(&terminal);
    let beginnings = [("if", "a statement"), ("true", "an expression"), ("enum", "a declaration"), ("int", "a type")];
    if let Some((_, words)) = beginnings.iter().find(|(terminal, _)| has(terminal) && has("name")) {
        return (*words).to_owned();
    }
    let is_operator_next = has("instanceof");
    let is_likely = |terminal: &&&str| {
        let is_closing = matches!(**terminal, ";" | ")" | "]" | "}" | "," | ":");
        let is_written = !terminal.contains(|character: char| character == ' ' || character.is_uppercase());
        is_closing || (!is_operator_next && (is_written || **terminal == "case ->") && !matches!(**terminal, "@" | "["))
    };
    let name = |terminal: &&str| match *terminal {
        "name" => "a name".to_owned(),
        other => format!("`{}`", other.trim_start_matches("case ")),
    };
    let mut words: Vec<String> = expected.iter().filter(is_likely).take(8).map(name).collect();
    if is_operator_next {
        words.push("an operator".to_owned());
    }
    match words.pop() {
        None => "something else".to_owned(),
        Some(last) if words.is_empty() => last,
        Some(last) => format!("{} or {last}", words.join(", ")),
    }
}
