//! Parsing a member that the outline has passed over, or as much of it as is Java.

use retentive_lens::Tree;

use crate::lexer::{self, Lexed, Lexeme};
use crate::token::Token;
use crate::{Deferred, Kind, Span, SyntaxError, build, limits};

/// A member as far as it could be parsed.
pub struct Parsed {
    pub tree: Tree,
    pub fault: Option<Fault>,
}

pub struct Fault {
    pub error: SyntaxError,
    /// If so, the tree has an empty body, whose own text is all that stands there. Otherwise it is a mere stand-in.
    pub is_in_body: bool,
}

/// Fills an empty tree over the text of the file.
pub fn parse_member(member: &Deferred, empty: Tree) -> Parsed {
    let text = empty.buffer().clone();
    let kind = if member.is_constructor { Kind::Constructor } else { Kind::Method };
    let parse = |mut lexed: Lexed| {
        let tree = build(&mut lexed, empty.clone(), true)?;
        let misnamed = || SyntaxError::new(member.name.range(), "expected a result type, or the name of the class");
        if tree.tag(tree.root()) == kind.tag() { Ok(tree) } else { Err(misnamed()) }
    };
    let count = |lexed: Lexed| member.tally.add(lexed.tokens.len(), member.name.range()).map(|()| lexed);
    let error = match lexer::lex(&text, member.text.range(), None, limits::MEMBER).and_then(count).and_then(parse) {
        Ok(tree) => return Parsed { tree, fault: None },
        Err(error) => error,
    };
    let header = without_statements(&text, member).and_then(|lexed| parse(lexed).ok());
    let fault = Some(Fault { error, is_in_body: header.is_some() });
    Parsed { tree: header.unwrap_or_else(|| stand_in(member, empty)), fault }
}

fn without_statements(text: &str, member: &Deferred) -> Option<Lexed> {
    let body = Some(member.body.range()).filter(|body| !body.is_empty())?;
    let mut lexed = lexer::lex(text, member.text.range().start..body.start, None, limits::MEMBER).ok()?;
    let lexeme = |token, at: usize| Lexeme { token, span: Span::new(at..at) };
    lexed.tokens.extend([lexeme(Token::OpenBrace, body.start), lexeme(Token::CloseBrace, body.end)]);
    Some(lexed)
}

/// A member of the right kind and name, with nothing else.
fn stand_in(member: &Deferred, empty: Tree) -> Tree {
    let head: &[Token] = if member.is_constructor { &[] } else { &[Token::Void] };
    let rest = [Token::Identifier, Token::OpenParen, Token::CloseParen, Token::OpenBrace, Token::CloseBrace];
    let tokens = head.iter().chain(&rest).map(|&token| Lexeme { token, span: member.name }).collect();
    let mut lexed = Lexed { start: member.name.range().start, tokens, ..Lexed::default() };
    build(&mut lexed, empty, true).expect("these tokens are a member")
}

/// Whether a local or anonymous class may lie in a member. Its tokens tell, for a fraction of the cost of parsing it.
pub fn may_have_class(text: &str, member: &Deferred) -> bool {
    use Token::{Catch, For, If, Switch, Synchronized, Try, While};
    let Ok(lexed) = lexer::lex(text, member.body.range(), None, limits::MEMBER) else {
        let body = crate::identifier_value(&text[member.body.range()]);
        return ["new", "class", "interface", "enum", "record"].iter().any(|keyword| body.contains(keyword));
    };
    // For each open parenthesis, and for the one that was closed last, whether it is that of a statement.
    let (mut open, mut was_of_statement) = (Vec::new(), false);
    lexed.tokens.windows(2).any(|pair| {
        match (pair[0].token, pair[1].token) {
            (before, Token::OpenParen) => {
                open.push(matches!(before, If | For | While | Switch | Catch | Try | Synchronized))
            }
            (_, Token::CloseParen) => was_of_statement = open.pop().unwrap_or(false),
            (Token::CloseParen, Token::OpenBrace) => return !was_of_statement,
            (Token::Class | Token::Interface | Token::Enum, Token::Identifier) => return true,
            (Token::Identifier, Token::Identifier) => {
                return crate::identifier_value(&text[pair[0].span.range()]) == "record";
            }
            _ => {}
        }
        false
    })
}
