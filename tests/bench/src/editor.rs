//! `jrefactor lsp` as an editor meets it, after the first request.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::client::{self, Client, uri};
use crate::jdtls::NEW_NAME;
use crate::measure::time_row;

const RUNS: usize = 5;

/// The editor lists the actions after so many edits, which has the file parsed again.
const EDITS_PER_LISTING: u32 = 10;

/// A server with one file open.
struct Editor {
    client: Client,
    document: Value,
    last_id: u32,
    version: u32,
}

/// Times a rename, and how long one goes on once it is cancelled.
pub fn rename(folder: &Path, place: &str) -> Result<()> {
    let (file, position) = client::place(place)?;
    let mut editor = Editor::open(folder, file)?;
    let request = json!({"textDocument": editor.document, "position": position, "newName": NEW_NAME});
    time_row("the same in `lsp`, first request", editor.time("textDocument/rename", &request)?);
    let whole = best(|| editor.time("textDocument/rename", &request))?;
    time_row("the same in `lsp`, asked again", whole);
    for quarters in 0..4 {
        let rest = best(|| editor.cancel_after(whole * quarters / 4, &request))?;
        time_row(&format!("cancelled after {}%, from then until its work has ended", 25 * quarters), rest);
    }
    Ok(())
}

/// Times the listing of code actions, and shows memory after few edits and after many.
pub fn actions(folder: &Path, selection: &str) -> Result<()> {
    let (start, end) = selection.rsplit_once('-').context("a selection is FILE:LINE:COLUMN-LINE:COLUMN")?;
    let ((file, start), end) = (client::place(start)?, client::place(&format!(":{end}"))?.1);
    let mut editor = Editor::open(folder, file)?;
    let range = json!({"start": start, "end": end});
    let request = json!({"textDocument": editor.document, "range": range, "context": {"diagnostics": []}});
    let list = |editor: &mut Editor| editor.time("textDocument/codeAction", &request);
    list(&mut editor)?;
    time_row("listing the actions there in `lsp`", best(|| list(&mut editor))?);
    time_row("the same after an edit", best(|| editor.edit().and_then(|()| list(&mut editor)))?);
    for edits in [100, 10_000] {
        while editor.version < edits {
            editor.edit()?;
            if editor.version % EDITS_PER_LISTING == 0 {
                list(&mut editor)?;
            }
        }
        println!("| `lsp` after {edits} edits, memory in use | | | {} |", editor.memory().unwrap_or("unknown".into()));
    }
    Ok(())
}

fn best(mut run: impl FnMut() -> Result<Duration>) -> Result<Duration> {
    (0..RUNS).try_fold(Duration::MAX, |best, _| Ok(best.min(run()?)))
}

impl Editor {
    fn open(folder: &Path, file: &str) -> Result<Editor> {
        let mut client = Client::start(crate::program()?.arg("lsp"))?;
        let capabilities = json!({
            "general": {"positionEncodings": ["utf-32"]},
            "workspace": {"workspaceEdit": {"resourceOperations": ["create", "rename", "delete"]}},
            "textDocument": {"codeAction": {"resolveSupport": {"properties": ["edit"]}}},
        });
        client.ask(0, "initialize", &json!({"rootUri": uri(folder), "capabilities": capabilities}))?;
        let (uri, text) = (uri(&folder.join(file)), fs::read_to_string(folder.join(file))?);
        // The edits rewrite this comment.
        let item = json!({"uri": uri, "languageId": "java", "version": 0, "text": format!("/*00000*/{text}")});
        client.notify("textDocument/didOpen", &json!({"textDocument": item}))?;
        Ok(Editor { client, document: json!({"uri": uri}), last_id: 0, version: 0 })
    }

    fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    /// Until the answer has been read, which must not be empty.
    fn time(&mut self, method: &str, request: &Value) -> Result<Duration> {
        let (id, start) = (self.next_id(), Instant::now());
        let (answer, time) = (self.client.ask(id, method, request)?, start.elapsed());
        ensure!(answer["result"].is_object() || answer["result"][0].is_object(), "{method} gave {answer}");
        Ok(time)
    }

    /// A cancelled request is answered at once. The next one that is not at the cursor waits for its work to end.
    fn cancel_after(&mut self, delay: Duration, rename: &Value) -> Result<Duration> {
        let (id, next) = (self.next_id(), self.next_id());
        self.client.request(id, "textDocument/rename", rename)?;
        std::thread::sleep(delay);
        let start = Instant::now();
        self.client.notify("$/cancelRequest", &json!({"id": id}))?;
        self.client.ask(next, "workspace/executeCommand", &json!({"command": "none"}))?;
        Ok(start.elapsed())
    }

    fn edit(&mut self) -> Result<()> {
        self.version += 1;
        let range = json!({"start": {"line": 0, "character": 2}, "end": {"line": 0, "character": 7}});
        let document = json!({"uri": self.document["uri"], "version": self.version});
        let changes = json!([{"range": range, "text": format!("{:05}", self.version)}]);
        self.client.notify("textDocument/didChange", &json!({"textDocument": document, "contentChanges": changes}))
    }

    /// Only Linux tells.
    fn memory(&self) -> Option<String> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.client.process.id())).ok()?;
        let kibibytes = status.split_once("VmRSS:")?.1.split_whitespace().next()?.parse::<f64>().ok()?;
        Some(format!("{:.1} MB", kibibytes * 1024.0 / 1e6))
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.client.process.kill().and_then(|()| self.client.process.wait());
    }
}
