//! Files that move, files that are not Java, and the paths that lead to them.

use std::fs;
use std::os::unix::fs::symlink;

use serde_json::{Value, json};

use super::editor::{Editor, all_capabilities, apply};
use super::{CAR, after_command, road, texts};
use crate::sandbox::Sandbox;

fn will_rename(editor: &Editor, moves: &[(&str, &str)]) -> Value {
    let file = |(old, new): &(&str, &str)| json!({"oldUri": editor.uri(old), "newUri": editor.uri(new)});
    json!({"files": moves.iter().map(file).collect::<Vec<_>>()})
}

#[test]
fn files_and_folders_that_the_user_moves_end_as_after_the_command() {
    let (car, garage) = ("src/road/Car.java", "src/road/Garage.java");
    for (moves, recipe) in [
        (&[(car, "src/road/Auto.java")][..], "rename Car Auto"),
        (&[(car, "src/town/north/Car.java")], "move Car --to town.north"),
        (&[(car, "src/town/Auto.java")], "rename Car Auto\nmove Auto --to town"),
        (&[(car, "src/town/Car.java"), (garage, "src/town/Garage.java")], "move Car Garage --to town"),
        (&[("src/road", "src/street")], "rename package:road street"),
    ] {
        let sandbox = road();
        let expected = after_command(&sandbox, &format!("batch {}", sandbox.save("../recipe", recipe).display()));
        let mut editor = Editor::start(&sandbox);
        apply(&editor.result("workspace/willRenameFiles", will_rename(&editor, moves)));
        // An editor asks again when it renames the file for an edit of ours.
        assert_eq!(editor.result("workspace/willRenameFiles", will_rename(&editor, moves)), Value::Null, "{recipe}");
        for (old, new) in moves {
            fs::create_dir_all(sandbox.root.join(new).parent().unwrap()).unwrap();
            fs::rename(sandbox.root.join(old), sandbox.root.join(new)).unwrap();
        }
        assert_eq!(texts(&sandbox), texts(&expected), "{recipe}");
    }
}

#[test]
fn a_move_that_means_nothing_to_java_gives_no_edit() {
    let sandbox = road();
    sandbox.save("notes.txt", "");
    let (mut editor, car) = (Editor::start(&sandbox), "src/road/Car.java");
    for pair in [
        ("notes.txt", "more.txt"),
        (car, "src/road/Car.txt"),
        (car, "attic/Car.java"),
        (car, "../Car.java"),
        ("src", "java"),
    ] {
        assert_eq!(editor.result("workspace/willRenameFiles", will_rename(&editor, &[pair])), Value::Null, "{pair:?}");
    }
    editor.error("workspace/willRenameFiles", will_rename(&editor, &[(car, "src/road/Car copy.java")]));
}

#[test]
fn a_root_behind_a_link_keeps_its_spelling_and_other_files_follow_or_warn() {
    let sandbox = road();
    sandbox.save("src/beans.xml", "<beans><bean class=\"road.Car\"/></beans>\n");
    sandbox.save("src/road/Names.java", "package road; class Names { String car = \"road.Car\"; }\n");
    let (expected, link) = (after_command(&sandbox, "rename Car tank"), sandbox.root.with_file_name("100% my #link"));
    symlink(&sandbox.root, &link).unwrap();
    let mut editor = Editor::with(&sandbox, &link, all_capabilities());
    let edit = editor.result("textDocument/rename", editor.at("src/road/Car.java", CAR, "Car"));
    let renamed = edit["documentChanges"].as_array().unwrap().last().unwrap();
    assert!(renamed["newUri"].as_str().unwrap().ends_with("/100%25%20my%20%23link/src/road/tank.java"), "{renamed}");
    apply(&edit);
    assert_eq!(texts(&sandbox), texts(&expected));
    assert!(sandbox.read("src/beans.xml").contains("road.tank"));
    let warning = editor.heard.iter().find(|note| note["method"] == "window/showMessage").unwrap();
    assert!(warning["params"]["message"].to_string().contains("Names.java:1"), "{warning}");
}

#[test]
fn no_path_and_no_link_leads_an_edit_out_of_the_project() {
    let (sandbox, stray) = (Sandbox::with(&[("Car.java", "class Car { }")]), "class Stray { int fuel; }");
    symlink(sandbox.save("../outside/Stray.java", stray), sandbox.root.join("Stray.java")).unwrap();
    symlink(sandbox.root.with_file_name("outside"), sandbox.root.join("away")).unwrap();
    let mut editor = Editor::start(&sandbox);
    for path in ["../outside/Stray.java", "Stray.java", "away/Stray.java", "away/New.java"] {
        editor.open(path, 1, stray);
        editor.error("textDocument/rename", editor.at(path, stray, "fuel"));
        assert_eq!(editor.result("textDocument/codeAction", editor.at(path, stray, "fuel")), json!([]));
    }
    for recipe in ["move Car --to away", "move Car --to p --root ../outside"] {
        editor.error("workspace/executeCommand", json!({"command": "jrefactor.run", "arguments": [recipe]}));
    }
}
