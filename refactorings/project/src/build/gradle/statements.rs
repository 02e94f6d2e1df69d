//! A Groovy or Kotlin build script as a flat list of statements. That is enough for what is declared plainly.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// A name or number, with its dots: `libs.junit.api`, `1.8`.
    Word(String),
    /// A string, without its quotes.
    Text(String),
    Mark(char),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Statement {
    /// The statements that open the blocks around this one, outermost first.
    pub blocks: Arc<[Arc<[Token]>]>,
    pub tokens: Vec<Token>,
}

impl Statement {
    pub fn is_in(&self, block: &str) -> bool {
        self.blocks.iter().any(|header| first_word(header).split('.').any(|name| name == block))
    }

    pub fn first_word(&self) -> &str {
        first_word(&self.tokens)
    }

    /// The names in the blocks around it and in itself. They say what it is about, whether it is written as
    /// `a { b { c`, `a.b.c`, `a.named("b") { c` or `val b by a.getting { c`.
    pub fn names(&self) -> Vec<&str> {
        self.blocks.iter().map(|header| &**header).chain([&*self.tokens]).flat_map(names).collect()
    }

    /// Whether it runs only under a condition.
    pub fn is_conditional(&self) -> bool {
        let mut starts = self.blocks.iter().map(|header| first_word(header)).chain([self.first_word()]);
        starts.any(|word| matches!(word, "if" | "else" | "when" | "switch" | "catch" | "def" | "fun" | "void"))
    }
}

pub(super) fn first_word(tokens: &[Token]) -> &str {
    match tokens.first() {
        Some(Token::Word(word) | Token::Text(word)) => word,
        _ => "",
    }
}

/// The strings, and the parts of dotted words.
pub(super) fn names(tokens: &[Token]) -> Vec<&str> {
    let mut names = Vec::new();
    for token in tokens {
        match token {
            Token::Word(word) => names.extend(word.split('.').filter(|name| !name.is_empty())),
            Token::Text(text) => names.push(text),
            Token::Mark(_) => {}
        }
    }
    match names[..] {
        ["val", name, "by", "getting" | "creating" | "registering" | "existing", ..] => vec![name],
        ["val", name, "by", container, ..] | ["val", name, _, "by", container, ..] => vec![container, name],
        _ => names,
    }
}

/// The statement in a few words, for a message.
pub(super) fn written(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens.iter().take(TOKENS_KEPT) {
        match token {
            Token::Word(word) if text.ends_with(char::is_alphanumeric) => text.extend([" ", word]),
            Token::Word(word) => text.push_str(word),
            Token::Text(string) => text.extend(["'", string, "'"]),
            Token::Mark(mark) => text.push(*mark),
        }
    }
    text
}

/// Only the outermost blocks are recorded, and the start of what opens them: nothing that we read lies further.
const BLOCKS_KEPT: usize = 16;
const TOKENS_KEPT: usize = 64;

pub(super) fn parse(script: &str) -> Vec<Statement> {
    let (mut statements, mut rest, mut current) = (Vec::new(), script, Statement::default());
    // For each open block: the statement that opens it, and the open brackets in that.
    let (mut outer, mut brackets) = (Vec::<(Statement, usize)>::new(), 0usize);
    while let Some(token) = next_token(&mut rest) {
        let awaits_body = matches!(current.first_word(), "if" | "else")
            && (current.tokens.len() == 1 || after_condition(&current.tokens).is_empty());
        let goes_on =
            brackets > 0 || awaits_body || matches!(current.tokens.last(), Some(Token::Mark(',' | '=' | '+')));
        let next = match token {
            Token::Mark('\n') if goes_on => continue,
            Token::Mark('\n' | ';') => Statement { blocks: current.blocks.clone(), tokens: Vec::new() },
            Token::Mark('{') => {
                let tokens: Vec<_> = current.tokens.iter().take(TOKENS_KEPT).cloned().collect();
                let blocks = current.blocks.iter().cloned().chain([tokens.clone().into()]).take(BLOCKS_KEPT).collect();
                outer.push((Statement { blocks: current.blocks.clone(), tokens }, std::mem::take(&mut brackets)));
                Statement { blocks, tokens: Vec::new() }
            }
            Token::Mark('}') => {
                let (mut opener, open) = outer.pop().unwrap_or_default();
                brackets = open;
                // Otherwise the block was an argument or a link in a chain, and its statement goes on.
                if open == 0 && !rest.starts_with('.') {
                    opener.tokens.clear();
                }
                opener
            }
            _ => {
                brackets += usize::from(matches!(token, Token::Mark('(' | '[')));
                brackets = brackets.saturating_sub(matches!(token, Token::Mark(')' | ']')).into());
                current.tokens.push(token);
                continue;
            }
        };
        statements.push(std::mem::replace(&mut current, next));
    }
    statements.push(current);
    statements.into_iter().filter(|it| !it.tokens.is_empty()).map(with_condition_as_block).collect()
}

/// What follows `if (…)` or `else`.
fn after_condition(tokens: &[Token]) -> &[Token] {
    if first_word(tokens) == "else" && first_word(&tokens[1..]) != "if" {
        return &tokens[1..];
    }
    let mut depth = 0;
    let end = tokens.iter().take(TOKENS_KEPT).position(|token| {
        depth += i32::from(*token == Token::Mark('(')) - i32::from(*token == Token::Mark(')'));
        depth == 0 && *token == Token::Mark(')')
    });
    end.map_or(tokens, |end| &tokens[end + 1..])
}

/// Takes `if (…) statement` as if it had braces.
fn with_condition_as_block(statement: Statement) -> Statement {
    if !matches!(statement.first_word(), "if" | "else") {
        return statement;
    }
    let blocks = statement.blocks.iter().cloned().chain([statement.tokens[..1].into()]).collect();
    Statement { blocks, tokens: after_condition(&statement.tokens).into() }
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
    if let Some(quote) = ["\"\"\"", "'''", "\"", "'", "`"].into_iter().find(|quote| rest.starts_with(quote)) {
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
