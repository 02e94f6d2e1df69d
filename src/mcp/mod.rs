//! `jrefactor mcp`: the engine as tools for a coding agent, by the Model Context Protocol.
//!
//! One thread speaks the protocol, so that it hears of a cancellation while another runs the tools, in the order of the calls.

mod arguments;
mod previews;
mod recipe_guide;
mod session;
mod tools;
mod transport;

use std::sync::{Arc, Mutex, PoisonError};

use jrefactor_engine::contain_panics;
use jrefactor_problems::{Failure, Status};
use jrefactor_workers::{Cancellation, STACK_SIZE};
use rmcp::model::{
    CallToolRequestParams, CallToolResponse, CallToolResult, Implementation, ListToolsResult, PaginatedRequestParams,
    ServerCapabilities, ServerConfig,
};
use rmcp::service::{RequestContext, ServerInitializeError};
use rmcp::{ErrorData, RoleServer, ServerHandler, ServiceExt};
use serde_json::Value;

use self::session::Session;
use self::tools::TOOLS;
use self::transport::Stdio;
use crate::cli::Options;
use crate::review::{Report, report_as_json};

const INSTRUCTIONS: &str = "\
Refactors Java with checked results: use it in place of editing text to rename, move, extract, inline or change a signature. \
`outline` gives targets. `preview` runs a recipe and writes nothing; its description teaches recipes. `apply` writes the preview, \
and `undo` takes that back.";

/// Serves until the client closes stdin.
pub fn serve(options: &Options) -> Result<Status, Failure> {
    let failure = |cause: &dyn std::fmt::Display| Failure::io("serve on", "stdin".as_ref(), cause);
    let server = Server(Arc::new(Mutex::new(Session::new(options)?)));
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_time().max_blocking_threads(1).thread_stack_size(STACK_SIZE).build();
    let transport = Stdio::open().map_err(|cause| failure(&cause))?;
    runtime.map_err(|cause| failure(&cause))?.block_on(async {
        match server.serve(transport).await {
            Ok(service) => service.waiting().await.map(|_| Status::Success).map_err(|cause| failure(&cause)),
            Err(ServerInitializeError::ConnectionClosed(_)) => Ok(Status::Success),
            Err(cause) => Err(failure(&cause)),
        }
    })
}

struct Server(Arc<Mutex<Session>>);

impl ServerHandler for Server {
    fn get_info(&self) -> ServerConfig {
        ServerConfig::new(ServerCapabilities::builder().enable_tools().build())
            .with_server_info(Implementation::new("jrefactor", env!("CARGO_PKG_VERSION")))
            .with_instructions(INSTRUCTIONS)
    }

    async fn list_tools(
        &self,
        _: Option<PaginatedRequestParams>,
        _: RequestContext<RoleServer>,
    ) -> Result<ListToolsResult, ErrorData> {
        Ok(ListToolsResult::with_all_items(TOOLS.iter().map(tools::Tool::listed).collect()))
    }

    async fn call_tool(
        &self,
        request: CallToolRequestParams,
        context: RequestContext<RoleServer>,
    ) -> Result<CallToolResponse, ErrorData> {
        let unknown = || ErrorData::invalid_params(format!("there is no tool `{}`", request.name), None);
        let tool = TOOLS.iter().find(|tool| tool.name == request.name).ok_or_else(unknown)?;
        let arguments = request.arguments.unwrap_or_default();
        let (session, waiting, token) = (self.0.clone(), Waiting::default(), context.ct.clone());
        let cancellation = waiting.0.clone();
        let work = tokio::task::spawn_blocking(move || {
            let session = &mut session.lock().unwrap_or_else(PoisonError::into_inner);
            let call = || contain_panics(|| tool.call(session, arguments));
            if token.is_cancelled() { None } else { cancellation.run(call).ok() }
        });
        match context.ct.run_until_cancelled(work).await {
            Some(Ok(Some(answer))) => Ok(as_result(answer).into()),
            _ => Err(ErrorData::internal_error("the request was cancelled", None)),
        }
    }
}

/// Stops the work of a request once nobody waits for it.
#[derive(Default)]
struct Waiting(Cancellation);

impl Drop for Waiting {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

fn as_result(answer: Result<Value, Failure>) -> CallToolResult {
    answer.map(CallToolResult::structured).unwrap_or_else(|failure| {
        let mut report = Report::default();
        report.fail(failure);
        CallToolResult::structured_error(report_as_json(&report, None, false))
    })
}
