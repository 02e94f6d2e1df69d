//! What the checker accepts, warns of and refuses.

use retentive_lens::Program;

use crate::{ADDRESS_BOOK, ARITHMETIC, MIRROR, NAT_BOOL, POSTFIX, SPINE, assert_points, edited, get, lens};

#[track_caller]
fn refused(program: &str, culprit: &str, words: &str) {
    assert_points(&Program::parse(program).unwrap_err(), program, culprit, words);
}

#[track_caller]
fn warned(text: &str, culprit: &str, words: &str) {
    let program = Program::parse(text).unwrap();
    assert_eq!(program.warnings().len(), 1, "{:?}", program.warnings());
    assert_points(&program.warnings()[0], text, culprit, words);
}

fn arithmetic_with(rule: &str) -> String {
    ARITHMETIC.replace("Neg    _  r  ~  Sub  (Num 0)  r", rule)
}

#[test]
fn total_programs_have_no_warning() {
    for text in [ARITHMETIC, POSTFIX, MIRROR, NAT_BOOL] {
        assert_eq!(Program::parse(text).unwrap().warnings(), []);
    }
}

#[test]
fn the_two_restrictions_that_the_paper_breaks_are_warnings() {
    warned(SPINE, "RTree Int <---> List Int", "the view `Nil`");
    warned(ADDRESS_BOOK, "Triple Name Email Tel <---> Name", "convert `Person` to `Triple String String String`");
}

#[test]
fn a_bare_rule_covers_only_what_it_leads_to() {
    warned("data S = Wrap S | Off; S <---> Bool; Wrap x ~ x; Off ~ False", "S <---> Bool", "the view `True`");
}

