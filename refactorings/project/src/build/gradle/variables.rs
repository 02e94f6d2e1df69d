//! The values of a Gradle script's variables, where they are plain.

use super::statements::{Statement, Token, names};
use super::{Script, last_part};
use crate::build::java_release;

/// Words that only pass a value on or change its type.
const WRAPPERS: [&str; 22] = [
    "set",
    "get",
    "of",
    "toVersion",
    "toInteger",
    "toInt",
    "toString",
    "as",
    "int",
    "Integer",
    "String",
    "parseInt",
    "valueOf",
    "asInt",
    "JavaVersion",
    "JavaLanguageVersion",
    "majorVersion",
    "convention",
    "name",
    "requiredVersion",
    "targetCompatibility",
    "sourceCompatibility",
];

impl Script {
    /// Reads `name = 'text'`, `name: 'text'`, `set("name", "text")` and `extra["name"] = "text"`. A variable that is
    /// given anything else is forgotten.
    pub(super) fn learn_variables(&mut self, statement: &Statement) {
        use Token::{Mark, Text, Word};
        let tokens = &statement.tokens;
        for start in 0..tokens.len() {
            let (name, value) = match &tokens[start..] {
                [_, Mark('='), Mark('='), ..] => continue,
                [Word(name), Mark(':'), Word(_), Mark('='), value @ ..]
                | [Word(name) | Text(name), Mark('='), value @ ..]
                | [Text(name), Mark(']'), Mark('='), value @ ..] => (name, value),
                [Word(name) | Text(name), Mark(':'), value @ ..] if matches!(value, [Text(_), ..]) => (name, value),
                [Word(call), Mark('('), Text(name), Mark(','), value @ ..] if last_part(call) == "set" => (name, value),
                [Word(name), Word(by), Word(_), Mark('('), value @ ..] if by == "by" => (name, value),
                _ => continue,
            };
            if name.contains("options.") {
                continue;
            }
            let end = value.iter().take(32).take_while(|token| !matches!(token, Mark(',' | ']'))).count();
            let (name, value) = (last_part(name), self.evaluate(&value[..end]).filter(|it| it.len() <= 4096));
            let is_open = |value: &String| self.variables.get(name).is_some_and(|known| known != value);
            let is_conditional = statement.blocks.iter().any(|it| matches!(super::first_word(it), "if" | "else"));
            match value.filter(|value| !(is_conditional && is_open(value))) {
                Some(value) => self.variables.insert(name.into(), value),
                None => self.variables.remove(name),
            };
        }
    }

    /// The value of an expression that is one string, number, version or variable, perhaps converted, or a sum of strings.
    pub(super) fn evaluate(&self, tokens: &[Token]) -> Option<String> {
        let terms = tokens.split(|token| *token == Token::Mark('+'));
        terms.map(|term| self.evaluate_term(term)).collect()
    }

    fn evaluate_term(&self, tokens: &[Token]) -> Option<String> {
        let is_wrapper = |token: &&Token| match token {
            Token::Word(word) => word.split('.').all(|name| name.is_empty() || WRAPPERS.contains(&name)),
            token => matches!(token, Token::Mark('=' | '(' | ')' | '[' | ']' | '!')),
        };
        match tokens.iter().filter(|token| !is_wrapper(token)).collect::<Vec<_>>()[..] {
            [Token::Word(word)] if java_release(word).is_some() => Some(word.clone()),
            [Token::Word(word)] if word.contains("StandardCharsets.") => {
                names(tokens).into_iter().skip_while(|name| *name != "StandardCharsets").nth(1).map(String::from)
            }
            [token] => self.value(token),
            [Token::Word(call), Token::Text(name)] => match last_part(call) {
                "property" | "findProperty" | "gradleProperty" | "properties" | "extra" | "ext" => self.variable(name),
                "findVersion" => self.variable(&format!("libs.versions.{name}")),
                _ => None,
            },
            _ => None,
        }
    }

    /// The value of a name such as `junitVersion`, `rootProject.ext.junit` or `libs.versions.junit.get()`.
    fn variable(&self, expression: &str) -> Option<String> {
        let name =
            expression.split(['"', '\'']).nth(1).unwrap_or_else(|| expression.split('(').next().unwrap_or_default());
        let conversions = [".get", ".toInteger", ".toInt", ".toString"];
        let name = conversions.iter().find_map(|call| name.strip_suffix(call)).unwrap_or(name);
        if matches!(last_part(name), "rootDir" | "settingsDir" | "projectDir") {
            let is_top = !name.ends_with("projectDir") || name.starts_with("rootProject");
            return Some(if is_top { &self.layout.top } else { &self.folder }.to_string_lossy().into());
        }
        let in_catalog = name
            .split_once(".versions.")
            .and_then(|(catalog, alias)| self.layout.catalogs.get(catalog)?.version(alias));
        in_catalog
            .or_else(|| self.variables.get(name).or(self.variables.get(last_part(name))).map(String::as_str))
            .map(String::from)
    }

    /// Fills in `$name` and `${name}`, as far as they are known.
    pub(super) fn expand(&self, text: &str) -> String {
        let mut pieces = text.split('$');
        let mut expanded = String::from(pieces.next().unwrap_or_default());
        for piece in pieces {
            let bare = piece
                .find(|letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '.'))
                .unwrap_or(piece.len());
            let (name, rest) =
                piece.strip_prefix('{').and_then(|inner| inner.split_once('}')).unwrap_or(piece.split_at(bare));
            match self.variable(name).filter(|_| expanded.len() <= 4096) {
                Some(value) => expanded.extend([&value, rest]),
                None => expanded.extend(["$", piece]),
            }
        }
        expanded
    }

    pub(super) fn value(&self, token: &Token) -> Option<String> {
        match token {
            Token::Text(text) => Some(self.expand(text)),
            Token::Word(word) => self.variable(word),
            Token::Mark(_) => None,
        }
    }
}
