//! A client that counts columns in UTF-16 and applies edits to the files on disk.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Stdio};

use gen_lsp_types::Uri;
use serde_json::{Value, json};

use crate::sandbox::Sandbox;

pub struct Editor {
    pub server: Child,
    output: BufReader<ChildStdout>,
    root: PathBuf,
    last_id: u32,
    /// The notifications that have come.
    pub heard: Vec<Value>,
}

pub fn all_capabilities() -> Value {
    json!({
        "workspace": {"workspaceEdit": {"documentChanges": true, "resourceOperations": ["create", "rename", "delete"]}},
        "textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}},
    })
}

impl Editor {
    pub fn start(sandbox: &Sandbox) -> Editor {
        Editor::with(sandbox, &sandbox.root, all_capabilities())
    }

    pub fn with(sandbox: &Sandbox, root: &Path, capabilities: Value) -> Editor {
        let mut editor = Editor::uninitialized(sandbox);
        editor.root = root.into();
        editor.result("initialize", json!({"rootUri": editor.uri(""), "capabilities": capabilities}));
        editor
    }

    pub fn uninitialized(sandbox: &Sandbox) -> Editor {
        Editor::of_command(sandbox, "lsp")
    }

    pub fn of_command(sandbox: &Sandbox, words: &str) -> Editor {
        let mut command = sandbox.command(words);
        command.current_dir(sandbox.root.parent().unwrap()).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        Editor { server, output, root: sandbox.root.clone(), last_id: 0, heard: Vec::new() }
    }

    pub fn uri(&self, path: &str) -> String {
        Uri::from_file_path(self.root.join(path)).unwrap().into()
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The next message that is no notification. Anything else on stdout fails the test.
    pub fn receive(&mut self) -> Value {
        let mut header = String::new();
        (0..2).for_each(|_| _ = self.output.read_line(&mut header).unwrap());
        let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
        let message: Value = serde_json::from_reader((&mut self.output).take(length)).unwrap();
        if message.get("id").is_some() {
            return message;
        }
        self.heard.push(message);
        self.receive()
    }

    /// Sends a request, and gives its id.
    pub fn begin(&mut self, method: &str, params: Value) -> u32 {
        self.last_id += 1;
        self.send(json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    #[track_caller]
    fn answer(&mut self, key: &str, method: &str, params: Value) -> Value {
        let (id, answer) = (self.begin(method, params), self.receive());
        assert!(answer["id"] == id && answer.get(key).is_some(), "{answer}");
        answer[key].clone()
    }

    #[track_caller]
    pub fn result(&mut self, method: &str, params: Value) -> Value {
        self.answer("result", method, params)
    }

    #[track_caller]
    pub fn error(&mut self, method: &str, params: Value) -> Value {
        self.answer("error", method, params)
    }

    pub fn open(&mut self, path: &str, version: u32, text: &str) {
        let item = json!({"uri": self.uri(path), "languageId": "java", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    /// The params of any request about the first `part` of a file that has this text.
    pub fn at(&self, path: &str, text: &str, part: &str) -> Value {
        let range = range_of(text, part);
        json!({"textDocument": {"uri": self.uri(path)}, "position": range["start"], "range": range, "newName": "tank",
            "context": {"includeDeclaration": true, "diagnostics": []}})
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

pub fn range_of(text: &str, part: &str) -> Value {
    let position = |offset: usize| {
        let line = text[..offset].rsplit('\n').next().unwrap();
        json!({"line": text[..offset].matches('\n').count(), "character": line.encode_utf16().count()})
    };
    let start = text.find(part).unwrap();
    json!({"start": position(start), "end": position(start + part.len())})
}

pub fn edited(text: &str, edits: &Value) -> String {
    let offset = |position: &Value| {
        let lines = text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize);
        lines.flat_map(str::encode_utf16).count() + position["character"].as_u64().unwrap() as usize
    };
    let mut units: Vec<u16> = text.encode_utf16().collect();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(&edit["range"]["start"])..offset(&edit["range"]["end"]);
        units.splice(range, edit["newText"].as_str().unwrap().encode_utf16());
    }
    String::from_utf16(&units).unwrap()
}

/// As an editor does, it keeps a byte order mark out of the columns.
pub fn apply(edit: &Value) {
    let path = |uri: &Value| uri.as_str().unwrap().parse::<Uri>().unwrap().to_file_path().unwrap();
    let free = |uri: &Value| {
        fs::create_dir_all(path(uri).parent().unwrap()).unwrap();
        path(uri)
    };
    for change in edit["documentChanges"].as_array().unwrap() {
        match change["kind"].as_str() {
            Some("create") => fs::write(free(&change["uri"]), ""),
            Some("rename") => fs::rename(path(&change["oldUri"]), free(&change["newUri"])),
            Some(_) => fs::remove_file(path(&change["uri"])),
            None => {
                let file = path(&change["textDocument"]["uri"]);
                let text = fs::read_to_string(&file).unwrap();
                let (mark, text) = text.split_at(text.len() - text.trim_start_matches('\u{feff}').len());
                fs::write(file, format!("{mark}{}", edited(text, &change["edits"])))
            }
        }
        .unwrap();
    }
}
