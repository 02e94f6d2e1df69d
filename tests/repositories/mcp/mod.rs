//! `jrefactor mcp`.

mod protocol;
mod sdk;
mod writing;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

/// A process that reads and prints lines of JSON.
struct Peer {
    child: Child,
    stdout: BufReader<ChildStdout>,
}

impl Peer {
    fn start(mut command: Command) -> Peer {
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Peer { stdout: BufReader::new(child.stdout.take().unwrap()), child }
    }

    /// The server, after the handshake.
    fn server(sandbox: &Sandbox, options: &str) -> Peer {
        let mut server = Peer::start(sandbox.command(&format!("mcp {options}")));
        let client = json!({"name": "test", "version": "1"});
        server.ask(
            "start",
            "initialize",
            json!({"protocolVersion": "2025-11-25", "capabilities": {}, "clientInfo": client}),
        );
        assert_eq!(server.receive()["result"]["serverInfo"]["name"], "jrefactor");
        server.send(json!({"jsonrpc": "2.0", "method": "notifications/initialized"}));
        server
    }

    fn send(&mut self, line: impl ToString) {
        self.child.stdin.as_mut().unwrap().write_all((line.to_string() + "\n").as_bytes()).unwrap();
    }

    fn ask(&mut self, id: &str, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
    }

    #[track_caller]
    fn receive(&mut self) -> Value {
        let mut line = String::new();
        self.stdout.read_line(&mut line).unwrap();
        serde_json::from_str(&line).unwrap_or_else(|cause| panic!("{cause}: {line:?}"))
    }

    /// Calls a tool of the server.
    #[track_caller]
    fn call(&mut self, name: &str, arguments: Value) -> Result<Value, Value> {
        self.ask("call", "tools/call", json!({"name": name, "arguments": arguments}));
        let response = self.receive();
        assert_eq!(response["id"], "call");
        outcome(&response["result"])
    }

    /// Gives the arguments for `apply`.
    #[track_caller]
    fn preview(&mut self, arguments: Value) -> Value {
        json!({"id": self.call("preview", arguments).unwrap()["id"]})
    }
}

/// The end of stdin must end the process, with nothing more said.
impl Drop for Peer {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.child.kill();
            return;
        }
        drop(self.child.stdin.take());
        assert_eq!(std::io::read_to_string(&mut self.stdout).unwrap(), "");
        assert!(self.child.wait().unwrap().success());
    }
}

/// The object of a tool's result, which its text must repeat.
#[track_caller]
fn outcome(result: &Value) -> Result<Value, Value> {
    let object = result["structuredContent"].clone();
    assert_eq!(serde_json::from_str::<Value>(result["content"][0]["text"].as_str().unwrap()).unwrap(), object);
    if result["isError"] == true { Err(object) } else { Ok(object) }
}

/// The code of the first problem of a call that must fail.
#[track_caller]
fn code(outcome: Result<Value, Value>) -> String {
    outcome.unwrap_err()["problems"][0]["code"].as_str().unwrap().into()
}
