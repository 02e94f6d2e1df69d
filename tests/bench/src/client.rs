//! A client of a language server.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

pub fn uri(path: &Path) -> String {
    format!("file:///{}", path.display().to_string().replace('\\', "/").trim_start_matches('/').replace(' ', "%20"))
}

/// The file of FILE:LINE:COLUMN, and the position in it.
pub fn place(place: &str) -> Result<(&str, Value)> {
    let [column, line, file] = place.rsplitn(3, ':').collect::<Vec<&str>>()[..] else {
        bail!("`{place}` is not FILE:LINE:COLUMN")
    };
    let (line, column) = (line.parse::<u32>()?, column.parse::<u32>()?);
    Ok((file, json!({"line": line.saturating_sub(1), "character": column.saturating_sub(1)})))
}

pub struct Client {
    pub process: Child,
    messages: BufReader<ChildStdout>,
}

impl Client {
    pub fn start(server: &mut Command) -> Result<Client> {
        let process = server.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut process = process.with_context(|| format!("cannot start {}", server.get_program().display()))?;
        let messages = BufReader::new(process.stdout.take().context("the server has no output")?);
        Ok(Client { process, messages })
    }

    pub fn ask(&mut self, id: u32, method: &str, parameters: &Value) -> Result<Value> {
        self.request(id, method, parameters)?;
        loop {
            let message = self.receive()?;
            if message["id"] == id && message["method"].is_null() {
                return Ok(message);
            }
        }
    }

    /// Does not wait for the answer.
    pub fn request(&mut self, id: u32, method: &str, parameters: &Value) -> Result<()> {
        self.send(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": parameters}))
    }

    pub fn notify(&mut self, method: &str, parameters: &Value) -> Result<()> {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": parameters}))
    }

    fn send(&mut self, message: &Value) -> Result<()> {
        let (body, input) = (message.to_string(), self.process.stdin.as_mut().context("the server has no input")?);
        Ok(input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// The next message. If it is a request, it has been answered with nothing.
    pub fn receive(&mut self) -> Result<Value> {
        let (mut length, mut header) = (None, String::new());
        while length.is_none() || !header.trim().is_empty() {
            header.clear();
            ensure!(self.messages.read_line(&mut header)? > 0, "the server ended");
            length =
                header.strip_prefix("Content-Length:").and_then(|number| number.trim().parse::<u64>().ok()).or(length);
        }
        let message: Value = serde_json::from_reader((&mut self.messages).take(length.unwrap_or(0)))?;
        if !message["id"].is_null() && !message["method"].is_null() {
            self.send(&json!({"jsonrpc": "2.0", "id": message["id"], "result": null}))?;
        }
        Ok(message)
    }
}
