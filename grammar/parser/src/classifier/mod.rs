//! One linear pass that re-tags and marks a few tokens, after which Java is LR(1).

mod lookahead;
mod words;

use crate::error::SyntaxError;
use crate::lexer::Lexeme;
use crate::pairs::Pairs;
use crate::token::Token;

/// What the parser sees besides, or in place of, a token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    Declaration,
    Type,
    /// The token is left to the text between nodes.
    Hidden,
    /// The first of the three tokens of `non-sealed`.
    Triple,
}

/// What the innermost open bracket holds.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Statements or members.
    Block,
    /// The cases of a `switch` that may be an expression.
    YieldingSwitch,
    Initializer,
    Module,
    Resources,
    Other,
}

struct Classifier<'a> {
    tokens: &'a mut [Lexeme],
    text: &'a str,
    pairs: Pairs,
    marks: Vec<Mark>,
    scopes: Vec<Scope>,
    yielding_switches: usize,
    /// The keyword of the class or module whose body has not begun yet.
    header: Option<Token>,
    /// Tokens before this one lie within a type that was already looked at.
    type_end: usize,
}

pub(crate) fn classify(tokens: &mut [Lexeme], text: &str) -> Result<Vec<Mark>, SyntaxError> {
    let (pairs, marks) = (Pairs::of(tokens, text)?, vec![Mark::None; tokens.len()]);
    let mut classifier =
        Classifier { tokens, text, pairs, marks, scopes: Vec::new(), yielding_switches: 0, header: None, type_end: 0 };
    for at in 0..classifier.tokens.len() {
        classifier.classify(at);
    }
    Ok(classifier.marks)
}

/// The tokens as the parser takes them, located by their numbers.
pub(crate) fn stream<'a>(tokens: &'a [Lexeme], marks: &'a [Mark]) -> impl Iterator<Item = (u32, Token, u32)> + 'a {
    let (mut next, mut is_marked) = (0_u32, false);
    std::iter::from_fn(move || {
        while *marks.get(next as usize)? == Mark::Hidden {
            next += 1;
        }
        let (at, mark) = (next, marks[next as usize]);
        is_marked = !is_marked && matches!(mark, Mark::Declaration | Mark::Type);
        if is_marked {
            return Some((at, if mark == Mark::Type { Token::TypeMark } else { Token::DeclarationMark }, at));
        }
        next += if mark == Mark::Triple { 3 } else { 1 };
        Some((at, tokens[at as usize].token, next))
    })
}

