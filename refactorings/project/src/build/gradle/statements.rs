//! A Groovy or Kotlin build script as a flat list of statements. That is enough for what is declared plainly.

use std::rc::Rc;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A name or number, with its dots: `libs.junit.api`, `1.8`.
    Word(String),
    /// A string, without its quotes.
    Text(String),
    Mark(char),
}

#[derive(Clone, Debug)]
pub(super) struct Statement {
    /// The first words of the statements that open the blocks around this one, outermost first.
    pub blocks: Rc<[String]>,
    pub tokens: Vec<Token>,
}

impl Statement {
    pub fn is_in(&self, block: &str) -> bool {
        self.blocks.iter().any(|name| name == block)
    }

    pub fn first_word(&self) -> &str {
        match self.tokens.first() {
            Some(Token::Word(word) | Token::Text(word)) => word,
            _ => "",
        }
    }
}

/// Only the outermost blocks are recorded: nothing that we read lies deeper.
const BLOCKS_KEPT: usize = 16;

pub(super) fn parse(script: &str) -> Vec<Statement> {
    let (mut statements, mut rest) = (Vec::new(), script);
    let mut current = Statement { blocks: Rc::from([]), tokens: Vec::new() };
    // For each open block: the blocks and the open brackets outside it.
    let (mut outer, mut brackets) = (Vec::new(), 0usize);
    while let Some(token) = next_token(&mut rest) {
        let goes_on = brackets > 0 || matches!(current.tokens.last(), Some(Token::Mark(',' | '=' | '+')));
        let blocks = match token {
            Token::Mark('\n') if goes_on => continue,
            Token::Mark('\n' | ';') => current.blocks.clone(),
            Token::Mark('{') => {
                outer.push((current.blocks.clone(), std::mem::take(&mut brackets)));
                let name = current.first_word().chars().take(64).collect();
                current.blocks.iter().cloned().chain([name]).take(BLOCKS_KEPT).collect()
            }
            Token::Mark('}') => {
                let (blocks, open) = outer.pop().unwrap_or_default();
                brackets = open;
                blocks
            }
            _ => {
                brackets += usize::from(matches!(token, Token::Mark('(' | '[')));
                brackets = brackets.saturating_sub(matches!(token, Token::Mark(')' | ']')).into());
                current.tokens.push(token);
                continue;
            }
        };
        let finished = std::mem::replace(&mut current, Statement { blocks, tokens: Vec::new() });
        statements.extend((!finished.tokens.is_empty()).then_some(finished));
    }
    statements.push(current);
    statements
}

fn next_token(rest: &mut &str) -> Option<Token> {
    loop {
        *rest = rest.trim_start_matches(|letter: char| letter.is_whitespace() && letter != '\n');
        if rest.starts_with("//") {
            *rest = &rest[rest.find('\n')?..];
        } else if let Some(comment) = rest.strip_prefix("/*") {
            *rest = comment.split_once("*/")?.1;
        } else {
            break;
        }
    }
    if let Some(quote) = ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| rest.starts_with(quote)) {
        let body = &rest[quote.len()..];
        let (text, after) = body.split_at(string_length(body, quote));
        *rest = after.strip_prefix(quote).unwrap_or(after);
        return Some(Token::Text(text.into()));
    }
    let length =
        rest.find(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.')).unwrap_or(rest.len());
    let first = rest.chars().next()?;
    let (word, after) = rest.split_at(length.max(first.len_utf8()));
    *rest = after;
    Some(if length == 0 { Token::Mark(first) } else { Token::Word(word.into()) })
}

/// A string ends at its quote, but not within `${...}`. One that is not closed ends with its line.
fn string_length(body: &str, quote: &str) -> usize {
    let (mut letters, mut is_code) = (body.char_indices(), false);
    while let Some((at, letter)) = letters.next() {
        match letter {
            '\n' if quote.len() == 1 => return at,
            '\\' => drop(letters.next()),
            '$' if quote.starts_with('"') && body[at..].starts_with("${") => is_code = true,
            '}' => is_code = false,
            _ if !is_code && body[at..].starts_with(quote) => return at,
            _ => {}
        }
    }
    body.len()
}
