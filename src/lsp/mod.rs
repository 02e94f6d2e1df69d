//! `jrefactor lsp`: the engine behind the Language Server Protocol. It answers with edits, and writes no file.
//!
//! This thread reads messages and keeps the open buffers. Requests run on other threads, each with the buffers as they
//! were when it came.

mod actions;
mod buffers;
mod client;
mod columns;
mod context;
mod differences;
mod edits;
mod lanes;
mod navigation;
mod refactorings;
mod replies;
mod transport;

use std::io;

use gen_lsp_types::{ApplyWorkspaceEditResult, MessageType};
use jrefactor_problems::{Failure, Status};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::Deserialize;
use serde_json::{Value, json};

use self::buffers::Buffers;
use self::client::Client;
use self::context::{Context, Session};
use self::lanes::{Lane, Lanes};
use self::replies::{Error, Reply, parse};
use crate::cli::Options;

type Handler = fn(&Context, Value) -> Result<Reply, Error>;

enum State {
    Uninitialized,
    Running(Server),
    ShutDown,
}

struct Server {
    buffers: Buffers,
    lanes: Lanes,
}

pub fn serve(options: &Options) -> Result<Status, Failure> {
    let (mut input, mut state) = (io::stdin().lock(), State::Uninitialized);
    while let Some(message) = transport::receive(&mut input) {
        match (message, &mut state) {
            (Message::Notification(note), _) if note.method == "exit" => return Ok(state.status()),
            (Message::Request(request), _) => state.answer(request, options),
            (Message::Notification(note), State::Running(server)) => server.note(note),
            (Message::Response(response), State::Running(server)) => server.edit_answered(response),
            _ => {}
        }
    }
    let status = state.status();
    state.shut_down();
    Ok(status)
}

impl State {
    /// The protocol asks for 1 where no `shutdown` came first.
    fn status(&self) -> Status {
        if matches!(self, State::ShutDown) { Status::Success } else { Status::Refused }
    }

    fn shut_down(&mut self) {
        if let State::Running(server) = std::mem::replace(self, State::ShutDown) {
            server.lanes.finish();
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request, options: &Options) {
        let result = match (&*self, method.as_str()) {
            (State::Uninitialized, "initialize") => self.initialize(&params, options),
            (State::Uninitialized, _) => Err(Error::new(ErrorCode::ServerNotInitialized, "`initialize` comes first")),
            (State::ShutDown, _) => Err(Error::new(ErrorCode::InvalidRequest, "the server is shut down")),
            (_, "initialize") => Err(Error::new(ErrorCode::InvalidRequest, "the server is initialized already")),
            (_, "shutdown") => {
                self.shut_down();
                Ok(Value::Null)
            }
            (State::Running(server), _) => match handler(&method, &server.lanes.session().client) {
                Some((lane, handler)) => return server.lanes.start(lane, id, handler, params, server.buffers.clone()),
                None => Err(Error::new(ErrorCode::MethodNotFound, format!("there is no request `{method}`"))),
            },
        };
        transport::respond(id, result);
    }

    fn initialize(&mut self, params: &Value, options: &Options) -> Result<Value, Error> {
        let session = Session::open(params, options)?;
        let capabilities = capabilities(&session.client);
        *self = State::Running(Server { buffers: Buffers::default(), lanes: Lanes::new(session)? });
        let server = json!({"name": "jrefactor", "version": env!("CARGO_PKG_VERSION")});
        Ok(json!({"capabilities": capabilities, "serverInfo": server}))
    }
}

fn handler(method: &str, client: &Client) -> Option<(Lane, Handler)> {
    Some(match method {
        "textDocument/prepareRename" => (Lane::Quick, navigation::prepare_rename),
        "textDocument/definition" => (Lane::Quick, navigation::definition),
        "textDocument/references" => (Lane::Slow, navigation::references),
        "textDocument/codeAction" if client.resolves_edits => (Lane::Quick, actions::list),
        "textDocument/codeAction" => (Lane::Slow, actions::list_with_edits),
        "codeAction/resolve" => (Lane::Slow, actions::resolve),
        "textDocument/rename" => (Lane::Slow, refactorings::rename),
        "workspace/executeCommand" => (Lane::Slow, refactorings::run_recipe),
        "workspace/willRenameFiles" => (Lane::Slow, refactorings::will_rename_files),
        _ => return None,
    })
}

fn capabilities(client: &Client) -> Value {
    const INCREMENTAL: u8 = 2;
    let filter = |glob, matches| json!({"scheme": "file", "pattern": {"glob": glob, "matches": matches}});
    let renamed = [filter("**/*.java", "file"), filter("**", "folder")];
    json!({
        "positionEncoding": client.unit.name(),
        "textDocumentSync": {"openClose": true, "change": INCREMENTAL},
        "renameProvider": {"prepareProvider": true},
        "definitionProvider": true,
        "referencesProvider": true,
        "codeActionProvider": {"codeActionKinds": actions::KINDS.map(actions::kind_name), "resolveProvider": true},
        "executeCommandProvider": {"commands": [refactorings::COMMAND]},
        "workspace": {"fileOperations": {"willRename": {"filters": renamed}}},
    })
}

impl Server {
    /// A notification has no answer, so its error goes to the client's log.
    fn note(&mut self, Notification { method, params }: Notification) {
        #[derive(Deserialize)]
        struct Cancel {
            id: RequestId,
        }
        let client = &self.lanes.session().client;
        let result = match method.as_str() {
            "textDocument/didOpen" => parse(params).map(|params| self.buffers.open(client, params)),
            "textDocument/didChange" => parse(params).and_then(|params| self.buffers.change(client, params)),
            "textDocument/didClose" => parse(params).map(|params| self.buffers.close(&params)),
            "$/cancelRequest" => parse(params).map(|Cancel { id }| self.lanes.cancel(id)),
            _ => Ok(()),
        };
        if let Err(error) = result {
            replies::log(MessageType::Error, format!("{method}: {}", error.message));
        }
    }

    /// The command that sent an edit ends once the client has applied that.
    fn edit_answered(&self, response: Response) {
        let Some(command) = self.lanes.take_command_behind(&response.id) else { return };
        let refusal = match response.response_result.map(parse::<ApplyWorkspaceEditResult>) {
            Ok(Ok(result)) if result.applied => return transport::respond(command, Ok(Value::Null)),
            Ok(Ok(result)) => result.failure_reason.unwrap_or_else(|| "it gives no reason".into()),
            Ok(Err(error)) => error.message,
            Err(error) => error.message,
        };
        let message = format!("the editor did not apply the edit: {refusal}");
        transport::respond(command, Err(Error::new(ErrorCode::RequestFailed, message)));
    }
}
