//! Open buffers, the disk, and columns.

use serde_json::{Value, json};

use super::editor::{Editor, all_capabilities, apply, edited, range_of};
use super::{CAR, GARAGE, after_command, road, texts};

#[test]
fn columns_are_right_after_an_emoji_with_crlf_and_after_a_byte_order_mark() {
    let sandbox = road();
    sandbox.save("src/road/Garage.java", GARAGE.replace('\n', "\r\n"));
    sandbox.save("src/road/Pump.java", "\u{feff}package road; class Pump { int left = new Car().fuel; }");
    let (expected, mut editor) = (after_command(&sandbox, "rename Car.fuel tank"), Editor::start(&sandbox));
    let fuel = editor.at("src/road/Garage.java", GARAGE, "fuel");
    assert_eq!(editor.result("textDocument/prepareRename", fuel.clone()), range_of(GARAGE, "fuel"));
    let edit = editor.result("textDocument/rename", fuel);
    assert_eq!(edit["documentChanges"][1]["edits"], json!([{"range": range_of(GARAGE, "fuel"), "newText": "tank"}]));
    apply(&edit);
    assert_eq!(texts(&sandbox), texts(&expected));
}

#[test]
fn the_first_encoding_that_the_client_offers_counts() {
    let (sandbox, mut capabilities) = (road(), all_capabilities());
    for (encoding, column) in [("utf-8", 32), ("utf-16", 29), ("utf-32", 28)] {
        capabilities["general"] = json!({"positionEncodings": ["ebcdic", encoding, "utf-16"]});
        let mut editor = Editor::with(&sandbox, &sandbox.root, capabilities.clone());
        let found = editor.result("textDocument/references", editor.at("src/road/Car.java", CAR, "fuel"));
        assert_eq!(found[1]["range"]["start"], json!({"line": 4, "character": column}));
    }
}

#[test]
fn unsaved_changes_and_unsaved_files_count_until_they_are_closed() {
    let sandbox = road();
    let mut editor = Editor::start(&sandbox);
    let (uri, pump) = (editor.uri("src/road/Garage.java"), "package road; class Pump { int left = new Car().fuel; }");
    editor.open("src/road/Garage.java", 1, GARAGE);
    editor.open("src/road/Pump.java", 7, pump);
    let first = GARAGE.replace("* 2", "* \"🚗\".length()\r\n + 1");
    let changes = json!([
        {"range": range_of(GARAGE, "2"), "text": "\"🚗\".length()\r\n + 1"},
        {"range": range_of(&first, ".length()"), "text": ".length() + car.fuel"},
    ]);
    editor.notify(
        "textDocument/didChange",
        json!({"textDocument": {"uri": uri, "version": 5}, "contentChanges": changes}),
    );
    let (garage, fuel) =
        (first.replace("length()", "length() + car.fuel"), editor.at("src/road/Car.java", CAR, "fuel"));
    let edit = editor.result("textDocument/rename", fuel.clone());
    let changes = edit["documentChanges"].as_array().unwrap();
    assert_eq!(changes.len(), 3);
    for (change, (text, version)) in changes.iter().zip([(CAR, Value::Null), (&garage, 5.into()), (pump, 7.into())]) {
        assert_eq!(change["textDocument"].get("version"), Some(&version));
        assert_eq!(edited(text, &change["edits"]), text.replace("fuel", "tank"));
    }

    for uri in [uri, editor.uri("src/road/Pump.java")] {
        editor.notify("textDocument/didClose", json!({"textDocument": {"uri": uri}}));
    }
    assert_eq!(editor.result("textDocument/references", fuel).as_array().unwrap().len(), 2);
}

#[test]
fn changes_on_disk_are_noticed_without_a_watcher() {
    let sandbox = road();
    let mut editor = Editor::start(&sandbox);
    let fuel = editor.at("src/road/Car.java", CAR, "fuel");
    let place = |editor: &Editor, path, text| json!({"uri": editor.uri(path), "range": range_of(text, "fuel")});
    let declaration = place(&editor, "src/road/Car.java", CAR);
    assert_eq!(
        editor.result("textDocument/definition", editor.at("src/road/Garage.java", GARAGE, "fuel")),
        json!([declaration])
    );
    let expected = json!([declaration, place(&editor, "src/road/Garage.java", GARAGE)]);
    assert_eq!(editor.result("textDocument/references", fuel.clone()), expected);

    let bus = "package road; class Bus extends Car { int left() { return fuel; } }";
    sandbox.save("src/road/Bus.java", bus);
    sandbox.save("src/road/Garage.java", GARAGE.replace("fuel", "speed"));
    let expected = json!([declaration, place(&editor, "src/road/Bus.java", bus)]);
    assert_eq!(editor.result("textDocument/references", fuel), expected);

    // Listing looks at the disk only because `Toll` is unknown.
    let garage = GARAGE.replace("2", "Toll.due()");
    sandbox.save("src/road/Garage.java", &garage);
    sandbox.save("src/road/Toll.java", "package road; class Toll { static int due() { return 3; } }");
    let actions = editor.result("textDocument/codeAction", editor.at("src/road/Garage.java", &garage, "due"));
    assert!(actions.to_string().contains("Inline this call of method `due`"), "{actions}");
}

#[test]
fn only_names_of_the_project_can_be_renamed() {
    let (sandbox, text) = (road(), "package road.side;\nclass Sign { String text = \"stop\"; }");
    sandbox.save("src/road/side/Sign.java", text);
    let mut editor = Editor::start(&sandbox);
    let [package, library, literal] =
        ["side", "String", "stop"].map(|it| editor.at("src/road/side/Sign.java", text, it));
    assert_eq!(editor.result("textDocument/prepareRename", package), range_of(text, "road.side"));
    assert_eq!(editor.result("textDocument/prepareRename", literal), Value::Null);
    assert!(editor.error("textDocument/prepareRename", library.clone())["message"].to_string().contains("library"));
    assert_eq!(editor.result("textDocument/definition", library), Value::Null);
}

#[test]
fn a_half_typed_method_stops_only_what_it_can_matter_to() {
    let (sandbox, path) = (road(), "src/road/Garage.java");
    let garage =
        GARAGE.replace("    int level", "    void park(Car car) {\n        if (car.speed > \n    }\n\n    int level");
    let mut editor = Editor::start(&sandbox);
    editor.open(path, 1, &garage);
    let edit = editor.result("textDocument/rename", editor.at(path, &garage, "fuel"));
    assert_eq!(edited(&garage, &edit["documentChanges"][1]["edits"]), garage.replace("fuel", "tank"));

    let actions = editor.result("textDocument/codeAction", editor.at(path, &garage, "car.fuel * 2"));
    let edit = &editor.result("codeAction/resolve", actions[0].clone())["edit"];
    let extracted = edited(&garage, &edit["documentChanges"][0]["edits"]);
    assert!(extracted.contains("extracted(car)") && extracted.contains("if (car.speed > \n"), "{extracted}");

    let refusal =
        editor.error("textDocument/rename", editor.at("src/road/Car.java", CAR, "speed"))["message"].to_string();
    assert!(refusal.contains("Garage.java:6") && refusal.contains("syntax-error"), "{refusal}");
    assert!(editor.result("textDocument/rename", editor.at(path, &garage, "level")).is_object());
}
