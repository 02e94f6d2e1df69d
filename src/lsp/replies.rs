//! What a request ends in, and problems as an editor shows them.

use std::fmt::Write;

use gen_lsp_types::{MessageType, ShowMessageParams, WorkspaceEdit};
use jrefactor_problems::{Failure, Label, Problem, Severity, Status};
use lsp_server::ErrorCode;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::transport;
use crate::review::problem_as_json;

/// A message in an editor has room for so many problems, and for so many places of each.
const MOST_SHOWN: usize = 5;

pub enum Reply {
    Result(Value),
    /// The client is asked to apply this, and the request ends with its answer.
    Apply(WorkspaceEdit),
}

impl Reply {
    pub fn of(result: impl Serialize) -> Result<Reply, Error> {
        let result = serde_json::to_value(result);
        result.map(Reply::Result).map_err(|cause| Error::new(ErrorCode::InternalError, cause.to_string()))
    }
}

pub struct Error {
    pub code: ErrorCode,
    pub message: String,
    pub data: Option<Value>,
}

impl Error {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Error {
        Error { code, message: message.into(), data: None }
    }
}

impl From<Failure> for Error {
    fn from(Failure { status, problems }: Failure) -> Error {
        let code = if status == Status::InternalError { ErrorCode::InternalError } else { ErrorCode::RequestFailed };
        let data = json!({"problems": problems.iter().map(problem_as_json).collect::<Vec<_>>()});
        Error { code, message: describe(&problems), data: Some(data) }
    }
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Error {
        Failure::from(problem).into()
    }
}

pub fn parse<T: DeserializeOwned>(params: Value) -> Result<T, Error> {
    serde_json::from_value(params).map_err(|cause| Error::new(ErrorCode::InvalidParams, format!("bad params: {cause}")))
}

/// Warnings go to the user, and notes to the log.
pub fn show(problems: Vec<Problem>) {
    let (notes, warnings): (Vec<_>, Vec<_>) = problems.into_iter().partition(|it| it.severity == Severity::Note);
    if !warnings.is_empty() {
        let message = describe(&warnings);
        transport::notify("window/showMessage", ShowMessageParams { kind: MessageType::Warning, message });
    }
    if !notes.is_empty() {
        log(MessageType::Info, describe(&notes));
    }
}

pub fn log(kind: MessageType, message: String) {
    transport::notify("window/logMessage", ShowMessageParams { kind, message });
}

/// Many editors show only the first line, so that has the reason and the place.
fn describe(problems: &[Problem]) -> String {
    let mut text = String::new();
    for problem in problems.iter().take(MOST_SHOWN) {
        let place = |Label { place, .. }: &Label| format!("{}:{}:{}", place.path, place.line, place.column);
        let start = problem.labels.first().map(|label| place(label) + ": ").unwrap_or_default();
        let _ = writeln!(text, "{start}{} [{}]", problem.message, problem.code);
        for label in problem.labels.iter().take(MOST_SHOWN).skip(1) {
            let _ = writeln!(
                text,
                "  {}{}{}",
                place(label),
                if label.message.is_empty() { "" } else { ": " },
                label.message
            );
        }
        text += &left_out(problem.labels.len(), "  and", "places");
        text.extend(problem.hint.as_ref().map(|hint| format!("  help: {hint}\n")));
    }
    (text + &left_out(problems.len(), "and", "problems")).trim_end().into()
}

fn left_out(count: usize, before: &str, things: &str) -> String {
    if count > MOST_SHOWN { format!("{before} {} more {things}\n", count - MOST_SHOWN) } else { String::new() }
}
