//! One message a line, on stdin and stdout.
//!
//! The transport of `rmcp` leaves a line that is no JSON unanswered, and answers a malformed request without its id, so a
//! client would wait for ever.

use std::io::{self, BufRead, Read, Write};
use std::thread;

use jrefactor_project::limits::TEXT_FILE;
use rmcp::model::{ClientJsonRpcMessage, ServerJsonRpcMessage};
use rmcp::transport::Transport;
use rmcp::{ErrorData, RoleServer};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};

pub(super) struct Stdio(UnboundedReceiver<ClientJsonRpcMessage>);

impl Stdio {
    pub fn open() -> io::Result<Stdio> {
        let (sender, receiver) = mpsc::unbounded_channel();
        thread::Builder::new().spawn(move || read_all(&sender)).map(|_| Stdio(receiver))
    }
}

impl Transport<RoleServer> for Stdio {
    type Error = io::Error;

    fn send(&mut self, message: ServerJsonRpcMessage) -> impl Future<Output = io::Result<()>> + Send + 'static {
        std::future::ready(write(&message))
    }

    async fn receive(&mut self) -> Option<ClientJsonRpcMessage> {
        self.0.recv().await
    }

    async fn close(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn write(message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    let mut stdout = io::stdout().lock();
    stdout.write_all(&line).and_then(|()| stdout.flush())
}

fn read_all(sender: &UnboundedSender<ClientJsonRpcMessage>) -> io::Result<()> {
    let mut stdin = io::stdin().lock();
    loop {
        let mut line = Vec::new();
        if stdin.by_ref().take(TEXT_FILE.bytes + 1).read_until(b'\n', &mut line)? == 0 {
            return Ok(());
        }
        let message = match TEXT_FILE.check(line.len() as u64) {
            Ok(()) => parse(&line),
            Err(cause) => {
                if !line.ends_with(b"\n") {
                    stdin.skip_until(b'\n')?;
                }
                Err(Box::new((
                    Value::Null,
                    ErrorData::invalid_request(format!("cannot read the message: {cause}"), None),
                )))
            }
        };
        match message {
            Ok(Some(message)) => sender.send(message).map_err(|_| io::ErrorKind::BrokenPipe)?,
            Ok(None) => {}
            Err(fault) => write(&json!({"jsonrpc": "2.0", "id": fault.0, "error": fault.1}))?,
        }
    }
}

/// `None` for what needs neither work nor an answer. An error comes with the id to answer it under.
fn parse(line: &[u8]) -> Result<Option<ClientJsonRpcMessage>, Box<(Value, ErrorData)>> {
    let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).trim_ascii();
    if line.is_empty() {
        return Ok(None);
    }
    let value: Value = serde_json::from_slice(line)
        .map_err(|cause| (Value::Null, ErrorData::parse_error(format!("the message is not JSON: {cause}"), None)))?;
    let has = |key: &str| value.get(key).is_some();
    match ClientJsonRpcMessage::deserialize(&value) {
        Ok(message @ ClientJsonRpcMessage::Request(_)) => Ok(Some(message)),
        Ok(message @ ClientJsonRpcMessage::Notification(_)) if !has("id") => Ok(Some(message)),
        // The server asks nothing, and an answer to an answer or to a notification could go on for ever.
        _ if !has("method") && (has("result") || has("error")) => Ok(None),
        _ if value["method"].is_string() && !has("id") => Ok(None),
        _ => {
            let id = value.get("id").filter(|id| id.is_string() || id.is_number()).cloned().unwrap_or_default();
            let message =
                "a request is an object with `jsonrpc`: \"2.0\", an `id`, a `method`, and an object as `params`";
            Err(Box::new((id, ErrorData::invalid_request(message, None))))
        }
    }
}
