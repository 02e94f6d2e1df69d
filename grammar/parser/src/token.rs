//! The tokens of Java.

use logos::{Lexer, Logos};

/// What logos finds, and what the classifier makes of some of it.
#[rustfmt::skip]
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\f\x1a]+")]
pub enum Token {
    #[token("abstract")] Abstract,
    #[token("assert")] Assert,
    #[token("boolean")] Boolean,
    #[token("break")] Break,
    #[token("byte")] Byte,
    #[token("case")] Case,
    #[token("catch")] Catch,
    #[token("char")] Char,
    #[token("class")] Class,
    #[token("continue")] Continue,
    #[token("default")] Default,
    #[token("do")] Do,
    #[token("double")] Double,
    #[token("else")] Else,
    #[token("enum")] Enum,
    #[token("extends")] Extends,
    #[token("final")] Final,
    #[token("finally")] Finally,
    #[token("float")] Float,
    #[token("for")] For,
    #[token("if")] If,
    #[token("implements")] Implements,
    #[token("import")] Import,
    #[token("instanceof")] Instanceof,
    #[token("int")] Int,
    #[token("interface")] Interface,
    #[token("long")] Long,
    #[token("native")] Native,
    #[token("new")] New,
    #[token("package")] Package,
    #[token("private")] Private,
    #[token("protected")] Protected,
    #[token("public")] Public,
    #[token("return")] Return,
    #[token("short")] Short,
    #[token("static")] Static,
    #[token("strictfp")] Strictfp,
    #[token("super")] Super,
    #[token("switch")] Switch,
    #[token("synchronized")] Synchronized,
    #[token("this")] This,
    #[token("throw")] Throw,
    #[token("throws")] Throws,
    #[token("transient")] Transient,
    #[token("try")] Try,
    #[token("void")] Void,
    #[token("volatile")] Volatile,
    #[token("while")] While,
    #[token("true")] True,
    #[token("false")] False,
    #[token("null")] Null,
    #[token("const")] #[token("goto")] Reserved,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token(".")] Dot,
    #[token("...")] Ellipsis,
    #[token("@")] At,
    #[token("::")] ColonColon,
    #[token("=")] Assign,
    #[token(">")] Greater,
    #[token("<")] Less,
    #[token("!")] Bang,
    #[token("~")] Tilde,
    #[token("?")] Question,
    #[token(":")] Colon,
    #[token("->")] Arrow,
    #[token("==")] Equal,
    #[token(">=")] GreaterOrEqual,
    #[token("<=")] LessOrEqual,
    #[token("!=")] NotEqual,
    #[token("&&")] AndAnd,
    #[token("||")] OrOr,
    #[token("++")] PlusPlus,
    #[token("--")] MinusMinus,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Star,
    #[token("/")] Slash,
    #[token("&")] Ampersand,
    #[token("|")] Bar,
    #[token("^")] Caret,
    #[token("%")] Percent,
    #[token("<<")] ShiftLeft,
    #[token("+=")] PlusAssign,
    #[token("-=")] MinusAssign,
    #[token("*=")] StarAssign,
    #[token("/=")] SlashAssign,
    #[token("&=")] AmpersandAssign,
    #[token("|=")] BarAssign,
    #[token("^=")] CaretAssign,
    #[token("%=")] PercentAssign,
    #[token("<<=")] ShiftLeftAssign,
    #[token(">>=")] ShiftRightAssign,
    #[token(">>>=")] ShiftRightUnsignedAssign,

    // Beyond ASCII the pattern takes anything; the lexer then checks each character's category.
    #[regex(r"[A-Za-z_$\u{80}-\u{10FFFF}][A-Za-z0-9_$\x00-\x08\x0e-\x1b\x7f\u{80}-\u{10FFFF}]*")]
    Identifier,
    #[regex(r"(0[xX][0-9a-fA-F_]+|0[bB][01_]+|[0-9][0-9_]*)[lL]?")]
    IntegerLiteral,
    #[regex(r"([0-9][0-9_]*\.([0-9][0-9_]*)?|\.[0-9][0-9_]*)([eE][+-]?[0-9][0-9_]*)?[fFdD]?")]
    #[regex(r"[0-9][0-9_]*([eE][+-]?[0-9][0-9_]*[fFdD]?|[fFdD])")]
    #[regex(r"0[xX][0-9a-fA-F_]*(\.[0-9a-fA-F_]*)?[pP][+-]?[0-9][0-9_]*[fFdD]?")]
    FloatLiteral,
    #[token("'", |lexer| quoted(lexer, b'\''))]
    CharacterLiteral,
    #[token("\"", |lexer| quoted(lexer, b'"'))]
    StringLiteral,
    #[token("\"\"\"", text_block)]
    TextBlock,
    #[token("//", line_comment)]
    #[token("/*", block_comment)]
    Comment,

