//! Runs that write take turns.

use std::fs::{File, TryLockError};
use std::io;
use std::path::Path;

use jrefactor_project::state::{create_private_folder, name_for};

use super::OnWait;

/// Locks `root` for this run alone, and shares a lock on each folder above it. So projects side by side are written at
/// once, and projects within one another in turn. The system frees the locks when the process ends, however it ends.
pub(super) fn lock(state: &Path, root: &Path, on_wait: OnWait) -> io::Result<Vec<File>> {
    let locks = state.join("locks");
    create_private_folder(&locks)?;
    let mut folders: Vec<_> = root.ancestors().collect();
    // Always from the top, or two runs could wait for each other.
    folders.reverse();
    let take = |folder: &Path| {
        let file = File::options().read(true).append(true).create(true).open(locks.join(name_for(folder)))?;
        match if folder == root { file.try_lock() } else { file.try_lock_shared() } {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(cause)) => return Err(cause),
            Err(TryLockError::WouldBlock) => on_wait(folder),
        }
        if folder == root { file.lock() } else { file.lock_shared() }.map(|()| file)
    };
    folders.into_iter().map(take).collect()
}
