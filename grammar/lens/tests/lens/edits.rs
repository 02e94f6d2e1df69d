//! Edits, and the choices that `put` makes after them.

use crate::{ADDRESS_BOOK, ARITHMETIC, SPINE, SUM, assert_points, edited, get, lens};

const NEGATION: &str = r#"FromT "outer" (Neg "neg" (Lit "lit" 0))"#;

#[test]
fn an_edit_inside_a_region_drops_only_its_link() {
    assert_eq!(
        edited(&lens(ARITHMETIC), NEGATION, "replace [0,0] 5").unwrap(),
        r#"FromT "outer" (Paren "" (Minus "" (FromT "" (Lit "" 5)) (Lit "lit" 0)))"#
    );
}

#[test]
fn a_rule_that_would_swallow_a_link_is_passed_over() {
    assert_eq!(
        edited(&lens(ARITHMETIC), NEGATION, "copy [1] [0]").unwrap(),
        r#"FromT "outer" (Paren "" (Minus "" (FromT "" (Lit "lit" 0)) (Lit "lit" 0)))"#
    );
}

#[test]
fn a_plain_number_has_no_link_to_swallow() {
    assert_eq!(
        edited(&lens(ARITHMETIC), NEGATION, "copy [1,0] [0,0]").unwrap(),
        r#"FromT "outer" (Neg "" (Lit "lit" 0))"#
    );
}

#[test]
fn move_leaves_an_unlinked_copy() {
    assert_eq!(
        edited(&lens(ARITHMETIC), r#"Plus "" (FromT "" (Lit "a" 1)) (Lit "b" 2)"#, "move [1] [0]").unwrap(),
        r#"Plus "" (FromT "" (Lit "b" 2)) (Lit "" 2)"#
    );
}

#[test]
fn a_spine_can_be_shortened_but_not_emptied() {
    let source = "RNode 1 (Cons (RNode 2 (Cons (RNode 3 Nil) Nil)) (Cons (RNode 7 Nil) Nil))";
    assert_eq!(
        edited(&lens(SPINE), source, "delete [] 1").unwrap(),
        "RNode 1 (Cons (RNode 3 Nil) (Cons (RNode 7 Nil) Nil))"
    );
    assert_eq!(edited(&lens(SPINE), source, "replace [] Nil").unwrap_err().path(), Some(&[][..]));
}

#[test]
fn a_fault_in_a_script_has_its_place_and_changes_nothing() {
    for (line, culprit, words) in [
        ("rotate [0]", "rotate", "expected `replace`"),
        ("swap [0]", "", "expected a path"),
        ("swap [0] [1] [0]", "[", "expected nothing more"),
        ("swap [0] [-1]", "-1", "a position"),
        ("swap [0 1] [1]", "1", "`,` or `]`"),
        ("swap [0] [7]", "swap [0] [7]", "nothing at [7]"),
        ("swap [] [0]", "swap [] [0]", "within the other"),
        ("move [] [0]", "move [] [0]", "within the other"),
        ("copy [0] [0,0,0]", "copy [0] [0,0,0]", "has the type `Arith`, but [0,0,0] has `Int`"),
        ("replace [0] Add (Num 1) (Num \"x\")", "\"x\"", "where `Int` is wanted"),
        ("insert [] 0 Num 1", "insert [] 0 Num 1", "not a list"),
    ] {
        let (mut view, script) = (get(&lens(ARITHMETIC), SUM), format!("swap [0] [1] -- fine\n\n{line}\nswap [0] [1]"));
        let error = view.run_script(&script).unwrap_err();
        assert_points(&error, &script, culprit, words);
        assert!(error.to_string().starts_with("3:"), "{error}");
        assert_eq!(view.put().unwrap().to_string(), SUM.trim());
    }
}

#[test]
fn an_index_must_lie_within_the_list() {
    for line in ["delete [0] 1", "insert [0] 2 SocialGroup \"\" Nil", "delete [0] 9223372036854775807"] {
        let error = edited(&lens(ADDRESS_BOOK), r#"AddrBook (Cons (AddrGroup "g" Nil) Nil)"#, line).unwrap_err();
        assert_points(&error, line, line, "beyond the end");
    }
}

#[test]
fn a_script_cannot_double_a_view_for_ever() {
    let error = edited(&lens(ARITHMETIC), SUM, &"copy [] [0]\ncopy [] [1]\n".repeat(40)).unwrap_err();
    assert!(error.message().contains("nodes"), "{error}");
}

#[test]
fn what_edits_take_out_does_not_count_as_growth() {
    let grow = "copy [] [0,0]\ncopy [0] [1]\n".repeat(12);
    let shuffle = "copy [0] [1]\n".repeat(500);
    let result = edited(&lens(ARITHMETIC), SUM, &(grow.clone() + &shuffle)).unwrap();
    assert!(result == edited(&lens(ARITHMETIC), SUM, &grow).unwrap());
}