    // Words that are keywords only in some places.
    NonSealed, Exports, Module, Open, Opens, Permits, Provides, Record, Requires,
    Sealed, To, Transitive, Uses, When, With, Yield,

    /// The `(` of a cast.
    CastParen,
    /// The `(` of a lambda's parameters.
    LambdaParen,
    /// The `->` after a case label.
    CaseArrow,
    /// A `>` that touches the next one.
    JoinedGreater,
    /// The `.` between a type and `class`, `this` or `super`.
    TypeDot,
    /// The `@` of `@interface`.
    InterfaceAt,
    /// Zero-width, before a declaration or pattern that starts with its type.
    DeclarationMark,
    /// Zero-width, before a type that starts an expression.
    TypeMark,
    /// A whole method that the outline has passed over.
    DeferredMethod,
    DeferredConstructor,
    /// What lies beyond the last token.
    End,
}

impl Token {
    pub(crate) fn is_primitive(self) -> bool {
        use Token::{Boolean, Byte, Char, Double, Float, Int, Long, Short, Void};
        matches!(self, Boolean | Byte | Char | Double | Float | Int | Long | Short | Void)
    }

    /// Whether an operand can start with this token, and nothing that follows an operand can.
    pub(crate) fn starts_operand(self) -> bool {
        use Token::*;
        let is_literal = matches!(self, IntegerLiteral | FloatLiteral | CharacterLiteral | StringLiteral | TextBlock);
        let is_word = matches!(self, Identifier | True | False | Null | This | Super | New | Switch);
        is_literal || is_word || self.is_primitive() || matches!(self, OpenParen | Bang | Tilde | At)
    }
}

/// Lets the lexer take in what a function measures of the rest of the text.
fn take(lexer: &mut Lexer<'_, Token>, length: impl Fn(&[u8]) -> Option<usize>) -> bool {
    length(lexer.remainder().as_bytes()).map(|length| lexer.bump(length)).is_some()
}

fn quoted(lexer: &mut Lexer<'_, Token>, quote: u8) -> bool {
    take(lexer, |rest| quoted_length(rest, quote).filter(|&length| length > 1 || quote == b'"'))
}

fn text_block(lexer: &mut Lexer<'_, Token>) -> bool {
    take(lexer, text_block_length)
}

fn line_comment(lexer: &mut Lexer<'_, Token>) {
    lexer.bump(line_length(lexer.remainder().as_bytes()));
}

fn block_comment(lexer: &mut Lexer<'_, Token>) -> bool {
    take(lexer, block_comment_length)
}

// Each of these gets the text after the opening characters, and counts the closing ones.

pub(crate) fn quoted_length(rest: &[u8], quote: u8) -> Option<usize> {
    let mut at = 0;
    while let Some(&byte) = rest.get(at).filter(|byte| !matches!(byte, b'\n' | b'\r')) {
        if byte == quote {
            return Some(at + 1);
        }
        at += if byte == b'\\' && matches!(rest.get(at + 1), Some(b'\\' | b'\'' | b'"')) { 2 } else { 1 };
    }
    None
}

pub(crate) fn text_block_length(rest: &[u8]) -> Option<usize> {
    let mut at = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t' | b'\x0c')).count();
    rest.get(at).filter(|byte| matches!(byte, b'\n' | b'\r'))?;
    while at < rest.len() {
        if rest[at..].starts_with(b"\"\"\"") {
            return Some(at + 3);
        }
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    None
}

pub(crate) fn line_length(rest: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())
}

pub(crate) fn block_comment_length(rest: &[u8]) -> Option<usize> {
    memchr::memchr_iter(b'/', rest).find(|&slash| slash > 0 && rest[slash - 1] == b'*').map(|slash| slash + 1)
}
