//! Code actions.

use std::collections::BTreeSet;

use clap::Subcommand;
use serde_json::{Value, json};

use super::editor::{Editor, apply, edited, range_of};
use super::{GARAGE, after_command, road, texts};
use crate::sandbox::Sandbox;

const CART: &str = r#"import java.util.*;

class Holder { int weight() { return 1; } }
final class Item { final int price = 2; }
public class Cart extends Holder {
    int count;
    private int scratch;
    Cart(int start) { }
    public int total(Item extra, int tax) {
        int sum = extra.price + tax;
        ArrayList raw = new ArrayList();
        Runnable old = new Runnable() { public void run() { } }, fresh = () -> { };
        return sum + "no such item".length();
    }
    class Inner { }
}
"#;

/// The words of a refactoring's name, for each that there is.
fn refactorings(command: &clap::Command, above: &str) -> Vec<String> {
    let below = |it: &clap::Command| refactorings(it, &format!("{above}{} ", it.get_name()));
    if command.has_subcommands() { command.get_subcommands().flat_map(below).collect() } else { vec![above.into()] }
}

fn cursor(editor: &Editor, path: &str, text: &str, part: &str) -> Value {
    let mut params = editor.at(path, text, part);
    params["range"]["end"] = params["range"]["start"].clone();
    params
}

fn titles(actions: &Value) -> Vec<&str> {
    actions.as_array().unwrap().iter().map(|action| action["title"].as_str().unwrap()).collect()
}

#[test]
fn each_refactoring_that_a_cursor_says_enough_for_is_offered_with_a_request_that_parses() {
    let sandbox = Sandbox::with(&[("Cart.java", CART)]);
    let (mut editor, mut requests) = (Editor::start(&sandbox), BTreeSet::new());
    let parts = ["weight", "Item {", "Cart e", "count", "scratch", "Cart(", "total", "tax", "sum", "ArrayList", "raw"];
    for part in parts.into_iter().chain(["Runnable()", "->", "no such", "Inner"]) {
        let actions = editor.result("textDocument/codeAction", cursor(&editor, "Cart.java", CART, part));
        for action in actions.as_array().unwrap() {
            let words: Vec<String> = serde_json::from_value(action["data"]["words"].clone()).unwrap();
            jrefactor_engine::recipe::step(&words).unwrap();
            requests.insert(words.join(" "));
        }
    }
    let mut silent = refactorings(&jrefactor_catalog::Command::augment_subcommands(clap::Command::new("")), "");
    silent.retain(|name| !requests.iter().any(|request| request.starts_with(name)));
    silent.retain(|name| !["rename ", "replace "].contains(&name.as_str()));
    assert_eq!(silent, [""; 0]);
}

#[test]
fn names_are_taken_from_the_code_and_are_free() {
    let text = "class A {\n  int price; void extracted() { }\n  int getPrice() { return 1; }\n  \
        String f() { return \"no such item: \" + getPrice(); }  // a comment\n}";
    let sandbox = Sandbox::with(&[("A.java", text)]);
    let mut editor = Editor::start(&sandbox);
    let mut extractions = |mut params: Value| {
        params["context"]["only"] = json!(["refactor.extract"]);
        titles(&editor.result("textDocument/codeAction", params)).join(", ")
    };
    let at = |part| {
        json!({"textDocument": {"uri": format!("file://{}/A.java", sandbox.root.display())},
        "range": range_of(text, part), "context": {"diagnostics": []}})
    };
    assert_eq!(extractions(at("getPrice();")), "Extract method `extracted2`, Extract variable `price2`");
    assert!(extractions(at("\"no such item: \"")).ends_with("`text`, Extract constant `NO_SUCH_ITEM`"));
    assert_eq!(extractions(at("+")), "Extract method `extracted2`, Extract variable `text`");
    assert_eq!(extractions(at("comment")), "");
}

#[test]
fn the_edit_comes_on_resolve_and_only_for_the_text_that_was_listed() {
    let sandbox = road();
    let expected =
        after_command(&sandbox, "extract method src/road/Garage.java --match 'car.fuel * 2' --name extracted");
    let mut editor = Editor::start(&sandbox);
    let actions = editor.result("textDocument/codeAction", editor.at("src/road/Garage.java", GARAGE, "car.fuel * 2"));
    assert_eq!((&actions[0]["kind"], actions[0].get("edit")), (&"refactor.extract".into(), None));
    apply(&editor.result("codeAction/resolve", actions[0].clone())["edit"]);
    assert_eq!(texts(&sandbox), texts(&expected));
    assert_eq!(editor.error("codeAction/resolve", actions[0].clone())["code"], -32801);
}

#[test]
fn a_plain_client_gets_the_edits_at_once_and_none_that_it_cannot_apply() {
    let sandbox = road();
    let expected =
        after_command(&sandbox, "extract method src/road/Garage.java --match 'car.fuel * 2' --name extracted");
    let mut editor = Editor::with(&sandbox, &sandbox.root, json!({}));
    let actions = editor.result("textDocument/codeAction", editor.at("src/road/Garage.java", GARAGE, "car.fuel * 2"));
    let edits = &actions[0]["edit"]["changes"][editor.uri("src/road/Garage.java")];
    assert_eq!(edited(GARAGE, edits), expected.read("src/road/Garage.java"));

    let class = editor.at("src/road/Garage.java", GARAGE, "Garage");
    assert_eq!(
        titles(&editor.result("textDocument/codeAction", class.clone())),
        ["Make `Garage` public", "Make `Garage` final"]
    );
    let message = editor.error("textDocument/rename", class)["message"].to_string();
    assert!(message.contains("has to rename src/road/Garage.java"), "{message}");
}