impl Classifier<'_> {
    #[inline]
    fn token(&self, at: usize) -> Token {
        self.tokens.get(at).map_or(Token::End, |lexeme| lexeme.token)
    }

    #[inline]
    fn before(&self, at: usize) -> Token {
        self.token(at.wrapping_sub(1))
    }

    fn touches_next(&self, at: usize) -> bool {
        self.tokens.get(at + 1).is_some_and(|next| next.span.start == self.tokens[at].span.end)
    }

    fn scope(&self) -> Scope {
        self.scopes.last().copied().unwrap_or(Scope::Other)
    }

    fn classify(&mut self, at: usize) {
        match self.token(at) {
            Token::Identifier => match self.contextual_keyword(at) {
                Some(keyword) => self.tokens[at].token = keyword,
                None => self.mark_type(at),
            },
            Token::At if self.token(at + 1) == Token::Interface => self.tokens[at].token = Token::InterfaceAt,
            Token::At => self.mark_type(at),
            Token::OpenParen => self.open_paren(at),
            Token::OpenBrace => self.open_brace(at),
            Token::OpenBracket => self.scopes.push(Scope::Other),
            Token::CloseParen | Token::CloseBracket | Token::CloseBrace => {
                self.yielding_switches -= usize::from(self.scopes.pop() == Some(Scope::YieldingSwitch));
            }
            Token::Greater if self.token(at + 1) == Token::Greater && self.touches_next(at) => {
                self.tokens[at].token = Token::JoinedGreater;
            }
            Token::Class | Token::Interface if self.before(at) != Token::TypeDot => self.header = Some(Token::Class),
            Token::Case => self.case_label(at),
            Token::Default if self.token(at + 1) == Token::Arrow => self.tokens[at + 1].token = Token::CaseArrow,
            Token::Import => self.hide_stray_semicolons(at),
            token if token.is_primitive() => self.mark_type(at),
            _ => {}
        }
    }

    /// Older compilers accept `import a.B;; import c.D;`.
    fn hide_stray_semicolons(&mut self, import: usize) {
        let semicolons = (0..import).rev().take_while(|&at| self.token(at) == Token::Semicolon).count();
        if semicolons > 1 {
            self.marks[import + 1 - semicolons..import].fill(Mark::Hidden);
        }
    }

    fn starts_statement(&self, at: usize) -> bool {
        match (self.before(at), self.scope()) {
            (Token::DeferredMethod | Token::DeferredConstructor, Scope::Block) => true,
            (
                Token::Semicolon | Token::OpenBrace | Token::CloseBrace | Token::Colon,
                Scope::Block | Scope::YieldingSwitch,
            ) => true,
            (Token::OpenParen | Token::Semicolon, Scope::Resources) => true,
            (Token::OpenParen, _) => self.before(at - 1) == Token::For,
            _ => false,
        }
    }

    /// Marks a type that starts a declaration or an expression.
    fn mark_type(&mut self, at: usize) {
        if at < self.type_end || self.before(at) == Token::Dot || self.marks[at] != Mark::None {
            return;
        }
        let Some(end) = self.skip_type(at) else { return };
        let is_annotated = self.token(at) == Token::At;
        match (self.token(end), self.token(end + 1)) {
            (Token::Identifier, _) if !is_annotated && self.starts_statement(at) => self.marks[at] = Mark::Declaration,
            (Token::Dot, Token::Super) if self.token(end + 2) == Token::OpenParen => {}
            (Token::Dot, Token::Class | Token::This | Token::Super) if !is_annotated => {
                (self.marks[at], self.tokens[end].token) = (Mark::Type, Token::TypeDot);
            }
            (Token::ColonColon, _) if self.is_constructor_reference(end) || !self.is_plain_name(at, end) => {
                (self.marks[at], self.type_end) = (Mark::Type, end);
            }
            _ => {}
        }
    }

    fn open_paren(&mut self, at: usize) {
        self.scopes.push(if self.before(at) == Token::Try { Scope::Resources } else { Scope::Other });
        let Some(close) = self.pairs.partner(at) else { return };
        if self.token(close + 1) == Token::Arrow {
            self.tokens[at].token = Token::LambdaParen;
        } else if self.is_cast(at, close) {
            self.tokens[at].token = Token::CastParen;
        }
    }

    fn open_brace(&mut self, at: usize) {
        let scope = match self.before(at) {
            Token::Assign | Token::OpenParen | Token::Default => Scope::Initializer,
            Token::OpenBrace | Token::Comma if self.scope() == Scope::Initializer => Scope::Initializer,
            Token::CloseBracket if !self.follows_parameters(at) => Scope::Initializer,
            Token::CloseParen if self.may_be_switch_expression(at - 1) => Scope::YieldingSwitch,
            _ if self.header.take() == Some(Token::Module) => Scope::Module,
            _ => Scope::Block,
        };
        self.yielding_switches += usize::from(scope == Scope::YieldingSwitch);
        self.scopes.push(scope);
    }

    /// Marks the patterns among the labels of a case, and re-tags its `when` and its arrow.
    fn case_label(&mut self, case: usize) {
        let mut at = case + 1;
        let mut open_conditionals = 0_usize;
        let mut in_guard = false;
        loop {
            if !in_guard
                && matches!(self.before(at), Token::Case | Token::Comma)
                && let Some(end) = self.skip_pattern(at)
            {
                self.marks[at] = Mark::Declaration;
                at = end;
                if self.word(at) == "when" {
                    (self.tokens[at].token, in_guard) = (Token::When, true);
                }
            }
            match self.token(at) {
                Token::Arrow => return self.tokens[at].token = Token::CaseArrow,
                Token::Colon if open_conditionals > 0 => open_conditionals -= 1,
                Token::Question if !matches!(self.before(at), Token::Less | Token::Comma) => open_conditionals += 1,
                Token::OpenParen | Token::OpenBracket | Token::OpenBrace => at = self.pairs.partner(at).unwrap_or(at),
                Token::Colon | Token::Semicolon | Token::CloseBrace | Token::Case | Token::End => return,
                _ => {}
            }
            at += 1;
        }
    }
}
