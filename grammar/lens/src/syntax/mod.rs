//! The lens language as it is written, before any name is looked up.

pub(crate) mod lexer;
pub mod strings;

use std::ops::Range;

use lalrpop_util::{ParseError, lalrpop_mod};

use crate::error::TextError;
use crate::template::Count;
use lexer::Token;

lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/syntax/grammar.rs"
);

pub(crate) type Span = Range<usize>;

#[derive(Clone, Debug)]
pub(crate) struct Name<'t> {
    pub text: &'t str,
    pub span: Span,
}

/// A position in [`Phrases`]. Phrases are not boxed, since dropping a deep one would overflow the stack.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhraseId(usize);

/// Types, patterns and guards share one syntax; the place of a phrase says which it is.
#[derive(Debug)]
pub(crate) enum Phrase<'t> {
    Apply(&'t str, Vec<PhraseId>),
    Variable(&'t str),
    Spread(&'t str),
    Wildcard,
    Integer(String),
    Text(String),
    List(Vec<PhraseId>),
    Counted(PhraseId, Count),
    Not(PhraseId),
    Any(Vec<PhraseId>),
    All(Vec<PhraseId>),
}

#[derive(Debug, Default)]
pub(crate) struct Phrases<'t>(Vec<(Phrase<'t>, Span)>);

impl<'t> Phrases<'t> {
    fn add(&mut self, start: usize, phrase: Phrase<'t>, end: usize) -> PhraseId {
        self.0.push((phrase, start..end));
        PhraseId(self.0.len() - 1)
    }

    pub fn get(&self, id: PhraseId) -> &Phrase<'t> {
        &self.0[id.0].0
    }

    pub fn span(&self, id: PhraseId) -> &Span {
        &self.0[id.0].1
    }
}

/// What follows the name of a constructor in its declaration.
#[derive(Debug)]
pub(crate) enum Part<'t> {
    /// A token or the type of a field.
    Atom(PhraseId),
    Record(Vec<(Name<'t>, PhraseId)>),
    Repeated {
        atoms: Vec<PhraseId>,
        separator: String,
        count: Count,
        span: Span,
    },
}

#[derive(Debug)]
pub(crate) enum Item<'t> {
    Alias { name: Name<'t>, parameters: Vec<Name<'t>>, body: PhraseId },
    Data { name: Name<'t>, parameters: Vec<Name<'t>>, constructors: Vec<(Name<'t>, Vec<Part<'t>>)> },
    Leaf { name: Name<'t> },
    Guard { name: Name<'t>, subject: PhraseId, body: PhraseId },
    Relation { source: PhraseId, view: PhraseId },
    Rule { source: PhraseId, view: PhraseId },
    Never { view: PhraseId },
}

pub(crate) struct Program<'t> {
    pub items: Vec<Item<'t>>,
    pub phrases: Phrases<'t>,
}

pub(crate) fn parse_program(text: &str) -> Result<Program<'_>, TextError> {
    let mut phrases = Phrases::default();
    let tokens = lexer::program_tokens(text)?;
    let items = grammar::ProgramParser::new().parse(&mut phrases, tokens).map_err(|error| describe(error, text))?;
    Ok(Program { items, phrases })
}

fn describe(error: ParseError<usize, Token<'_>, TextError>, text: &str) -> TextError {
    let (span, expected) = match error {
        ParseError::User { error } => return error,
        ParseError::InvalidToken { location } => (location..location, Vec::new()),
        ParseError::ExtraToken { token } => (token.0..token.2, Vec::new()),
        ParseError::UnrecognizedEof { location, expected } => (location..location, expected),
        ParseError::UnrecognizedToken { token, expected } => (token.0..token.2, expected),
    };
    let found = if span.is_empty() { "end of line".to_owned() } else { format!("`{}`", &text[span.clone()]) };
    let expected: Vec<&str> = expected.iter().map(|token| token.trim_matches('"')).collect();
    TextError::new(&span, format!("unexpected {found}; expected one of: {}", expected.join(" ")))
}