#[test]
fn a_missed_source_is_shown() {
    refused(&arithmetic_with(""), "Term <---> Arith", r#"the source `Neg "" (Lit "" 0)`"#);
    refused(
        &SPINE.replace("(Cons x _)", "(Cons x Nil)"),
        "RTree Int <---> List Int",
        "`RNode 0 (Cons (RNode 0 Nil) (Cons",
    );
    refused("data S = C Int; S <---> Bool; C 0 ~ True; C 1 ~ False", "S <---> Bool", "`C 2`");
    refused(
        "data S = C Bool Bool; S <---> Bool; C True _ ~ True; C _ False ~ False",
        "C _ False ~ False",
        "`C True False`",
    );
    refused(
        "data S = C Bool Bool; S <---> Bool; C True _ ~ True; C False False ~ False",
        "S <---> Bool",
        "`C False True`",
    );
    refused("data S = C [Int]; S <---> Bool; C [] ~ True; C [_] ~ False", "S <---> Bool", "`C [0,0]`");
    refused("data S = C; S <---> Bool", "S <---> Bool", "`C`");
}

#[test]
fn a_source_that_matches_twice_is_shown() {
    let rule = "Neg \"x\" (Lit _ 7) ~ Num 7";
    refused(&arithmetic_with(&format!("Neg _ r ~ r; {rule}")), rule, r#"`Neg "x" (Lit "" 7)`"#);
    refused("data S = C [Int]; S <---> [Int]; C [x..] ~ [x..]; C [_, 1] ~ []", "C [_, 1] ~ []", "`C [0,1]`");
}

#[test]
fn patterns_are_restricted() {
    refused(&arithmetic_with("other ~ other"), "other", "must name a constructor");
    refused(&arithmetic_with("Neg \"\" r ~ Sub _ r"), "_", "cannot have a wildcard");
    refused(&arithmetic_with("Neg note r ~ r"), "note", "missing from the view side");
    refused(&arithmetic_with("Neg _ r ~ Sub left r"), "left", "missing from the source side");
    refused(&arithmetic_with("Neg _ r ~ Sub r r"), "r", "used twice");
}

#[test]
fn rules_are_type_checked() {
    refused(&arithmetic_with("Neg r ~ r"), "Neg r", "has 2 fields, not 1");
    refused(&arithmetic_with("Neg _ r ~ Plus r"), "Plus r", "not a constructor of `Arith`");
    refused(&arithmetic_with("Neg _ r ~ Num r"), "r", "needs a relation `Term <---> Int`");
    refused(&arithmetic_with("Neg 1 r ~ r"), "1", "not a pattern of type `String`");
    refused("data S = C [Int]; S <---> [Int]+; C [x..] ~ [x..]", "x..", "every length");
}

#[test]
fn declarations_are_checked() {
    refused("data S = C Missing; S <---> S", "Missing", "no type");
    refused("data S = C; data S = D", "S", "already declared");
    refused("type A = A; A <---> A", "A", "defined by itself");
    refused("data T a = C (T [a]); T Int <---> Int", "T [a]", "without end");
    refused("data S = C", "", "no relation");
    refused("data S = C\nC ~ C\nS <---> S", "C", "must follow a relation");
    refused("data S = C {- open", "{-", "not closed");
    refused("data S = = C", "=", "unexpected `=`");
}

#[test]
fn haskell_declarations_are_understood() {
    let program = "
  {-# LANGUAGE Safe #-}
  {- Comments {- nest -}, and -- is nothing in them. -}
  data Shape = Circle { radius :: Int } | Square !Int String
    deriving (Show, Eq)
  newtype Size = Size Int deriving Show
  Shape <---> Size
    Circle r' ~ Size r' -- the radius
    Square _side _ ~ Size _side";
    assert_eq!(edited(&lens(program), r#"Square 2 "x""#, "replace [0] 3").unwrap(), r#"Square 3 "x""#);
    assert_eq!(Program::parse(&ARITHMETIC.replace('\n', "\r\n")).unwrap().lenses().count(), 2);
}

#[test]
fn equal_types_are_related_by_identity_all_the_way_down() {
    let program = format!(
        "data Pair = Pair (BinT Int) (Box (BinT Int)); data Box a = Box a\nPair <---> Pair; Pair x y ~ Pair x y\n{MIRROR}"
    );
    let view = get(&lens(&program), "Pair (Node 1 (Node 2 Tip Tip) Tip) (Box (Node 1 (Node 2 Tip Tip) Tip))");
    assert_eq!(view.term().to_string(), "Pair (Node 1 Tip (Node 2 Tip Tip)) (Box (Node 1 (Node 2 Tip Tip) Tip))");
}

#[test]
fn a_relation_is_found_by_its_head() {
    let program = Program::parse(ADDRESS_BOOK).unwrap();
    for head in ["List Person <---> List Name", "(List Person)<--->List String"] {
        assert_eq!(program.lens_named(head).unwrap().to_string(), "List Person <---> List String");
    }
    assert!(program.lens_named("Person <---> Int").unwrap_err().message().contains("`AddrBook <---> SocialBook`"));
}

#[test]
fn put_fails_where_no_default_can_be_had() {
    let doubling: String = (0..60).map(|level| format!("data T{level} = C T{0} T{0}\n", level + 1)).collect();
    for types in ["data T0 = C T0\n".to_owned(), doubling + "data T60 = C\n"] {
        let lens = lens(&format!("{types}data S = Off | On T0; S <---> Bool; Off ~ False; On _ ~ True"));
        assert!(edited(&lens, "Off", "replace [] True").unwrap_err().message().contains("default"));
    }
}

#[test]
fn conversions_are_needed_only_between_whole_relations_that_meet() {
    let apart = "data A = A Int; data B = B Int; A <---> Int; A i ~ i; B <---> Int; B i ~ i";
    let together = format!("data P a b = P a b; P A B <---> P Int Int; P a b ~ P a b; {apart}");
    let count = |text: &str| Program::parse(text).unwrap().warnings().len();
    assert_eq!([count(apart), count(&together), count(&format!("{together}; never 7"))], [0, 2, 0]);
}
