//! Runs each example, and compares what it prints.

#![allow(dead_code, reason = "the examples have a `main`")]

#[path = "../../examples/address_book/main.rs"]
mod address_book;
#[path = "../../examples/appendix/main.rs"]
mod appendix;
#[path = "../../examples/arithmetic/main.rs"]
mod arithmetic;
#[path = "../../examples/resugaring/main.rs"]
mod resugaring;

use std::path::Path;

#[test]
fn the_negation_and_the_notes_follow_a_swap() {
    let lines = arithmetic::run().unwrap();
    assert_eq!(
        lines[3..],
        [
            r#"with links:    Plus "a plus" (FromT "" (Neg "a neg" (Lit "three" 3))) (Paren "" (Minus "a minus" (FromT "" (Lit "one" 1)) (Lit "two" 2)))"#,
            r#"without links: Plus "" (Minus "" (FromT "" (Lit "" 0)) (Lit "" 3)) (Paren "" (Minus "" (FromT "" (Lit "" 1)) (Lit "" 2)))"#,
        ]
    );
}

#[test]
fn evaluation_keeps_the_sugar_around_each_step() {
    assert_eq!(
        resugaring::run().unwrap(),
        [
            "(1 + 2) -{balance} -{refund}(10{price} - (3 + 4))",
            "3 -{balance} -{refund}(10{price} - (3 + 4))",
            "3 -{balance} -{refund}(10{price} - 7)",
            "3 -{balance} -{refund}3",
            "3 -{balance} -3",
            "6",
        ]
    );
}

#[test]
fn alice_takes_her_email_and_telephone_along() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/address_book");
    let xml = address_book::run(&folder.join("book.xml"), &folder.join("regroup.edits")).unwrap();
    let expected = std::fs::read_to_string(folder.join("updated.xml")).unwrap();
    assert_eq!(xml.lines().collect::<Vec<_>>(), expected.lines().collect::<Vec<_>>());
}

#[test]
fn the_appendix_keeps_what_its_views_lack() {
    let lines = appendix::run().unwrap();
    assert_eq!(
        lines.iter().filter_map(|line| line.strip_prefix("  new source:  ")).collect::<Vec<_>>(),
        [
            "Node 1 (Node 2 Tip Tip) (Node 3 Tip Tip)",
            "Node Zero (Node (Succ (Succ (Succ Zero))) Tip Tip) (Node (Succ Zero) Tip Tip)",
            "RNode 10 (Cons (RNode 2 (Cons (RNode 3 Nil) Nil)) (Cons (RNode 7 Nil) Nil))",
        ]
    );
}
