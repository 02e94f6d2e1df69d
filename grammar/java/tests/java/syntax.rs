use jrefactor_java::{Document, Field, FileId, Kind};

use crate::{all, parse};

pub const EVERYTHING: &str = include_str!("Everything.java");
const MODULE: &str = "@Deprecated open module a.to { requires static transitive b; requires transitive; exports to to c, d; opens e; uses f.G; provides f.G with h.I; }";

fn same_ast(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|code| format!("class C {{ void m() {{ {code} }} }}"));
    let documents = parse(&[&one, &other]);
    documents[0].ast().root().same_syntax(documents[1].ast().root())
}

fn error(text: &str) -> String {
    let error = Document::parse(FileId(0), text).unwrap_err();
    format!("{}: {error}", error.span.start)
}

#[test]
fn the_laws_hold_however_a_file_is_saved() {
    let variants = [
        EVERYTHING.replace('\n', "\r\n"),
        EVERYTHING.replace('\n', "\r"),
        format!("\u{feff}{}\x1a", EVERYTHING.trim_end()),
    ];
    for text in
        variants.iter().map(String::as_str).chain([EVERYTHING, MODULE, "", "// only\n", "int n; void main() {}"])
    {
        parse(&[text])[0].check_laws().unwrap();
    }
}

#[test]
fn the_ast_alone_gives_text_with_the_same_ast() {
    for document in parse(&[EVERYTHING, MODULE]) {
        let again = parse(&[&document.reprint_without_links().unwrap()]);
        assert!(again[0].ast().root().same_syntax(document.ast().root()));
    }
}

#[test]
fn without_links_an_else_takes_braces_unless_it_is_an_if() {
    let text =
        parse(&["class A { void m() { if (a) f(); else { if (b) g(); else h(); } } }"])[0].reprint_without_links();
    let words = text.unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(words, "class A { void m() { if (a) { f(); } else if (b) { g(); } else { h(); } } }");
}

#[test]
fn two_spellings_of_one_meaning_are_one_ast() {
    for (one, other) in [
        ("while (a) b();", "for (; a; ) { b(); }"),
        ("f(x -> ((x)));", "f((x) -> x);"),
        ("@A(1) int a[] = {1,};", "@A(value = 1) int a[] = {1};"),
        ("\\u0066\u{200b}();", "f(); // \\u000a"),
        ("f(\"\"\"\n  a\n  \"\"\");", "f(\"\"\"\r\n\ta \r\n\t\"\"\");"),
    ] {
        assert!(same_ast(one, other), "{one}");
    }
    for (one, other) in [
        ("a += b;", "a = a + b;"),
        ("f(-x);", "f(0 - x);"),
        ("f((A) - x);", "f((A) (-x));"),
        ("l: f();", "l: { f(); }"),
    ] {
        assert!(!same_ast(one, other), "{one}");
    }
}

#[test]
fn an_escape_can_end_a_comment() {
    assert!(same_ast("// \\u000a f();\n", "f();"));
    assert!(same_ast("// \\\\u000a f();\n", ""));
}

#[test]
fn doc_comments_give_their_references() {
    let documents = parse(&[EVERYTHING]);
    let names = |kind| all(&documents[0], kind).iter().map(|node| node.name()).collect::<Vec<_>>();
    assert_eq!(names(Kind::MemberLink), ["getKey", "generic", "size"]);
    assert_eq!(names(Kind::TypeParameterTag), ["T"]);
    assert_eq!(names(Kind::ParameterTag), [""; 0]);
    assert_eq!(all(&documents[0], Kind::MemberLink)[1].list(Field::Signature).len(), 3);
}

#[test]
fn a_comment_that_ends_a_line_is_no_doc_comment_of_the_next() {
    for (text, links) in [
        ("class A {\n  int a; /** {@link A} */\n  int b;\n}", 0),
        ("class A {\n  void a() {} /** {@link A}\n */ // more\n  int b;\n}", 0),
        ("class A {\n  int a; /** {@link A} */ int b;\n}", 1),
        ("class A { /** {@link A} */\n  int b;\n}", 1),
    ] {
        let documents = parse(&[text]);
        documents[0].check_laws().unwrap();
        assert_eq!(all(&documents[0], Kind::TypeLink).len(), links, "{text}");
    }
}

#[test]
fn annotated_brackets_may_follow_parameters_or_precede_an_initializer() {
    let text = "class A { int m() @N [] @a.N(1) [] { String s; return new int @N(1) [] @N [] { { 1 } }; } }";
    parse(&[text])[0].check_laws().unwrap();
}

#[test]
fn errors_name_the_place_and_what_was_expected() {
    assert_eq!(error("class A { int x = ; }"), "18: expected an expression, found `;`");
    assert_eq!(error("class A { int x = 1 }"), "20: expected `;` or `,`, found `}`");
    assert_eq!(error("class { }"), "6: expected a name, found `{`");
    assert_eq!(error("class A { void m( { }"), "16: expected `)` to close this, found the end of the file");
    assert_eq!(error("class A { String s = \"a; }"), "21: this string is not closed");
    assert_eq!(error("class A { { x; } }"), "12: expected a statement, found an expression without effect");
}

#[test]
fn no_prefix_or_gap_of_a_file_makes_the_parser_panic() {
    let mut rejected = 0;
    for (at, _) in EVERYTHING.char_indices() {
        for text in [EVERYTHING[..at].to_owned(), format!("{}{}", &EVERYTHING[..at], &EVERYTHING[at + 1..])] {
            match Document::parse(FileId(0), &text) {
                Ok(document) => document.check_laws().unwrap(),
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(rejected > EVERYTHING.len());
}
