//! Printing and reading links.

use crate::{ADDRESS_BOOK, ARITHMETIC, SUM, assert_points, get, lens};

const NEGATION: &str = r#"FromT "" (Neg "a neg" (Lit "x" 0))"#;

#[test]
fn links_are_printed_as_in_the_paper() {
    assert_eq!(
        get(&lens(ARITHMETIC), NEGATION).links().lines().collect::<Vec<_>>(),
        [
            r#"((FromT "" _, []), (_, []))"#,
            r#"((Neg "a neg" _, [1]), (Sub (Num 0) _, []))"#,
            r#"((Lit "x" _, [1,1]), (Num _, [1]))"#,
        ]
    );
}

#[test]
fn the_one_link_of_the_papers_example_keeps_the_negation() {
    let mut view = get(&lens(ARITHMETIC), SUM);
    view.swap(&[0], &[1]).unwrap();
    view.set_links(r#"((Neg "a neg" _  , [2]) , (Sub (Num 0) _ , [0]))"#).unwrap();
    assert!(view.put().unwrap().to_string().starts_with(r#"Plus "" (FromT "" (Neg "a neg" (Lit "" 3)))"#));
}

#[test]
fn the_order_of_the_lines_does_not_matter_and_a_view_may_precede_them() {
    let source = r#"FromT "a" (Paren "b" (FromT "c" (Paren "d" (FromT "e" (Lit "f" 1)))))"#;
    let mut view = get(&lens(ARITHMETIC), source);
    let reversed = view.links().lines().rev().collect::<Vec<_>>().join("\n");
    view.set_links(&format!("{}\n{reversed}\n{reversed}", view.term())).unwrap();
    assert_eq!(view.put().unwrap().to_string(), source);
}

#[test]
fn an_invalid_link_is_named_with_the_reason() {
    let valid = r#"((Neg "a neg" _, [1]), (Sub (Num 0) _, []))"#;
    for (link, reason) in [
        (r#"((Lit "x" _, [1,5]), (Num _, [1]))"#, "the source has nothing at [1,5]"),
        (r#"((Lit "y" _, [1,1]), (Num _, [1]))"#, r#"the source does not match `Lit "y" _` at [1,1]"#),
        (r#"((Lit "x" _, [1,1]), (Num _, [2]))"#, "the view has nothing at [2]"),
        (r#"((Lit "x" _, [1,1]), (Num _, []))"#, "the view does not match `Num _` at []"),
        (r#"((Lit "x" _, [1,1]), (Sub _ _, []))"#, r#"no rule relates `Lit "x" _` to `Sub _ _`"#),
        (r#"((Lit _ _, [1,1]), (Num _, [1]))"#, "no rule relates"),
        (r#"((Lit "x" _, [1,1]), (Num _, [0]))"#, "overlaps that of another link at []"),
        (r#"((Lit "x" _, [1,1]))"#, "two regions"),
    ] {
        let (mut view, text) = (get(&lens(ARITHMETIC), NEGATION), format!("{valid}\n{link}\n"));
        assert_points(&view.set_links(&text).unwrap_err(), &text, link, reason);
        assert_eq!(view.put().unwrap().to_string(), NEGATION);
    }
}

#[test]
fn a_link_that_needs_a_missing_conversion_is_refused() {
    let source = r#"AddrBook (Cons (AddrGroup "g" (Cons (Person (Triple "A" "e" "t")) Nil)) Nil)"#;
    let link = "((Person _, [0,0,1,0]), (_, [0,0,0]))";
    assert_points(&get(&lens(ADDRESS_BOOK), source).set_links(link).unwrap_err(), link, link, "no rules convert");
}
