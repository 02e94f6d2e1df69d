//! The `lens` commands.

use crate::sandbox::{Sandbox, text};

const SOURCE: &str = "Plus \"sum\" (FromT \"\" (Lit \"\" 1)) (Neg \"debt\" (Lit \"\" 2))\n";
const VIEW: &str = "Add (Num 1) (Sub (Num 0) (Num 2))\n";
const SWAPPED: &str = "Plus \"sum\" (FromT \"\" (Neg \"debt\" (Lit \"\" 2))) (Paren \"\" (FromT \"\" (Lit \"\" 1)))\n";

fn sandbox() -> Sandbox {
    Sandbox::with(&[
        ("a.lens", include_str!("../../grammar/lens/examples/arithmetic/arithmetic.lens")),
        ("postfix.lens", include_str!("../../grammar/lens/examples/arithmetic/postfix.lens")),
        ("spine.lens", include_str!("../../grammar/lens/examples/appendix/spine.lens")),
        ("sum.term", SOURCE),
        ("view.term", VIEW),
        ("swap.edits", "swap [0] [1]\n"),
    ])
}

#[track_caller]
fn printed(sandbox: &Sandbox, words: &str) -> String {
    text(&sandbox.run(words, 0).stdout)
}

#[test]
fn a_script_runs_between_get_and_put() {
    let sandbox = sandbox();
    assert_eq!(printed(&sandbox, "lens get a.lens sum.term"), VIEW);
    assert_eq!(printed(&sandbox, "lens put a.lens sum.term --script swap.edits"), SWAPPED);
    assert_eq!(printed(&sandbox, "lens put a.lens sum.term --script swap.edits --then postfix.lens"), SWAPPED);
    assert_eq!(sandbox.json("lens put a.lens sum.term --script swap.edits", 0)["term"], SWAPPED.trim());
}

#[test]
fn printed_links_read_back() {
    let sandbox = sandbox();
    for then in ["", "--then postfix.lens"] {
        sandbox.save("view", printed(&sandbox, &format!("lens get a.lens sum.term {then}")));
        sandbox.save("links", printed(&sandbox, &format!("lens get a.lens sum.term --links {then}")));
        assert_eq!(printed(&sandbox, &format!("lens put a.lens sum.term --view view --links links {then}")), SOURCE);
        assert!(!printed(&sandbox, &format!("lens put a.lens sum.term --view view {then}")).contains("debt"));
    }
}

#[test]
fn another_relation_and_folder_can_be_chosen() {
    let sandbox = sandbox();
    sandbox.save("inner/lit.term", "Lit \"\" (-7)");
    assert_eq!(printed(&sandbox, "lens get -C inner ../a.lens lit.term --relation 'Term <---> Arith'"), "Num (-7)\n");
}

#[test]
fn check_warns_and_succeeds() {
    let sandbox = sandbox();
    assert_eq!(text(&sandbox.run("lens check a.lens", 0).stderr), "");
    assert!(text(&sandbox.run("lens check spine.lens", 0).stderr).contains("spine.lens:6:1"));
    assert_eq!(sandbox.json("lens check spine.lens", 0)["problems"][0]["code"], "lens-partial");
}

#[test]
fn each_bad_input_has_its_code_and_place() {
    let sandbox = sandbox();
    for (words, bad, code, column) in [
        ("check bad", "data S = A | B; S <---> Bool; A ~ True", "lens-spec", 17),
        ("get a.lens bad", "FromT \"\" 1", "lens-term", 10),
        ("put a.lens sum.term --view bad", "Num \"\"", "lens-term", 5),
        ("put a.lens sum.term --script bad", "swap [0] [x]", "lens-script", 11),
        ("put a.lens sum.term --view view.term --links bad", "((Neg \"debt\" _, [2]), (Add _ _, []))", "lens-link", 1),
    ] {
        sandbox.save("bad", format!("\n{bad}\n"));
        let problem = &sandbox.json(&format!("lens {words}"), 2)["problems"][0];
        assert!(problem["code"] == code && problem["path"] == "bad", "{problem}");
        assert!(problem["line"] == 2 && problem["column"] == column, "{problem}");
    }
}

#[test]
fn a_request_that_cannot_be_met_is_bad_input() {
    let sandbox = sandbox();
    sandbox.save("tree", "RNode 1 Nil");
    sandbox.save("empty", "Nil");
    for (words, code) in [
        ("put spine.lens tree --view empty", "lens-put"),
        ("get a.lens sum.term --relation 'Expr <---> Int'", "lens-relation"),
        ("get a.lens sum.term --then spine.lens", "lens-relation"),
        ("get a.lens missing", "io"),
        ("put a.lens sum.term", "usage"),
        ("put a.lens sum.term --script swap.edits --write", "usage"),
    ] {
        assert_eq!(sandbox.json(&format!("lens {words}"), 2)["problems"][0]["code"], code, "{words}");
    }
}
