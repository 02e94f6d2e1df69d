//! Lenses in a row, and lifted ones. The laws of derived compositions are among the properties.

use retentive_lens::{RetentiveLens, Term};

use crate::paper::{Program, Tree, compose};
use crate::random::for_tapes;
use crate::{ARITHMETIC, MIRROR, POSTFIX, SUM, assert_points, edited, get, lens};

fn to_postfix() -> RetentiveLens {
    lens(ARITHMETIC).then(&lens(POSTFIX)).unwrap()
}

/// The number at the root of a tree, or 0.
fn root_number() -> RetentiveLens {
    let get = |tree: &Term| tree.children().first().cloned().unwrap_or(Term::Int(0));
    let put = move |tree: &Term, number: &Term| match tree.children() {
        [_, left, right] => Term::node("Node", [number, left, right].map(Term::clone)),
        _ if get(tree) == *number => tree.clone(),
        _ => Term::node("Node", [number, tree, tree].map(Term::clone)),
    };
    RetentiveLens::lift("data BinT a = Tip | Node a (BinT a) (BinT a); BinT Int <---> Int", get, put).unwrap()
}

#[test]
fn a_region_survives_though_the_second_lens_cuts_it_up() {
    assert_eq!(edited(&to_postfix(), SUM, "swap [0] [1]"), edited(&lens(ARITHMETIC), SUM, "swap [0] [1]"));
    assert_eq!(edited(&to_postfix(), SUM, "replace [1,0,0] 5"), edited(&lens(ARITHMETIC), SUM, "replace [1,0,0] 5"));
}

/// Why the engine carries more links than the paper's definition.
#[test]
fn links_composed_as_relations_lose_the_negation() {
    let (first, second) = (Program::parse(ARITHMETIC), Program::parse(POSTFIX));
    let source = Tree::parse(r#"FromT "" (Neg "n" (Lit "" 3))"#);
    let (middle, first_links) = first.get(&first.relations[0], &source);
    let composed = compose(&first_links, &second.get(&second.relations[0], &middle).1);
    assert!(composed.iter().all(|link| link.spat.label != "Neg"));
    assert_eq!(edited(&to_postfix(), &source.to_string(), "replace [1,0] 3").unwrap(), source.to_string());
}

#[test]
fn a_composed_link_names_the_source_region_where_there_is_one() {
    let mut view = get(&to_postfix(), SUM);
    let link = r#"((Plus "a plus" _ _, []), (Add _ _, []), (Apply _ _ Sum, []))"#;
    assert_eq!(view.links().lines().next(), Some(link));
    let wrong = link.replace("a plus", "other");
    assert_points(&view.set_links(&wrong).unwrap_err(), &wrong, &wrong, "does not come from");
}

#[test]
fn the_types_in_the_middle_must_be_the_same() {
    let reason = |second: &str| lens(ARITHMETIC).then(&lens(second)).unwrap_err().message().to_owned();
    assert!(reason(MIRROR).contains("one has `Arith` where the other has `BinT Int`"));
    assert!(reason(&POSTFIX.replace("Sub", "Less")).contains("declare `Arith` differently"));
    let reordered =
        POSTFIX.replace("Add Arith Arith | Sub Arith Arith | Num Int", "Num Int | Sub Arith Arith | Add Arith Arith");
    assert_eq!(get(&lens(ARITHMETIC).then(&lens(&reordered)).unwrap(), SUM).term(), get(&to_postfix(), SUM).term());
}

#[test]
fn a_lifted_lens_obeys_the_laws_alone_and_in_a_row() {
    let program = Program::parse(MIRROR);
    let tagged = lens(&format!("data T = T String (BinT Int); T <---> BinT Int; T _ tree ~ tree\n{MIRROR}"));
    let unwrap = lens("data N = N Int; N <---> Int; N i ~ i");
    let wrap = RetentiveLens::lift(
        "data N = N Int; Int <---> N",
        |i| Term::node("N", [i.clone()]),
        |_, n| n.children()[0].clone(),
    );
    let in_a_row = tagged.then(&root_number()).unwrap().then(&wrap.unwrap()).unwrap().then(&unwrap).unwrap();
    for_tapes(50, |tape| {
        let tree: Term = tape.term(&program, &program.relations[0].0, 3).to_string().parse().unwrap();
        for (lens, source) in [(&root_number(), tree.clone()), (&in_a_row, Term::node("T", [Term::from("tag"), tree]))]
        {
            let mut view = lens.get(&source).unwrap();
            assert_eq!(view.put().unwrap(), source);
            view.replace(&[], &Term::Int(tape.pick(&[0, 1, 9]))).unwrap();
            assert_eq!(lens.get(&view.put().unwrap()).unwrap().term(), view.term());
        }
        true
    });
}

#[test]
fn a_lifted_lens_has_no_links_or_rules_and_keeps_to_its_types() {
    let mut view = get(&root_number(), "Node 1 Tip Tip");
    assert_eq!(view.links(), "");
    assert!(view.set_links("((Node _ _ _, []), (_, []))").is_err());
    assert!(RetentiveLens::lift(MIRROR, Term::clone, |_, view| view.clone()).is_err());
    let wrong = RetentiveLens::lift("Int <---> Bool", Term::clone, |_, view| view.clone()).unwrap();
    assert!(wrong.get(&Term::Int(1)).unwrap_err().message().contains("no `Bool`"));
}
