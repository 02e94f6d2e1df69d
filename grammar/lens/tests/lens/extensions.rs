//! What the language adds to the paper: lists, tokens, guards and `never`.

use retentive_lens::Program;

use crate::{edited, get, lens};

const CALLS: &str = r#"
data Text = Number String Int | Sum Text " + " Atom | Group "(" Text ")" | Call Arguments
data Arguments = Arguments "(" {Text / ", "}+ ")"
data Tree = Num Int | Add Tree Tree | Apply [Tree]+ | Hole
guard Atom :: Text = !Sum

Text <---> Tree
  never Hole
  Number _ i ~ Num i
  Sum x y ~ Add x y
  Group x ~ x
  Call arguments ~ Apply arguments
"#;

const CALL: &str = r#"Call (Arguments (Number "a" 1) (Number "b" 2))"#;

#[test]
fn never_stands_in_for_a_rule() {
    assert_eq!(Program::parse(CALLS).unwrap().warnings(), []);
    assert_eq!(edited(&lens(CALLS), CALL, "replace [0,1] Hole").unwrap_err().path(), Some(&[0, 1][..]));
}

#[test]
fn a_source_that_does_not_fit_its_guard_gains_the_wrapper() {
    assert_eq!(
        edited(&lens(CALLS), r#"Sum (Sum (Number "a" 1) (Number "b" 2)) (Number "c" 3)"#, "swap [0] [1]").unwrap(),
        r#"Sum (Number "c" 3) (Group (Sum (Number "a" 1) (Number "b" 2)))"#
    );
}

#[test]
fn the_items_of_a_list_keep_their_links() {
    let mut view = get(&lens(CALLS), CALL);
    view.run_script("insert [0] 2 Num 3\ninsert [0] 0 Num 0\ndelete [0] 1").unwrap();
    assert_eq!(view.term().to_string(), "Apply [Num 0,Num 2,Num 3]");
    assert!(view.links().contains("((Arguments _.., [0]), ([_..], [0]))"));
    view.set_links(&view.links()).unwrap();
    assert_eq!(view.put().unwrap().to_string(), r#"Call (Arguments (Number "" 0) (Number "b" 2) (Number "" 3))"#);
}

#[test]
fn a_list_keeps_a_length_that_its_type_allows() {
    assert!(edited(&lens(CALLS), CALL, "delete [0] 0\ndelete [0] 0").unwrap_err().message().contains("0 items"));
    assert!(edited(&lens(CALLS), CALL, "insert [0] 3 Num 0").unwrap_err().message().contains("beyond the end"));
}

#[test]
fn the_first_alternative_of_a_guard_chooses_among_rules() {
    let program = "
data Text = Number Int | Negation Operand
data Wrapped = Round Text | Plain Text
data Tree = Num Int | Neg Inner
data Inner = Inner Tree
guard Operand :: Wrapped = Plain Number | _

Text <---> Tree
  Number i ~ Num i
  Negation x ~ Neg x

Wrapped <---> Inner
  Round x ~ Inner x
  Plain x ~ Inner x
";
    assert_eq!(
        edited(&lens(program), "Number 0", "replace [] Neg (Inner (Neg (Inner (Num 1))))").unwrap(),
        "Negation (Round (Negation (Plain (Number 1))))"
    );
}
