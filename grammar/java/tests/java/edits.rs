//! What edits look like in the text.

use jrefactor_java::{BinaryOperator, Code, Document, Draft, Field, Kind, Place, UnaryOperator};

use crate::{all, parse, written};

fn edited(text: &str, edit: impl FnOnce(&mut Draft<'_>, &Document)) -> String {
    let documents = parse(&[text]);
    let mut draft = Draft::new(&documents);
    edit(&mut draft, &documents[0]);
    draft.rebuild().unwrap().remove(0)
}

/// The same, for the statements of a method.
fn edited_body(body: &str, edit: impl FnOnce(&mut Draft<'_>, &Document)) -> String {
    let (before, after) = ("class A {\n  void m() {\n", "\n  }\n}\n");
    let text = edited(&format!("{before}{body}{after}"), edit);
    text.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).unwrap_or(&text).to_owned()
}

fn call(name: &str) -> Code {
    Code::statement(Code::call(None, name, vec![]))
}

#[test]
fn a_misfit_gains_parentheses_and_signs_stay_apart() {
    let sum = || Code::binary(Code::name("a"), BinaryOperator::Add, Code::name("b"));
    let negative = || Code::unary(UnaryOperator::Minus, Code::name("a"));
    let with = |body: &str, code: Code| edited_body(body, |draft, file| _ = draft.replace(written(file, "x"), code));
    assert_eq!(with("f(x * 2);", sum()), "f((a + b) * 2);");
    assert_eq!(with("f(x + 2);", sum()), "f(a + b + 2);");
    assert_eq!(with("f((Integer) x);", negative()), "f((Integer) (-a));");
    assert_eq!(with("f((int) x);", negative()), "f((int) -a);");
    assert_eq!(with("f(-x);", negative()), "f(- -a);");
    assert_eq!(with("f(x[0]);", Code::parse_expression("new int[3]").unwrap()), "f((new int[3])[0]);");
}

#[test]
fn only_parentheses_for_clarity_travel() {
    let moved = |body: &str| {
        edited_body(body, |draft, file| _ = draft.replace(written(file, "x"), Code::copy(all(file, Kind::Binary)[1])))
    };
    assert_eq!(moved("f(2 * (a + b), x);"), "f(2 * (a + b), a + b);");
    assert_eq!(moved("f(2 + (a * b), x);"), "f(2 + (a * b), (a * b));");
    let statement = edited_body("g(); h((f()));", |draft, file| {
        _ = draft.replace(written(file, "g()"), Code::copy(written(file, "f()")))
    });
    assert_eq!(statement, "f(); h((f()));");
}

#[test]
fn a_bare_body_gains_braces_when_it_must() {
    let inserted = edited_body("    if (a)\n      f();", |draft, file| {
        _ = draft.insert(Place::Before(written(file, "f();").into()), call("g"))
    });
    assert_eq!(inserted, "    if (a) {\n      g();\n      f();\n    }");
    let dangling = edited_body("    if (a) f(); else g();\n    if (b) h();", |draft, file| {
        _ = draft.replace(written(file, "f();"), Code::moved(written(file, "if (b) h();")))
    });
    assert_eq!(dangling, "    if (a) {\n      if (b) h();\n    } else g();");
}

#[test]
fn comments_of_dead_code_find_a_home() {
    let deleted = edited_body("    f();\n    // above\n    g(/* inside */); // after\n    h();", |draft, file| {
        draft.delete(all(file, Kind::ExpressionStatement)[1])
    });
    assert_eq!(deleted, "    f();\n    // above\n    /* inside */\n    // after\n    h();");
    let inlined = edited_body("    // the answer\n    int n = 42; // surely\n    f();\n    g(n);", |draft, file| {
        draft.replace(all(file, Kind::Name)[0], Code::copy(written(file, "42")));
        draft.delete(all(file, Kind::LocalVariables)[0]);
    });
    assert_eq!(inlined, "    f();\n    // the answer\n    g(42); // surely");
}

#[test]
fn a_new_local_goes_between_a_comment_and_its_statement() {
    let extracted = edited_body("    // why\n    f(1);", |draft, file| {
        draft.replace(written(file, "1"), Code::name("n"));
        let local =
            Code::variable(Kind::LocalVariables, Code::dotted_type("var"), "n", Some(Code::moved(written(file, "1"))));
        draft.insert(Place::Before(written(file, "f(1);").into()), local);
    });
    assert_eq!(extracted, "    // why\n    var n = 1;\n    f(n);");
}

#[test]
fn arguments_take_their_comments_along() {
    let swapped = |body: &str| edited_body(body, |draft, file| draft.swap(written(file, "a"), written(file, "b")));
    assert_eq!(swapped("f(/* x */ a, b /* y */);"), "f(b /* y */, /* x */ a);");
    assert_eq!(swapped("    f(a, // x\n      b);"), "    f(b,\n      a // x\n      );");
    assert_eq!(edited_body("f(a, b, c);", |draft, file| draft.delete(written(file, "a"))), "f(b, c);");
}

#[test]
fn clauses_and_modifiers_come_and_go_with_their_spaces() {
    let text = "class A {\n    @Deprecated\n    void m() throws E {}\n}\n";
    let changed = edited(text, |draft, file| {
        let method = all(file, Kind::Method)[0];
        draft.insert(Place::Last(method.get(Field::Modifiers).unwrap().into()), Code::of(Kind::Public));
        draft.delete(written(file, "E"));
        draft.insert(
            Place::Last(all(file, Kind::Class)[0].get(Field::Interfaces).unwrap().into()),
            Code::dotted_type("I"),
        );
    });
    assert_eq!(changed, "class A implements I {\n    @Deprecated\n    public void m() {}\n}\n");
}

#[test]
fn imports_come_and_go_with_their_blank_line() {
    let (without, with) =
        ("package p;\n\n// About A.\nclass A {}\n", "package p;\n\nimport q.B;\n\n// About A.\nclass A {}\n");
    let import = Code::of(Kind::TypeImport).with(Field::Path, Code::dotted_type("q.B"));
    assert_eq!(
        edited(without, |draft, file| _ =
            draft.insert(Place::Last(file.ast().root().get(Field::Imports).unwrap().into()), import)),
        with
    );
    assert_eq!(edited(with, |draft, file| draft.delete(all(file, Kind::TypeImport)[0])), without);
}

#[test]
fn doc_tags_are_reordered_added_and_removed() {
    let doc = |tags: &str| {
        format!("class A {{\n    /**\n     * Does it.\n     *\n{tags}     * @return it\n     */\n    int m();\n}}\n")
    };
    let (a, b) = ("     * @param a the first,\n     *     at length\n", "     * @param b the second\n");
    let text = doc(&format!("{a}{b}"));
    assert_eq!(
        edited(&text, |draft, file| draft.swap(all(file, Kind::ParameterTag)[0], all(file, Kind::ParameterTag)[1])),
        doc(&format!("{b}{a}"))
    );
    assert_eq!(edited(&text, |draft, file| draft.delete(all(file, Kind::ParameterTag)[0])), doc(b));
    let added = edited(&text, |draft, file| {
        _ = draft.insert(
            Place::After(all(file, Kind::ParameterTag)[1].into()),
            Code::of(Kind::ParameterTag).with(Field::Name, "c"),
        )
    });
    assert_eq!(added, doc(&format!("{a}{b}     * @param c\n")));
}

#[test]
fn an_ast_without_java_text_is_rejected() {
    let documents = parse(&["class A { { try { f(); } finally {} } }"]);
    let mut draft = Draft::new(&documents);
    draft.delete(all(&documents[0], Kind::Try)[0].get(Field::Finally).unwrap());
    assert!(draft.rebuild().unwrap_err().message.contains("`Try` has no source"));
}

#[test]
fn a_users_text_is_one_expression_or_one_type() {
    assert!(Code::parse_expression("a + f(1) // why").is_ok() && Code::parse_type("java.util.Map<K, int[]>").is_ok());
    assert!(Code::parse_expression("1; f()").is_err() && Code::parse_expression("1; } int n() { return 2").is_err());
    assert!(Code::parse_type("int y, int").is_err() && Code::parse_type("final int").is_err());
}

#[test]
fn a_slash_that_ends_a_line_of_prose_is_no_margin() {
    let without_last_tag = |doc: &str| {
        edited(&format!("{doc}\nrecord A(int a, int b) {{}}"), |draft, file| {
            draft.delete(*all(file, Kind::ParameterTag).last().unwrap())
        })
    };
    assert!(without_last_tag("/**\n * See a.org/\n * @param b it\n */").starts_with("/**\n * See a.org/\n */\n"));
    assert!(without_last_tag("/// @param a a.org/\n/// @param b b.org/").starts_with("/// @param a a.org/\nrecord"));
}
