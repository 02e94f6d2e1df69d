//! Nothing overflows the stack of a test's thread.

use retentive_lens::{Program, Term};

use crate::{ARITHMETIC, POSTFIX, get, lens};

const DEPTH: usize = 100_000;

fn nested(open: &str, core: &str) -> String {
    format!("{}{core}{}", open.repeat(DEPTH), ")".repeat(DEPTH))
}

#[test]
fn a_long_chain_is_read_edited_put_and_shown() {
    let lens = lens(
        "data List a = Nil | Cons a (List a); data E = E String Int
List E <---> List Int; Nil ~ Nil; Cons x xs ~ Cons x xs
E <---> Int; E _ i ~ i",
    );
    let mut view = get(&lens, &nested("Cons (E \"e\" 1) (", "Cons (E \"last\" 2) Nil"));
    view.run_script("insert [] 0 7\ndelete [] 1\nmove [1,1] [1]").unwrap();
    let result = view.put().unwrap();
    assert_eq!(lens.get(&result.clone()).unwrap().term(), view.term());
    assert!(
        result.to_string().starts_with("Cons (E \"\" 7) (Cons (E \"e\" 1) ") && result.to_string().contains("\"last\"")
    );
}

#[test]
fn deep_wrappers_and_compositions_are_rebuilt() {
    let lens = lens(ARITHMETIC).then(&lens(POSTFIX)).unwrap();
    let parentheses = nested("Paren \"p\" (FromT \"f\" (", "Lit \"\" 1") + &")".repeat(DEPTH);
    for (term, view_depth) in [(nested("Neg \"n\" (", "Lit \"\" 1"), DEPTH), (parentheses, 0)] {
        let source = format!("FromT \"\" ({term})");
        let mut view = get(&lens, &source);
        view.replace(&[vec![1; view_depth], vec![0]].concat(), &Term::Int(2)).unwrap();
        assert_eq!(view.put().unwrap(), source.replace("\"\" 1", "\"\" 2").parse().unwrap());
    }
}

#[test]
fn deep_faults_are_reported() {
    let text = format!("FromT \"\" ({})", nested("Neg \"\" (", "Oops"));
    assert_eq!(&text[lens(ARITHMETIC).read_source(&text).unwrap_err().span().unwrap()], "Oops");
    assert!("[".repeat(DEPTH).parse::<Term>().is_err());
    assert!(Program::parse(&format!("{ARITHMETIC}  {} ~ x", nested("Neg _ (", "x"))).is_err());
}
