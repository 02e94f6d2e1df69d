//! The package and the top-level types of a file, found far more cheaply than by parsing it.
//!
//! The text has its escapes decoded. It need not be valid Java.

use memchr::{memchr2, memmem};

/// The package that the text declares; empty for the unnamed one.
pub fn package(text: &str) -> String {
    let mut tokens = TopLevel { text, at: 0 };
    if tokens.find(|token| matches!(*token, "package" | "import" | "class" | "interface" | "enum" | ";" | "{"))
        != Some("package")
    {
        return String::new();
    }
    tokens.take_while(|token| *token != ";").take(1000).collect()
}

/// What each `import` names, with its `.*` but without `static`. Imports of modules are left out.
pub fn imports(text: &str) -> Vec<String> {
    let (mut tokens, mut imports) = (TopLevel { text, at: 0 }, Vec::new());
    while tokens.find(|token| matches!(*token, "import" | "class" | "interface" | "enum" | "{")) == Some("import") {
        let parts: Vec<_> =
            tokens.by_ref().take_while(|token| *token != ";").filter(|token| *token != "static").take(1000).collect();
        if !matches!(parts[..], ["module", next, ..] if next != ".") {
            imports.push(parts.concat());
        }
    }
    imports
}

/// Every name that may be that of a top-level type, in order.
pub fn type_names(text: &str) -> impl Iterator<Item = &str> {
    let mut previous = "";
    TopLevel { text, at: 0 }.filter(move |token| {
        matches!(std::mem::replace(&mut previous, token), "class" | "interface" | "enum" | "record")
    })
}

/// The tokens outside all brackets. A bracketed group is one token, its opening bracket.
struct TopLevel<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Iterator for TopLevel<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        loop {
            let start = self.at;
            let first = *bytes.get(start)?;
            self.at += 1;
            match first {
                b'/' | b'"' | b'\'' => self.at = end_of_comment_or_literal(bytes, start),
                b'{' | b'(' => {
                    self.at = end_of_group(bytes, start);
                    return Some(&self.text[start..=start]);
                }
                _ if first.is_ascii_whitespace() => {}
                _ => {
                    if is_name_byte(first) {
                        self.at += bytes[self.at..].iter().take_while(|&&byte| is_name_byte(byte)).count();
                    }
                    return self.text.get(start..self.at);
                }
            }
        }
    }
}

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn end_of_group(bytes: &[u8], start: usize) -> usize {
    let (open, close) = if bytes[start] == b'{' { (b'{', b'}') } else { (b'(', b')') };
    let (mut depth, mut at) = (1usize, start + 1);
    while let Some(skipped) =
        bytes[at..].iter().position(|&byte| byte == open || byte == close || matches!(byte, b'/' | b'"' | b'\''))
    {
        at += skipped + 1;
        match bytes[at - 1] {
            byte if byte == open => depth += 1,
            byte if byte == close && depth == 1 => return at,
            byte if byte == close => depth -= 1,
            _ => at = end_of_comment_or_literal(bytes, at - 1),
        }
    }
    bytes.len()
}

/// The end of what starts with a slash or a quote. A slash that starts no comment ends at once.
fn end_of_comment_or_literal(bytes: &[u8], start: usize) -> usize {
    let rest = &bytes[start..];
    let length = match rest {
        [b'/', b'/', ..] => memchr2(b'\n', b'\r', rest),
        [b'/', b'*', body @ ..] => memmem::find(body, b"*/").map(|end| end + 4),
        [b'"', b'"', b'"', ..] => literal_length(rest, b"\"\"\""),
        [b'"' | b'\'', ..] => literal_length(rest, &rest[..1]),
        _ => Some(1),
    };
    start + length.unwrap_or(rest.len())
}

fn literal_length(literal: &[u8], quote: &[u8]) -> Option<usize> {
    let mut at = quote.len();
    loop {
        at += memchr2(quote[0], b'\\', literal.get(at..)?)?;
        if literal[at..].starts_with(quote) {
            return Some(at + quote.len());
        }
        at += if literal[at] == b'\\' { 2 } else { 1 };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_package_behind_comments_and_annotations() {
        assert_eq!(package("/* package a; */ // package b;\r@A({\";\"}) package c . /**/ dé;"), "c.dé");
        assert_eq!(package("import a.b; class A {}"), "");
    }

    #[test]
    fn finds_imports() {
        assert_eq!(
            imports("package p; import a.B; import module m.n; import static c . D.*; class E {}"),
            ["a.B", "c.D.*"]
        );
    }

    #[test]
    fn finds_top_level_types_only() {
        let text = r#"@A(B.class) class C { class D {} char c = '"', d = '}'; String s = "\"}", t = """
            "}" \""" """; /* } */ int i = 1 / 2; } record E(int x) {} @interface F {} enum G {"#;
        assert_eq!(type_names(text).collect::<Vec<_>>(), ["C", "E", "F", "G"]);
    }
}
