//! Reading and showing terms.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use retentive_lens::{Program, Term};

use crate::{ARITHMETIC, SUM, assert_points, get, lens};

#[test]
fn strings_are_shown_as_haskell_does() {
    for (value, shown) in [
        ("a\"b\\c'", r#""a\"b\\c'""#),
        ("\x07\x08\t\n\x0b\x0c\r", r#""\a\b\t\n\v\f\r""#),
        ("\0\x01\x1b\x7f", r#""\NUL\SOH\ESC\DEL""#),
        ("é1éa😀", r#""\233\&1\233a\128512""#),
        ("\x0eH\x0eI", r#""\SO\&H\SOI""#),
    ] {
        assert_eq!(Term::from(value).to_string(), shown);
    }
}

#[test]
fn strings_are_read_as_haskell_does() {
    assert_eq!("\"\\x41\\o102\\67\\^A\\SP\\'é\\ \n \\!\"".parse(), Ok(Term::from("ABC\x01 'é!")));
}

#[test]
fn a_fault_in_a_term_has_its_place() {
    for (text, culprit, words) in [
        (r#"FromT "" (Lit "" "one")"#, r#""one""#, "a string stands where `Int` is wanted"),
        (r#"Plus "" (FromT "" (Lit "" 1)) (Lit 2)"#, "Lit 2", "has 2 fields, not 1"),
        (r#"Lit "" 1"#, r#"Lit "" 1"#, "not a constructor of `Expr`"),
        (r#"FromT "" (Lit _ 1)"#, "_", "expected a term"),
        (r#"FromT "" (Lit "" 1"#, "", "expected `)`"),
        (r#"FromT "" (Lit "" 1))"#, ")", "expected nothing more"),
        (r#"FromT "\q""#, r#""\q"#, "escape"),
        (r#"FromT "\55296""#, r#""\55296"#, "escape"),
        (r#"FromT "open"#, r#""open"#, "not closed"),
        ("FromT 9223372036854775808", "9223372036854775808", "64 bits"),
        ("", "", "expected a term"),
    ] {
        assert_points(&lens(ARITHMETIC).read_source(text).unwrap_err(), text, culprit, words);
    }
}

#[test]
fn an_error_displays_its_place() {
    let text = "FromT\n \"é\" 1";
    assert!(lens(ARITHMETIC).read_source(text).unwrap_err().to_string().starts_with("2:6: "));
    assert!(lens(ARITHMETIC).get(&text.parse().unwrap()).unwrap_err().to_string().starts_with("at [1]: "));
}

fn term() -> impl Strategy<Value = Term> {
    let leaf = prop_oneof![any::<i64>().prop_map(Term::Int), "[\\x00-\\x22H0-9\\\\é😀]*".prop_map(Term::Text)];
    leaf.prop_recursive(4, 30, 4, |inner| {
        let children = || prop::collection::vec(inner.clone(), 0..4);
        prop_oneof![children().prop_map(Term::List), children().prop_map(|fields| Term::node("C", fields))]
    })
}

/// A text with a stretch of it replaced by another of its own, or by stray characters.
fn damaged(text: String) -> impl Strategy<Value = String> {
    let ends = (0..text.len(), 0..8_usize, 0..text.len(), 0..8_usize);
    (ends, "[-\\[\\](){}\",~_;|=\\\\ \n0é]{0,2}").prop_map(move |((at, cut, from, taken), stray)| {
        let stretch = |start: usize, length: usize| text.chars().skip(start).take(length).collect::<String>();
        [stretch(0, at), stray, stretch(from, taken), stretch(at + cut, usize::MAX)].concat()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(1000) })]

    #[test]
    fn what_is_shown_reads_back(term in term()) {
        prop_assert_eq!(term.to_string().parse(), Ok(term));
    }

    #[test]
    fn damaged_texts_work_or_are_refused_at_a_place(
        program in damaged(ARITHMETIC.to_owned()),
        source in damaged(SUM.to_owned()),
        links in damaged(get(&lens(ARITHMETIC), SUM).links()),
        script in damaged("swap [0] [1]\nreplace [0,1] Num 7\nmove [1,0] [1,1]\ncopy [0] [1]".to_owned()),
    ) {
        let lens = lens(ARITHMETIC);
        let mut view = get(&lens, SUM);
        let outcomes = [
            (Program::parse(&program).map(drop), &program),
            (lens.read_source(&source).map(drop), &source),
            (view.set_links(&links), &links),
            (view.run_script(&script), &script),
        ];
        for (outcome, text) in outcomes {
            prop_assert!(outcome.err().is_none_or(|error| text.get(error.span().unwrap()).is_some()));
        }
        prop_assert_eq!(lens.get(&view.put().unwrap()).unwrap().term(), view.term());
    }
}
