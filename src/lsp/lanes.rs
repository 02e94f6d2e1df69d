//! The threads that requests run on, and the account of those that are not answered yet.

use std::collections::HashMap;
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use gen_lsp_types::ApplyWorkspaceEditParams;
use jrefactor_engine::contain_panics;
use jrefactor_workers::{Cancellation, STACK_SIZE};
use lsp_server::{ErrorCode, Request, RequestId};
use serde_json::Value;

use super::buffers::Buffers;
use super::context::{Context, Session};
use super::replies::{Error, Reply};
use super::{Handler, transport};

/// Each lane takes one request at a time, which bounds memory. A long rename does not hold up the cursor's requests.
#[derive(Clone, Copy)]
pub enum Lane {
    Quick,
    Slow,
}

pub struct Lanes {
    session: Arc<Session>,
    pending: Arc<Pending>,
    /// By [`Lane`].
    threads: [(Sender<Job>, JoinHandle<()>); 2],
}

struct Job {
    id: RequestId,
    handler: Handler,
    params: Value,
    context: Context,
}

/// Whoever takes a request out of here answers it, so that each is answered once.
#[derive(Default)]
struct Pending {
    running: Mutex<HashMap<RequestId, Cancellation>>,
    /// The commands that wait for the client to apply an edit, by the id of that request.
    applying: Mutex<HashMap<RequestId, RequestId>>,
}

impl Lanes {
    pub fn new(session: Session) -> Result<Lanes, Error> {
        let pending = Arc::<Pending>::default();
        let spawn = || {
            let ((sender, jobs), pending) = (mpsc::channel(), pending.clone());
            let work = move || jobs.into_iter().for_each(|job| pending.run(job));
            let thread = thread::Builder::new().stack_size(STACK_SIZE).spawn(work);
            let failed = |cause| Error::new(ErrorCode::InternalError, format!("cannot start a thread: {cause}"));
            thread.map(|thread| (sender, thread)).map_err(failed)
        };
        Ok(Lanes { session: Arc::new(session), threads: [spawn()?, spawn()?], pending })
    }

    pub fn session(&self) -> &Session {
        &self.session
    }

    pub fn start(&self, lane: Lane, id: RequestId, handler: Handler, params: Value, buffers: Buffers) {
        locked(&self.pending.running).insert(id.clone(), Cancellation::default());
        let job = Job { id, handler, params, context: Context { session: self.session.clone(), buffers } };
        let _ = self.threads[lane as usize].0.send(job);
    }

    /// The answer goes out at once, and the work stops at its next file.
    pub fn cancel(&self, id: RequestId) {
        let Some(cancellation) = locked(&self.pending.running).remove(&id) else { return };
        cancellation.cancel();
        transport::respond(id, Err(Error::new(ErrorCode::RequestCanceled, "the request was cancelled")));
    }

    pub fn take_command_behind(&self, edit: &RequestId) -> Option<RequestId> {
        locked(&self.pending.applying).remove(edit)
    }

    /// Waits for the requests that have come.
    pub fn finish(self) {
        for (sender, thread) in self.threads {
            drop(sender);
            let _ = thread.join();
        }
        // The process is about to end, which frees the syntax trees faster than dropping them does.
        std::mem::forget(self.session);
    }
}

impl Pending {
    fn run(&self, Job { id, handler, params, context }: Job) {
        let Some(cancellation) = locked(&self.running).get(&id).cloned() else { return };
        let Ok(reply) = cancellation.run(|| contain_panics(|| Ok(handler(&context, params)))) else { return };
        if locked(&self.running).remove(&id).is_none() {
            return;
        }
        match reply.unwrap_or_else(|failure| Err(failure.into())) {
            Ok(Reply::Result(result)) => transport::respond(id, Ok(result)),
            Err(error) => transport::respond(id, Err(error)),
            // The lane does not wait: a client that renames a file for this edit asks `willRenameFiles` first.
            Ok(Reply::Apply(edit)) => {
                let own_id = RequestId::from(format!("edit for {id}"));
                locked(&self.applying).insert(own_id.clone(), id);
                let params = ApplyWorkspaceEditParams { label: Some("jrefactor".into()), edit, metadata: None };
                transport::send(Request::new(own_id, "workspace/applyEdit".into(), params));
            }
        }
    }
}

/// A cancelled request unwinds while it may hold a lock, and leaves nothing half done behind it.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
