//! Running the command of `--verify`.

use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{io, thread};

use jrefactor_problems::{Failure, Problem, ProblemCode};

use super::signals::{self, Postponement};
use crate::shell;

/// Tells the command which project is locked on its behalf.
pub(super) const VERIFYING: &str = "JREFACTOR_VERIFYING";

/// So long the command may take to end after a signal.
const GRACE: Duration = Duration::from_secs(3);

pub(super) fn run(command: &str, root: &Path, postponement: &Postponement) -> Result<(), Failure> {
    // Stdout is for the diff or the JSON alone.
    let child = shell::command(command)
        .current_dir(root)
        .env(VERIFYING, root)
        .stdin(Stdio::null())
        .stdout(io::stderr())
        .spawn();
    let cause = match child.and_then(|child| wait(child, postponement)) {
        Ok(status) if status.success() => return Ok(()),
        Ok(status) => status.to_string(),
        Err(cause) => cause.to_string(),
    };
    Err(Failure::refused(vec![Problem::error(ProblemCode::VerifyFailed, format!("`{command}` failed ({cause})"))]))
}

/// A signal that is sent to this process alone must end the command too.
fn wait(mut child: Child, postponement: &Postponement) -> io::Result<ExitStatus> {
    let mut signalled: Option<Instant> = None;
    loop {
        if let Some(status) = child.try_wait()? {
            return Ok(status);
        }
        if signalled.is_none() && signals::has_come() {
            postponement.pass_on_to(&child);
            signalled = Some(Instant::now());
        } else if signalled.is_some_and(|then| then.elapsed() > GRACE) {
            child.kill()?;
        }
        thread::sleep(Duration::from_millis(10));
    }
}
