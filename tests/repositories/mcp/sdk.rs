//! The official SDK as the client, in both revisions of the protocol.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::{Peer, outcome};
use crate::sandbox::{Sandbox, text};

const RECIPE: &str =
    "rename Vehicle.fuel refuel\nextract interface Vehicle --name Tank --members refuel\nrename Car Automobile";

fn client(sandbox: &Sandbox, mode: &str) -> Peer {
    let cache = std::env::var_os("XDG_CACHE_HOME").map_or(std::env::home_dir().unwrap().join(".cache"), PathBuf::from);
    let python = cache.join("jrefactor-tests-mcp/bin/python");
    assert!(python.exists(), "there is no {}; `tests/run` installs it", python.display());
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/repositories/mcp/client.py");
    let [python, script] = [&python, &script].map(|path| shlex::try_quote(path.to_str().unwrap()).unwrap());
    Peer::start(sandbox.shell(&format!("exec {python} {script} {mode} jrefactor mcp")))
}

fn gives_what_the_command_line_gives(mode: &str, revision: &str) {
    let [sandbox, twin] = ["vehicles"; 2].map(Sandbox::of_corpus);
    twin.save("../recipe", RECIPE);
    let command_line = |words: &str, status| {
        let mut object = twin.json(words, status);
        object.as_object_mut().unwrap().remove("dir");
        object
    };
    let (before, mut client) = (sandbox.tree(), client(&sandbox, mode));
    let greeting = client.receive();
    assert_eq!(greeting["revision"], revision);
    let tools: Vec<_> = greeting["tools"].as_array().unwrap().iter().map(|tool| &tool["name"]).collect();
    assert_eq!(tools, ["outline", "references", "find", "preview", "apply", "undo"]);
    let mut call = |name: &str, arguments: Value| {
        client.send(json!({"name": name, "arguments": arguments}));
        outcome(&client.receive())
    };

    assert_eq!(call("outline", json!({"target": "Car"})), Ok(command_line("outline Car", 0)));
    assert_eq!(call("references", json!({"target": "Vehicle.fuel"})), Ok(command_line("references Vehicle.fuel", 0)));
    let matches = command_line("find '$v.fuel($n)' --where '$v: Bus'", 0);
    assert_eq!(matches["matches"].as_array().unwrap().len(), 1);
    for bounds in [json!("$v: Bus"), json!(["$v: Bus", "$n: int"])] {
        assert_eq!(call("find", json!({"pattern": "$v.fuel($n)", "where": bounds})).as_ref(), Ok(&matches));
    }
    assert_eq!(call("preview", json!({"recipe": "rename Van Bus --skip-missing"})).unwrap()["status"], "unchanged");
    let refusal = call("preview", json!({"recipe": "rename Car Bus"})).unwrap_err();
    assert_eq!(refusal["problems"][0]["message"], command_line("rename Car Bus", 1)["problems"][0]["message"]);

    let preview = call("preview", json!({"recipe": RECIPE})).unwrap();
    let mut expected = command_line("batch ../recipe --no-diff", 0);
    expected["id"] = preview["id"].clone();
    expected["diff"] = text(&twin.run("batch ../recipe", 0).stdout).into();
    expected["truncated"] = false.into();
    assert_eq!((&preview, &sandbox.tree()), (&expected, &before));

    assert_eq!(call("apply", json!({"id": preview["id"]})), Ok(command_line("batch ../recipe --no-diff --write", 0)));
    assert_eq!(sandbox.tree(), twin.tree());
    assert!(sandbox.shell("\"${JAVA_HOME:+$JAVA_HOME/bin/}javac\" -d ../classes *.java").status().unwrap().success());

    assert_eq!(call("undo", json!({})), Ok(command_line("undo --no-diff", 0)));
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn previews_applies_and_undoes_after_initialize() {
    gives_what_the_command_line_gives("legacy", "2025-11-25");
}

#[test]
fn previews_applies_and_undoes_after_discover() {
    gives_what_the_command_line_gives("auto", "2026-07-28");
}
