//! What a request works with: the project, as the disk and the buffers of its moment have it.

use std::path::Path;
use std::sync::{Arc, Mutex};

use gen_lsp_types::{Range, Uri};
use jrefactor_engine::cursor::At;
use jrefactor_engine::recipe::Step;
use jrefactor_engine::{Answer, Request, Work};
use jrefactor_problems::{Failure, Problem, ProblemCode};
use jrefactor_project::{ProjectOptions, Snapshot, Workspace};
use serde_json::Value;

use super::buffers::Buffers;
use super::client::Client;
use super::columns::Columns;
use super::lanes::locked;
use super::replies::Error;
use crate::cli::Options;

/// What lasts from `initialize` to `shutdown`.
pub struct Session {
    pub client: Client,
    options: Options,
    /// With the buffers that it has been told of.
    workspace: Mutex<(Workspace, Buffers)>,
}

impl Session {
    pub fn open(params: &Value, options: &Options) -> Result<Session, Error> {
        let client = Client::new(params, &options.project)?;
        let workspace = Workspace::open(&ProjectOptions { dir: Some(client.root.clone()), ..options.project.clone() })?;
        Ok(Session { client, options: options.clone(), workspace: Mutex::new((workspace, Buffers::default())) })
    }
}

pub struct Context {
    pub session: Arc<Session>,
    pub buffers: Buffers,
}

impl Context {
    pub fn client(&self) -> &Client {
        &self.session.client
    }

    /// The project with every change on disk. No watcher is trusted to tell of those.
    pub fn project(&self) -> Result<Snapshot, Failure> {
        self.refreshed(Workspace::refresh)
    }

    /// The project with the buffers and one file up to date, which is far quicker.
    pub fn project_around(&self, path: &Path) -> Result<Snapshot, Failure> {
        self.refreshed(|workspace| workspace.refresh_file(path))
    }

    fn refreshed(&self, refresh: impl FnOnce(&mut Workspace) -> Result<(), Failure>) -> Result<Snapshot, Failure> {
        let (workspace, told) = &mut *locked(&self.session.workspace);
        self.buffers.since(told).for_each(|(path, text)| workspace.note_buffer(path, text.map(String::from)));
        *told = self.buffers.clone();
        refresh(workspace).map(|()| workspace.snapshot())
    }

    pub fn at<'p>(&self, project: &'p Snapshot, uri: &Uri, range: Range) -> Result<At<'p>, Problem> {
        let no_file = || Problem::bad_request(ProblemCode::NoSuchFile, format!("{uri} is not a file"));
        let file = project.file_at(&self.client().path_of(uri).ok_or_else(no_file)?)?;
        Ok(At { project, file, span: self.columns(project.path(file), project.text(file)?).span(range) })
    }

    pub fn columns<'t>(&self, path: &Path, text: &'t str) -> Columns<'t> {
        match self.buffers.get(path) {
            Some(_) => Columns::of_buffer(text, self.client().unit),
            None => Columns::of_file(text, self.client().unit),
        }
    }

    pub fn uri_of(&self, path: &Path) -> Result<Uri, Error> {
        self.buffers.get(path).map_or_else(|| self.client().uri_of(path), |buffer| Ok(buffer.uri.clone()))
    }

    /// With the options that the server was started with.
    pub fn run(&self, project: &Snapshot, steps: &[Step]) -> Answer {
        let Options { step: options, formatter, .. } = &self.session.options;
        Request { work: Work::Recipe(steps), options, explain: false, formatter: formatter.as_deref() }
            .run(project.for_request())
    }
}
