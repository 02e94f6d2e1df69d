//! Bad messages, the order of things, and cancellation.

use serde_json::{Value, json};

use super::editor::{Editor, apply};
use super::{CAR, after_command, road, texts};

#[test]
fn each_bad_message_gets_an_error_and_the_server_goes_on() {
    let sandbox = road();
    let mut editor = Editor::uninitialized(&sandbox);
    let fuel = editor.at("src/road/Car.java", CAR, "fuel");
    assert_eq!(editor.error("textDocument/rename", fuel.clone())["code"], -32002);
    assert_eq!(editor.error("initialize", json!({"rootUri": editor.uri("nowhere")}))["code"], -32803);
    editor.result("initialize", json!({"rootUri": editor.uri("")}));
    assert_eq!(editor.error("initialize", json!({}))["code"], -32600);
    for (body, id, code) in [
        ("{nonsense", Value::Null, -32700),
        ("[1]", Value::Null, -32600),
        (r#"{"id": 7, "method": 1}"#, 7.into(), -32600),
    ] {
        editor.send(body);
        let answer = editor.receive();
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&id, &code.into()), "{body}");
    }
    editor.write(b"Content-Length: many\r\n\r\n{\"id\": 8}");
    assert_eq!(editor.receive()["error"]["code"], -32700);
    assert_eq!(editor.error("textDocument/hover", fuel.clone())["code"], -32601);
    assert_eq!(editor.error("textDocument/rename", json!({"position": "here"}))["code"], -32602);
    assert_eq!(editor.error("codeAction/resolve", json!({"title": "x", "data": 1}))["code"], -32602);
    assert_eq!(editor.error("workspace/executeCommand", json!({"command": "jrefactor.run"}))["code"], -32602);
    editor.notify("textDocument/didChange", json!(1));
    editor.notify("no/such", json!({}));
    assert!(editor.result("textDocument/rename", fuel.clone()).to_string().contains("tank"));
    assert_eq!(editor.heard[0]["method"], "window/logMessage");

    assert_eq!(editor.result("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.error("textDocument/rename", fuel)["code"], -32600);
    editor.notify("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn an_exit_without_a_shutdown_is_a_failure() {
    let sandbox = road();
    let mut editor = Editor::start(&sandbox);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.server.wait().unwrap().code(), Some(1));
}

#[test]
fn a_refusal_has_its_reason_and_place() {
    let sandbox = road();
    let mut editor = Editor::start(&sandbox);
    let mut params = editor.at("src/road/Car.java", CAR, "fuel");
    for (name, reason) in [("speed", "name-clash"), ("--write", "is not a"), ("a\nrename Car B", "is not a")] {
        params["newName"] = name.into();
        let message = editor.error("textDocument/rename", params.clone())["message"].to_string();
        assert!(message.contains(reason) && message.contains("src/road/Car.java:4"), "{message}");
    }
}

/// The second rename waits behind the first, whose formatter waits for a pipe.
#[test]
fn a_cancelled_request_is_answered_at_once_and_the_cursor_is_served_meanwhile() {
    let sandbox = road();
    sandbox.other("mkfifo ../gate");
    let mut editor = Editor::of_command(&sandbox, "lsp --formatter 'cat ../gate -'");
    editor.result("initialize", json!({"rootUri": editor.uri("")}));
    let speed = editor.at("src/road/Car.java", CAR, "speed");
    let [slow, cancelled] = [(); 2].map(|()| editor.begin("textDocument/rename", speed.clone()));
    editor.notify("$/cancelRequest", json!({"id": cancelled}));
    let answer = editor.receive();
    assert_eq!((&answer["id"], &answer["error"]["code"]), (&cancelled.into(), &(-32800).into()));
    assert!(editor.result("textDocument/definition", speed.clone()).is_array());

    std::fs::write(sandbox.root.with_file_name("gate"), "").unwrap();
    let answer = editor.receive();
    assert!(answer["id"] == slow && answer["result"].is_object(), "{answer}");
    assert!(editor.result("textDocument/references", speed).is_array());
}

#[test]
fn a_recipe_comes_as_an_edit_to_apply_and_the_server_writes_nothing() {
    let sandbox = road();
    let recipe = "rename Car Auto\nextract superclass Auto --name Vehicle\ndelete Garage";
    sandbox.save("../recipe", recipe);
    let (before, mut editor) = (texts(&sandbox), Editor::start(&sandbox));
    let run = |recipe: &str| json!({"command": "jrefactor.run", "arguments": [recipe]});
    for bad in
        ["rename Car Auto --write", "rename Car Auto --formatter 'touch x'", "rename Car Auto --verify true", "undo"]
    {
        assert!(editor.error("workspace/executeCommand", run(bad))["message"].to_string().contains("recipe:1"));
    }
    let mut edit = Value::Null;
    for (is_applied, key) in [(false, "error"), (true, "result")] {
        let (id, request) = (editor.begin("workspace/executeCommand", run(recipe)), editor.receive());
        assert_eq!(request["method"], "workspace/applyEdit");
        // Editors ask this while they apply an edit.
        editor.result("workspace/willRenameFiles", json!({"files": []}));
        editor.send(json!({"id": request["id"], "result": {"applied": is_applied}}));
        let answer = editor.receive();
        assert!(answer["id"] == id && answer.get(key).is_some(), "{answer}");
        edit = request["params"]["edit"].clone();
    }
    assert_eq!(texts(&sandbox), before);
    let expected = after_command(&sandbox, &format!("batch {}", sandbox.root.with_file_name("recipe").display()));
    apply(&edit);
    assert_eq!(texts(&sandbox), texts(&expected));
}
