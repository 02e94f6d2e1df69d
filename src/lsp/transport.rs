//! Messages on stdin and stdout.
//!
//! `lsp-server` writes them. Its reader is not used: after a bad header that never finds the next message, it cannot
//! answer a bad request by its id, and it allocates whatever length is claimed.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, RequestId, Response, ResponseError};
use serde_json::{Value, json};

use super::replies::Error;

/// The next message that makes sense, or `None` at the end of the input. All others have been answered with an error.
pub fn receive(input: &mut impl BufRead) -> Option<Message> {
    loop {
        let Some(body) = read_body(input).ok()? else {
            reject(&Value::Null, ErrorCode::ParseError, "the header has no valid Content-Length".into());
            continue;
        };
        match serde_json::from_slice::<Value>(&body) {
            Err(cause) => reject(&Value::Null, ErrorCode::ParseError, format!("this is not JSON: {cause}")),
            Ok(value) => {
                let id = value.get("id").filter(|id| id.is_number() || id.is_string()).cloned().unwrap_or_default();
                match message(value) {
                    Ok(message) => return Some(message),
                    Err(cause) => reject(&id, ErrorCode::InvalidRequest, format!("this is no request: {cause}")),
                }
            }
        }
    }
}

fn message(value: Value) -> serde_json::Result<Message> {
    let has = |key| value.get(key).is_some();
    match (has("id"), has("result") || has("error")) {
        (true, true) if !has("method") => serde_json::from_value(value).map(Message::Response),
        (false, _) if value.is_object() => serde_json::from_value(value).map(Message::Notification),
        (false, _) => Err(serde::de::Error::custom("it is not an object")),
        (true, _) => serde_json::from_value(value).map(Message::Request),
    }
}

/// `None` for a header without a length.
fn read_body(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        // The rest of a message of unknown length may stand before the name.
        length = line.rsplit_once("content-length:").map_or(length, |(_, number)| number.trim().parse().ok());
    }
    let Some(length) = length else { return Ok(None) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(body))
}

/// An error for a message whose id may be missing, which `lsp-server` has no type for.
fn reject(id: &Value, code: ErrorCode, message: String) {
    let body = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}}).to_string();
    let mut output = io::stdout().lock();
    let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush());
}

/// If the client is gone, the input ends too.
pub fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

pub fn notify(method: &str, params: impl serde::Serialize) {
    send(Notification::new(method.into(), params));
}

pub fn respond(id: RequestId, result: Result<Value, Error>) {
    let error = |Error { code, message, data }| ResponseError { code: code as i32, message, data };
    send(Response { id, response_result: result.map_err(error) });
}
