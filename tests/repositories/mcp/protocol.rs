//! Messages that no SDK would send, cancellation, and what the tools say of themselves.

use clap::Subcommand;
use serde_json::{Value, json};

use super::{Peer, code};
use crate::sandbox::Sandbox;

#[test]
fn a_malformed_or_unknown_message_gets_an_error_and_the_server_goes_on() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let mut server = Peer::server(&sandbox, "");
    for (line, id, code) in [
        ("{\"jsonrpc\":", Value::Null, -32700),
        (&"[".repeat(10_000), Value::Null, -32700),
        (&" ".repeat(17 << 20), Value::Null, -32600),
        ("[]", Value::Null, -32600),
        (r#"{"id": 1}"#, json!(1), -32600),
        (r#"{"jsonrpc": "2.0", "id": 2, "method": "absent"}"#, json!(2), -32601),
        (r#"{"jsonrpc": "2.0", "id": 3, "method": "tools/call", "params": {"name": "absent"}}"#, json!(3), -32602),
    ] {
        server.send(line);
        let response = server.receive();
        assert_eq!((&response["id"], &response["error"]["code"]), (&id, &json!(code)));
    }
    server.send(r#"{"jsonrpc": "2.0", "method": "notifications/absent"}"#);
    server.send(r#"{"jsonrpc": "2.0", "id": 4, "result": {}}"#);
    for arguments in [json!({}), json!({"recipe": 1}), json!({"recipe": "", "max_bytes": -1})] {
        assert_eq!(code(server.call("preview", arguments)), "usage");
    }
    let preview = server.call("preview", json!({"recipe": "rename Car Auto", "max_bytes": 10})).unwrap();
    assert_eq!((&preview["diff"], &preview["truncated"]), (&json!("diff --git"), &json!(true)));
}

/// The formatter holds the preview up, so that both calls are cancelled before they end.
#[test]
fn a_cancelled_call_is_not_answered_and_writes_nothing() {
    let sandbox = Sandbox::of_corpus("vehicles");
    let before = sandbox.tree();
    let mut server = Peer::server(&sandbox, "--formatter 'while [ -e ../hold ]; do sleep 0.05; done; cat'");
    let preview = server.preview(json!({"recipe": "rename Car Auto"}));
    let hold = sandbox.save("../hold", "");
    server.ask("slow", "tools/call", json!({"name": "preview", "arguments": {"recipe": "rename Bus Coach"}}));
    server.ask("write", "tools/call", json!({"name": "apply", "arguments": preview}));
    for id in ["slow", "write"] {
        server.send(json!({"jsonrpc": "2.0", "method": "notifications/cancelled", "params": {"requestId": id}}));
    }
    server.ask("ping", "ping", json!({}));
    assert_eq!(server.receive()["id"], "ping");
    std::fs::remove_file(hold).unwrap();
    server.call("outline", json!({"target": "Car"})).unwrap();
    assert_eq!(sandbox.tree(), before);
}

#[test]
fn the_description_of_preview_has_each_refactoring_and_its_options() {
    let sandbox = Sandbox::with(&[]);
    let mut server = Peer::server(&sandbox, "");
    server.ask("list", "tools/list", json!({}));
    let response = server.receive();
    let preview = response["result"]["tools"].as_array().unwrap().iter().find(|tool| tool["name"] == "preview");
    let guide = preview.unwrap()["description"].as_str().unwrap();
    for command in jrefactor_catalog::Command::augment_subcommands(clap::Command::new("")).get_subcommands() {
        assert!(guide.contains(&format!("\n{} ", command.get_name())), "{}", command.get_name());
    }
    for part in ["\nTargets:", "--allow <CODE", "\nextract method <SELECTION>", "--subpackages: For a package"] {
        assert!(guide.contains(part), "{part}");
    }
    for example in guide.lines().skip_while(|line| !line.starts_with("  ")).take_while(|line| line.starts_with("  ")) {
        jrefactor_engine::recipe::parse("guide", example).unwrap();
    }
}
